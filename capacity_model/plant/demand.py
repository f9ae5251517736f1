"""The work that a plant's orders still ask for, with every default and override applied."""

from collections import defaultdict
from collections.abc import Container, Mapping
from dataclasses import dataclass, replace
from math import inf
from typing import TypeVar

from capacity_model.plant import (
    STANDARD_CADENCE,
    Order,
    OrderActivity,
    OrderPart,
    Plant,
    ProductPart,
    WorkCentre,
)
from capacity_model.plant.once import once_per_plant
from capacity_model.plant.work_done import NOTHING, milestones_left, shares_done

T = TypeVar("T")


@dataclass(frozen=True)
class Activity:
    """`hours` are those left, and both intensities are shares of them."""

    work_centre: str
    hours: float
    min_intensity: float
    max_intensity: float
    deviation: float
    hours_done: float = 0.0
    crew_limited: bool = False  # its Max intensity is what Max crew allows


@dataclass(frozen=True)
class Part:
    """`deadline` is the last period in which it may be worked, late or not."""

    order: str
    name: str
    release: int
    deadline: int
    price: float | None  # None: cannot be bought
    must_buy: bool
    activities: tuple[Activity, ...]  # those that have hours left
    milestones: tuple[Mapping[str, float], ...]  # as shares of the hours left
    after: tuple[str, ...] = ()  # the parts that still hold it back
    wait: int = 0
    finished_activities: tuple[Activity, ...] = ()
    lead_time: int = 0  # from the period in which it is sent, if bought, to its last
    supplier: str | None = None
    outside: bool = False  # it has no hours, and only a supplier can do it

    @property
    def key(self) -> tuple[str, str]:
        return self.order, self.name

    @property
    def window(self) -> range:
        return range(self.release, self.deadline + 1)

    @property
    def hours(self) -> float:
        return sum(activity.hours for activity in self.activities)

    @property
    def hours_done(self) -> float:
        return sum(each.hours_done for each in (*self.activities, *self.finished_activities))

    @property
    def finished(self) -> bool:
        return not self.activities and not self.must_buy


def parts_of(
    plant: Plant, *, excluded_too: bool = False, finished_too: bool = False
) -> tuple[Part, ...]:
    """The parts of the orders that are included or optional, in the workbook's order.

    A part with no hours left asks for nothing and is left out, unless it must be bought.
    """
    excluded = () if excluded_too else {row.name for row in plant.orders if row.include == "no"}
    return tuple(
        part
        for part in _all_parts(plant)
        if part.order not in excluded and (finished_too or not part.finished)
    )


def hours_by_centre(plant: Plant, orders: Container[str] | None = None) -> dict[str, float]:
    """The hours left of these orders, or else of all that are included or optional."""
    hours = {centre.name: 0.0 for centre in plant.work_centres}
    for part in parts_of(plant, excluded_too=orders is not None):
        for activity in part.activities if orders is None or part.order in orders else ():
            hours[activity.work_centre] += activity.hours
    return hours


def committed_by_centre(plant: Plant) -> dict[str, float]:
    hours = {centre.name: 0.0 for centre in plant.work_centres}
    for work in plant.committed_workload:
        hours[work.work_centre] += work.hours
    return hours


def late_cost_of(plant: Plant, order: Order) -> float | None:
    """For each period late. None: its deadline is hard, unless it has already passed."""
    own = order.late_cost
    return None if isinstance(own, str) else given(own, plant.settings.late_cost)


def overdue_orders(plant: Plant) -> list[Order]:
    """Those to finish as early as can be: due before period 1, with no Late cost. Oldest first."""
    overdue = [o for o in plant.orders if o.deadline < 1 and late_cost_of(plant, o) is None]
    with_work = {part.order for part in parts_of(plant)} if overdue else ()
    return sorted(
        (order for order in overdue if order.name in with_work),
        key=lambda order: (order.deadline, str(order.deadline_date or "~")),
    )


def optional_orders(plant: Plant) -> dict[str, float]:
    """The price of each order that a plan may decline."""
    return {order.name: order.price or 0.0 for order in plant.orders if order.include == "auto"}


def has_a_supplier(row: OrderPart | ProductPart) -> bool:
    """With no hours, that makes the part an outside step."""
    return row.subcontract_price is not None or row.lead_time is not None


def given(override: T | None, usual: T) -> T:
    """The override, unless it is blank. Zero is not blank."""
    return usual if override is None else override


@once_per_plant
def _all_parts(plant: Plant) -> tuple[Part, ...]:
    book = _OrderBook(plant)
    return tuple(part for order in plant.orders for part in book.parts(order))


