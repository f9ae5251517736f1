"""Choosing the best proposals, with any of them forced in or out."""

from functools import partial

import streamlit as st

from capacity_model.plan import Plan, Result
from capacity_model.plant import Plant
from capacity_model.reports.charts.proposals import proposal_chart
from capacity_model.reports.results import headlines
from capacity_model.reports.results.earnings import HOW_COST_IS_SHARED, margin_table
from capacity_model.reports.results.orders import earnings
from capacity_model.reports.results.proof import gap_in_words
from capacity_model.store.background.plan import is_final
from capacity_model.store.background.quote import Choosing
from capacity_model.store.scenarios import Scenario
from capacity_model.studies.compare.findings import Alternative, contrast
from capacity_model.studies.compare.words import how_sure, verdict
from capacity_model.studies.quote.proposals import proposals_of, with_open_choice
from capacity_model.ui.shell import answers
from capacity_model.ui.shell.controls import control
from capacity_model.ui.shell.drafts import Personal
from capacity_model.ui.shell.progress import is_shown_running
from capacity_model.ui.shell.session import keep_as_scenario, services, solve_options
from capacity_model.ui.widgets.text import bullets, escape
from capacity_model.wording import listed, money

_MOST_BARS = 40


def show_proposal_choice(scenario: Scenario) -> None:
    proposals = proposals_of(scenario.plant)
    unpriced = [order.name for order in proposals if order.price is None]
    if len(unpriced) == len(proposals):
        st.info(
            "No proposal has a Price to weigh against its cost. Give your proposals one on the "
            "**Decisions** page, and the plan can choose among them."
        )
        return
    st.markdown("The plan takes the set of proposals that earns most, and declines the others.")
    opened = with_open_choice(scenario.plant, *_forced(scenario))
    if unpriced:
        st.caption(escape(f"With no Price, and so left as now: {listed(unpriced, 5)}."))
    choosing = Choosing(services().store, services().jobs, scenario, opened)
    with st.container():
        result = _run_or_follow(choosing, opened)
    if result is not None and result.plan is not None:
        _show_choice(scenario, opened, result, result.plan)
    elif result is not None and result.status == "infeasible":
        reasons = bullets([reason.message for reason in result.reasons], 5)
        st.error(f"No plan can hold all the orders that must be taken. Force fewer in.\n{reasons}")
    elif result is not None:
        st.warning("Time ran out before a plan was found. Raise the time limit in the sidebar.")


def _forced(scenario: Scenario) -> tuple[list[str], list[str]]:
    names = [order.name for order in proposals_of(scenario.plant)]
    # A store from before drafts were personal holds one for everybody.
    usual = services().store.study("forced_proposals", str(scenario.id), list[list[str]])
    draft = Personal(f"forced {scenario.id}", list[list[str]], usual or [[], []])

    def save(side: int, chosen: list[str]) -> None:
        draft.save([chosen if at == side else last for at, last in enumerate(draft.read())])

    forced: list[list[str]] = []
    for side, column in enumerate(st.columns(2)):
        label = ("Must take", "Must decline")[side]
        free = [name for name in names if not forced or name not in forced[0]]
        forced.append(chosen := [name for name in draft.read()[side] if name in free])
        column.multiselect(
            label,
            free,
            default=chosen,
            placeholder="The plan decides",
            **control(f"{label} {scenario.id}", chosen, partial(save, side)),
        )
    return forced[0], forced[1]


def _run_or_follow(choosing: Choosing, opened: Plant) -> Result | None:
    options = solve_options()
    if is_shown_running(
        choosing.job, lambda job: f"Choosing · {job.seconds:.0f} s", key="stop_choosing"
    ):
        return choosing.result()
    result = choosing.result()
    if not is_final(opened, result, options) and (result is None or result.status != "infeasible"):
        label = "Choose the best proposals" if result is None else "Search further"
        if st.button(label, type="primary"):
            choosing.start(options)
            st.rerun()
    return result


def _show_choice(scenario: Scenario, opened: Plant, result: Result, plan: Plan) -> None:
    currency, table = opened.settings.currency, margin_table(opened, plan)
    headline = headlines.proposals_headline(table)
    st.markdown(f"**{escape(headline)}**")
    current = Alternative(scenario.name, scenario.plant, services().store.result(scenario))
    choice = Alternative("This choice", opened, result)
    change = contrast(current, choice) if opened != scenario.plant else None
    if change is not None:
        answers.answer(" ".join(verdict(current, choice)))
    earned = earnings(opened, plan)
    with st.container(horizontal=True, vertical_alignment="center"):
        if earned is not None:
            label = "Revenue of the priced orders" if earned.unpriced else "Revenue"
            st.metric(label, escape(money(earned.revenue, currency)))
        if earned is not None and earned.profit is not None:
            st.metric("Profit", escape(money(earned.profit, currency)))
        if change is not None:
            st.metric("Change in profit", escape(money(change.profit, currency, signed=True)))
        st.button(
            "Keep as a scenario",
            key="keep_choice",
            icon=":material/bookmark_add:",
            on_click=keep_as_scenario,
            args=("Best proposals", opened, result),
            kwargs={"note": f"The best of the proposals of {scenario.name}."},
        )
    caveat = earned and headlines.profit_caveat(opened, earned)
    if caveat:
        st.caption(escape(caveat))
    answers.show_how_sure(*how_sure(current, choice), gap_in_words(opened, result))
    if len(table) <= _MOST_BARS:
        answers.show_chart(
            "Planned and left out",
            proposal_chart(opened.settings, table),
            "A good rate is not all: an order may need hours just where and when they are scarce.",
        )
    answers.show_table(opened, table.sort_values("Decision", kind="stable"))
    st.caption(HOW_COST_IS_SHARED)
