"""What the levers do: the figures, one sentence and two charts, each against the baseline."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial

import streamlit as st

from capacity_model.plan import Plan
from capacity_model.plan.run_out import advised_workforce
from capacity_model.reports.charts.board import headcount_against, load_against
from capacity_model.reports.results import headlines
from capacity_model.reports.results.loads import load_table
from capacity_model.reports.results.proof import gap_in_words
from capacity_model.store.background.sharing import offer_plan
from capacity_model.store.database.sqlite import StoreError
from capacity_model.store.keeping import keeping_of
from capacity_model.store.scenarios import Scenario
from capacity_model.studies.compare.findings import Alternative, contrast
from capacity_model.studies.compare.levers import changes_listed
from capacity_model.studies.compare.what_changed import what_changed
from capacity_model.studies.compare.words import how_sure
from capacity_model.studies.sweep.gammas import nothing_to_protect
from capacity_model.ui.pages.decisions.baseline import comparable
from capacity_model.ui.pages.robustness.plan_risk import risk_of
from capacity_model.ui.shell import answers
from capacity_model.ui.shell.infeasible import show_infeasible
from capacity_model.ui.shell.keeping import show_choices, shown_result
from capacity_model.ui.shell.navigation import this_visit
from capacity_model.ui.shell.no_plan import say_why_there_is_no_plan
from capacity_model.ui.shell.offers import show_offer
from capacity_model.ui.shell.session import services
from capacity_model.ui.widgets.text import bullets, escape
from capacity_model.wording import counted, money, number

Planned = tuple[Scenario, Plan]


def show_effect(scenario: Scenario, baseline: Scenario) -> Plan | None:
    """Returns the plan that is on show: while a change is being planned, the one before it."""
    store = services().store
    with suppress(StoreError):
        offer_plan(store, scenario, baseline)
        offer_plan(store, baseline, scenario)
    planning = services().planning.running(scenario) is not None
    result = shown_result(scenario)
    shown = _last_planned(scenario, baseline) if planning or (result and result.plan) else None
    stale = shown is not None and shown[0].fingerprint != scenario.fingerprint
    st.html(f"<style>.st-key-board_effect {{ opacity: {0.4 if stale else 1}; }}</style>")
    with st.container(key="board_effect", gap="xsmall"):
        if shown is not None:
            _show_plan(shown, baseline, stale)
        elif result is not None and result.status == "infeasible" and not planning:
            show_infeasible(scenario, result, in_place=True)
        else:
            say_why_there_is_no_plan(scenario, result)
    return shown[1] if shown else None


def _last_planned(scenario: Scenario, baseline: Scenario) -> Planned | None:
    for candidate in (scenario, this_visit().get("shown"), baseline):
        if candidate and candidate.id == scenario.id and (planned := _planned(candidate)):
            this_visit()["shown"] = candidate
            return planned
    return None


def _planned(scenario: Scenario) -> Planned | None:
    result = shown_result(scenario)
    return (scenario, result.plan) if result and result.plan else None


def _show_plan(shown: Planned, baseline: Scenario, stale: bool) -> None:
    scenario, plan = shown
    plant = scenario.plant
    differs = baseline.fingerprint != scenario.fingerprint and comparable(baseline.plant, plant)
    before = _planned(baseline) if differs else None
    now, then = (
        Alternative(each.name, each.plant, shown_result(each)) for each in (scenario, baseline)
    )
    assert now.result is not None
    found = contrast(then, now) if before else None
    lucky = found is not None and round(found.luck) > 0
    _show_figures(shown, before, lucky)

    sentence = what_changed(then, now) if before else headlines.plan_headline(plant, plan)
    with st.container(key="board_sentence"):
        answers.answer(sentence)
    with st.container(horizontal=True, vertical_alignment="center", key="board_notes"):
        names = [centre.name for centre in plant.work_centres]
        centre = answers.pick_work_centre(names, compact=True)
        answers.show_how_sure(
            *(how_sure(then, now) if before else []), gap_in_words(plant, now.result)
        )
        if differs:
            changes = changes_listed(baseline.plant, plant)
            with st.popover(counted(len(changes), "change"), type="tertiary"):
                st.markdown(bullets(changes))
        against = f"Against {escape(baseline.name)}, in grey" if before else ""
        st.caption(
            "Planning your change…" if stale else against, width="stretch", text_alignment="right"
        )

    show_choices(scenario, keeping_of(services().store, scenario))
    if before and lucky and baseline.id not in (0, scenario.id):
        show_offer(baseline, named=True)
    loads, behind = load_table(plant, plan), before and load_table(baseline.plant, before[1])
    charts = {"Load against capacity": load_against, "Headcount": headcount_against}
    for (title, chart), column in zip(charts.items(), st.columns(2), strict=True):
        figure = chart(plant, loads, behind, centre)
        column.plotly_chart(figure, key=title, config={"displayModeBar": False}, alt=title)


def _show_figures(shown: Planned, before: Planned | None, lucky: bool) -> None:
    """`lucky`: the costs differ in a direction that the change cannot cause."""

    def figure(
        label: str,
        of: Callable[[Scenario, Plan], float],
        wording: Callable[[float], str] = number,
        unit: str = "",
    ) -> None:
        value, delta = of(*shown), None
        if before is not None:
            change = value - of(*before)
            same = wording(abs(change)) == wording(0)
            delta = "same" if same else f"{'+' if change > 0 else '-'}{wording(abs(change))}"
            delta += " points" * (unit == "%" and not same)
        by_luck = lucky and label == "Total cost"
        st.metric(
            label,
            escape(wording(value) + unit),
            delta and delta[0] + escape(delta[1:]) + " by luck" * by_luck,
            delta_color="off" if delta == "same" or by_luck else "inverse",
            delta_arrow="off",
            width="content",
        )

    plant = shown[0].plant
    with st.container(horizontal=True, horizontal_alignment="distribute", key="board_figures"):
        figure(
            "Total cost",
            lambda _, p: p.total_cost,
            partial(money, currency=plant.settings.currency),
        )
        figure("Hired", lambda _, p: sum(row.hired for row in p.workforce))
        figure("Let go", lambda s, p: sum(row.fired for row in advised_workforce(s.plant, p)))
        figure("Overtime (h)", lambda _, p: sum(row.overtime_hours for row in p.workforce), money)
        if any(row.agency_hours for _, p in filter(None, (shown, before)) for row in p.workforce):
            figure("Agency (h)", lambda _, p: sum(row.agency_hours for row in p.workforce), money)
        figure("Parts bought", lambda _, p: len(p.subcontracted))
        figure("Late orders", lambda _, p: len(p.late))
        if not nothing_to_protect(plant):
            figure("Overload risk", _risk_percent, "{:.0f}".format, "%")


def _risk_percent(scenario: Scenario, plan: Plan) -> float:
    if nothing_to_protect(scenario.plant):
        return 0.0
    return 100 * risk_of(scenario, plan, "uniform").probability
