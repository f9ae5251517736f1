"""The changes that a planner could make to an impossible plant. None has been planned yet."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from math import ceil

from capacity_model.optimise.repair.explain import Diagnosis
from capacity_model.plan.costing import loads_of
from capacity_model.plan.loans import hours_gained
from capacity_model.plant import CommittedWork, Order, Plant
from capacity_model.plant.capacity import Capacity, capacities_of
from capacity_model.plant.demand import late_cost_of, parts_of
from capacity_model.plant.edits import with_calendar, with_part
from capacity_model.plant.periods import periods_in_words
from capacity_model.wording import counted, hours, listed

_ORDERS_TRIED_ALONE = 3
_NAMED = 4
_SLIVER = 1e-6
_RAISES = {  # by Calendar column
    "max_hours": "allow {centre} Max hours of {value} in {when}",
    "overtime_hours": "authorise {value} h of overtime per employee at {centre} in {when}",
    "max_employees": "allow {centre} {value} employees in {when}",
}


@dataclass(frozen=True)
class Change:
    lever: str
    message: str
    plant: Plant


Ladder = list[Change]  # one lever, pulled further at each step


def ladders(plant: Plant, diagnosis: Diagnosis) -> Iterator[Ladder]:
    """The likeliest first. A ladder is empty where its lever does not apply."""
    orders = orders_at_fault(plant, diagnosis)
    proposals = [order for order in orders if order.status == "Proposal" and order.include == "yes"]
    yield _allow_overtime(plant, diagnosis)
    yield _call_the_agency(plant, diagnosis)
    yield _add_capacity(plant, diagnosis)
    yield _raise_max_crew(plant, orders)
    yield move_committed_work(plant, diagnosis)
    yield _allow_subcontracting(plant, orders)
    yield _expedite(plant, orders)
    yield _lower_usual_load(plant, diagnosis)
    yield _lower_gamma(plant, diagnosis)
    yield _postpone(plant, orders[:1])
    yield _drop(plant, proposals)
    yield _lower_fixed_capacity(plant, diagnosis)
    yield _free_staff(plant, diagnosis)
    yield from _lift_policies(plant)
    for order in orders[1:_ORDERS_TRIED_ALONE]:
        yield _postpone(plant, [order])
    for order in proposals[1:_ORDERS_TRIED_ALONE]:
        yield _drop(plant, [order])
    if len(orders) > 1:
        yield _postpone(plant, orders)


def orders_at_fault(plant: Plant, diagnosis: Diagnosis) -> list[Order]:
    """Those with the most hours where hours are short come first."""
    blame = {name: 0.0 for reason in diagnosis.reasons for name in reason.orders}
    for work in diagnosis.plan.schedule if diagnosis.plan else ():
        if (work.work_centre, work.period) in diagnosis.extra_hours:
            blame[work.order] += work.hours
    orders = {order.name: order for order in plant.orders}
    return [orders[name] for name in sorted(blame, key=lambda name: -blame[name])]


def _postpone(plant: Plant, orders: Sequence[Order]) -> Ladder:
    settings, last = plant.settings, plant.settings.periods
    own = {row.order for row in plant.order_parts if 0 < (row.deadline or 0) < last}
    movable = {
        order.name: order.deadline
        for order in orders
        if 0 < order.deadline < last and (late_cost_of(plant, order) is None or order.name in own)
    }
    ladder = []
    for delay in range(1, last - min(movable.values(), default=last) + 1):
        later = _delayed(plant, movable, delay)
        message = f"Move the deadlines of {listed(movable, _NAMED)} by {counted(delay, 'period')}"
        if len(movable) == 1:
            [(name, old)] = movable.items()
            before, after = (periods_in_words(settings, [period]) for period in (old, old + delay))
            message = f"Move the deadline of {name} from {before} to {after}"
        if later.order_parts != plant.order_parts:
            message += ", and the parts’ own deadlines as far"
        ladder.append(Change("deadline", f"{message}.", later))
    return ladder


def _delayed(plant: Plant, names: Collection[str], delay: int) -> Plant:
    last = plant.settings.periods
    orders = (
        replace(order, deadline=min(last, order.deadline + delay)) if order.name in names else order
        for order in plant.orders
    )
    parts = (
        replace(part, deadline=min(last, part.deadline + delay))
        if part.order in names and part.deadline is not None and part.deadline > 0
        else part
        for part in plant.order_parts
    )
    return replace(plant, orders=tuple(orders), order_parts=tuple(parts))


def _drop(plant: Plant, proposals: Sequence[Order]) -> Ladder:
    ladder = []
    for count, order in enumerate(proposals, 1):
        plant = plant.with_order(order.name, include="no")
        names = listed((dropped.name for dropped in proposals[:count]), _NAMED)
        message = f"Drop the {'proposal' if count == 1 else 'proposals'} {names}."
        ladder.append(Change("proposal", message, plant))
    return ladder


def _allow_subcontracting(plant: Plant, orders: Sequence[Order]) -> Ladder:
    products = {order.name: order.product for order in orders}
    priced = {
        (row.product, row.part) for row in plant.products if row.subcontract_price is not None
    }
    barred = [
        row
        for row in plant.order_parts
        if row.subcontract == "never"
        and row.order in products
        and (row.subcontract_price is not None or (products[row.order], row.part) in priced)
    ]
    ladder = []
    for count in range(1, len(barred) + 1):
        freed = {row: replace(row, subcontract="allowed") for row in barred[:count]}
        names = listed((f"{row.order}’s part {row.part}" for row in freed), _NAMED)
        changed = replace(
            plant, order_parts=tuple(freed.get(row, row) for row in plant.order_parts)
        )
        ladder.append(Change("subcontracting", f"Allow subcontracting of {names}.", changed))
    return ladder


def _expedite(plant: Plant, orders: Sequence[Order]) -> Ladder:
    """For the order most at fault that has parts away. None comes back in the period it leaves."""
    away = [part for part in parts_of(plant) if part.must_buy and part.lead_time > 1]
    order = next((o.name for o in orders if any(part.order == o.name for part in away)), None)
    away = [part for part in away if part.order == order]
    ladder = []
    for sooner in range(1, max((part.lead_time for part in away), default=0)):
        changed = plant
        for part in away:
            changed = with_part(changed, *part.key, lead_time=max(1, part.lead_time - sooner))
        names = listed((part.name for part in away), _NAMED)
        by = f"{'up to ' * (len(away) > 1)}{counted(sooner, 'period')}"
        ladder.append(Change("lead_time", f"Get {order}’s {names} back {by} sooner.", changed))
    return ladder


def _raise_max_crew(plant: Plant, orders: Sequence[Order]) -> Ladder:
    """Where it slows the orders at fault, a person at a time, up to the centre's headcount."""
    names = {order.name for order in orders}
    slowed = {
        activity.work_centre
        for part in parts_of(plant)
        for activity in part.activities
        if part.order in names and activity.crew_limited
    }
    crews = {
        centre.name: (centre.max_crew, centre.employees)
        for centre in plant.work_centres
        if centre.name in slowed and centre.max_crew and centre.max_crew < centre.employees
    }
    ladder = []
    for more in range(1, ceil(max((most - now for now, most in crews.values()), default=0)) + 1):
        raised = {name: float(min(now + more, most)) for name, (now, most) in crews.items()}
        for name, crew in raised.items():
            plant = plant.with_work_centre(name, max_crew=crew)
        where = listed((f"{crew:g} at {name}" for name, crew in raised.items()), _NAMED)
        ladder.append(Change("max_crew", f"Raise Max crew to {where}.", plant))
    return ladder


