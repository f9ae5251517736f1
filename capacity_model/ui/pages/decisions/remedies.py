"""What would help most: a few changes, each planned and priced, to apply with a click."""

import streamlit as st

from capacity_model.plan import Plan, Repair
from capacity_model.store.background.remedies import Helping
from capacity_model.store.scenarios import Scenario
from capacity_model.studies.remedies import words
from capacity_model.studies.remedies.candidates import wants_help
from capacity_model.studies.remedies.findings import Remedy, those_that_pay
from capacity_model.tables.limits import MOST_MONEY
from capacity_model.ui.shell.editing import as_seen
from capacity_model.ui.shell.infeasible import apply_repair
from capacity_model.ui.shell.keeping import shown_result
from capacity_model.ui.shell.progress import is_shown_running
from capacity_model.ui.shell.session import may_edit, services, solve_options
from capacity_model.ui.widgets.text import escape


def show_remedies(scenario: Scenario) -> None:
    result = shown_result(scenario)
    if not (result and result.plan and wants_help(result.plan)):
        return
    helping = Helping(services().store, services().jobs, scenario)
    st.subheader("What would help most", anchor=False)
    if is_shown_running(helping.job, lambda _: "Planning each change", key="stop_remedies"):
        return
    saved = helping.saved
    if saved is None:
        st.caption("Agency hours, a loan of people, a hire or more overtime, where each pays best.")
    elif remedies := those_that_pay(scenario.plant, result.plan, saved):
        st.caption(escape(words.how_sure(result, scenario.plant.settings.currency)))
        for remedy in remedies:
            _show_remedy(scenario, result.plan, remedy)
    else:
        st.markdown("None of the changes that were planned saves more than it costs.")
    st.button(
        "Plan and price them" if saved is None else "Plan them again",
        icon=":material/manage_search:",
        type="secondary" if saved is None else "tertiary",
        disabled=not may_edit(),
        on_click=helping.start,
        args=(result, solve_options()),
    )


def _show_remedy(scenario: Scenario, before: Plan, remedy: Remedy) -> None:
    key = f"{remedy.change.lever} {scenario.fingerprint}"
    with st.container(border=True):
        text, price, action = st.columns([5, 3, 2], vertical_alignment="center")
        if remedy.change.missing:
            label = remedy.change.missing.replace("_", " ").capitalize()
            rate = action.number_input(
                label, 0.0, float(MOST_MONEY), None, 1.0, "%g", key=f"rate {key}"
            )
            remedy = remedy if rate is None else remedy.at_rate(rate)
        change, effect = remedy.change, words.effect_in_words(remedy, before)
        text.markdown(escape(change.message) + f"  \n:gray[{escape(effect)}]" * bool(effect))
        price.markdown(f"**{escape(words.price_in_words(remedy, before))}**")
        repair = Repair(
            message=change.message, lever=change.lever, plant=change.plant, result=remedy.result
        )
        if not change.missing:
            action.button(
                "Apply",
                key=f"remedy {key} {as_seen(scenario)}",
                disabled=not may_edit(),
                on_click=apply_repair,
                args=(scenario, repair),
                width="stretch",
            )
