"""What really happened in the periods that are closed, where it differs from the plan."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace

from capacity_model.plan import Plan, ScheduledWork
from capacity_model.plan.in_force import ActivityKey
from capacity_model.plant import People, Plant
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


def activities_of(plant: Plant) -> dict[ActivityKey, Activity]:
    return {
        (*part.key, activity.work_centre): activity
        for part in parts_of(plant, excluded_too=True, finished_too=True)
        for activity in (*part.activities, *part.finished_activities)
    }