def _allow_overtime(plant: Plant, diagnosis: Diagnosis) -> Ladder:
    short = {centre for centre, _ in diagnosis.extra_hours}
    barred = [
        centre.name
        for centre in plant.work_centres
        if centre.name in short and centre.overtime_hours and not centre.overtime_allowed
    ]
    if not barred:
        return []
    for name in barred:
        plant = plant.with_work_centre(name, overtime_allowed=True)
    return [Change("overtime", f"Authorise overtime at {listed(barred, _NAMED)}.", plant)]


def _call_the_agency(plant: Plant, diagnosis: Diagnosis) -> Ladder:
    """Only where the plant has given the agency's rate."""
    capacities = capacities_of(plant)
    raised: dict[str, dict[int, int]] = defaultdict(dict)
    for (centre, period), extra in diagnosis.extra_hours.items():
        capacity = capacities[centre, period]
        if not capacity.centre.agency_cost:
            return []
        raised[centre][period] = most = ceil(capacity.agency_hours + extra - _SLIVER)
        plant = with_calendar(plant, centre, period, agency_hours=float(most))
    phrases = [
        f"{hours(max(most.values()))} at {centre} in {periods_in_words(plant.settings, most)}"
        for centre, most in raised.items()
    ]
    message = f"Call the agency, for up to {listed(phrases, _NAMED)}."
    return [Change("agency", message, plant)] if phrases else []


