"""The sidebar of every page: the scenario, the state of its plan, and Plan or Stop."""

from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from capacity_model.jobs.runner import Job
from capacity_model.plan import Progress, Result, SolveOptions
from capacity_model.reports.results.proof import gap_in_money
from capacity_model.store.background.plan import is_final
from capacity_model.store.keeping import keeping_of
from capacity_model.store.scenarios import Scenario
from capacity_model.ui.shell.controls import control
from capacity_model.ui.shell.no_plan import plan_itself
from capacity_model.ui.shell.progress import follow_job
from capacity_model.ui.shell.session import (
    may_edit,
    services,
    solve_options,
    switch_to,
    this_tab,
)
from capacity_model.ui.widgets.text import escape
from capacity_model.wording import money

# The grouped menu must leave room for the scenario and Stop on a laptop's screen.
_TIGHT_MENU = """<style>
[data-testid="stSidebarNavLink"] { line-height: 1.7; margin-block: 0; }
[data-testid="stNavSectionHeader"] { line-height: 1.5; margin-top: 0.3rem; }
</style>"""


def show_sidebar(scenario: Scenario, job: Job | None) -> None:
    options = solve_options()
    st.html(_TIGHT_MENU)
    with st.sidebar:
        _scenario_picker(scenario)
        with st.container(gap="xsmall"):
            if job is None:
                _plan_button(scenario, options)
            else:
                st.badge("Planning…", icon=":material/hourglass_top:")
                follow_job(job, partial(_progress_line, scenario), key="stop")
        _solver_settings(options)


def plan_state(scenario: Scenario, result: Result | None) -> str:
    if result is None:
        planned_before = services().store.latest_plan(scenario) is not None
        return "Plan is out of date" if planned_before else "Not planned yet"
    if result.plan is not None:
        return "Plan is a draft" if result.draft else "Plan is up to date"
    return "No plan is possible" if result.status == "infeasible" else "No plan found in time"


def _scenario_picker(scenario: Scenario) -> None:
    names = services().store.names()
    # The browser remembers a choice by its label, so a new name needs a new widget.
    picker = control(f"scenario {hash(tuple(names.items()))}", scenario.id, switch_to)
    st.selectbox(
        "Scenario",
        names,
        index=list(names).index(scenario.id),
        format_func=names.__getitem__,
        **picker,
    )


def _plan_button(scenario: Scenario, options: SolveOptions) -> None:
    keeping = keeping_of(services().store, scenario)
    result = keeping.shown
    final = is_final(scenario.plant, keeping.cheapest, options) and not keeping.awaited
    state = plan_state(scenario, result)
    improvable = result is not None and result.plan is not None and not final
    if result is not None and result.draft:
        st.badge(state, icon=":material/edit_note:", color="orange")
    elif result is not None and result.plan is not None:
        st.badge(state, icon=":material/check:", color="green")
    else:
        st.badge(state, icon=":material/error:", color="orange" if result is None else "red")
    st.button(
        "Keep improving" if improvable else "Plan",
        key="plan",
        type="secondary" if improvable else "primary",
        icon=":material/play_arrow:",
        disabled=final or not may_edit(),
        on_click=_ask_for_plan,
        args=(scenario.id,),
        width="stretch",
    )
    if result is not None and result.total_cost is not None:
        figures = _figures(scenario, "Cost", result.total_cost, result, result.seconds)
        st.caption(figures)


def _ask_for_plan(scenario_id: int) -> None:
    # Left until every callback has run: the same click may also be leaving an edited cell.
    this_tab().plan_asked_for = scenario_id


def start_planning_if_asked(scenario: Scenario) -> None:
    tab = this_tab()
    asked, tab.plan_asked_for = tab.plan_asked_for, None
    if asked == scenario.id:
        options, result = solve_options(), services().store.result(scenario)
        if (
            result and result.plan
        ):  # Keep improving: to the gap or the clock, however little it pays
            options = replace(options, time_limit=options.seconds)
        services().planning.start(scenario, options)
    plan_itself(scenario)


def _progress_line(scenario: Scenario, job: Job) -> str:
    progress: Progress | None = next((task.progress for task in job.running_tasks), None)
    if progress is None:
        return f"Starting · {job.seconds:.0f} s"
    stage = escape(progress.stage[:1].upper() + progress.stage[1:])
    if progress.objective is None:
        return f"{stage} · {job.seconds:.0f} s"
    return f"{_figures(scenario, 'Best', progress.objective, progress, job.seconds)}  \n{stage}"


def _figures(
    scenario: Scenario, label: str, cost: float, found: Result | Progress, seconds: float
) -> str:
    currency = scenario.plant.settings.currency
    amount, slack = f"{label} {escape(money(cost, currency))}", gap_in_money(found)
    proven = [] if slack is None else [f"gap {escape(money(slack, currency))}"]
    return " · ".join([amount, *proven, f"{seconds:.1f} s"])


def _solver_settings(options: SolveOptions) -> None:
    percent, seconds = round(options.target_gap * 100, 10), float(options.seconds)
    with st.expander("Accuracy and time"):
        st.number_input(
            "Gap (%)",
            min_value=0.0,
            max_value=max(50.0, percent),
            step=0.1,
            value=percent,
            **control("gap", percent, lambda gap: _save_options(gap=gap / 100)),
            help="Planning ends once the plan is proven to cost at most this much more than the "
            "best possible one. A smaller gap takes longer.",
        )
        st.number_input(
            "Time limit (seconds)",
            min_value=min(1.0, seconds),
            max_value=86_400.0,
            step=10.0,
            format="%.0f",
            value=seconds,
            **control("time limit", seconds, lambda limit: _save_options(time_limit=limit)),
            help="After this long, planning ends with the best plan so far.",
        )


def _save_options(**changes: Any) -> None:
    services().store.save_preference("solve_options", replace(solve_options(), **changes))
