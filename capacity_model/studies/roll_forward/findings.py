"""The plant as it will stand some periods from now, if its plan is followed until then."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from datetime import date

from capacity_model.plan import Plan, ScheduledWork
from capacity_model.plan.check import breaches
from capacity_model.plan.costing import recosted
from capacity_model.plan.headcounts import headcounts_near
from capacity_model.plan.run_out import advised_workforce
from capacity_model.plant import Plant, Settings
from capacity_model.plant.demand import parts_of
from capacity_model.plant.periods import (
    last_working_day,
    period_containing,
    period_start,
    usual_day,
)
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
    cancelled: tuple[str, ...] = ()  # says the export
    removed: tuple[str, ...] = ()  # missing from the export, and closed by the planner
    unreported: tuple[str, ...] = ()  # missing from the export, and kept as they were


def periods_passed(settings: Settings, today: date) -> int:
    """Those whose last working day is over. 0 for a plant with no dates, or none still ahead."""
    if settings.first_period is None or today <= settings.first_period:
        return 0
    now = period_containing(settings, today)
    passed = now if last_working_day(settings, now) < today else now - 1
    return passed if passed < settings.periods else 0


def rolled_forward(
    plant: Plant, plan: Plan, periods: int, actuals: Actuals | None = None
) -> Rolled:
    """`plan` must be a plan of `plant`. The new period 1 is the old period `periods` + 1."""
    roll = Roll(plant, plan, periods, actuals)
    return roll.settled(roll.plant)


class Roll:
    """Its `plant` has moved on, but still has the finished orders, which an export may reopen."""

    def __init__(
        self,
        plant: Plant,
        plan: Plan,
        periods: int,
        actuals: Actuals | None,
        standing: Collection[str] = (),
        still_open: Collection[str] = (),
    ) -> None:
        if not 1 <= periods <= plant.settings.periods:
            raise ValueError(f"Roll forward by 1 to {plant.settings.periods} periods.")
        self._before, self._plan, self._periods = plant, plan, periods
        settings = replace(plant.settings, protect_current_staff=False)
        if settings.first_period is not None:
            first, day = period_start(settings, periods + 1), usual_day(settings)
            cut_short = settings.period_length != "week" and first.day < day
            settings = replace(settings, first_period=first, start_day=day if cut_short else None)
        actuals = actuals or Actuals()
        typed = {name: left for name, left in actuals.hours_left.items() if name not in standing}
        worked = as_worked(plan, periods, typed)
        self._book = book = RolledBook(plant, worked, periods, settings, standing, still_open)
        employees = {(r.work_centre, r.period): r.employees for r in advised_workforce(plant, plan)}
        self.plant = replace(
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

    def settled(self, plant: Plant) -> Rolled:
        """`plant` is this one's, perhaps with an export in it. Its finished orders go."""
        book = self._book
        names, to_do = (
            {p.order for p in parts_of(each, excluded_too=True)} for each in (self._before, plant)
        )
        done = {*book.finished, *names} - to_do
        rolled = _without(plant, done)
        return Rolled(
            plant=rolled,
            plan=_rest_of(self._plan, rolled, book.work_ahead(), self._periods),
            finished=tuple(order.name for order in plant.orders if order.name in done),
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
    old = plan.employees
    employees = headcounts_near(
        rolled, lambda at, before: old.get((at[0], at[1] + elapsed), before)
    )
    rest = recosted(rolled, replace(plan, schedule=tuple(ahead)), employees)
    return None if breaches(rolled, rest) else rest
