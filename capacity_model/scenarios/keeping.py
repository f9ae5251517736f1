"""Which plan a scenario shows: the one nearest to its plan of record, or else the cheapest.

The store's result for a plant is always the cheapest. The kept plan is filed apart, as a study.
"""

from dataclasses import dataclass

from capacity_model.check import breaches
from capacity_model.in_force import ALLOWANCE, AnotherPlantError, periods_between
from capacity_model.plan import Plan, Result
from capacity_model.plant import Plant
from capacity_model.results.best_result import best_of
from capacity_model.scenarios.rows.records import Record
from capacity_model.scenarios.store import Scenario, Store
from capacity_model.studies.keep.solving import Kept

_KEPT, _ALLOWANCE = "kept_plan", "allowance"
_checked: dict[tuple[str, int], bool] = {}  # by plant and plan's hash, so that each is checked once


@dataclass(frozen=True)
class Keeping:
    cheapest: Result | None
    record: Record | None = None
    allowance: float = ALLOWANCE
    kept: Kept | None = None
    wanted: bool = True  # False: the planner has asked for the cheapest plan

    @property
    def shown(self) -> Result | None:
        return self.kept.result if self.kept and self.wanted else self.cheapest

    @property
    def awaited(self) -> bool:
        """Whether the nearest plan is still to be found."""
        return bool(self.record and self.cheapest and self.cheapest.plan and not self.kept)


def record_for(store: Store, plant: Plant) -> Record | None:
    """The latest of this plant's, but for those that start after it."""

    def fits(record: Record) -> bool:
        try:
            periods_between(record.plant, plant)
        except AnotherPlantError:
            return False
        return True

    return store.latest_record(fits)


def keeping_of(store: Store, scenario: Scenario) -> Keeping:
    cheapest = store.result(scenario)
    if (record := record_for(store, scenario.plant)) is None:
        return Keeping(cheapest)
    allowance, kept = allowance_of(store), None
    if record.fingerprint == scenario.fingerprint:
        cheapest = best_of(record.result, cheapest or record.result)
        kept = Kept(cheapest, record.plan)
    elif cheapest and (plan := store.study(_KEPT, _key(scenario, record, allowance), Plan)):
        kept = Kept(cheapest, plan)
        if not (kept.is_within(allowance) and _is_valid(scenario, plan)):
            kept = None
    wanted = store.preference(f"cheapest {scenario.id}", int) != record.id
    return Keeping(cheapest, record, allowance, kept, wanted)


def save_kept(store: Store, scenario: Scenario, keeping: Keeping, plan: Plan) -> None:
    if keeping.record is not None:
        store.save_study(_KEPT, _key(scenario, keeping.record, keeping.allowance), plan)


def choose(store: Store, scenario: Scenario, record: Record, *, keep: bool) -> None:
    """Asking for the cheapest plan holds until there is another plan of record."""
    store.save_preference(f"cheapest {scenario.id}", 0 if keep else record.id)


def allowance_of(store: Store) -> float:
    saved = store.preference(_ALLOWANCE, float)
    return saved if saved is not None and 0 <= saved < 1 else ALLOWANCE


def set_allowance(store: Store, allowance: float) -> None:
    store.save_preference(_ALLOWANCE, allowance)


def _key(scenario: Scenario, record: Record, allowance: float) -> str:
    return f"{scenario.fingerprint} {record.id} {allowance}"


def _is_valid(scenario: Scenario, plan: Plan) -> bool:
    if (key := (scenario.fingerprint, hash(plan))) not in _checked:
        _checked[key] = not breaches(scenario.plant, plan)
    return _checked[key]