class _OrderBook:
    """The plant's tables, indexed so that listing the parts takes linear time."""

    def __init__(self, plant: Plant) -> None:
        self.plant = plant
        self.centres = {centre.name: centre for centre in plant.work_centres}
        self.ranks = list(self.centres)
        self.overrides: dict[str, dict[str, OrderPart]] = defaultdict(dict)
        for own in plant.order_parts:
            self.overrides[own.order][own.part] = own
        self.products: dict[str | None, dict[str, ProductPart]] = defaultdict(dict)
        for standard in plant.products:
            self.products[standard.product][standard.part] = standard
        self.activities: dict[str, dict[str, dict[str, OrderActivity]]] = defaultdict(dict)
        for row in plant.activities:
            self.activities[row.order].setdefault(row.part, {})[row.work_centre] = row
        cadences = defaultdict(list)
        for milestone in plant.milestones:
            cadences[milestone.cadence].append(milestone.shares)
        self.cadences = {name: tuple(shares) for name, shares in cadences.items()}

    def parts(self, order: Order) -> list[Part]:
        outside = [name for name, row in self.overrides[order.name].items() if has_a_supplier(row)]
        names = [*self.products[order.product], *self.activities[order.name], *outside]
        parts = [self._part(order, name) for name in dict.fromkeys(names)]
        ahead = {part.name for part in parts if not part.finished}
        return [
            replace(part, after=tuple(filter(ahead.__contains__, part.after)))
            if part.after
            else part
            for part in parts
        ]

    def _part(self, order: Order, name: str) -> Part:
        standard = self.products[order.product].get(name) or ProductPart(product="", part=name)
        own = self.overrides[order.name].get(name) or OrderPart(order=order.name, part=name)
        cadence = self.cadences.get(own.cadence or standard.cadence or STANDARD_CADENCE, ())
        done = 1.0 if order.done == 1 else given(own.done, order.done) or 0.0
        activities = self._activities(order, standard, cadence, done)
        left = tuple(activity for activity in activities if activity.hours)
        started = any(activity.hours_done for activity in activities)
        all_done = not left and (started or done == 1)
        outside = not activities and (has_a_supplier(own) or has_a_supplier(standard))
        must_buy = (outside or own.subcontract == "always") and not all_done
        usual_price = standard.subcontract_price and standard.subcontract_price * order.quantity
        usual_price = given(usual_price, 0.0) if outside else usual_price
        may_buy = must_buy or (own.subcontract != "never" and not started)
        shares = {a.work_centre: a.hours_done / (a.hours_done + a.hours) for a in left}
        return Part(
            order=order.name,
            name=name,
            release=max(order.release, given(own.release, 1), 1),
            deadline=self._last_period(order, own),
            price=given(own.subcontract_price, usual_price) if may_buy else None,
            must_buy=must_buy,
            activities=left,
            milestones=milestones_left(cadence, shares) if started else cadence,
            after=() if started else tuple(dict.fromkeys(given(own.after, standard.after))),
            wait=given(own.wait, standard.wait),
            finished_activities=tuple(activity for activity in activities if not activity.hours),
            lead_time=given(own.lead_time, standard.lead_time) or 0,
            supplier=own.supplier or standard.supplier,
            outside=outside,
        )

    def _activities(
        self,
        order: Order,
        standard: ProductPart,
        cadence: tuple[Mapping[str, float], ...],
        done: float,
    ) -> list[Activity]:
        rows = self.activities[order.name].get(standard.part, {})
        blank = OrderActivity(order=order.name, part=standard.part, work_centre="")
        hours = {}
        for name in sorted({*rows, *standard.hours} & self.centres.keys(), key=self.ranks.index):
            row = rows.get(name, blank)
            estimate = given(row.hours, order.quantity * standard.hours.get(name, 0.0))
            if (estimate := estimate or row.remaining_hours or 0.0) > 0:
                hours[name] = estimate
        shares = shares_done(cadence, hours, done)
        if done == 1:  # finished, whatever progress its activities were given before
            rows = {at: replace(row, done=1.0) for at, row in rows.items()}
        return [
            _activity(order, self.centres[name], rows.get(name, blank), hours[name], shares[name])
            for name in hours
        ]

    def _last_period(self, order: Order, own: OrderPart) -> int:
        may_be_late = order.deadline < 1 or late_cost_of(self.plant, order) is not None
        last = self.plant.settings.periods if may_be_late else order.deadline
        return last if own.deadline is None or own.deadline < 1 else min(last, own.deadline)


def _activity(
    order: Order, centre: WorkCentre, own: OrderActivity, hours: float, done: float
) -> Activity:
    left = given(own.remaining_hours, hours * (1 - given(own.done, done)))
    left = left if left > NOTHING * hours and own.done != 1 else 0.0
    hours_done = hours - left if hours - left > NOTHING * hours else 0.0
    least = given(own.min_intensity, centre.min_intensity)
    most = given(own.max_intensity, centre.max_intensity)
    most = min(1.0, most * hours / left) if hours_done and left else most
    by_crew = inf
    if centre.max_crew is not None and left:
        by_crew = max(least, centre.max_crew * centre.regular_hours * centre.efficiency / left)
    return Activity(
        work_centre=centre.name,
        hours=left,
        min_intensity=least,
        max_intensity=min(most, by_crew),
        deviation=given(own.deviation, centre.deviation * order.uncertainty_factor),
        hours_done=hours_done,
        crew_limited=by_crew < most,
    )
