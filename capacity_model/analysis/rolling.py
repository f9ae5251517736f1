"""The plant as it will stand some periods from now, if its plan is followed until then."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from math import floor

from capacity_model.capacity import Slot, capacities_of
from capacity_model.check import breaches
from capacity_model.costing import costed_plan
from capacity_model.demand import Part, given, parts_of
from capacity_model.periods import period_start
from capacity_model.plan import Plan, ScheduledWork
from capacity_model.plant import (
    CalendarEntry,
    CommittedWork,
    Order,
    OrderActivity,
    OrderPart,
    Plant,
    WorkCentre,
)

PartName = tuple[str, str]  # an order's name and a part's

_STARTED = 1e-6  # a smaller share of an activity's hours is the solver's rounding error


@dataclass(frozen=True, kw_only=True)
class Rolled:
    plant: Plant
    plan: Plan | None  # the rest of the old plan; None if it breaks a rule, such as a new buffer
    committed_hours: float  # what started parts add to the committed workload
    finished: tuple[str, ...]  # orders that leave the book with nothing left to do
    under_way: tuple[str, ...]  # orders that leave it because all that is left is committed work
    lapsed: tuple[str, ...]  # declined or excluded orders whose time has passed


def rolled_forward(plant: Plant, plan: Plan, periods: int) -> Rolled:
    """`plan` must be a plan of `plant`. The new period 1 is the old period `periods` + 1."""
    if not 1 <= periods <= plant.settings.periods:
        raise ValueError(f"Roll forward by 1 to {plant.settings.periods} periods.")
    book = _Book(plant, plan, periods)
    ahead = [replace(w, period=w.period - periods) for w in plan.schedule if w.period > periods]
    promised = [work for work in ahead if (work.order, work.part) in book.started]
    employees = {(row.work_centre, row.period): row.employees for row in plan.workforce}
    settings = replace(plant.settings, protect_current_staff=False)
    if settings.first_period is not None:
        settings = replace(settings, first_period=period_start(settings, periods + 1))
    rolled = replace(
        plant,
        settings=settings,
        work_centres=tuple(
            replace(centre, employees=employees[centre.name, periods])
            for centre in plant.work_centres
        ),
        orders=tuple(book.orders()),
        order_parts=tuple(book.order_parts()),
        activities=tuple(book.activities()),
        committed_workload=_committed_workload(plant, promised, periods),
        calendar=tuple(
            entry
            for centre in plant.work_centres
            for entry in _calendar(plant, centre, employees, periods)
        ),
    )
    free = [work for work in ahead if (work.order, work.part) not in book.started]
    worked_on = {work.order for work in promised}
    left = [order.name for order in plant.orders if order.name not in book.staying]
    return Rolled(
        plant=rolled,
        plan=_rest_of(plan, rolled, free, periods),
        committed_hours=sum(work.hours for work in promised),
        finished=tuple(name for name in left if name not in worked_on | book.left_out),
        under_way=tuple(name for name in left if name in worked_on),
        lapsed=tuple(name for name in left if name in book.left_out),
    )


class _Book:
    """The order book after `elapsed` periods."""

    def __init__(self, plant: Plant, plan: Plan, elapsed: int) -> None:
        self._plant, self._elapsed = plant, elapsed
        parts = parts_of(plant, excluded_too=True)
        self.left_out = {order.name for order in plant.orders if order.include == "no"}
        self.left_out |= {order.order for order in plan.declined}
        self.started = _started_parts(parts, plan, elapsed)
        past = {(part.order, part.name) for part in parts if part.deadline <= elapsed}
        self._gone = self.started | past
        bought = {(part.order, part.part) for part in plan.subcontracted}
        released = {(part.order, part.name) for part in parts if part.release <= elapsed}
        self._begun = {order for order, _ in self.started | (bought & released)}
        self._still_bought = bought - past
        with_work = {part.order for part in parts if (part.order, part.name) not in self._gone}
        # An order that was not taken in time for one of its parts can no longer be taken whole.
        spent = {name for name, _ in self._gone if name not in with_work or name in self.left_out}
        self.staying = {order.name for order in plant.orders if order.deadline > elapsed} - spent

    def orders(self) -> Iterator[Order]:
        for order in self._plant.orders:
            if order.name in self._begun:
                order = replace(order, status="Committed", include="yes")
            if order.name in self.staying:
                release = max(1, order.release - self._elapsed)
                yield replace(order, release=release, deadline=order.deadline - self._elapsed)

    def order_parts(self) -> Iterator[OrderPart]:
        rows = {(row.order, row.part): row for row in self._plant.order_parts}
        for order, part in sorted(self._still_bought):
            row = rows.get((order, part)) or OrderPart(order=order, part=part)
            rows[order, part] = replace(row, subcontract="always")
        for name, row in rows.items():
            if row.order in self.staying and name not in self._gone:
                release, deadline = self._shifted(row.release), self._shifted(row.deadline)
                yield replace(row, release=release, deadline=deadline)

    def activities(self) -> Iterator[OrderActivity]:
        """A standard part is taken out of one order by giving each of its activities 0 hours."""
        for row in self._plant.activities:
            if row.order in self.staying and (row.order, row.part) not in self._gone:
                yield row
        standards = defaultdict(list)
        for standard in self._plant.products:
            standards[standard.product].append(standard)
        yield from (
            OrderActivity(order=order.name, part=standard.part, work_centre=centre, hours=0.0)
            for order in self._plant.orders
            if order.product and order.name in self.staying
            for standard in standards[order.product]
            if (order.name, standard.part) in self._gone
            for centre in standard.hours
        )

    def _shifted(self, period: int | None) -> int | None:
        return None if period is None or period <= self._elapsed else period - self._elapsed


def _started_parts(parts: tuple[Part, ...], plan: Plan, elapsed: int) -> set[PartName]:
    done: dict[tuple[str, str, str], float] = defaultdict(float)
    for work in plan.schedule:
        if work.period <= elapsed:
            done[work.order, work.part, work.work_centre] += work.hours
    return {
        (part.order, part.name)
        for part in parts
        for activity in part.activities
        if done[part.order, part.name, activity.work_centre] > _STARTED * activity.hours
    }


def _committed_workload(
    plant: Plant, promised: list[ScheduledWork], elapsed: int
) -> tuple[CommittedWork, ...]:
    added: dict[Slot, float] = defaultdict(float)
    for work in promised:
        added[work.work_centre, work.period] += work.hours
    # Rounded down, so that the solver's noise cannot overfill a full or a closed period.
    hours = defaultdict(float, {s: floor(h * 1e6 + 0.01) / 1e6 for s, h in added.items()})
    for row in plant.committed_workload:
        hours[row.work_centre, row.period - elapsed] += row.hours
    return tuple(
        CommittedWork(work_centre=centre.name, period=period, hours=hours[centre.name, period])
        for centre in plant.work_centres
        for period in plant.periods
        if hours[centre.name, period] > 0
    )


def _calendar(
    plant: Plant, centre: WorkCentre, employees: Mapping[Slot, int], elapsed: int
) -> Iterator[CalendarEntry]:
    """The centre's calendar, shifted, with the headcounts that are already decided."""
    fixed, horizon = plant.settings.fixed_capacity_periods, plant.settings.periods
    old = {row.period - elapsed: row for row in plant.calendar if row.work_centre == centre.name}
    headcounts = [centre.employees, *(employees[centre.name, p] for p in plant.periods)]
    headcounts += headcounts[-1:] * elapsed
    for period in plant.periods:
        blank = CalendarEntry(work_centre=centre.name, period=period)
        entry = replace(old.get(period, blank), period=period, employees=None)
        if period <= fixed:
            before, now = headcounts[period + elapsed - 1 : period + elapsed + 1]
            agreed = None if now == before else now
            entry = replace(entry, employees=agreed, min_employees=None, max_employees=None)
        else:
            decided = headcounts[: min(elapsed + fixed, horizon) + 1]
            entry = _keeping(entry, centre, _still_protected(plant, decided, period + elapsed))
        if entry != blank:
            yield entry


