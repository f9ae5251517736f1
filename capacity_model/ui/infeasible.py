"""An impossible plant: why it has no plan, and the repairs that were found to work."""

import streamlit as st

from capacity_model.charts.shortage import shortage_chart
from capacity_model.plan import Reason, Repair, Result
from capacity_model.scenarios.store import Scenario
from capacity_model.ui.session import keep_as_scenario
from capacity_model.ui.text import escape
from capacity_model.wording import listed, money

_REASONS_SHOWN = 8


def show_infeasible(scenario: Scenario, result: Result) -> None:
    st.error(f"No plan can meet every rule of **{escape(scenario.name)}**.")
    if result.reasons:
        st.subheader("Why", anchor=False)
        _show_reasons(result.reasons)
    st.subheader("What would work", anchor=False)
    _show_repairs(scenario, result)
    _show_shortages(scenario, result.reasons)


def _show_shortages(scenario: Scenario, reasons: tuple[Reason, ...]) -> None:
    short = [reason.work_centre for reason in reasons if reason.hours_short and reason.periods]
    if centres := [centre for centre in dict.fromkeys(short) if centre is not None]:
        centre = st.selectbox("Work centre", centres, width=300) if centres[1:] else centres[0]
        st.subheader(f"Where {escape(centre)} is short", anchor=False)
        st.plotly_chart(shortage_chart(scenario.plant, reasons, centre))


def _show_repairs(scenario: Scenario, result: Result) -> None:
    if not result.repairs:
        st.markdown(
            "No repair was found. On the **Decisions** page, move deadlines, drop proposals or "
            "add capacity, and press **Plan** again."
        )
        return
    st.caption("Each repair has been planned. Keeping one leaves this scenario as it is.")
    for number, repair in enumerate(result.repairs):
        _show_repair(scenario, repair, number)


def _show_reasons(reasons: tuple[Reason, ...]) -> None:
    lines = [f"- {escape(reason.message)}{_competitors(reason)}" for reason in reasons]
    st.markdown("\n".join(lines[:_REASONS_SHOWN]))
    if rest := lines[_REASONS_SHOWN:]:
        st.expander(f"{len(rest):,} more").markdown("\n".join(rest))


def _competitors(reason: Reason) -> str:
    if not reason.orders or reason.hours_short is None:
        return ""
    return f"  \n  :gray[Orders that need these hours: {escape(listed(reason.orders, most=12))}]"


def _show_repair(scenario: Scenario, repair: Repair, number: int) -> None:
    with st.container(border=True):
        words, cost, action = st.columns([5, 2, 2], vertical_alignment="center")
        words.markdown(escape(repair.message))
        if repair.result.total_cost is not None:
            total = money(repair.result.total_cost, scenario.plant.settings.currency)
            cost.markdown(f"Total cost **{escape(total)}**")
        action.button(
            "Keep as a scenario",
            key=f"repair_{number}",
            on_click=keep_as_scenario,
            args=(repair.message.rstrip("."), repair.plant, repair.result),
            kwargs={"note": f"A repair of {scenario.name}: {repair.message}"},
            width="stretch",
        )
