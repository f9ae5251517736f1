"""A plan against every planning rule, in plain Python and with no solver."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import asdict, dataclass
from itertools import accumulate
from math import isclose

from capacity_model.plan import Plan
from capacity_model.plan.costing import buffers_of, loads_of, recosted
from capacity_model.plan.finishes import spans_of
from capacity_model.plan.loans import hours_gained
from capacity_model.plant import Plant
from capacity_model.plant.capacity import Capacity, Slot, capacities_of, most_lent, people
from capacity_model.plant.demand import Activity, Part, optional_orders, parts_of
from capacity_model.plant.sources import PAID_SOURCES, REGULAR

SHARE_TOLERANCE = 2e-6
HOURS_TOLERANCE = 5e-4

Hours = Mapping[tuple[str, str, str], Mapping[int, float]]  # order, part, centre -> by period


@dataclass(frozen=True)
class Breach:
    rule: str
    where: str


def breaches(
    plant: Plant, plan: Plan, extra_hours: Mapping[Slot, float] | None = None
) -> list[Breach]:
    """Every rule that the plan breaks. `extra_hours` are granted on top of capacity."""
    capacities = capacities_of(plant)
    staffed = [(row.work_centre, row.period) for row in plan.workforce]
    if sorted(staffed) != sorted(capacities):
        return [Breach("headcount", "not one row for each work centre and period")]

    hours: dict[tuple[str, str, str], dict[int, float]] = defaultdict(lambda: defaultdict(float))
    for work in plan.schedule:
        hours[work.order, work.part, work.work_centre][work.period] += work.hours
    declined, bought = plan.declined_orders, plan.bought
    taken = [part for part in parts_of(plant) if part.order not in declined]
    made = [part for part in taken if (part.order, part.name) not in bought]

    found = [Breach("acceptance", name) for name in declined - optional_orders(plant).keys()]
    found += _subcontracting(taken, bought)
    found += _stray_work(made, hours)
    for part in made:
        found += _part_flow(part, hours, capacities)
    found += _sequence(plant, plan, taken, bought)
    found += _hours_fit(plant, plan, extra_hours or {})
    found += _loans(plant, plan)
    found += _headcounts(plant, plan, capacities)
    found += _costs(plant, plan)
    return found


def carried_over(plant: Plant, plan: Plan) -> Plan | None:
    """Another plant's plan at this plant's rates, or None if it breaks one of this one's rules."""
    if {(row.work_centre, row.period) for row in plan.workforce} != capacities_of(plant).keys():
        return None
    candidate = recosted(plant, plan)
    return None if breaches(plant, candidate) else candidate


def _subcontracting(taken: list[Part], bought: set[tuple[str, str]]) -> Iterator[Breach]:
    for order, name in bought - {(p.order, p.name) for p in taken if p.price is not None}:
        yield Breach("subcontracting", f"{order}, {name} cannot be bought")
    for part in taken:
        if part.must_buy and (part.order, part.name) not in bought:
            yield Breach("subcontracting", f"{part.order}, {part.name} must be bought")
        if not part.window:
            yield Breach("window", f"{part.order}, {part.name} has no period to be worked in")


def _stray_work(made: list[Part], hours: Hours) -> Iterator[Breach]:
    wanted = {(p.order, p.name, a.work_centre) for p in made for a in p.activities}
    for key in hours.keys() - wanted:
        yield Breach("subcontracting", f"{', '.join(key)} is scheduled but not made in-house")


def _part_flow(part: Part, hours: Hours, capacities: Mapping[Slot, Capacity]) -> Iterator[Breach]:
    progress, early = {}, set[int]()
    for activity in part.activities:
        name = f"{part.order}, {part.name}, {activity.work_centre}"
        worked = hours.get((part.order, part.name, activity.work_centre), {})
        shares = {period: worked.get(period, 0.0) / activity.hours for period in part.window}
        if not abs(sum(shares.values()) - 1) <= SHARE_TOLERANCE or worked.keys() - shares.keys():
            yield Breach("window", name)
            continue
        yield from _intensities(name, activity, shares, capacities)
        progress[activity.work_centre] = list(accumulate(shares.values()))

    for milestone in part.milestones:
        # Progress never falls, so one is past it while another is short only between these two.
        marks = [(done, milestone[c]) for c, done in progress.items() if c in milestone]
        passed = min((bisect_right(d, at + SHARE_TOLERANCE) for d, at in marks), default=0)
        reached = max((bisect_left(d, at - SHARE_TOLERANCE) for d, at in marks), default=0)
        early.update(part.window[passed:reached])
    for period in sorted(early):
        yield Breach("cadence", f"{part.order}, {part.name} in period {period}")


def _intensities(
    name: str, activity: Activity, shares: Mapping[int, float], capacities: Mapping[Slot, Capacity]
) -> Iterator[Breach]:
    worked = [period for period, share in shares.items() if share > SHARE_TOLERANCE]
    for period, share in shares.items():
        running = worked[0] <= period <= worked[-1]
        closed = capacities[activity.work_centre, period].closed
        least = activity.min_intensity if running and not closed else 0.0
        if share < least - SHARE_TOLERANCE:
            yield Breach("no_interruption", f"{name} in period {period}")
        if share > activity.max_intensity + SHARE_TOLERANCE:
            yield Breach("max_intensity", f"{name} in period {period}")


