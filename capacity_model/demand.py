"""The parts that a plant's orders ask for, with every default and override applied."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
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

T = TypeVar("T")


@dataclass(frozen=True)
class Activity:
    work_centre: str
    hours: float
    min_intensity: float
    max_intensity: float
    deviation: float


@dataclass(frozen=True)
class Part:
    order: str
    name: str
    release: int
    deadline: int
    price: float | None  # None: cannot be bought
    must_buy: bool
    activities: tuple[Activity, ...]
    milestones: tuple[Mapping[str, float], ...]

    @property
    def window(self) -> range:
        return range(self.release, self.deadline + 1)

    @property
    def hours(self) -> float:
        return sum(activity.hours for activity in self.activities)


def parts_of(plant: Plant, *, excluded_too: bool = False) -> tuple[Part, ...]:
    """The parts of the orders that are included or optional, in the workbook's order.

    A part with no hours asks for nothing and is left out, unless it must be bought.
    """
    book = _OrderBook(plant)
    return tuple(
        part
        for order in plant.orders
        if excluded_too or order.include != "no"
        for part in book.parts(order)
        if part.activities or part.must_buy
    )


def optional_orders(plant: Plant) -> dict[str, float]:
    """The price of each order that a plan may decline."""
    return {order.name: order.price or 0.0 for order in plant.orders if order.include == "auto"}


def given(override: T | None, usual: T) -> T:
    """The override, unless it is blank. Zero is not blank."""
    return usual if override is None else override


class _OrderBook:
    """The plant's tables, indexed so that listing the parts takes linear time."""

    def __init__(self, plant: Plant) -> None:
        self.centres = plant.work_centres
        self.overrides = {(row.order, row.part): row for row in plant.order_parts}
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
        names = dict.fromkeys([*self.products[order.product], *self.activities[order.name]])
        return [self._part(order, name) for name in names]

    def _part(self, order: Order, name: str) -> Part:
        standard = self.products[order.product].get(name) or ProductPart(product="", part=name)
        own = self.overrides.get((order.name, name)) or OrderPart(order=order.name, part=name)
        rows = self.activities[order.name].get(name, {})
        activities = (
            _activity(order, standard, centre, rows.get(centre.name))
            for centre in self.centres
            if centre.name in rows or centre.name in standard.hours
        )
        price = given(own.subcontract_price, standard.subcontract_price)
        return Part(
            order=order.name,
            name=name,
            release=max(order.release, given(own.release, 1)),
            deadline=min(order.deadline, given(own.deadline, order.deadline)),
            price=None if own.subcontract == "never" else price,
            must_buy=own.subcontract == "always",
            activities=tuple(activity for activity in activities if activity.hours > 0),
            milestones=self.cadences.get(own.cadence or standard.cadence or STANDARD_CADENCE, ()),
        )


def _activity(
    order: Order, standard: ProductPart, centre: WorkCentre, own: OrderActivity | None
) -> Activity:
    own = own or OrderActivity(order=order.name, part=standard.part, work_centre=centre.name)
    return Activity(
        work_centre=centre.name,
        hours=given(own.hours, standard.hours.get(centre.name, 0.0)),
        min_intensity=given(own.min_intensity, centre.min_intensity),
        max_intensity=given(own.max_intensity, centre.max_intensity),
        deviation=given(own.deviation, centre.deviation * order.uncertainty_factor),
    )
