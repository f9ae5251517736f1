"""What all tabs share (the store and the jobs), and what is one tab's own (its scenario)."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from threading import Lock
from typing import Any

import streamlit as st

from capacity_model.jobs.pool import WorkerPool
from capacity_model.jobs.runner import JobRunner
from capacity_model.plan import Result, SolveOptions
from capacity_model.plant import Plant
from capacity_model.scenarios.database import StoreError, default_path
from capacity_model.scenarios.runs.plan import Planning
from capacity_model.scenarios.samples import add_case_study
from capacity_model.scenarios.store import Scenario, Store

_first_use = Lock()


@dataclass(frozen=True)
class Services:
    store: Store
    jobs: JobRunner
    planning: Planning


@dataclass
class Tab:
    """Streamlit may abandon a callback at any use of its session state, when the next click comes.

    A callback that fetches this once, first, then runs to its end and loses no edit.
    """

    messages: list[tuple[str, bool]] = field(default_factory=list)  # the text; whether it is good
    own_changes: list[Scenario] = field(default_factory=list)  # see `editing.py`


def this_tab() -> Tab:
    return st.session_state.setdefault("tab", Tab())


def services() -> Services:
    with _first_use:
        return _services_at(default_path())


@cache
def _services_at(path: Path) -> Services:
    store, jobs = Store(path), JobRunner(_pool())
    return Services(store, jobs, Planning(store, jobs))


@cache
def _pool() -> WorkerPool:
    return WorkerPool()


def current_scenario() -> Scenario:
    """This tab's scenario: the one it had, the one in its address, or the one opened last."""
    store = services().store
    with _first_use:
        names = store.names() or {add_case_study(store).id: ""}
    state = st.session_state
    linked = state.get("linked_scenario")
    if linked and "scenario_id" not in state:
        state["scenario_id"] = next((number for number in names if str(number) == linked), 0)
    wanted = state.get("scenario_id")
    if wanted is not None and wanted not in names:
        tell("That scenario no longer exists, so another one is open.")
    choices = (wanted, store.preference("last_scenario", int), *names)
    scenario = next(filter(None, map(store.get, choices)))
    state["scenario_id"] = scenario.id
    return scenario


def switch_to(scenario_id: int) -> None:
    """Takes effect on the next run: call it from a widget's callback, or follow it with a rerun."""
    st.session_state["scenario_id"] = scenario_id
    services().store.save_preference("last_scenario", scenario_id)


def keep_as_scenario(name: str, plant: Plant, result: Result | None = None, note: str = "") -> None:
    """Save a variant of the current scenario, with its plan, and switch to it.

    Made for a button: `st.button("Keep", on_click=keep_as_scenario, args=(name, plant, result))`.
    """
    origin = st.session_state.get("scenario_id")
    open_new(lambda store: store.create(name, plant, note=note, copied_from=origin, result=result))


def open_new(create: Callable[[Store], Scenario]) -> Scenario | None:
    """Switch to the scenario that `create` makes, or tell the planner why there is none."""
    try:
        scenario = create(services().store)
        switch_to(scenario.id)
    except StoreError as error:
        tell(str(error))
        return None
    tell(f"You are now in {scenario.name}.", good=True)
    return scenario


def with_value(key: str, act: Callable[[Any], object]) -> Callable[[], None]:
    """A callback that gives `act` the widget's value.

    Streamlit also calls back a widget whose value it has just dropped, on a change of page.
    """

    def callback() -> None:
        if key in st.session_state:
            act(st.session_state[key])

    return callback


def mirror(key: str, value: object) -> None:
    """Make a widget show a saved value, without disturbing one that already does."""
    if key not in st.session_state or st.session_state[key] != value:
        st.session_state[key] = value


def solve_options() -> SolveOptions:
    """The gap and time limit that are set in the sidebar. The usual ones count as unstated."""
    saved = services().store.preference("solve_options", SolveOptions)
    return saved if saved and saved != SolveOptions() else SolveOptions()


def tell(message: str, *, good: bool = False) -> None:
    """Show plain text once, when the page is next drawn."""
    this_tab().messages.append((message, good))
