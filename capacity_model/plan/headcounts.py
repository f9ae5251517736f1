"""Another plan's headcounts, brought within a plant's rules."""

from collections.abc import Callable

from capacity_model.plan import Plan
from capacity_model.plan.costing import recosted
from capacity_model.plant import People, Plant
from capacity_model.plant.capacity import Slot, capacities_of, people


def headcounts_near(plant: Plant, wanted: Callable[[Slot, People], People]) -> dict[Slot, People]:
    """Whoever is hired is kept long enough. `wanted` is also given the period before's count."""
    capacities, tenure = capacities_of(plant), plant.settings.minimum_employment_periods
    employees: dict[Slot, People] = {}
    for centre in plant.work_centres:
        before: People = centre.employees
        hires: list[People] = []
        for period in plant.periods:
            slot, limits = (centre.name, period), capacities[centre.name, period]
            staying = sum(hires[max(0, period - tenure) :])
            count = max(wanted(slot, before), limits.min_employees, before * (not limits.may_fire))
            count += max(0, -(people(count - staying) // 1))  # in whole people
            count = min(count, limits.max_employees, count if limits.may_hire else before)
            protected = period == 1 and plant.settings.protect_current_staff
            hires.append(max(0, count - before) + (centre.employees if protected else 0))
            employees[slot] = before = people(count)
    return employees


def within_limits(plant: Plant, plan: Plan, *, keep_on: bool = True) -> Plan:
    """Unchecked. Past the plan's own end, its people are kept on or else go as soon as they may."""
    known = plan.employees
    employees = headcounts_near(plant, lambda slot, before: known.get(slot, before * keep_on))
    return recosted(plant, plan, employees)
