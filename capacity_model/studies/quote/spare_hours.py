"""An order in the hours that a plan leaves free. No other order moves, so none is delayed."""

from dataclasses import replace

from capacity_model.plan import BoughtPart, Plan
from capacity_model.plan.costing import loads_of
from capacity_model.plan.finishes import in_sequence
from capacity_model.plan.full_speed import at_full_speed, ready_in
from capacity_model.plant import Plant
from capacity_model.plant.capacity import capacities_of
from capacity_model.plant.demand import Activity, parts_of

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

    def free(activity: Activity, period: int) -> float:
        return hours if (hours := spare[activity.work_centre, period]) > _TRIFLE else 0.0

    schedule, bought, spans = [*plan.schedule], [*plan.subcontracted], dict[str, range]()
    for part in in_sequence([part for part in parts_of(plant) if part.order == order]):
        last = (first := ready_in(part, spans)) + part.lead_time
        if part.must_buy:
            bought.append(BoughtPart(*part.key, part.price or 0.0))
        else:
            work, last = at_full_speed(part, range(first, part.deadline + 1), free)
            schedule += work
            for each in work:
                spare[each.work_centre, each.period] -= each.hours
        spans[part.name] = range(first, last + 1)
    return replace(plan, schedule=tuple(schedule), subcontracted=tuple(bought))
