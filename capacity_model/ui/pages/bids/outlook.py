"""The advice, the futures behind it, and keeping either as a scenario."""

from functools import partial

import streamlit as st

from capacity_model.plant import Plant
from capacity_model.store.background.bids import save_outlook
from capacity_model.store.scenarios import Scenario
from capacity_model.studies.bids import charts, tables, words
from capacity_model.studies.bids.findings import (
    Future,
    Outlook,
    advised_plant,
    headcount_bands,
    load_bands,
    running_out,
)
from capacity_model.studies.bids.futures import chances_of
from capacity_model.ui.pages.bids.controls import offer_to_plan
from capacity_model.ui.shell import answers
from capacity_model.ui.shell.session import keep_as_scenario, may_edit, services
from capacity_model.ui.widgets.tabs import open_tab
from capacity_model.ui.widgets.text import bullets, escape


def show_advice(scenario: Scenario, outlook: Outlook) -> None:
    plant = scenario.plant
    with st.container(border=True):
        answers.lead(*words.advice(plant, outlook))
        with st.container(horizontal=True, vertical_alignment="center"):
            if outlook.now:
                st.button(
                    "Keep the advice as a scenario",
                    icon=":material/bookmark_add:",
                    disabled=not may_edit(),
                    on_click=_keep_advice,
                    args=(scenario, outlook),
                    help="A copy of this scenario, with the advised headcount in its Calendar.",
                )
            if outlook.finished:
                offer_to_plan(scenario, "Plan the futures again")
            if not outlook.waiting:
                answers.show_how_sure(*words.how_sure(plant, outlook))
    if unplanned := [words.why_no_plan(plant, future) for future in outlook.without_plan]:
        st.warning(f"**Futures with no plan**\n{bullets(unplanned, most=3)}")


def show_fans(plant: Plant, outlook: Outlook) -> None:
    people, loads = headcount_bands(outlook), load_bands(plant, outlook)
    names = [centre.name for centre in plant.work_centres]
    centre = charts.widest_fan(plant, people, loads)
    left, right = st.columns(2)
    if len(names) > 1:
        hint = "Another work centre"
        chosen = st.selectbox(
            hint, names, index=None, placeholder=hint, label_visibility="collapsed", width=240
        )
        centre = chosen or centre
    with left:
        answers.show_chart(f"Headcount at {centre}", charts.headcount_fan(plant, people, centre))
    with right:
        answers.show_chart(f"Load at {centre}", charts.load_fan(plant, loads, centre))


def show_details(scenario: Scenario, outlook: Outlook) -> None:
    plant = scenario.plant
    drawn = {
        "What the advice saves": tables.rules_table(plant, outlook),
        "Which bid matters": tables.swings_table(plant, outlook),
        "Futures": tables.futures_table(plant, outlook),
    }
    with open_tab(drawn, "bids") as title:
        if title == "Futures":
            _offer_to_keep_a_future(scenario, outlook)
        if drawn[title].empty:
            st.caption("Nothing to compare." if outlook.finished else "This is not known yet.")
        else:
            answers.show_text_table(drawn[title], bold_row=tables.ADVICE)
        if title == "Which bid matters" and outlook.sampled:
            st.caption("Estimated from the sample, so a small bid’s figures are rough.")


def _offer_to_keep_a_future(scenario: Scenario, outlook: Outlook) -> None:
    names = [words.future_name(scenario.plant, future) for future in outlook.futures]
    with st.container(horizontal=True, vertical_alignment="bottom"):
        at = st.selectbox("Future", range(len(names)), format_func=names.__getitem__)
        future = outlook.futures[at]
        st.button(
            "Keep this future as a scenario",
            icon=":material/bookmark_add:",
            disabled=not may_edit(),
            on_click=partial(_keep_future, scenario, outlook, future),
        )
    if future in outlook.without_plan:
        st.caption(escape(words.why_no_plan(scenario.plant, future)))


def _keep_advice(scenario: Scenario, outlook: Outlook) -> None:
    plant, every = advised_plant(scenario.plant, outlook), tuple(chances_of(scenario.plant))
    result = None
    if not running_out(scenario.plant, outlook):  # or the copy is freer than these plans were
        result = next((f.result for f, _ in outlook.planned if f.won == every), None)
        save_outlook(services().store, plant, outlook)  # for its page and its report
    note = words.advice(scenario.plant, outlook)[0]
    keep_as_scenario(f"{scenario.name}, as advised", plant, result, note)


def _keep_future(scenario: Scenario, outlook: Outlook, future: Future) -> None:
    plant = scenario.plant
    keep_as_scenario(
        f"{scenario.name}: {words.future_name(plant, future, 2)}",
        advised_plant(plant, outlook, future),
        future.result if future.plan else None,
        f"{words.future_name(plant, future)}.",
    )