def _still_protected(plant: Plant, headcounts: list[int], period: int) -> int:
    """How many of those hired so far must still be employed in an old period.

    `headcounts` begins with today's, before period 1.
    """
    settings = plant.settings
    first = max(1, period - settings.minimum_employment_periods + 1)
    hired = sum(max(0, headcounts[p] - headcounts[p - 1]) for p in range(first, len(headcounts)))
    return hired + (headcounts[0] if first == 1 and settings.protect_current_staff else 0)


def _keeping(entry: CalendarEntry, centre: WorkCentre, people: int) -> CalendarEntry:
    if people > given(entry.min_employees, centre.min_employees):
        entry = replace(entry, min_employees=people)
    most = given(entry.max_employees, centre.max_employees)
    # Only past the old horizon, where no plan has had to keep both limits.
    return replace(entry, max_employees=people) if most is not None and people > most else entry


def _rest_of(plan: Plan, rolled: Plant, free: list[ScheduledWork], elapsed: int) -> Plan | None:
    """Past the old horizon the last headcount stays, as far as the limits allow."""
    horizon = rolled.settings.periods
    old = {(row.work_centre, row.period): row.employees for row in plan.workforce}
    employees = {}
    for (centre, period), capacity in capacities_of(rolled).items():
        planned = old[centre, min(period + elapsed, horizon)]
        allowed = min(max(planned, capacity.min_employees), capacity.max_employees)
        employees[centre, period] = planned if period + elapsed <= horizon else int(allowed)
    rest = costed_plan(
        rolled,
        schedule=free,
        employees=employees,
        bought={(part.order, part.part) for part in plan.subcontracted},
        declined={order.order for order in plan.declined},
    )
    return None if breaches(rolled, rest) else rest
