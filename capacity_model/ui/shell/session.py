"""What all tabs share (the store and the jobs), and what is one tab's own (its scenario)."""

from collections.abc import Callable
from copy import deepcopy
from dataclasses import dataclass, field, replace
from functools import cache, partial
from pathlib import Path
from threading import Lock
from typing import Any, NoReturn

import streamlit as st
from streamlit.runtime.scriptrunner import get_script_run_ctx
from streamlit.runtime.uploaded_file_manager import DeletedFile

from capacity_model.jobs.pool import WorkerPool
from capacity_model.jobs.runner import JobRunner
from capacity_model.plan import Result, SolveOptions
from capacity_model.plant import Plant
from capacity_model.store import serving
from capacity_model.store.access.people import ONLY_A_VIEWER
from capacity_model.store.background.plan import Planning
from capacity_model.store.database.sqlite import StoreError, default_path
from capacity_model.store.samples import add_case_study
from capacity_model.store.scenarios import Scenario, Store
from capacity_model.ui.shell.refusals import expecting_refusal, guarded
from capacity_model.ui.shell.sign_in import in_a_tab, who
from capacity_model.ui.widgets.text import escape

_first_use = Lock()


@dataclass(frozen=True)
class Services:
    store: Store
    jobs: JobRunner
    planning: Planning


@dataclass
class Watched:
    """A widget that calls back, and the value that it last had."""

    key: str
    last: object = None

    def report(self, act: Callable[[Any], object]) -> None:
        """Streamlit also calls back a widget that it has dropped, with its old value or none."""
        value = value_of(self.key, self.last)
        if value != self.last and not isinstance(value, DeletedFile):
            self.last = deepcopy(value) if isinstance(value, dict | list) else value
            act(value)


@dataclass
class Tab:
    scenario_id: int | None = None
    messages: list[tuple[str, bool]] = field(default_factory=list)  # the text; whether it is good
    own_changes: list[Scenario] = field(default_factory=list)  # see `editing.py`
    shown: list[str] = field(default_factory=list)  # the messages at the top of the page now
    restores: int = 0  # of backups; a new count empties the boxes that chose one
    browser: str = ""  # see `drafts.py`
    plan_asked_for: int | None = None  # a scenario's id
    drags: int = 0  # on the timeline
    watched: dict[str, Watched] = field(default_factory=dict)  # see `controls.py`

    def keep_warnings(self) -> None:
        """Before a run that the planner did not ask for, which would wipe them unread."""
        self.messages += [(message, False) for message in self.shown if message]


def this_tab() -> Tab:
    return value_of("tab") or st.session_state.setdefault("tab", Tab())


def value_of(key: str, default: object = None) -> Any:
    """At any other use of its state, Streamlit may abandon a callback for the next click."""
    return st.session_state.to_dict().get(key, default)


def may_edit() -> bool:
    """For greying out a control. The store and the jobs refuse a viewer in any case."""
    return who().may_edit


def services() -> Services:
    if who().role == "stranger":  # a callback or a fragment of somebody just taken off the list
        st.rerun()
    with _first_use:
        return _services_at(default_path())


@cache
def _services_at(path: Path) -> Services:
    if in_a_tab() and not serving.occupies(path.parent):  # under `streamlit run`
        address, port = st.get_option("server.address"), st.get_option("server.port")
        serving.occupy(path.parent, serving.url_of(address or "", port))
    store, jobs = guarded(Store(path, who), _refuse), JobRunner(_pool(), _may_run_jobs)
    return Services(store, jobs, Planning(store, jobs))


def _refuse(message: str) -> NoReturn:
    """Give up the callback or the run, and draw the page again under the message."""
    tab, context = this_tab(), get_script_run_ctx()
    if context and context.has_script_started:  # a page that asks in every run must not loop
        if message in tab.shown:
            st.stop()
        if (message, False) in tab.messages:
            tab.messages.remove((message, False))
            st.warning(escape(message))
            st.stop()
    tell(message)
    st.rerun()


def _may_run_jobs() -> bool:
    """A page may start a job unasked, so it goes on being drawn for a viewer."""
    if not (allowed := may_edit()):
        st.toast(escape(ONLY_A_VIEWER), icon=":material/lock:", duration="long")
    return allowed


@cache
def _pool() -> WorkerPool:
    return WorkerPool()


def current_scenario() -> Scenario:
    """This tab's scenario: the one it had, the one in its address, or the one opened last."""
    store = services().store
    with _first_use:
        names = store.names() or {_first_scenario(store).id: ""}
    tab, linked = this_tab(), st.session_state.get("linked_scenario")
    if linked and tab.scenario_id is None:
        tab.scenario_id = next((number for number in names if str(number) == linked), 0)
    st.session_state["linked_scenario"] = None
    wanted = tab.scenario_id
    if wanted is not None and wanted not in names:
        tell("That scenario no longer exists, so another one is open.")
    choices = (wanted, store.preference(_last_opened(), int), *names)
    scenario = next(filter(None, map(store.get, choices)))
    tab.scenario_id = scenario.id
    return scenario


def switch_to(scenario_id: int) -> None:
    """Takes effect on the next run: call it from a widget's callback, or follow it with a rerun."""
    this_tab().scenario_id = scenario_id
    services().store.save_preference(_last_opened(), scenario_id)


def _last_opened() -> str:
    return f"last_scenario {who().address}".strip()


def _first_scenario(store: Store) -> Scenario:
    if not may_edit():
        raise StoreError("There are no scenarios yet. Come back once an editor has added one.")
    return add_case_study(store)


def keep_as_scenario(
    name: str, plant: Plant, result: Result | None = None, note: str = "", *, hold: bool = False
) -> None:
    """Save a variant of the current scenario, with its plan, and switch to it."""
    origin = this_tab().scenario_id
    open_new(
        lambda s: s.create(name, plant, note=note, copied_from=origin, result=result, hold=hold)
    )


def open_new(create: Callable[[Store], Scenario]) -> Scenario | None:
    """Switch to the scenario that `create` makes, or tell the planner why there is none."""
    try:
        with expecting_refusal():
            scenario = create(services().store)
        switch_to(scenario.id)
    except StoreError as error:
        tell(str(error))
        return None
    tell(f"You are now in {scenario.name}.", good=True)
    return scenario


def with_value(key: str, act: Callable[[Any], object]) -> Callable[[], None]:
    """The callback of a table or an upload box: it gives `act` each new value once."""
    watched = this_tab().watched
    if key not in watched or key not in st.session_state:
        watched[key] = Watched(key)
    return partial(watched[key].report, act)


def solve_options() -> SolveOptions:
    """The gap and time limit that are set in the sidebar. The usual ones count as unstated."""
    usual = SolveOptions()
    saved = services().store.preference("solve_options", SolveOptions) or usual
    if (saved.target_gap, saved.seconds) == (usual.target_gap, usual.seconds):
        return usual
    gap = None if saved.target_gap == usual.target_gap else saved.target_gap
    return replace(saved, gap=gap, time_limit=saved.seconds)


def tell(message: str, *, good: bool = False) -> None:
    """Show plain text once, when the page is next drawn."""
    this_tab().messages.append((message, good))
