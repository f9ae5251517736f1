"""What the board started from, and what it measures against.

Changes on the board are saved in the scenario like any other. Its start is saved beside it, with
its plan, until the planner keeps the changes or the scenario is changed on another page.
"""

from contextlib import suppress
from dataclasses import dataclass, replace

from capacity_model.plan import Result
from capacity_model.plan.in_force import periods_between
from capacity_model.plant import Plant
from capacity_model.store.database.fingerprints import fingerprint
from capacity_model.store.database.sqlite import StoreError
from capacity_model.store.keeping import record_for
from capacity_model.store.scenarios import Scenario
from capacity_model.ui.shell.navigation import this_visit
from capacity_model.ui.shell.session import services

_START, _LATEST = "board_start", "board_latest"


@dataclass(frozen=True)
class _Start:
    plant: Plant
    result: Result | None = None  # the store drops a plan once Undo no longer reaches its plant


def start_of(scenario: Scenario) -> Scenario:
    """The scenario as it stood before the present run of changes on the board."""
    store, key = services().store, str(scenario.id)
    saved, latest = store.study(_START, key, _Start), store.study(_LATEST, key, str)
    if saved is None or latest != scenario.fingerprint:
        saved, plant = None, scenario.plant
    else:
        plant = saved.plant
    this_visit()["after_change"] = _note_latest
    start = replace(scenario, plant=plant, fingerprint=fingerprint(plant))
    with suppress(StoreError):
        result = store.result(start)
        if result is None and saved and saved.result:
            result = store.save_result(plant, saved.result)
        if (now := _Start(plant, result)) != saved:
            store.save_study(_START, key, now)
        if latest != scenario.fingerprint:
            _note_latest(scenario)
    return start


def _note_latest(scenario: Scenario) -> None:
    """With each change on the board, or a colleague who looked first would make it the start."""
    services().store.save_study(_LATEST, str(scenario.id), scenario.fingerprint)


def start_afresh(scenario: Scenario) -> None:
    services().store.save_study(_START, str(scenario.id), _Start(scenario.plant))


def baseline_of(scenario: Scenario, start: Scenario) -> Scenario:
    """The first whose totals can be compared: the plan of record, its origin, or its start."""
    store = services().store
    record = record_for(store, scenario.plant)
    same_start = record is not None and not periods_between(record.plant, scenario.plant)
    if record is not None and same_start and comparable(record.plant, scenario.plant):
        frozen = replace(scenario, plant=record.plant, fingerprint=record.fingerprint)
        return replace(frozen, id=0, name="the plan of record")  # no scenario's choices apply
    origin = store.get(scenario.copied_from)
    if origin is not None and comparable(origin.plant, scenario.plant):
        result = store.result(origin)
        if result is None or result.plan is not None:
            return origin
    return replace(start, name="where you started")


def comparable(one: Plant, other: Plant) -> bool:
    """The same work centres over the same time. Giving the periods dates moves none of them."""
    ours, theirs = one.settings, other.settings
    return (
        (ours.periods, ours.period_length) == (theirs.periods, theirs.period_length)
        and len({ours.first_period, theirs.first_period} - {None}) <= 1
        and {row.name for row in one.work_centres} == {row.name for row in other.work_centres}
    )
