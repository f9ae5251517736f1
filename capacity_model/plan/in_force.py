"""An earlier plan in a plant's own periods, and how far another plan has moved from it."""

from collections import Counter, defaultdict
from collections.abc import Collection, Mapping
from dataclasses import dataclass

from capacity_model.plan import Plan, ScheduledWork
from capacity_model.plan.costing import costed_plan
from capacity_model.plan.finishes import PartKey
from capacity_model.plan.headcounts import headcounts_near
from capacity_model.plant import People, Plant
from capacity_model.plant.capacity import Slot, capacities_of, people
from capacity_model.plant.demand import parts_of
from capacity_model.plant.periods import period_containing
from capacity_model.wording import day, listed

ALLOWANCE = 0.003  # the share over the cheapest plan's cost that keeping a plan may take

ActivityKey = tuple[str, str, str]  # order, part, work centre


class AnotherPlantError(ValueError):
    """The message says, for the planner, why two plans cannot be lined up."""


@dataclass(frozen=True)
class InForce:
    """What is still ahead of an earlier plan. Its period `elapsed` + 1 is period 1 here."""

    elapsed: int
    hours: Mapping[ActivityKey, Mapping[int, float]]
    moves: Mapping[Slot, People]  # hired less let go, where both plans have the centre and period
    bought: frozenset[PartKey]
    declined: frozenset[str]

    def takes_on(self, part: PartKey) -> bool:
        """Whether making this part in-house reverses a decision."""
        return part in self.bought or part[0] in self.declined


def periods_between(earlier: Plant, plant: Plant) -> int:
    """How many periods later `plant` starts. Raises AnotherPlantError."""
    then, now = earlier.settings, plant.settings
    if then.period_length != now.period_length:
        raise AnotherPlantError(f"It goes by {then.period_length}s, not {now.period_length}s.")
    theirs, ours = ([centre.name for centre in each.work_centres] for each in (earlier, plant))
    if 2 * len({*theirs} & {*ours}) <= min(len(theirs), len(ours)):
        raise AnotherPlantError(f"Its work centres are {listed(theirs, 4)}.")
    names = {order.name for order in plant.orders}
    if names and earlier.orders and not any(order.name in names for order in earlier.orders):
        raise AnotherPlantError("It has none of these orders.")
    if then.first_period is None or now.first_period is None:
        if _shift_of_windows(plant, earlier):
            raise AnotherPlantError("It starts later.")
        return _shift_of_windows(earlier, plant)
    elapsed = period_containing(then, now.first_period) - 1
    if elapsed < 0:
        raise AnotherPlantError(f"It starts later, on {day(then.first_period)}.")
    if elapsed >= then.periods:
        raise AnotherPlantError(f"It ends before {day(now.first_period)}.")
    return elapsed


def _shift_of_windows(earlier: Plant, plant: Plant) -> int:
    """With no dates to go by: rolling ends the protection of staff, and shifts every window."""
    old = {order.name: order for order in earlier.orders}
    pairs = [(old[order.name], order) for order in plant.orders if order.name in old]
    shifts = Counter(
        shift
        for was, now in pairs
        if 0 < (shift := was.deadline - now.deadline) < earlier.settings.periods
        and now.release == max(1, was.release - shift)
    )
    rolled = not plant.settings.protect_current_staff
    return next((shift for shift, votes in shifts.items() if rolled and 2 * votes > len(pairs)), 0)


def lined_up(earlier: Plant, plan: Plan, plant: Plant) -> InForce:
    """`plan` is a plan of `earlier`. Raises AnotherPlantError."""
    elapsed, slots = periods_between(earlier, plant), capacities_of(plant)
    moves = {(r.work_centre, r.period - elapsed): r.hired - r.fired for r in plan.workforce}
    return InForce(
        elapsed=elapsed,
        hours=hours_by_activity(plan, elapsed),
        moves={slot: move for slot, move in moves.items() if slot in slots},
        bought=frozenset(plan.bought),
        declined=frozenset(plan.declined_orders),
    )


def hours_by_activity(plan: Plan, elapsed: int = 0) -> dict[ActivityKey, dict[int, float]]:
    hours: dict[ActivityKey, dict[int, float]] = defaultdict(dict)
    for work in plan.schedule:
        if work.period > elapsed:
            hours[work.order, work.part, work.work_centre][work.period - elapsed] = work.hours
    return dict(hours)


def carried_on(in_force: InForce, plant: Plant) -> Plan:
    """The same decisions, for the work that the plant still has. It has not been checked."""
    parts = [part for part in parts_of(plant) if part.order not in in_force.declined]
    schedule = [
        ScheduledWork(*part.key, activity.work_centre, period, hours)
        for part in parts
        for activity in part.activities
        for period, hours in in_force.hours.get((*part.key, activity.work_centre), {}).items()
        if period in plant.periods
    ]
    return costed_plan(
        plant,
        schedule=schedule,
        employees=headcounts_near(plant, lambda slot, before: before + in_force.moves.get(slot, 0)),
        bought=in_force.bought & {part.key for part in parts},
        declined=in_force.declined,
    )


def hours_moved(in_force: InForce, plan: Plan, but: Collection[str] = ()) -> tuple[float, float]:
    """The hours now in another period, and all the hours that both plans work, `but` some orders.

    Hours that were added to an activity or taken off it have not moved.
    """
    moved = shared = 0.0
    for key, now in hours_by_activity(plan).items():
        if key[0] not in but and (then := in_force.hours.get(key)):
            both = min(sum(now.values()), sum(then.values()))
            moved += both - sum(min(hours, then.get(period, 0)) for period, hours in now.items())
            shared += both
    return max(0.0, moved), shared


def moves_changed(in_force: InForce, plan: Plan) -> dict[Slot, tuple[People, People]]:
    """Hired less let go, then and now, wherever they differ."""
    now = {(row.work_centre, row.period): row.hired - row.fired for row in plan.workforce}
    return {
        slot: (move, now[slot]) for slot, move in in_force.moves.items() if people(move - now[slot])
    }
