"""An order that is not in the book yet: like an order or a product, or typed as hours."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from itertools import pairwise
from math import inf
from statistics import mean
from typing import Any

from capacity_model.plan.finishes import in_sequence
from capacity_model.plant import WINDOW, Order, OrderActivity, OrderPart, Plant
from capacity_model.plant.demand import Part, given, parts_of
from capacity_model.plant.edits import with_activity, with_part
from capacity_model.studies.quote.plants import with_periods
from capacity_model.tables.limits import MOST_PERIODS
from capacity_model.tables.names import name_key
from capacity_model.tables.plant_sheets import validated

ONE_OFF_PART = "Whole order"


@dataclass(frozen=True, kw_only=True)
class Step:
    """A part's hours at one work centre or, with no centre, its time and price at a supplier."""

    part: str
    work_centre: str | None = None
    hours: float | None = None
    lead_time: int | None = None
    price: float | None = None
    needs_material: bool = False

    def scaled(self, by: float) -> "Step":
        return replace(
            self, hours=self.hours and self.hours * by, price=self.price and self.price * by
        )


@dataclass(frozen=True, kw_only=True)
class Enquiry:
    """Field names are stored with each person's draft."""

    name: str
    release: int = 1
    deadline: int | None = None  # the one that is wanted
    product: str | None = None
    hours: Mapping[str, float] = field(default_factory=dict)
    price: float | None = None
    quantity: float = 1.0  # the scale of the product, or of the order that it is like
    like: str | None = None
    material: int | None = None  # the period in which it arrives
    adjusted: tuple[Step, ...] = ()  # at a scale of 1


class EnquiryError(ValueError):
    """The message is for the planner."""


def checked_with(plant: Plant, enquiry: Enquiry, source: Plant | None = None) -> Plant:
    """With the enquiry as its last order. `source` has the order that it is like."""
    taken = [order.name for order in plant.orders if name_key(order.name) == name_key(enquiry.name)]
    last = max(len(plant.periods), enquiry.release, enquiry.deadline or 1, enquiry.material or 1)
    if not enquiry.name:
        raise EnquiryError("Give the order a name.")
    if taken:
        raise EnquiryError(f"{taken[0]} is in the order book. Quote it there, or use a new name.")
    if not 0 < enquiry.quantity < inf:
        raise EnquiryError("The scale must be above 0: 1.5 is half as large again.")
    if enquiry.deadline and enquiry.deadline < max(enquiry.release, enquiry.material or 1):
        raise EnquiryError("It is wanted before it can start. Change one of the dates.")
    if last > MOST_PERIODS:
        raise EnquiryError(f"A plan has at most {MOST_PERIODS} periods. Give an earlier date.")
    reading = validated(_with_enquiry(with_periods(plant, last), enquiry, source))
    if reading.plant is None:  # a fault's cure speaks of the workbook
        raise EnquiryError(f"{reading.faults[0].problem} Check the enquiry’s figures.")
    if not any(part.order == reading.plant.orders[-1].name for part in parts_of(reading.plant)):
        raise EnquiryError("The order has no work. Give one of its steps some hours.")
    return reading.plant


def _with_enquiry(plant: Plant, enquiry: Enquiry, source: Plant | None) -> Plant:
    alone = _alone(plant, enquiry, source)
    adjusted = {(step.part, step.work_centre) for step in enquiry.adjusted}
    for step in steps_of(plant, enquiry, source):
        if step.needs_material and enquiry.material:
            alone = with_part(alone, enquiry.name, step.part, release=enquiry.material)
        if (step.part, step.work_centre) in adjusted:
            alone = _adjusted(alone, enquiry.name, step)
    return replace(
        plant,
        orders=(*plant.orders, *alone.orders),
        order_parts=(*plant.order_parts, *alone.order_parts),
        activities=(*plant.activities, *alone.activities),
    )


def steps_of(plant: Plant, enquiry: Enquiry, source: Plant | None = None) -> list[Step]:
    """As scaled and adjusted. Material holds the steps that waited for it then, or the first."""
    parts = in_sequence(parts_of(_alone(plant, enquiry, source)))
    rows = (row for row in (source or plant).order_parts if row.order == enquiry.like)
    waiting = {row.part for row in rows if row.release is not None}
    waiting = waiting or {part.name for part in parts if not part.after}
    own = {(s.part, s.work_centre): s.scaled(enquiry.quantity) for s in enquiry.adjusted}
    return [
        own.get((step.part, step.work_centre), replace(step, needs_material=part.name in waiting))
        for part in parts
        for step in _steps_in(part)
    ]


