"""Where a plan's money goes: by component, by period and by work centre."""

from collections.abc import Container
from dataclasses import asdict

import pandas as pd

from capacity_model.plan import Plan
from capacity_model.plant import Plant
from capacity_model.plant.capacity import sources_of
from capacity_model.plant.sources import PAID_SOURCES
from capacity_model.reports.results.lateness import has_late_costs
from capacity_model.reports.results.loads import load_table
from capacity_model.reports.results.purchases import purchases

COMPONENTS = (
    *("Processing", *(source.label for source in PAID_SOURCES)),
    *("Payroll", "Hiring", "Firing", "Subcontracting", "Lateness"),
)
SUPPLIERS, LATE_ORDERS = "(suppliers)", "(late orders)"

# Each component that arises at a work centre: the column of the load table, and the centre's rate.
_RATES = {
    "Processing": ("Load", "processing_cost"),
    **{source.label: (source.label, f"{source.name}_cost") for source in PAID_SOURCES},
    "Payroll": ("Employees", "salary"),
    "Hiring": ("Hired", "hiring_cost"),
    "Firing": ("Let go", "firing_cost"),
}


def components_in(names: Container[str]) -> list[str]:
    """Those that a table has, in their usual order."""
    return [component for component in COMPONENTS if component in names]


def cost_components(plant: Plant, plan: Plan) -> dict[str, float]:
    """Lateness is among them only where an order has a Late cost, and Agency only with one."""
    costs = {name.capitalize(): cost for name, cost in asdict(plan.costs).items()}
    return {name: costs[name] for name in COMPONENTS if name not in _unused(plant)}


def _unused(plant: Plant) -> list[str]:
    sources = [source.label for source in PAID_SOURCES if source not in sources_of(plant)]
    return sources + ["Lateness"] * (not has_late_costs(plant))


def cost_split(plant: Plant, plan: Plan) -> pd.DataFrame:
    """Each component's cost and its share of the total."""
    costs = cost_components(plant, plan)
    shares = [cost / (plan.total_cost or 1) for cost in costs.values()]
    return pd.DataFrame({"Component": list(costs), "Cost": list(costs.values()), "Share": shares})


def costs_by_period(plant: Plant, plan: Plan) -> pd.DataFrame:
    """A bought part is paid for when it arrives, and lateness in each late period."""
    prices, penalties = (dict.fromkeys(plant.periods, 0.0) for _ in range(2))
    for bought in purchases(plant, plan):
        prices[bought.period] += bought.part.price or 0.0
    for late in plan.late:
        periods = range(max(late.deadline, 0) + 1, late.finish + 1)
        for period in periods:
            penalties[period] += late.cost / len(periods)
    costs = _centre_costs(plant, plan, "Period")
    costs = costs.assign(Subcontracting=list(prices.values()), Lateness=list(penalties.values()))
    return _with_total(plant, costs)


def costs_by_centre(plant: Plant, plan: Plan) -> pd.DataFrame:
    """Bought parts and late orders belong to no work centre, and have the last rows."""
    rows: list[dict[str, object]] = []
    if plan.subcontracted:
        rows.append({"Work centre": SUPPLIERS, "Subcontracting": plan.costs.subcontracting})
    if plan.costs.lateness:
        rows.append({"Work centre": LATE_ORDERS, "Lateness": plan.costs.lateness})
    costs = _centre_costs(plant, plan, "Work centre").assign(Subcontracting=0.0, Lateness=0.0)
    if rows:
        costs = pd.concat([costs, pd.DataFrame(rows)], ignore_index=True).fillna(0.0)
    return _with_total(plant, costs)


def _centre_costs(plant: Plant, plan: Plan, by: str) -> pd.DataFrame:
    loads = load_table(plant, plan)
    costs = loads[[by]].copy()
    for component, (column, rate) in _RATES.items():
        rates = {centre.name: float(getattr(centre, rate)) for centre in plant.work_centres}
        costs[component] = loads.get(column, 0.0) * loads["Work centre"].map(rates)
    return costs.groupby(by, sort=False).sum().reset_index()


def _with_total(plant: Plant, costs: pd.DataFrame) -> pd.DataFrame:
    costs = costs.assign(Total=costs[list(COMPONENTS)].sum(axis="columns"))
    return costs.drop(columns=_unused(plant))
