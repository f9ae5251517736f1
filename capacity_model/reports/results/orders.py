"""Tables of a plan's hours, purchases and proposals, and what the orders earn."""

from collections import defaultdict
from dataclasses import dataclass

import pandas as pd

from capacity_model.plan import Plan
from capacity_model.plan.in_force import hours_by_activity
from capacity_model.plant import Plant, as_typed
from capacity_model.plant.demand import parts_of
from capacity_model.plant.periods import period_label
from capacity_model.reports.results.purchases import purchases


@dataclass(frozen=True)
class Earnings:
    """Profit is revenue less total cost. It is unknown while an accepted order has no Price."""

    revenue: float
    profit: float | None
    unpriced: tuple[str, ...]


def schedule_table(plant: Plant, plan: Plan, order: str | None = None) -> pd.DataFrame:
    """One row per in-house activity, with its hours under each period's label, or a blank."""
    hours = hours_by_activity(plan)
    activities = [
        key
        for part in parts_of(plant)
        for activity in part.activities
        if (key := (*part.key, activity.work_centre)) in hours and order in (None, part.order)
    ]
    names = pd.DataFrame(activities, columns=["Order", "Part", "Work centre"])
    grid = pd.DataFrame([hours[key] for key in activities], columns=plant.periods, dtype=float)
    grid.columns = pd.Index([period_label(plant.settings, period) for period in plant.periods])
    return pd.concat([names.assign(Total=grid.sum(axis="columns")), grid], axis="columns")


def subcontracting_table(plant: Plant, plan: Plan) -> pd.DataFrame:
    """A part is sent in its Release, and holds nothing up if it is back by its Deadline."""
    bought = purchases(plant, plan)
    table = pd.DataFrame(
        [
            (*each.part.key, each.sent, each.needed_by, each.part.hours, each.part.price)
            for each in bought
        ],
        columns=["Order", "Part", "Release", "Deadline", "Hours", "Price"],
    )
    if any(each.part.lead_time for each in bought):
        table.insert(3, "Back", [each.period for each in bought])
    if any(each.part.supplier for each in bought):
        table.insert(2, "Supplier", [each.part.supplier or "" for each in bought])
    return table


def proposal_table(plant: Plant, plan: Plan) -> pd.DataFrame:
    """The proposals and optional orders: whether each is in the plan, and who decided."""
    hours: dict[str, float] = defaultdict(float)
    for part in parts_of(plant, excluded_too=True):
        hours[part.order] += part.hours
    declined = plan.declined_orders
    table = pd.DataFrame(
        [
            (
                order.name,
                "Left out" if order.include == "no" or order.name in declined else "Planned",
                "The plan" if order.include == "auto" else "The planner",
                *as_typed(plant.settings, order),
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
    declined = plan.declined_orders
    accepted = [order for order in in_play if order.name not in declined]
    revenue = sum(order.price or 0.0 for order in accepted)
    unpriced = tuple(order.name for order in accepted if order.price is None)
    return Earnings(revenue, None if unpriced else revenue - plan.total_cost, unpriced)
