"""A sweep as tables, the same on screen, in the terminal and in a download."""

from collections.abc import Mapping, Sequence

import pandas as pd

from capacity_model.plant import Plant
from capacity_model.reports.results.headlines import peak_headcount
from capacity_model.reports.results.loads import by_period, load_table
from capacity_model.reports.results.proof import gap_in_money
from capacity_model.reports.results.risk import Distribution
from capacity_model.reports.results.risk_words import chance
from capacity_model.studies.proven_range import AddedCost
from capacity_model.studies.sweep.findings import Point, Sweep
from capacity_model.studies.sweep.options import gamma_label
from capacity_model.studies.sweep.words import declines_orders, extra_cost
from capacity_model.wording import listed, money, number

Loads = Mapping[float, pd.DataFrame]  # a load table for each Gamma that has a plan

# What is drawn over time for a few values: a title, the column of the load table, and its unit.
TIMELINES = (
    ("Workload by Gamma", "Load", "Hours"),
    ("Headcount by Gamma", "Employees", "Employees"),
)
_WITHOUT_PLAN = {"infeasible": "no plan possible", "no_plan": "no plan found in time"}


def outcome(point: Point | None) -> str:
    return "not planned yet" if point is None else _WITHOUT_PLAN.get(point.result.status, "planned")


def reading_table(sweep: Sweep, distributions: Sequence[Distribution]) -> pd.DataFrame:
    """One row of texts for each Gamma. Under one distribution there is room for more about it."""
    rows = []
    for gamma in sweep.gammas:
        row, point = {"Gamma": gamma_label(gamma), "Total cost": ""}, sweep.at(gamma)
        if point is None or point.result.plan is None or not (extra := extra_cost(sweep, point)):
            rows.append(row | {"Total cost": outcome(point)})
            continue
        plan = point.result.plan
        row["Total cost"] = money(plan.total_cost)
        if declines_orders(sweep):
            row["Orders declined"] = money(plan.objective - plan.total_cost)
        row["Extra cost"] = "–" if point is sweep.planned[0][0] else _extra_in_words(extra)
        if any(each.late for _, each in sweep.planned):
            row["Periods late"] = number(sum(order.periods_late for order in plan.late))
        row["Gap"] = money(gap_in_money(point.result) or 0) + " (draft)" * point.result.draft
        row["Peak headcount"] = number(peak_headcount(plan))
        rows.append(row | _risk_cells(point, distributions))
    return pd.DataFrame(rows).fillna("")


def table_notes(sweep: Sweep) -> list[str]:
    """What a reader of the table must also know."""
    notes = []
    extras = [extra_cost(sweep, point) for point in sweep.points]
    if any(extra and extra.within_gap for extra in extras):
        notes.append("* Too close to call: the best possible plans may show no extra cost.")
    if declines_orders(sweep):
        notes.append("Extra cost counts the prices of the orders that a plan declines.")
    if len({plan.overdue_finishes for _, plan in sweep.planned}) > 1:
        notes.append(
            "These plans finish the overdue orders in different periods. That delay has no price, "
            "so more protection may cost less."
        )
    if short := [gamma_label(p.gamma) for p in sweep.points if p.result.status == "stopped"]:
        notes.append(
            f"Planning ended before the gap was reached at Gamma {listed(short, 8)}, so a cheaper "
            "plan may well exist: allow more time."
        )
    impossible = [point for point in sweep.points if point.result.status == "infeasible"]
    if impossible:
        names = listed((gamma_label(point.gamma) for point in impossible), 8)
        reasons = (reason.message for reason in impossible[0].result.reasons[:1])
        notes.append(" ".join([f"No plan keeps every rule at Gamma {names}.", *reasons]))
    if any(point.result.status == "no_plan" for point in sweep.points):
        notes.append("Where no plan was found in time, one may still exist: allow more time.")
    return notes


def loads_by_gamma(plant: Plant, sweep: Sweep) -> Loads:
    return {
        point.gamma: load_table(plant.with_settings(gamma=point.gamma), plan)
        for point, plan in sweep.planned
    }


def a_few(gammas: Sequence[float]) -> list[float]:
    """As many as one chart can tell apart: the ends, and two between."""
    return sorted({gammas[round(third * (len(gammas) - 1) / 3)] for third in range(4)})


def timelines(loads: Loads, column: str, work_centre: str | None = None) -> pd.DataFrame:
    """One column of the load tables, with periods down and Gamma across."""
    return pd.DataFrame(
        {
            f"Gamma {gamma_label(gamma)}": by_period(table, work_centre)[column]
            for gamma, table in loads.items()
        }
    )


def fixed_hours(plant: Plant, loads: Loads, work_centre: str | None = None) -> pd.DataFrame:
    """How each Gamma divides the capacity of the fixed periods, overtime included."""
    rows = []
    for gamma, table in loads.items():
        hours = by_period(table, work_centre).loc[: plant.settings.fixed_capacity_periods].sum()
        unused = max(0.0, hours["Capacity with overtime"] - hours["Load"] - hours["Buffer"])
        rows.append((gamma_label(gamma), hours["Load"], hours["Buffer"], unused))
    return pd.DataFrame(rows, columns=["Gamma", "Workload", "Buffer", "Unused"])


def _extra_in_words(extra: AddedCost) -> str:
    share = f" ({extra.share:.2%})" if extra.share else ""
    return f"{money(extra.amount, signed=True)}{share}{' *' if extra.within_gap else ''}"


def _risk_cells(point: Point, distributions: Sequence[Distribution]) -> dict[str, str]:
    risks = {name: point.risks[name] for name in distributions}
    if len(risks) > 1:
        return {
            name.capitalize(): f"{chance(risk.probability)} / {chance(risk.mean_probability)}"
            for name, risk in risks.items()
        }
    (risk,) = risks.values()
    return {
        "Any overload": chance(risk.probability),
        "Average per centre and period": chance(risk.mean_probability),
        "Expected hours over": f"{risk.hours_over:,.{1 if 0 < risk.hours_over < 100 else 0}f}",
    }
