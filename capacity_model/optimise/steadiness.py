"""Where people cost nothing, many headcounts tie. A planner wants the one with the fewest moves."""

from math import ceil

from capacity_model.capacity import capacities_of
from capacity_model.check import breaches
from capacity_model.costing import costed_plan, loads_of
from capacity_model.plan import Plan
from capacity_model.plant import Plant


def steadied(plant: Plant, plan: Plan) -> Plan:
    """Unpaid centres hire only for their load and release nobody, where that is as cheap."""
    for centre in plant.work_centres:
        moves = any(
            row.hired or row.fired for row in plan.workforce if row.work_centre == centre.name
        )
        if moves and centre.salary == 0:
            steady = _with_steady_headcount(plant, plan, centre.name)
            if steady.objective <= plan.objective and not breaches(plant, steady):
                plan = steady
    return plan


def _with_steady_headcount(plant: Plant, plan: Plan, name: str) -> Plan:
    capacities = capacities_of(plant)
    loads = loads_of(capacities, plan.schedule)
    employees = {(row.work_centre, row.period): row.employees for row in plan.workforce}
    count = capacities[name, 1].centre.employees
    for slot in ((name, period) for period in plant.periods):
        limits = capacities[slot]
        each = limits.regular_hours or limits.overtime_hours or 1
        needed = min(employees[slot], ceil(loads[slot] / each - 1e-9))
        employees[slot] = count = int(
            min(max(count, needed, limits.min_employees), limits.max_employees)
        )
    return costed_plan(
        plant,
        schedule=plan.schedule,
        employees=employees,
        bought={(part.order, part.part) for part in plan.subcontracted},
        declined={order.order for order in plan.declined},
    )
