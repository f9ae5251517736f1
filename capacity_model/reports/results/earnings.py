"""What each proposal earns when the plan's cost is shared out by the hour."""

from collections import defaultdict

import pandas as pd

from capacity_model.plan import Plan
from capacity_model.plan.costing import loads_of
from capacity_model.plant import Plant
from capacity_model.plant.capacity import capacities_of
from capacity_model.reports.results.costs import costs_by_centre
from capacity_model.reports.results.orders import Earnings, proposal_table

HOW_COST_IS_SHARED = (
    "A proposal's share of cost is its hours at each work centre's average cost per hour in this "
    "plan, plus what is paid for it alone, such as bought parts. What it adds to cost may be less "
    "or more: a quote says."
)


def margin_table(plant: Plant, plan: Plan) -> pd.DataFrame:
    """The table of proposals, with the share of cost and the profit of those that are planned."""
    table, costs = proposal_table(plant, plan), _cost_by_order(plant, plan)
    shares = pd.Series([costs[order] for order in table["Order"]], dtype=float)
    shares = shares.where(table["Decision"] == "Planned")
    return table.assign(**{"Share of cost": shares, "Profit": table["Price"] - shares})


def money_made(earned: Earnings, margins: pd.DataFrame) -> dict[str, float]:
    """Revenue and profit by label: the plant's if they are known, and else the proposals'."""
    if earned.profit is not None:
        return {"Revenue": earned.revenue, "Profit": earned.profit}
    priced = margins.dropna(subset="Profit")
    if priced.empty:
        return {"Revenue": earned.revenue}
    return {
        "Revenue from proposals": priced["Price"].sum(),
        "Their share of cost": priced["Share of cost"].sum(),
        "Profit on proposals": priced["Profit"].sum(),
    }


def _cost_by_order(plant: Plant, plan: Plan) -> dict[str, float]:
    totals = costs_by_centre(plant, plan)["Total"]
    centre_costs = dict(zip((centre.name for centre in plant.work_centres), totals, strict=False))
    centre_hours: dict[str, float] = defaultdict(float)
    for (centre, _), load in loads_of(capacities_of(plant), plan.schedule).items():
        centre_hours[centre] += load

    costs: dict[str, float] = defaultdict(float)
    for work in plan.schedule:
        if work.hours:
            share = work.hours / centre_hours[work.work_centre]
            costs[work.order] += share * centre_costs[work.work_centre]
    for part in plan.subcontracted:
        costs[part.order] += part.price
    for late in plan.late:
        costs[late.order] += late.cost
    return costs
