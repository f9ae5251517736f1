"""A plan's loads, overtime and cost, worked out from its hours and headcounts alone."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping

from capacity_model.plan import (
    BoughtPart,
    Costs,
    DeclinedOrder,
    Loan,
    Plan,
    ScheduledWork,
    Staffing,
)
from capacity_model.plan.finishes import finishes_of, late_orders, may_run_late, spans_of
from capacity_model.plan.loans import cheapest_loans, hours_gained
from capacity_model.plant import People, Plant
from capacity_model.plant.capacity import Capacity, Slot, buffer_hours, capacities_of, people
from capacity_model.plant.demand import optional_orders, overdue_orders, parts_of
from capacity_model.plant.sources import OVERTIME, PAID_SOURCES, REGULAR

_NOISE_HOURS = 1e-6  # rounding error in a sum of hours is not overtime


def loads_of(
    capacities: Mapping[Slot, Capacity], schedule: Iterable[ScheduledWork]
) -> dict[Slot, float]:
    """Committed plus scheduled hours at each work centre in each period."""
    loads = {slot: capacity.committed_hours for slot, capacity in capacities.items()}
    for work in schedule:
        if (work.work_centre, work.period) in loads:
            loads[work.work_centre, work.period] += work.hours
    return loads


def buffers_of(plant: Plant, schedule: Iterable[ScheduledWork]) -> dict[Slot, float]:
    """The room that Gamma asks for above the load, at each work centre in each period."""
    capacities = capacities_of(plant)
    if not any(capacity.gamma for capacity in capacities.values()):
        return dict.fromkeys(capacities, 0.0)
    deviations = {
        (*part.key, activity.work_centre): activity.deviation
        for part in parts_of(plant)
        for activity in part.activities
    }
    overruns: dict[Slot, dict[tuple[str, str], float]] = defaultdict(lambda: defaultdict(float))
    for work in schedule:
        deviation = deviations.get((work.order, work.part, work.work_centre), 0.0)
        overruns[work.work_centre, work.period][work.order, work.part] += work.hours * deviation
    return {s: buffer_hours(overruns[s].values(), each.gamma) for s, each in capacities.items()}


def costed_plan(
    plant: Plant,
    *,
    schedule: Iterable[ScheduledWork],
    employees: Mapping[Slot, People],
    bought: Collection[tuple[str, str]] = (),
    declined: Collection[str] = (),
    lent: Iterable[Loan] | None = None,
    extra_hours: Mapping[Slot, float] | None = None,
) -> Plan:
    """The plan that these decisions make, at this plant's rates. It has not been checked.

    Unless `lent` is given, the loans are the cheapest, with `extra_hours` granted for nothing.
    """
    schedule = tuple(schedule)
    capacities = capacities_of(plant)
    loads = loads_of(capacities, schedule)
    if lent is None and plant.shared_people:
        needed = {slot: load - (extra_hours or {}).get(slot, 0.0) for slot, load in loads.items()}
        lent = cheapest_loans(plant, employees, needed, buffers_of(plant, schedule))
    gained = hours_gained(plant, lent := tuple(lent or ()))
    workforce = tuple(
        _staffing(capacity, employees, loads[slot] - gained[slot])
        for slot, capacity in capacities.items()
    )
    subcontracted = tuple(
        BoughtPart(part.order, part.name, part.price or 0.0)
        for part in parts_of(plant)
        if (part.order, part.name) in bought
    )
    finishes = finishes_of(spans_of(plant, schedule, bought)) if may_run_late(plant) else {}
    late = late_orders(plant, finishes)
    rated = [(row, capacities[row.work_centre, row.period].centre) for row in workforce]
    costs = Costs(
        processing=sum(capacities[s].centre.processing_cost * load for s, load in loads.items()),
        payroll=sum(centre.salary * row.employees for row, centre in rated),
        hiring=sum(centre.hiring_cost * row.hired for row, centre in rated),
        firing=sum(centre.firing_cost * row.fired for row, centre in rated),
        subcontracting=sum((part.price for part in subcontracted), 0.0),
        lateness=sum((order.cost for order in late), 0.0),
        **{
            source.name: sum(source.rate(centre) * source.hours(row) for row, centre in rated)
            for source in PAID_SOURCES
        },
    )
    prices = optional_orders(plant)
    return Plan(
        costs=costs,
        workforce=workforce,
        schedule=schedule,
        subcontracted=subcontracted,
        declined=tuple(DeclinedOrder(name, prices[name]) for name in prices if name in declined),
        late=late,
        overdue_finishes=tuple(
            finishes.get(order.name, 0) for order in overdue_orders(plant) if order.include == "yes"
        ),
        lent=lent,
    )


def recosted(
    plant: Plant,
    plan: Plan,
    employees: Mapping[Slot, People] | None = None,
    *,
    same_loans: bool = False,
) -> Plan:
    """The same work and people at this plant's rates. They must cover its centres and periods."""
    return costed_plan(
        plant,
        schedule=plan.schedule,
        employees=employees or plan.employees,
        bought=plan.bought,
        declined=plan.declined_orders,
        lent=plan.lent if same_loans else None,
    )


def _staffing(capacity: Capacity, employees: Mapping[Slot, People], load: float) -> Staffing:
    centre, period = capacity.centre, capacity.period
    now = employees[centre.name, period]
    before = employees.get((centre.name, period - 1), centre.employees)
    return Staffing(
        work_centre=centre.name,
        period=period,
        employees=people(now),
        hired=people(max(0, now - before)),
        fired=people(max(0, before - now)),
        **_paid_hours(capacity, now, load),
    )


def _paid_hours(capacity: Capacity, employees: People, load: float) -> dict[str, float]:
    """By field. Beyond the regular hours, the cheapest source comes first."""
    left, used = load - REGULAR.limit(capacity, employees), {}
    for source in sorted(PAID_SOURCES, key=lambda source: source.rate(capacity.centre)):
        used[source.field] = max(0.0, min(left, source.limit(capacity, employees)))
        left -= used[source.field]
    used[OVERTIME.field] += max(0.0, left)  # what fits nowhere is a breach, but not free
    return {field: hours if hours > _NOISE_HOURS else 0.0 for field, hours in used.items()}
