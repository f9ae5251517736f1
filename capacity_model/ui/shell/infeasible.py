"""An impossible plant: why it has no plan, and the repairs that were found to work."""

from functools import partial

import streamlit as st

from capacity_model.plan import Reason, Repair, Result
from capacity_model.reports.charts.shortage import shortage_chart
from capacity_model.reports.results.headlines import repair_price
from capacity_model.reports.results.lateness import late_headline
from capacity_model.reports.results.proof import money_gap
from capacity_model.store.background.repairs import Refining
from capacity_model.store.scenarios import Scenario, Store
from capacity_model.ui.shell.editing import attempt
from capacity_model.ui.shell.progress import is_shown_running
from capacity_model.ui.shell.session import may_edit, open_new, services, solve_options
from capacity_model.ui.widgets.text import escape
from capacity_model.wording import listed

_REASONS_SHOWN = 8


def show_infeasible(scenario: Scenario, result: Result, *, in_place: bool = False) -> None:
    """`in_place`, a repair is one more change to this scenario, and not a new one."""
    st.error(f"No plan can meet every rule of **{escape(scenario.name)}**.")
    if result.reasons:
        st.subheader("Why", anchor=False)
        _show_reasons(result.reasons)
    st.subheader("What would work", anchor=False)
    _show_repairs(scenario, result, in_place)
    _show_shortages(scenario, result.reasons)


def _show_shortages(scenario: Scenario, reasons: tuple[Reason, ...]) -> None:
    short = [reason.work_centre for reason in reasons if reason.hours_short and reason.periods]
    if centres := [centre for centre in dict.fromkeys(short) if centre is not None]:
        centre = st.selectbox("Work centre", centres, width=300) if centres[1:] else centres[0]
        st.subheader(f"Where {escape(centre)} is short", anchor=False)
        st.plotly_chart(shortage_chart(scenario.plant, reasons, centre))


def _show_repairs(scenario: Scenario, result: Result, in_place: bool) -> None:
    if not result.repairs:
        st.markdown(
            "No repair was found. On the **Decisions** page, move deadlines, drop proposals or "
            "add capacity."
        )
        return
    st.caption(
        "Each repair has a plan that keeps every rule. Costs that differ by less than their gaps "
        "do not say which is cheaper."
        + " Keeping one leaves this scenario as it is."
        * (not in_place)
    )
    if any(repair.rough for repair in result.repairs):
        _refine(scenario)
    for number, repair in enumerate(result.repairs, 1):
        _show_repair(scenario, repair, number, in_place)


def _refine(scenario: Scenario) -> None:
    """Once unasked, and then at a click."""
    refining, options = Refining(services().store, services().jobs, scenario), solve_options()
    if not refining.tried and may_edit():
        refining.start(options)
    if not is_shown_running(
        refining.job, lambda _: "Refining the rough prices", key="stop_refining"
    ):
        st.button(
            "Refine the rough prices",
            icon=":material/manage_search:",
            disabled=not may_edit(),
            on_click=refining.start,
            args=(options,),
        )


def _show_reasons(reasons: tuple[Reason, ...]) -> None:
    lines = [f"- {escape(reason.message)}{_competitors(reason)}" for reason in reasons]
    st.markdown("\n".join(lines[:_REASONS_SHOWN]))
    if rest := lines[_REASONS_SHOWN:]:
        st.expander(f"{len(rest):,} more").markdown("\n".join(rest))


def _competitors(reason: Reason) -> str:
    if not reason.orders or reason.hours_short is None:
        return ""
    return f"  \n  :gray[Orders that need these hours: {escape(listed(reason.orders, most=12))}]"


def _show_repair(scenario: Scenario, repair: Repair, number: int, in_place: bool) -> None:
    with st.container(border=True):
        words, cost, action = st.columns([5, 2, 2], vertical_alignment="center")
        words.markdown(f"**{number}.** {escape(repair.message)}")
        if (plan := repair.result.plan) and plan.late:
            words.caption(escape(late_headline(repair.plant, plan)))
        gap = escape(f"Proven gap {money_gap(repair.plant, repair.result)}")
        proof = "It may cost far less" if repair.rough else gap
        cost.markdown(f"**{escape(repair_price(repair))}**  \n:gray[{proof}]")
        action.button(
            "Apply" if in_place else "Keep as a scenario",
            key=f"repair {repair.message}",  # refining may change its number
            on_click=partial(apply_repair, scenario, repair)
            if in_place
            else partial(_keep, scenario, repair, number),
            width="stretch",
        )


def apply_repair(seen: Scenario, repair: Repair) -> None:
    def apply(scenario: Scenario) -> Scenario:
        repaired = services().store.update(scenario, repair.plant, repair.message)
        services().store.save_result(repair.plant, repair.result)
        services().planning.start(repaired, solve_options())
        return repaired

    attempt(seen, apply)


def _keep(origin: Scenario, repair: Repair, number: int) -> None:
    """A repair's plan was made in haste, so planning goes on from it to the sidebar's gap."""
    create = partial(
        Store.create,
        name=f"{origin.name}, repair {number}",
        plant=repair.plant,
        note=repair.message,
        copied_from=origin.id,
        result=repair.result,
    )
    if kept := open_new(create):
        services().planning.start(kept, solve_options())
