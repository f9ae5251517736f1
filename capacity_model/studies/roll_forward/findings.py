"""The plant as it will stand some periods from now, if its plan is followed until then."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from capacity_model.plan import Plan, ScheduledWork
from capacity_model.plan.check import breaches
from capacity_model.plan.costing import costed_plan
from capacity_model.plant import People, Plant
from capacity_model.plant.capacity import Slot, capacities_of
from capacity_model.plant.demand import parts_of
from capacity_model.plant.periods import period_start
from capacity_model.studies.roll_forward.actuals import Actuals, as_worked
from capacity_model.studies.roll_forward.calendar import rolled_calendar
from capacity_model.studies.roll_forward.order_book import RolledBook


@dataclass(frozen=True, kw_only=True)
class Rolled:
    plant: Plant
    plan: Plan | None  # the rest of the old plan; None if it breaks a rule, such as a new buffer
    finished: tuple[str, ...]  # orders that leave the book with nothing left to do
    under_way: tuple[str, ...]  # orders that were worked on, and stay
    lapsed: tuple[str, ...]  # declined or excluded proposals whose time has passed


def rolled_forward(
    plant: Plant,
    plan: Plan,
    periods: int,
    actuals: Actuals | None = None,
    corrected: Callable[[Plant], Plant] = lambda plant: plant,
) -> Rolled:
    """`plan` must be a plan of `plant`. The new period 1 is the old period `periods` + 1.

    `corrected` sees the new plant while it still has the finished orders, and may reopen them.
    """
    if not 1 <= periods <= plant.settings.periods:
        raise ValueError(f"Roll forward by 1 to {plant.settings.periods} periods.")
    settings = replace(plant.settings, protect_current_staff=False)
    if settings.first_period is not None:
        settings = replace(settings, first_period=period_start(settings, periods + 1))
    actuals = actuals or Actuals()
    book = RolledBook(plant, as_worked(plan, periods, actuals.hours_left), periods, settings)
    employees = {(row.work_centre, row.period): row.employees for row in plan.workforce}
    rolled = replace(
        plant,
        settings=settings,
        work_centres=tuple(
            replace(c, employees=actuals.employees.get(c.name, employees[c.name, periods]))
            for c in plant.work_centres
        ),
        orders=book.orders(),
        order_parts=book.order_parts(),
        activities=book.activities(),
        committed_workload=tuple(
            replace(row, period=row.period - periods)
            for row in plant.committed_workload
            if row.period > periods
        ),
        calendar=rolled_calendar(plant, employees, periods),
        holidays=tuple(
            row
            for row in plant.holidays
            if (row.last_day or row.first_day) >= (settings.first_period or row.first_day)
        ),
    )
    rolled = corrected(rolled)
    names, to_do = (
        {p.order for p in parts_of(each, excluded_too=True)} for each in (plant, rolled)
    )
    done = {*book.finished, *names} - to_do
    finished = [order.name for order in rolled.orders if order.name in done]
    rolled = _without(rolled, done)
    return Rolled(
        plant=rolled,
        plan=_rest_of(plan, rolled, book.work_ahead(), periods),
        finished=tuple(finished),
        under_way=tuple(order.name for order in rolled.orders if order.name in book.begun),
        lapsed=tuple(book.lapsed),
    )


def _without(plant: Plant, orders: set[str]) -> Plant:
    return replace(
        plant,
        orders=tuple(row for row in plant.orders if row.name not in orders),
        order_parts=tuple(row for row in plant.order_parts if row.order not in orders),
        activities=tuple(row for row in plant.activities if row.order not in orders),
    )


def _rest_of(plan: Plan, rolled: Plant, ahead: list[ScheduledWork], elapsed: int) -> Plan | None:
    """Past the old horizon the last headcount stays, as far as the limits allow."""
    horizon = rolled.settings.periods
    old = {(row.work_centre, row.period): row.employees for row in plan.workforce}
    employees: dict[Slot, People] = {}
    for (centre, period), capacity in capacities_of(rolled).items():
        planned = old.get((centre, min(period + elapsed, horizon)), capacity.min_employees)
        allowed = min(max(planned, capacity.min_employees), capacity.max_employees)
        employees[centre, period] = planned if period + elapsed <= horizon else allowed
    rest = costed_plan(
        rolled,
        schedule=ahead,
        employees=employees,
        bought={(part.order, part.part) for part in plan.subcontracted},
        declined={order.order for order in plan.declined},
    )
    return None if breaches(rolled, rest) else rest
