"""An order in the hours that a plan leaves free. No other order moves, so none is delayed."""

from dataclasses import replace

from capacity_model.plan import BoughtPart, Plan, ScheduledWork
from capacity_model.plan.costing import loads_of
from capacity_model.plan.finishes import in_sequence
from capacity_model.plant import Plant
from capacity_model.plant.capacity import capacities_of
from capacity_model.plant.demand import parts_of

_TRIFLE = 1e-3  # hours


def in_spare_hours(plant: Plant, plan: Plan, order: str, *, overtime: bool) -> Plan:
    """Each step as soon as it can be. It is not costed or checked, and may well break a rule."""
    capacities = capacities_of(plant)
    loads, spare = loads_of(capacities, plan.schedule), {}
    for row in plan.workforce:
        capacity = capacities[slot := (row.work_centre, row.period)]
        most = capacity.hours_with(row.employees)
        most = most if overtime else min(most, row.employees * capacity.regular_hours)
        spare[slot] = most - loads[slot]
    schedule, bought, ends = [*plan.schedule], [*plan.subcontracted], dict[str, int]()
    for part in in_sequence([part for part in parts_of(plant) if part.order == order]):
        first = max([part.release, *(ends[name] + part.wait for name in part.after)])
        ends[part.name] = first + part.lead_time * part.must_buy
        bought += [BoughtPart(*part.key, part.price or 0.0)] * part.must_buy
        for activity in () if part.must_buy else part.activities:
            centre, left = activity.work_centre, activity.hours
            for period in range(first, part.deadline + 1):
                hours = min(left, activity.max_intensity * activity.hours, spare[centre, period])
                if hours > _TRIFLE or hours == left > 0:
                    schedule.append(ScheduledWork(*part.key, centre, period, hours))
                    spare[centre, period] -= hours
                    left, ends[part.name] = left - hours, max(period, ends[part.name])
    return replace(plan, schedule=tuple(schedule), subcontracted=tuple(bought))
