"""Which plan a scenario shows: the one nearest to its plan of record, or else the cheapest.

The kept plan is filed apart, as a study, and so is the cheapest plan that keeps the locks. A
scenario that holds a plan shows that one instead.
"""

from dataclasses import dataclass, replace

from capacity_model.plan import Plan, Result
from capacity_model.plan.best_result import best_of
from capacity_model.plan.check import breaches
from capacity_model.plan.in_force import ALLOWANCE, AnotherPlantError, lined_up, periods_between
from capacity_model.plant import Plant
from capacity_model.store.database.records import Record
from capacity_model.store.scenarios import Scenario, Store
from capacity_model.studies.keep_plan.locks import Locks, locked_orders
from capacity_model.studies.keep_plan.solving import Kept

_KEPT, _LOCKED, _ALLOWANCE = "kept_plan", "locked_plan", "allowance"
_checked: dict[tuple[str, int], bool] = {}  # by plant and plan's hash, so that each is checked once


@dataclass(frozen=True)
class Keeping:
    cheapest: Result | None
    record: Record | None = None
    allowance: float = ALLOWANCE
    kept: Kept | None = None
    wanted: bool = True  # False: the planner has asked for the cheapest plan
    held: bool = False  # `cheapest` is the plan that the scenario holds
    locks: tuple[str, ...] = ()  # the orders that every plan here keeps as the record has them

    @property
    def shown(self) -> Result | None:
        return self.kept.result if self.kept and self.wanted else self.cheapest

    @property
    def awaited(self) -> bool:
        """Whether the nearest plan is still to be found."""
        planned = self.cheapest and self.cheapest.plan
        return bool(self.record and planned and not self.kept and not self.held)


def record_for(store: Store, plant: Plant) -> Record | None:
    """The latest of this plant's, but for those that start after it."""
    return store.latest_record(lambda record: _goes_on_from(record.plant, plant))


def records_of(store: Store, plant: Plant) -> list[Record]:
    """This plant's, the latest first. Those that a later one went on from count, however old."""
    found: list[Record] = []
    for record in store.records():
        if any(
            _goes_on_from(record.plant, each) for each in (plant, *(r.plant for r in found[-1:]))
        ):
            found.append(record)
    return found


def is_superseded(store: Store, record: Record) -> bool:
    """Whether a later plan of record, of the same plant, has taken over."""

    def follows(later: Record) -> bool:
        return later.id > record.id and _goes_on_from(record.plant, later.plant)

    return store.latest_record(follows) is not None


def _goes_on_from(earlier: Plant, plant: Plant) -> bool:
    try:
        periods_between(earlier, plant)
    except AnotherPlantError:
        return False
    return True


def keeping_of(store: Store, scenario: Scenario) -> Keeping:
    cheapest, held = store.result(scenario), store.held_result(scenario) is not None
    if (record := record_for(store, scenario.plant)) is None:
        return Keeping(cheapest, held=held)
    allowance, kept = allowance_of(store), None
    locks: tuple[str, ...] = ()
    if any(order.locked for order in scenario.plant.orders):
        in_force = lined_up(record.plant, record.plan, scenario.plant)
        locks = locked_orders(scenario.plant, in_force)
        if held and cheapest and cheapest.plan:  # a study's plan may have moved a locked order
            held = Locks(scenario.plant, in_force, locks).hold_in(cheapest.plan)
    if held:
        return Keeping(cheapest, record, allowance, held=True, locks=locks)
    if locks:
        cheapest = _locked_result(store, scenario, record)
    if record.fingerprint == scenario.fingerprint:
        cheapest = best_of(record.result, cheapest or record.result)
        cheapest = replace(cheapest, locked=True) if locks else cheapest
        kept = Kept(cheapest, record.plan)
    elif cheapest and (plan := store.study(_KEPT, _key(scenario, record, allowance), Plan)):
        kept = Kept(cheapest, plan)
        if not (kept.is_within(allowance) and is_valid(scenario.plant, scenario.fingerprint, plan)):
            kept = None
    wanted = store.preference(f"cheapest {scenario.id}", int) != record.id
    return Keeping(cheapest, record, allowance, kept, wanted, locks=locks)


def _locked_result(store: Store, scenario: Scenario, record: Record) -> Result | None:
    result = store.study(_LOCKED, f"{scenario.fingerprint} {record.id}", Result)
    if result and result.plan and not is_valid(scenario.plant, scenario.fingerprint, result.plan):
        return None
    return result


def save_locked(store: Store, scenario: Scenario, record: Record, result: Result) -> None:
    best = best_of(_locked_result(store, scenario, record), result)
    store.save_study(_LOCKED, f"{scenario.fingerprint} {record.id}", best)
    if result.plan:  # for the studies, which know no locks
        store.save_result(scenario.plant, result)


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


def is_valid(plant: Plant, fingerprint: str, plan: Plan) -> bool:
    if (key := (fingerprint, hash(plan))) not in _checked:
        _checked[key] = not breaches(plant, plan)
    return _checked[key]
