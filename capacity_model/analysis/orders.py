"""When a plan works on each order and part, and what the orders earn."""

from collections import defaultdict
from dataclasses import dataclass
from typing import Literal

import pandas as pd

from capacity_model.analysis.actions import bought_parts
from capacity_model.demand import parts_of
from capacity_model.periods import period_label
from capacity_model.plan import Plan
from capacity_model.plant import OrderStatus, Plant


@dataclass(frozen=True, kw_only=True)
class Timing:
    """An order or a part: its window, and the periods in which it is worked in-house."""

    name: str
    status: OrderStatus
    outcome: Literal["made", "bought", "declined"]
    release: int
    deadline: int
    worked: tuple[int, ...]
    hours: float  # in-house


@dataclass(frozen=True)
class Earnings:
    """Profit is revenue less total cost. It is unknown while an accepted order has no Price."""

    revenue: float
    profit: float | None
    unpriced: tuple[str, ...]


def order_timings(plant: Plant, plan: Plan) -> list[Timing]:
    """The included and optional orders, earliest release first."""
    hours: dict[str, dict[int, float]] = defaultdict(lambda: defaultdict(float))
    for work in plan.schedule:
        hours[work.order][work.period] += work.hours
    declined = {order.order for order in plan.declined}
    bought = {part.order for part in plan.subcontracted} - hours.keys()
    return [
        Timing(
            name=order.name,
            status=order.status,
            outcome=_outcome(order.name in declined, order.name in bought),
            release=order.release,
            deadline=order.deadline,
            worked=tuple(sorted(hours[order.name])),
            hours=sum(hours[order.name].values()),
        )
        for order in sorted(plant.orders, key=lambda order: (order.release, order.deadline))
        if order.include != "no"
    ]


def part_timings(plant: Plant, plan: Plan, order: str) -> list[Timing]:
    hours: dict[str, dict[int, float]] = defaultdict(lambda: defaultdict(float))
    for work in plan.schedule:
        if work.order == order:
            hours[work.part][work.period] += work.hours
    status = next(row.status for row in plant.orders if row.name == order)
    declined = any(row.order == order for row in plan.declined)
    bought = {part.part for part in plan.subcontracted if part.order == order}
    return [
        Timing(
            name=part.name,
            status=status,
            outcome=_outcome(declined, part.name in bought),
            release=part.release,
            deadline=part.deadline,
            worked=tuple(sorted(hours[part.name])),
            hours=sum(hours[part.name].values()),
        )
        for part in parts_of(plant)
        if part.order == order
    ]


def schedule_table(plant: Plant, plan: Plan, order: str | None = None) -> pd.DataFrame:
    """One row per in-house activity, with its hours under each period's label, or a blank."""
    hours: dict[tuple[str, str, str], dict[int, float]] = defaultdict(dict)
    for work in plan.schedule:
        if order in (None, work.order):
            hours[work.order, work.part, work.work_centre][work.period] = work.hours
    activities = [
        key
        for part in parts_of(plant)
        for activity in part.activities
        if (key := (part.order, part.name, activity.work_centre)) in hours
    ]
    names = pd.DataFrame(activities, columns=["Order", "Part", "Work centre"])
    grid = pd.DataFrame([hours[key] for key in activities], columns=plant.periods, dtype=float)
    grid.columns = pd.Index([period_label(plant.settings, period) for period in plant.periods])
    return pd.concat([names.assign(Total=grid.sum(axis="columns")), grid], axis="columns")


def subcontracting_table(plant: Plant, plan: Plan) -> pd.DataFrame:
    return pd.DataFrame(
        [
            (part.order, part.name, part.release, part.deadline, part.hours, part.price)
            for part in bought_parts(plant, plan)
        ],
        columns=["Order", "Part", "Release", "Deadline", "Hours", "Price"],
    )


def proposal_table(plant: Plant, plan: Plan) -> pd.DataFrame:
    """The proposals and optional orders: whether each is in the plan, and who decided."""
    hours: dict[str, float] = defaultdict(float)
    for part in parts_of(plant, excluded_too=True):
        hours[part.order] += part.hours
    declined = {order.order for order in plan.declined}
    table = pd.DataFrame(
        [
            (
                order.name,
                "Declined" if order.include == "no" or order.name in declined else "Accepted",
                "The plan" if order.include == "auto" else "The planner",
                order.release,
                order.deadline,
                hours[order.name],
                order.price,
            )
            for order in plant.orders
            if order.status == "Proposal" or order.include == "auto"
        ],
        columns=["Order", "Decision", "Decided by", "Release", "Deadline", "Hours", "Price"],
    )
    return table.astype({"Price": float})


def earnings(plant: Plant, plan: Plan) -> Earnings | None:
    """What the accepted orders bring in, or None where no order in play has a Price."""
    in_play = [order for order in plant.orders if order.include != "no"]
    if all(order.price is None for order in in_play):
        return None
    declined = {order.order for order in plan.declined}
    accepted = [order for order in in_play if order.name not in declined]
    revenue = sum(order.price or 0.0 for order in accepted)
    unpriced = tuple(order.name for order in accepted if order.price is None)
    return Earnings(revenue, None if unpriced else revenue - plan.total_cost, unpriced)


def _outcome(declined: bool, bought: bool) -> Literal["made", "bought", "declined"]:
    return "declined" if declined else "bought" if bought else "made"
