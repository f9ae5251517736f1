"""A scenario with no plan: it plans itself, and meanwhile its pages say where things stand."""

from contextlib import suppress

import streamlit as st

from capacity_model.plan import Result
from capacity_model.reports.results.proof import DRAFT
from capacity_model.store.database.sqlite import StoreError
from capacity_model.store.keeping import keeping_of
from capacity_model.store.scenarios import Scenario
from capacity_model.ui.shell.infeasible import show_infeasible
from capacity_model.ui.shell.keeping import show_choices, shown_result
from capacity_model.ui.shell.refusals import expecting_refusal
from capacity_model.ui.shell.session import may_edit, services, solve_options
from capacity_model.ui.shell.welcome import show_welcome
from capacity_model.ui.widgets.text import escape


def plan_itself(scenario: Scenario, *, baseline: bool = False) -> None:
    """The one place where planning starts unasked. A store that refuses leaves it unplanned."""
    if may_edit() and not services().store.has_damaged_result(scenario):  # that is said first
        with suppress(StoreError), expecting_refusal():
            services().planning.follow(scenario, solve_options(), baseline=baseline)


def require_plan(scenario: Scenario, *, welcome: bool = False) -> Result:
    """The result with this plant's plan. If there is none, say what to do and end the page."""
    keeping = keeping_of(services().store, scenario)
    result = keeping.shown
    if result is None or result.plan is None:
        say_why_there_is_no_plan(scenario, result)
        if welcome and result is None and services().store.latest_plan(scenario) is None:
            show_welcome(scenario)
        st.stop()
    if result.draft:
        st.caption(f":orange-badge[Draft] {DRAFT} Press **Keep improving** to go on.")
    show_choices(scenario, keeping)
    return result


def say_why_there_is_no_plan(scenario: Scenario, result: Result | None) -> None:
    name = f"**{escape(scenario.name)}**"
    # The plan may have arrived since `result` was read; the sidebar then runs the page again.
    if services().planning.running(scenario) or result != shown_result(scenario):
        st.info(f"Planning {name}. This page fills in as soon as the plan is ready.")
    elif result is not None and result.status == "infeasible":
        show_infeasible(scenario, result)
    elif result is not None and result.reasons:
        st.error(escape(result.reasons[0].message))
    elif result is not None:
        st.warning(
            f"Time ran out after {result.seconds:.0f} s, before a plan was found for {name}. One "
            "may well exist: raise the time limit under **Accuracy and time** in the sidebar, "
            "and press **Plan** again."
        )
    elif not may_edit():
        st.info(f"{name} has no plan yet. It gets one when an editor opens it.")
    elif services().store.latest_plan(scenario) is not None:
        st.info(f"{name} has changed since it was planned. Press **Plan** in the sidebar.")
    else:
        st.info(f"{name} has no plan yet. Press **Plan** in the sidebar.")
