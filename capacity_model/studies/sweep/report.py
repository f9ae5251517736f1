"""A sweep as a workbook: the recommendation, cost and risk by Gamma, and charts."""

from collections.abc import Mapping
from typing import Any

import pandas as pd
from openpyxl import Workbook

from capacity_model.plant import Plant
from capacity_model.reports.charts import theme
from capacity_model.reports.documents.sheets import (
    GAP,
    ChartData,
    Page,
    add_list_sheet,
    new_sheet,
    save_for_print,
)
from capacity_model.reports.results.formats import periods_first, with_dates
from capacity_model.reports.results.headlines import peak_headcount
from capacity_model.reports.results.risk import DISTRIBUTIONS, Distribution
from capacity_model.reports.results.risk_words import MEANINGS, contribution_table, slot_table
from capacity_model.studies.sweep import tables as sweep_tables
from capacity_model.studies.sweep.charts import FIXED_HOURS_COLOURS
from capacity_model.studies.sweep.findings import Sweep
from capacity_model.studies.sweep.options import gamma_label
from capacity_model.studies.sweep.words import (
    ACCEPTED_RISK,
    advice,
    extra_cost,
    how_sure,
    recommended,
)
from capacity_model.tables.writing.write import Target, empty_book

_SHARES = {"Gap", "Extra cost (share)", "Any overload", "Chance of overload"}
_SHARES |= {"95% confidence from", "95% confidence to", "Average per centre and period"}
_LOAD_COLUMNS = ["Work centre", "Period", "Load", "Buffer", "Capacity with overtime", "Employees"]


def write_sweep(
    target: Target,
    plant: Plant,
    sweep: Sweep,
    distribution: Distribution = "uniform",
    accepted: float = ACCEPTED_RISK,
) -> None:
    """The summary is under `distribution`. The other sheets hold all three."""
    book = empty_book()
    table = sweep_tables.reading_table(sweep, [distribution])
    widths = [9, 21, *[18] * max(table.shape[1] - 2, 4)]
    summary = Page(new_sheet(book, "Summary", portrait=True), "The price of safety", widths)
    finding, *reasoning = advice(plant, sweep, distribution, accepted)
    reasoning += how_sure(plant, sweep, recommended(sweep, distribution, accepted))
    summary.paragraph(finding, bold=True)
    if reasoning:
        summary.paragraph(" ".join(reasoning))
    summary.paragraph(f"Distribution: {distribution}. {MEANINGS[distribution]}")
    summary.heading("Cost and risk by Gamma")
    summary.table(table)
    for note in sweep_tables.table_notes(sweep):
        summary.paragraph(note)

    _add_list(book, "Costs", _cost_table(sweep))
    if sweep.planned:
        loads = sweep_tables.loads_by_gamma(plant, sweep)
        _add_risks(book, plant, sweep)
        hours = {(gamma,): each[_LOAD_COLUMNS] for gamma, each in loads.items()}
        _add_list(book, "Capacity", with_dates(plant.settings, _stacked(hours, ["Gamma"])))
        _add_charts(summary, ChartData(book), plant, sweep, loads)
    save_for_print(book, target)


def _cost_table(sweep: Sweep) -> pd.DataFrame:
    rows = []
    for gamma in sweep.gammas:
        point = sweep.at(gamma)
        row: dict[str, object] = {"Gamma": gamma, "Outcome": sweep_tables.outcome(point)}
        if point and (plan := point.result.plan) and (extra := extra_cost(sweep, point)):
            row |= {
                "Total cost": plan.total_cost,
                "With prices of declined orders": plan.objective,
                "Proven lower bound": point.result.lower_bound,
                "Gap": point.result.gap,
                "Extra cost": extra.amount,
                "Extra cost (share)": extra.share,
                "Extra cost, at least": extra.low,
                "Extra cost, at most": extra.high,
                "Peak headcount": peak_headcount(plan),
            }
        rows.append(row)
    return pd.DataFrame(rows)


def _add_risks(book: Workbook, plant: Plant, sweep: Sweep) -> None:
    keys = ["Distribution", "Gamma"]
    risks = {
        (name, point.gamma): point.risks[name]
        for name in DISTRIBUTIONS
        for point, _ in sweep.planned
    }
    totals = pd.DataFrame(
        [
            {
                **dict(zip(keys, key, strict=True)),
                "Any overload": risk.probability,
                "95% confidence from": risk.interval[0],
                "95% confidence to": risk.interval[1],
                "Average per centre and period": risk.mean_probability,
                "Expected hours over": risk.hours_over,
            }
            for key, risk in risks.items()
        ]
    )
    _add_list(book, "Risk", totals)
    slots = _stacked({key: slot_table(risk) for key, risk in risks.items()}, keys)
    _add_list(book, "Risk by centre", with_dates(plant.settings, slots))
    causes = {key: contribution_table(r) for key, r in risks.items() if r.contributions}
    if causes:
        _add_list(book, "Risk by activity", _stacked(causes, keys))


def _add_charts(
    summary: Page, data: ChartData, plant: Plant, sweep: Sweep, loads: sweep_tables.Loads
) -> None:
    points = [point for point, _ in sweep.planned]
    gammas = {"Gamma": [gamma_label(point.gamma) for point in points]}
    extras = [extra.amount for point in points if (extra := extra_cost(sweep, point))]
    chances = {
        name.capitalize(): [100 * point.risks[name].probability for point in points]
        for name in DISTRIBUTIONS
    }
    summary.new_page()
    costs = pd.DataFrame({**gammas, "Extra cost": extras})
    summary.chart(data.chart("Extra cost by Gamma", "Cost", costs, [theme.BLUE]))
    risks, colours = pd.DataFrame({**gammas, **chances}), [theme.BLUE, theme.RED, theme.PURPLE]
    summary.chart(data.chart("Chance of any overload", "%", risks, colours, "lines"))
    hours, colours = sweep_tables.fixed_hours(plant, loads), list(FIXED_HOURS_COLOURS.values())
    summary.chart(data.chart("Capacity in the fixed periods", "Hours", hours, colours))
    shown = {gamma: loads[gamma] for gamma in sweep_tables.a_few(list(loads))}
    for title, column, unit in sweep_tables.TIMELINES:
        lines = periods_first(plant.settings, sweep_tables.timelines(shown, column))
        summary.chart(data.chart(title, unit, lines, theme.SCENARIO_COLOURS[: len(shown)], "lines"))


def _stacked(tables: Mapping[Any, pd.DataFrame], keys: list[str]) -> pd.DataFrame:
    return pd.concat(tables, names=keys).reset_index(level=keys).reset_index(drop=True)


def _add_list(book: Workbook, name: str, table: pd.DataFrame) -> None:
    for header, *cells in add_list_sheet(book, name, table).iter_cols():
        if header.value in _SHARES or header.value == "Gamma":
            for cell in cells:
                cell.number_format = GAP if header.value in _SHARES else "General"
