"""Whether one plant only restricts another: each of its plans suits the other, at no more cost."""

from collections.abc import Iterator
from dataclasses import fields
from functools import cache
from math import inf
from typing import Any

from capacity_model.plant import Order, Plant, Settings, SharedPeople, WorkCentre
from capacity_model.plant.capacity import Capacity, capacities_of
from capacity_model.plant.demand import (
    Activity,
    Part,
    given,
    late_cost_of,
    optional_orders,
    overdue_orders,
    parts_of,
)
from capacity_model.plant.sources import PAID_SOURCES

_RATES = ("salary", "processing_cost", "hiring_cost", "firing_cost")
# The conditions below know each class's fields up to this one. A later field must be equal, so that
# a new rule cannot slip past them into a false proof.
_LAST_FIELD_KNOWN: dict[type, str] = {
    Plant: "shared_people",
    Settings: "usual_load",
    WorkCentre: "agency_cost",
    Capacity: "most_borrowed",
    SharedPeople: "efficiency",
    Order: "locked",
    Part: "outside",
    Activity: "crew_limited",
}


def only_stricter(strict: Plant, loose: Plant) -> bool:
    """True is a proof. False only means that none was found."""
    return all(_conditions(strict, loose))


def _conditions(strict: Plant, loose: Plant) -> Iterator[bool]:
    """Each may rely on those before it."""
    ours, theirs = strict.settings, loose.settings
    yield _alike_in_the_rest(strict, loose) and _alike_in_the_rest(ours, theirs)
    yield ours.minimum_employment_periods >= theirs.minimum_employment_periods
    yield ours.protect_current_staff >= theirs.protect_current_staff
    yield optional_orders(strict).items() <= optional_orders(loose).items()
    yield [o.name for o in overdue_orders(strict)] == [o.name for o in overdue_orders(loose)]
    yield from _capacity_conditions(strict, loose)
    yield from _loan_conditions(strict, loose)

    parts = {part.key: part for part in parts_of(loose)}
    yield parts.keys() == {part.key for part in parts_of(strict)}
    for part in parts_of(strict):
        yield from _part_conditions(part, parts[part.key])
    names, orders = {order for order, _ in parts}, {order.name: order for order in loose.orders}
    for order in strict.orders:
        if order.name in names:
            yield _alike_in_the_rest(order, orders[order.name])
            yield _lateness_no_cheaper(strict, order, loose, orders[order.name])


def _capacity_conditions(strict: Plant, loose: Plant) -> Iterator[bool]:
    own, others = capacities_of(strict), capacities_of(loose)
    yield own.keys() == others.keys()
    steady = {a.work_centre for part in parts_of(loose) for a in part.activities if a.min_intensity}
    for (name, period), ours in own.items():
        theirs = others[name, period]
        yield _alike_in_the_rest(ours, theirs) and _alike_in_the_rest(ours.centre, theirs.centre)
        yield all(getattr(ours.centre, rate) == getattr(theirs.centre, rate) for rate in _RATES)
        yield ours.centre.employees == theirs.centre.employees
        yield ours.part_time == theirs.part_time
        yield ours.committed_hours == theirs.committed_hours
        yield ours.regular_hours == theirs.regular_hours
        for source in PAID_SOURCES:
            yield source.hours(ours) <= source.hours(theirs)
            yield not source.hours(ours) or source.rate(ours.centre) == source.rate(theirs.centre)
        yield ours.max_hours <= theirs.max_hours
        yield ours.gamma >= theirs.gamma
        # Steady work may pause only while its centre is closed, so closing one also frees it.
        yield ours.closed == theirs.closed or name not in steady
        yield ours.min_employees >= theirs.min_employees
        yield ours.max_employees <= theirs.max_employees
        before = own.get((name, period - 1))
        fewest = before.min_employees if before else ours.centre.employees
        most = before.max_employees if before else ours.centre.employees
        yield theirs.may_hire or not ours.may_hire or ours.max_employees <= fewest
        yield theirs.may_fire or not ours.may_fire or ours.min_employees >= most


def _loan_conditions(strict: Plant, loose: Plant) -> Iterator[bool]:
    others = {(row.from_centre, row.to_centre): row for row in loose.shared_people}
    for ours in strict.shared_people:
        yield (pair := (ours.from_centre, ours.to_centre)) in others
        theirs = others[pair]
        yield _alike_in_the_rest(ours, theirs) and ours.efficiency <= theirs.efficiency
        yield given(ours.people, inf) <= given(theirs.people, inf)


def _part_conditions(ours: Part, theirs: Part) -> Iterator[bool]:
    yield ours.release >= theirs.release and ours.deadline <= theirs.deadline
    yield ours.price in (None, theirs.price) and ours.must_buy >= theirs.must_buy
    yield ours.price is None or ours.lead_time >= theirs.lead_time
    yield _alike_in_the_rest(ours, theirs)
    yield ours.milestones == theirs.milestones
    yield not theirs.after or (set(ours.after) >= set(theirs.after) and ours.wait >= theirs.wait)
    others = {activity.work_centre: activity for activity in theirs.activities}
    yield others.keys() == {activity.work_centre for activity in ours.activities}
    for own in ours.activities:
        other = others[own.work_centre]
        yield _alike_in_the_rest(own, other)
        yield own.hours == other.hours and own.deviation >= other.deviation
        yield own.min_intensity >= other.min_intensity and own.max_intensity <= other.max_intensity


def _lateness_no_cheaper(strict: Plant, ours: Order, loose: Plant, theirs: Order) -> bool:
    own, other = late_cost_of(strict, ours), late_cost_of(loose, theirs)
    if not other:
        return True
    as_dear = ours.deadline >= 1 if own is None else own >= other  # None: a hard deadline
    return as_dear and ours.deadline <= theirs.deadline


def _alike_in_the_rest(ours: Any, theirs: Any) -> bool:
    return all(getattr(ours, name) == getattr(theirs, name) for name in _unknown(ours.__class__))


@cache
def _unknown(kind: type) -> list[str]:
    names = [field.name for field in fields(kind)]
    return names[names.index(_LAST_FIELD_KNOWN[kind]) + 1 :]
