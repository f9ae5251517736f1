"""The plant as it will stand some periods from now, if its plan is followed until then."""

from dataclasses import dataclass, replace

from capacity_model.capacity import Slot, capacities_of
from capacity_model.check import breaches
from capacity_model.costing import costed_plan
from capacity_model.periods import period_start
from capacity_model.plan import Plan, ScheduledWork
from capacity_model.plant import People, Plant
from capacity_model.studies.roll.calendar import rolled_calendar
from capacity_model.studies.roll.order_book import RolledBook


@dataclass(frozen=True, kw_only=True)
class Rolled:
    plant: Plant
    plan: Plan | None  # the rest of the old plan; None if it breaks a rule, such as a new buffer
    finished: tuple[str, ...]  # orders that leave the book with nothing left to do
    under_way: tuple[str, ...]  # orders that were worked on, and stay
    lapsed: tuple[str, ...]  # declined or excluded proposals whose time has passed


def rolled_forward(plant: Plant, plan: Plan, periods: int) -> Rolled:
    """`plan` must be a plan of `plant`. The new period 1 is the old period `periods` + 1."""
    if not 1 <= periods <= plant.settings.periods:
        raise ValueError(f"Roll forward by 1 to {plant.settings.periods} periods.")
    settings = replace(plant.settings, protect_current_staff=False)
    if settings.first_period is not None:
        settings = replace(settings, first_period=period_start(settings, periods + 1))
    book = RolledBook(plant, plan, periods, settings)
    employees = {(row.work_centre, row.period): row.employees for row in plan.workforce}
    rolled = replace(
        plant,
        settings=settings,
        work_centres=tuple(
            replace(centre, employees=employees[centre.name, periods])
            for centre in plant.work_centres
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
    return Rolled(
        plant=rolled,
        plan=_rest_of(plan, rolled, book.work_ahead(), periods),
        finished=tuple(book.finished),
        under_way=tuple(order.name for order in rolled.orders if order.name in book.begun),
        lapsed=tuple(book.lapsed),
    )


def _rest_of(plan: Plan, rolled: Plant, ahead: list[ScheduledWork], elapsed: int) -> Plan | None:
    """Past the old horizon the last headcount stays, as far as the limits allow."""
    horizon = rolled.settings.periods
    old = {(row.work_centre, row.period): row.employees for row in plan.workforce}
    employees: dict[Slot, People] = {}
    for (centre, period), capacity in capacities_of(rolled).items():
        planned = old[centre, min(period + elapsed, horizon)]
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
