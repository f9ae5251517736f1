"""What really happened in the periods that are closed, where it differs from the plan."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace

from capacity_model.plan import Plan, ScheduledWork
from capacity_model.plan.in_force import ActivityKey
from capacity_model.plant import OrderActivity, People, Plant
from capacity_model.plant.demand import Activity, parts_of


@dataclass(frozen=True)
class Actuals:
    """An order or a work centre that is absent went as planned."""

    hours_left: Mapping[str, float] = field(default_factory=dict)  # in-house, by order
    employees: Mapping[str, People] = field(default_factory=dict)


def as_worked(plan: Plan, elapsed: int, hours_left: Mapping[str, float]) -> Plan:
    """With each of these orders further back or ahead on the course that was planned for it."""
    schedule = [work for work in plan.schedule if work.order not in hours_left]
    for order, left in hours_left.items():
        schedule += _with_hours_left([w for w in plan.schedule if w.order == order], elapsed, left)
    return replace(plan, schedule=tuple(schedule))


def _with_hours_left(
    own: list[ScheduledWork], elapsed: int, left: float
) -> Iterator[ScheduledWork]:
    """The last hours are those left. More than there were make every activity grow alike."""
    growth = max(1.0, left / (sum(work.hours for work in own) or 1))
    for period in sorted({work.period for work in own}, reverse=True):
        works = [work for work in own if work.period == period]
        hours = growth * sum(work.hours for work in works)
        share = min(1.0, left / hours) if hours else 0.0
        left = max(0.0, left - hours)
        for work in works:
            if share:
                ahead = work.hours * growth * share
                yield replace(work, period=max(period, elapsed + 1), hours=ahead)
            if share < 1:
                yield replace(work, period=min(period, elapsed), hours=work.hours * (1 - share))


def with_unlisted_work(before: Plant, imported: Plant) -> Plant:
    """For an export of progress alone: an operation that it does not list went as expected."""
    had, has = _activities(before), _activities(imported)
    staying = {order.name for order in imported.orders}
    unlisted = {key: each for key, each in had.items() if key not in has and key[0] in staying}
    orders, listed = {key[0] for key in unlisted}, {key[:2] for key in has}
    old = {(row.order, row.part, row.work_centre): row for row in before.activities}
    rows = {(row.order, row.part, row.work_centre): row for row in imported.activities}
    for key, each in unlisted.items():
        row = old.get(key) or OrderActivity(order=key[0], part=key[1], work_centre=key[2])
        left = each.hours if each.hours_done else None
        rows[key] = replace(
            row, hours=each.hours + each.hours_done, done=None, remaining_hours=left
        )
    parts = [row for row in imported.order_parts if row.order not in orders]
    parts += [
        replace(row, done=None) if (row.order, row.part) in listed else row
        for row in before.order_parts
        if row.order in orders
    ]
    return replace(imported, activities=tuple(rows.values()), order_parts=tuple(parts))


def in_house_hours(plant: Plant, plan: Plan) -> dict[tuple[str, str], float]:
    """Those left, by order and work centre, but for the parts that the plan buys."""
    bought = {(part.order, part.part) for part in plan.subcontracted}
    hours: dict[tuple[str, str], float] = defaultdict(float)
    for (order, part, centre), activity in _activities(plant).items():
        if (order, part) not in bought:
            hours[order, centre] += activity.hours
    return hours


def _activities(plant: Plant) -> dict[ActivityKey, Activity]:
    return {
        (*part.key, activity.work_centre): activity
        for part in parts_of(plant, excluded_too=True, finished_too=True)
        for activity in (*part.activities, *part.finished_activities)
    }