def full_cost(plant: Plant, order: str) -> float:
    """Its hours at the plant's rates, payroll included, and the parts that it must buy."""
    rates = {
        c.name: c.processing_cost + (c.regular_hours and c.salary / c.regular_hours / c.efficiency)
        for c in plant.work_centres
    }
    return sum(
        (part.price or 0.0)
        if part.must_buy
        else sum(rates[each.work_centre] * each.hours for each in part.activities)
        for part in parts_of(plant, excluded_too=True)
        if part.order == order
    )


def _steps_in(part: Part) -> list[Step]:
    if part.must_buy:
        return [Step(part=part.name, lead_time=part.lead_time, price=part.price)]
    return [Step(part=part.name, work_centre=a.work_centre, hours=a.hours) for a in part.activities]


def _alone(plant: Plant, enquiry: Enquiry, source: Plant | None) -> Plant:
    """The plant with no other order, before any step is adjusted."""
    order = Order(
        name=enquiry.name,
        product=enquiry.product or None,
        release=enquiry.release,
        deadline=enquiry.deadline or plant.settings.periods,
        price=enquiry.price,
        quantity=enquiry.quantity if enquiry.product else 1.0,
    )
    alone = replace(plant, orders=(order,), order_parts=(), activities=())
    if enquiry.like:
        return _like(alone, source or plant, enquiry.like, enquiry.quantity)
    typed = {} if enquiry.product else {at: hours for at, hours in enquiry.hours.items() if hours}
    route = [centre for centre in _usual_route(plant) if centre in typed] if typed else []
    for centre, hours in typed.items():
        part = centre if route else ONE_OFF_PART
        alone = with_activity(alone, order.name, part, centre, hours=hours)
    for earlier, centre in pairwise(route):
        alone = with_part(alone, order.name, centre, after=(earlier,))
    return alone


def _like(alone: Plant, source: Plant, like: str, scale: float) -> Plant:
    """A copy has the whole of the work, and none of the progress, the dates or the Price."""
    (order,), old = alone.orders, next(row for row in source.orders if row.name == like)
    standard = {row.part: row.hours for row in source.products if row.product == old.product}
    afresh: dict[str, Any] = dict.fromkeys((*WINDOW, "release_date", "deadline_date", "done"))

    def part(row: OrderPart) -> OrderPart:
        price = row.subcontract_price and row.subcontract_price * scale
        return replace(row, order=order.name, subcontract_price=price, **afresh)

    def activity(row: OrderActivity) -> OrderActivity:
        usual = standard.get(row.part, {}).get(row.work_centre)
        hours = row.hours if given(row.hours, usual) else row.remaining_hours or row.hours
        hours = hours and hours * scale
        return replace(row, order=order.name, hours=hours, done=None, remaining_hours=None)

    copy = replace(
        order,
        product=old.product,
        quantity=old.quantity * scale if old.product else 1.0,
        uncertainty_factor=old.uncertainty_factor,
    )
    return replace(
        alone,
        orders=(copy,),
        order_parts=tuple(part(row) for row in source.order_parts if row.order == like),
        activities=tuple(activity(row) for row in source.activities if row.order == like),
    )


def _adjusted(alone: Plant, order: str, step: Step) -> Plant:
    if step.work_centre is None:
        price = step.price or 0.0
        return with_part(alone, order, step.part, lead_time=step.lead_time, subcontract_price=price)
    parts = {part.name: part for part in parts_of(alone)}
    changed = with_activity(alone, order, step.part, step.work_centre, hours=step.hours or 0.0)
    if step.hours or len(parts[step.part].activities) > 1:
        return changed
    # The part drops out, and what came after it now comes after what it came after.
    for part in (each for each in parts.values() if step.part in each.after):
        after = dict.fromkeys((*part.after, *parts[step.part].after))
        changed = with_part(changed, order, part.name, after=tuple(after))
    return with_part(changed, order, step.part, done=1.0)


def _usual_route(plant: Plant) -> list[str]:
    """The work centres as orders pass them; none, unless most orders are steps in sequence."""
    orders = (replace(order, done=None) for order in plant.orders)
    afresh = replace(
        plant,
        orders=tuple(orders),
        order_parts=tuple(replace(row, done=None) for row in plant.order_parts),
        activities=tuple(replace(r, done=None, remaining_hours=None) for r in plant.activities),
    )
    parts, depth = in_sequence(parts_of(afresh, excluded_too=True)), dict[tuple[str, str], int]()
    if 2 * len({part.order for part in parts if part.after}) < max(1, len(plant.orders)):
        return []
    depths = defaultdict(list)
    for part in parts:
        depth[part.key] = max((depth[part.order, name] + 1 for name in part.after), default=0)
        for activity in part.activities:
            depths[activity.work_centre].append(depth[part.key])
    centres = (centre.name for centre in plant.work_centres)
    return sorted(centres, key=lambda centre: mean(depths[centre] or [len(parts)]))