def _add_capacity(plant: Plant, diagnosis: Diagnosis) -> Ladder:
    """Lift whichever limits hold back the hours that are short, in those periods alone."""
    capacities = capacities_of(plant)
    gained = hours_gained(plant, diagnosis.plan.lent if diagnosis.plan else ())
    steps: dict[tuple[str, str], dict[int, float]] = defaultdict(dict)
    for (centre, period), extra in diagnosis.extra_hours.items():
        cells = _limits_for(capacities[centre, period], extra, gained[centre, period])
        if not cells:
            return []
        plant = with_calendar(plant, centre, period, **cells)
        for column, value in cells.items():
            steps[column, centre][period] = value
    if not steps:
        return []
    phrases = (
        _RAISES[column].format(
            centre=centre,
            value=f"{'up to ' * (len(set(values.values())) > 1)}{max(values.values()):,.0f}",
            when=periods_in_words(plant.settings, values),
        )
        for (column, centre), values in steps.items()
    )
    sentence = listed(phrases, _NAMED)
    lever = next(iter(steps))[0].replace("overtime_hours", "overtime")
    return [Change(lever, f"{sentence[0].upper()}{sentence[1:]}.", plant)]


def _limits_for(capacity: Capacity, extra: float, gained: float) -> dict[str, float]:
    """The Calendar cells that give `extra` more hours. Empty if no sensible ones do."""
    cells: dict[str, float] = {}
    needed = capacity.hours_with(capacity.max_employees, gained) + extra - _SLIVER
    if needed > capacity.max_hours:
        cells["max_hours"] = float(ceil(needed))
    needed -= capacity.agency_hours + gained
    per_employee = capacity.regular_hours + capacity.overtime_hours
    if needed <= per_employee * capacity.max_employees:
        return cells
    overtime = needed / (capacity.max_employees or _SLIVER) - capacity.regular_hours
    if ceil(overtime) <= capacity.regular_hours:  # nobody works more than a double shift
        return cells | {"overtime_hours": float(ceil(overtime / capacity.centre.efficiency))}
    if capacity.fixed or not capacity.may_hire:
        return {}
    return cells | {"max_employees": ceil(needed / per_employee + capacity.part_time)}


