"""Where a plan's money goes: by component, by period and by work centre."""

from dataclasses import asdict

import pandas as pd

from capacity_model.analysis.actions import bought_parts
from capacity_model.analysis.loads import load_table
from capacity_model.plan import Plan
from capacity_model.plant import Plant

COMPONENTS = ("Processing", "Overtime", "Payroll", "Hiring", "Firing", "Subcontracting")
SUPPLIERS = "(suppliers)"

# Each component that arises at a work centre: the column of the load table, and the centre's rate.
_RATES = {
    "Processing": ("Load", "processing_cost"),
    "Overtime": ("Overtime", "overtime_cost"),
    "Payroll": ("Employees", "salary"),
    "Hiring": ("Hired", "hiring_cost"),
    "Firing": ("Released", "firing_cost"),
}


def cost_components(plan: Plan) -> dict[str, float]:
    return {name.capitalize(): cost for name, cost in asdict(plan.costs).items()}


def cost_split(plan: Plan) -> pd.DataFrame:
    """Each component's cost and its share of the total."""
    costs = cost_components(plan)
    shares = [cost / (plan.total_cost or 1) for cost in costs.values()]
    return pd.DataFrame({"Component": list(costs), "Cost": list(costs.values()), "Share": shares})


def costs_by_period(plant: Plant, plan: Plan) -> pd.DataFrame:
    """A bought part's price is spread evenly over its window, as its hours are."""
    prices = dict.fromkeys(plant.periods, 0.0)
    for part in bought_parts(plant, plan):
        for period in part.window:
            prices[period] += (part.price or 0.0) / len(part.window)
    costs = _centre_costs(plant, plan, "Period")
    return _with_total(costs.assign(Subcontracting=list(prices.values())))


def costs_by_centre(plant: Plant, plan: Plan) -> pd.DataFrame:
    """Bought parts belong to no work centre, and have the last row."""
    costs = _centre_costs(plant, plan, "Work centre").assign(Subcontracting=0.0)
    if plan.subcontracted:
        bought = {"Work centre": [SUPPLIERS], "Subcontracting": [plan.costs.subcontracting]}
        costs = pd.concat([costs, pd.DataFrame(bought)], ignore_index=True).fillna(0.0)
    return _with_total(costs)


def _centre_costs(plant: Plant, plan: Plan, by: str) -> pd.DataFrame:
    loads = load_table(plant, plan)
    costs = loads[[by]].copy()
    for component, (column, rate) in _RATES.items():
        rates = {centre.name: float(getattr(centre, rate)) for centre in plant.work_centres}
        costs[component] = loads[column] * loads["Work centre"].map(rates)
    return costs.groupby(by, sort=False).sum().reset_index()


def _with_total(costs: pd.DataFrame) -> pd.DataFrame:
    return costs.assign(Total=costs[list(COMPONENTS)].sum(axis="columns"))
