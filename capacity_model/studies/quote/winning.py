"""Putting a quoted order into the plant, with a plan that keeps what the quote said."""

from capacity_model.plan import Plan, Result, SolveOptions
from capacity_model.plan.best_result import unproven, with_bound_of
from capacity_model.plan.check import carried_over
from capacity_model.plan.in_force import InForce
from capacity_model.plant import Plant
from capacity_model.plant.periods import last_working_day
from capacity_model.studies.keep_plan.locks import keep_locks
from capacity_model.studies.quote.findings import Quote
from capacity_model.studies.quote.plants import finished_by, held_to, on_horizon, with_periods
from capacity_model.studies.tasks import ShouldStop

_WHILE_ONE_WAITS = SolveOptions(usual_time_limit=5)


def taken(plant: Plant, quote: Quote, deadline: int) -> tuple[Plant, Result | None]:
    """With the order due then, and the quote's plan if that suits it. `plant` holds the order.

    The horizon grows only as far as that plan's work goes.
    """
    _, plan = quote.plans_behind(deadline)
    end = max([plant.settings.periods, deadline, *(row.finish for row in plan.late)])
    end = max([end, *(work.period for work in plan.schedule)])
    plant = finished_by(with_periods(plant, end), quote.order, deadline)
    link, result = quote.chain[deadline], unproven(on_horizon(plant, plan))
    if result is None or link.plant != plant:
        return plant, result
    return plant, link.result if link.plan == plan else with_bound_of(result, link.result)


def committed(plant: Plant, name: str) -> Plant:
    """A deadline that was not typed as a date gets the day that the quote gave."""
    order = next(order for order in plant.orders if order.name == name)
    plant = plant.with_order(name, status="Committed", win_chance=None)
    if plant.settings.first_period is None or order.deadline_date is not None:
        return plant
    return plant.with_order(name, deadline=last_working_day(plant.settings, order.deadline))


def nearest_as_quoted(
    plant: Plant, quoted: Plan, in_force: InForce, should_stop: ShouldStop = None
) -> Plan | None:
    """The plan nearest to the one in force that costs no more, and makes no order later."""
    finishes = {order.name: order.deadline for order in plant.orders if order.deadline >= 1}
    strict = held_to(plant, finishes | {row.order: row.finish for row in quoted.late})
    known = unproven(on_horizon(strict, quoted))  # a Usual load may leave no room for it
    kept = keep_locks(
        strict,
        in_force,
        0.0,
        _WHILE_ONE_WAITS,
        cheapest=known,
        start=unproven(quoted),
        should_stop=should_stop,
    )
    return kept.plan and carried_over(plant, kept.plan)