def move_committed_work(plant: Plant, diagnosis: Diagnosis) -> Ladder:
    """To the nearest periods with room, later ones first."""
    capacities = capacities_of(plant)
    loads = loads_of(capacities, diagnosis.plan.schedule if diagnosis.plan else ())
    typed = capacities_of(plant.with_settings(usual_load=None))  # expected work cannot be moved
    committed = {slot: capacity.committed_hours for slot, capacity in typed.items()}
    surplus = {slot: committed[slot] for slot, capacity in capacities.items() if capacity.closed}
    surplus |= {slot: ceil(extra - _SLIVER) for slot, extra in diagnosis.extra_hours.items()}
    phrases = []
    for (centre, period), wanted in surplus.items():
        left = moved = min(wanted, committed[centre, period])
        targets = []
        for other in [*plant.periods[period:], *reversed(plant.periods[: period - 1])]:
            share = min(left, capacities[centre, other].most_hours - loads[centre, other])
            if share > _SLIVER:
                committed[centre, other] += share
                loads[centre, other] += share
                left -= share
                targets.append(other)
        if targets:
            committed[centre, period] -= moved - left
            source, target = (periods_in_words(plant.settings, p) for p in ([period], targets))
            phrases.append(f"{hours(moved - left)} at {centre} from {source} to {target}")
    if not phrases:
        return []
    workload = tuple(
        CommittedWork(work_centre=centre, period=period, hours=amount)
        for (centre, period), amount in committed.items()
        if amount > 0
    )
    message = f"Move committed work: {listed(phrases, _NAMED)}."
    return [Change("committed_workload", message, replace(plant, committed_workload=workload))]


def _lower_usual_load(plant: Plant, diagnosis: Diagnosis) -> Ladder:
    """Ten points at a time, if work is expected at a centre that is short."""
    short, now = {centre for centre, _ in diagnosis.extra_hours}, plant.settings.usual_load or 0
    if not any(c.expected_hours for (at, _), c in capacities_of(plant).items() if at in short):
        return []
    return [
        Change(
            "usual_load",
            f"Take on fewer new orders: lower the Usual load from {now:.0%} to {tenths / 10:.0%}.",
            plant.with_settings(usual_load=tenths / 10),
        )
        for tenths in reversed(range(ceil(10 * now - _SLIVER)))
    ]


def _lower_gamma(plant: Plant, diagnosis: Diagnosis) -> Ladder:
    capacities = capacities_of(plant)
    highest = max((capacities[slot].gamma for slot in diagnosis.extra_hours), default=0)
    # Past the number of parts at work, Gamma changes nothing.
    parts = len({(w.order, w.part) for w in diagnosis.plan.schedule}) if diagnosis.plan else 0
    ladder = []
    for gamma in reversed(range(min(ceil(highest), parts))):
        calendar = tuple(
            replace(entry, gamma=float(gamma)) if (entry.gamma or 0) > gamma else entry
            for entry in plant.calendar
        )
        lowered = replace(plant, calendar=calendar).with_settings(
            gamma=min(plant.settings.gamma, float(gamma))
        )
        ladder.append(Change("gamma", f"Lower Gamma from {highest:g} to {gamma}.", lowered))
    return ladder


def _lower_fixed_capacity(plant: Plant, diagnosis: Diagnosis) -> Ladder:
    fixed = plant.settings.fixed_capacity_periods
    if all(period > fixed for _, period in diagnosis.extra_hours):
        return []
    return [
        Change(
            "fixed_capacity",
            f"Lower the fixed capacity periods from {fixed} to {fewer}, "
            "so that hiring starts sooner.",
            plant.with_settings(fixed_capacity_periods=fewer),
        )
        for fewer in reversed(range(fixed))
    ]


def _lift_policies(plant: Plant) -> Iterator[Ladder]:
    for lever, words in (("hiring_freeze", "the Hiring freeze"), ("no_layoffs", "No layoffs")):
        if getattr(plant.settings, lever):
            yield [Change(lever, f"Lift {words}.", plant.with_settings(**{lever: False}))]


def _free_staff(plant: Plant, diagnosis: Diagnosis) -> Ladder:
    """For headcount limits that contradict the minimum employment."""
    tenure = plant.settings.minimum_employment_periods
    if all(reason.periods for reason in diagnosis.reasons):
        return []
    return [
        Change(
            "minimum_employment",
            f"Lower the minimum employment periods from {tenure} to {fewer}.",
            plant.with_settings(minimum_employment_periods=fewer),
        )
        for fewer in reversed(range(tenure))
    ]
