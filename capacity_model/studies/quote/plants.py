"""The plants that a quote plans: by a hard deadline, with promises kept, on a longer horizon."""

from collections.abc import Mapping
from dataclasses import replace
from math import ceil, inf

from capacity_model.plan import Plan
from capacity_model.plan.check import carried_over
from capacity_model.plan.headcounts import within_limits
from capacity_model.plant import CalendarEntry, Order, OrderPart, People, Plant, with_window
from capacity_model.plant.capacity import capacities_of
from capacity_model.plant.demand import Activity, late_cost_of, parts_of

Crew = Mapping[str, People]  # by work centre


def finished_by(plant: Plant, order: Order, deadline: int) -> Plant:
    """A quoted deadline is hard, where a Late cost would let the order overrun."""
    due = replace(order, include="yes", deadline=deadline)
    if late_cost_of(plant, order) is not None:
        due = replace(due, late_cost="never")
    due = with_window(plant.settings, due)
    return replace(plant, orders=tuple(due if o.name == order.name else o for o in plant.orders))


def held_to(plant: Plant, finishes: Mapping[str, int]) -> Plant:
    """These orders end by these periods. A plan that does so costs what it did before."""
    rows = {(row.order, row.part): row for row in plant.order_parts}
    for part in parts_of(plant):
        if (last := finishes.get(part.order, part.deadline)) < part.deadline:
            row = rows.get(part.key) or OrderPart(order=part.order, part=part.name)
            rows[part.key] = replace(row, deadline=last, deadline_date=None)
    return replace(plant, order_parts=tuple(rows.values()))


def with_periods(plant: Plant, periods: int) -> Plant:
    """A crew that is fixed to the horizon's end stays so."""
    if periods == plant.settings.periods:
        return plant
    fixed = plant.settings.fixed_capacity_periods
    fixed = periods if fixed >= plant.settings.periods else min(fixed, periods)
    return plant.with_settings(periods=periods, fixed_capacity_periods=fixed)


def with_run_off(plant: Plant, crew: Crew) -> Plant:
    """With closed periods after the horizon, in which the headcount returns to `crew`.

    A plan that ends with more people then pays for their minimum employment and to let them go.
    """
    end, capacities = plant.settings.periods, capacities_of(plant)
    last = end + max(1, plant.settings.minimum_employment_periods)
    closed = (
        CalendarEntry(
            work_centre=centre,
            period=period,
            max_hours=0.0,
            min_employees=staying,
            max_employees=staying if period == last else None if most == inf else most,
        )
        for centre, staying in crew.items()
        for most in [capacities[centre, end].max_employees]
        for period in range(end + 1, last + 1)
    )
    longer = replace(with_periods(plant, last), calendar=(*plant.calendar, *closed))
    return held_to(longer, {order.name: end for order in plant.orders})


def crew_at_the_end(plan: Plan) -> dict[str, People]:
    return {
        row.work_centre: row.employees for row in sorted(plan.workforce, key=lambda r: r.period)
    }


def on_horizon(plant: Plant, plan: Plan, crew: Crew | None = None) -> Plan | None:
    """The plan, cut or carried on to this plant's horizon, if it then keeps the rules.

    Past its own end it returns to `crew` as soon as it may, or else keeps everybody.
    """
    return carried_over(plant, within_limits(plant, plan, keep_on=not crew))


def periods_alone(plant: Plant, order: str) -> int:
    """Enough for the order in an empty plant, one activity after another."""
    centres = {centre.name: centre for centre in plant.work_centres}

    def periods(activity: Activity) -> int:
        centre = centres[activity.work_centre]
        room = (centre.employees or 1) * centre.regular_hours * centre.efficiency
        room = min(room, centre.max_hours or inf) / (1 + activity.deviation)
        return ceil(max(activity.hours / (room or inf), 1 / (activity.max_intensity or 1)))

    return sum(
        part.wait + part.lead_time + sum(map(periods, part.activities))
        for part in parts_of(plant, excluded_too=True)
        if part.order == order
    )