def _sequence(
    plant: Plant, plan: Plan, taken: list[Part], bought: set[tuple[str, str]]
) -> Iterator[Breach]:
    timed = [part for part in taken if part.after or part.lead_time]
    spans = spans_of(plant, plan.schedule, bought) if timed else {}
    for part in timed:
        span, name = spans.get(part.key), f"{part.order}, {part.name}"
        for earlier in part.after:
            before = spans.get((part.order, earlier))
            if span and before and span[0] < before[-1] + part.wait:
                yield Breach("sequence", f"{name} starts too soon after {earlier}")
        if span and part.key in bought and span[-1] > part.deadline:
            yield Breach("sequence", f"{name} arrives after its deadline")


def _hours_fit(plant: Plant, plan: Plan, extra_hours: Mapping[Slot, float]) -> Iterator[Breach]:
    capacities, gained = capacities_of(plant), hours_gained(plant, plan.lent)
    loads, buffers = loads_of(capacities, plan.schedule), buffers_of(plant, plan.schedule)
    for row in plan.workforce:
        slot = row.work_centre, row.period
        capacity, where = capacities[slot], f"{row.work_centre} in period {row.period}"
        granted = 0.0 if capacity.closed else extra_hours.get(slot, 0.0)
        needed = loads[slot] - granted - HOURS_TOLERANCE
        if needed > capacity.max_hours:
            yield Breach("max_hours", where)
        elif needed > capacity.hours_with(row.employees, gained[slot]):
            yield Breach("capacity", where)
        elif needed + buffers[slot] > capacity.hours_with(capacity.max_employees, gained[slot]):
            yield Breach("buffer", where)


def _loans(plant: Plant, plan: Plan) -> Iterator[Breach]:
    capacities = capacities_of(plant)
    left = {
        (row.from_centre, row.to_centre, period): most_lent(
            row, capacities[row.from_centre, period]
        )
        for row in plant.shared_people
        for period in plant.periods
    }
    given: dict[Slot, float] = defaultdict(float)
    for loan in plan.lent:
        key = loan.from_centre, loan.to_centre, loan.period
        if key in left and 0 <= loan.hours <= left[key] + HOURS_TOLERANCE:
            left[key] -= loan.hours
            given[loan.from_centre, loan.period] += loan.hours
        else:
            yield Breach("shared_people", "{} to {} in period {}".format(*key))
    for row in plan.workforce if given else ():
        slot = row.work_centre, row.period
        if given[slot] > REGULAR.limit(capacities[slot], row.employees) + HOURS_TOLERANCE:
            yield Breach("own_hours", f"{row.work_centre} in period {row.period}")


def _headcounts(plant: Plant, plan: Plan, capacities: Mapping[Slot, Capacity]) -> Iterator[Breach]:
    settings = plant.settings
    employees = plan.employees
    for centre in plant.work_centres:
        before, hires = centre.employees, []
        for period in plant.periods:
            now, capacity = employees[centre.name, period], capacities[centre.name, period]
            where = f"{centre.name} in period {period}"
            protected = centre.employees if period == 1 and settings.protect_current_staff else 0
            hires.append(max(0, now - before) + protected)
            if people(now - capacity.part_time) % 1:
                yield Breach("headcount", where)
            if now < before and not capacity.may_fire:
                yield Breach("no_layoffs", where)
            if now > before and not capacity.may_hire:
                yield Breach("hiring_freeze", where)
            if not capacity.min_employees <= now <= capacity.max_employees:
                yield Breach("fixed_capacity" if capacity.fixed else "headcount", where)
            if now < people(sum(hires[max(0, period - settings.minimum_employment_periods) :])):
                yield Breach("minimum_employment", where)
            before = now


def _costs(plant: Plant, plan: Plan) -> Iterator[Breach]:
    true = recosted(plant, plan, same_loans=True)
    rows = {(row.work_centre, row.period): row for row in true.workforce}
    for row in plan.workforce:
        due = rows[row.work_centre, row.period]
        same_hours = all(abs(s.hours(row) - s.hours(due)) <= HOURS_TOLERANCE for s in PAID_SOURCES)
        if (row.hired, row.fired) != (due.hired, due.fired) or not same_hours:
            where = f"{row.work_centre} in period {row.period}"
            yield Breach("cost", f"the hires, layoffs or paid hours of {where} are misstated")
    if (plan.late, plan.overdue_finishes) != (true.late, true.overdue_finishes):
        yield Breach("cost", "the late orders are misstated")
    stated = asdict(plan.costs) | {"objective": plan.objective}
    for name, cost in (asdict(true.costs) | {"objective": true.objective}).items():
        if not isclose(stated[name], cost, rel_tol=1e-9, abs_tol=1e-6):
            yield Breach("cost", f"{name} is {cost:,.2f}, not {stated[name]:,.2f}")
