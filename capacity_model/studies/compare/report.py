"""A comparison as a workbook: the verdicts, the figures side by side, and charts."""

from collections.abc import Sequence

import pandas as pd
from openpyxl import Workbook

from capacity_model.reports.charts.theme import SCENARIO_COLOURS
from capacity_model.reports.documents.sheets import (
    SIGNED,
    ChartData,
    Page,
    add_list_sheet,
    mark_total,
    new_sheet,
    save_for_print,
)
from capacity_model.reports.results.costs import components_in
from capacity_model.reports.results.formats import periods_first
from capacity_model.reports.results.proof import gap_in_money
from capacity_model.studies.compare import findings
from capacity_model.studies.compare.findings import Alternative, Timelines
from capacity_model.studies.compare.words import cautions, how_sure, verdict
from capacity_model.tables.writing.write import Target, empty_book


def write_comparison(target: Target, alternatives: Sequence[Alternative]) -> None:
    """The first alternative is the baseline."""
    baseline, *others = alternatives
    book = empty_book()
    widths = [28, *[max(18, 72 // len(alternatives))] * len(alternatives)]
    summary = Page(new_sheet(book, "Summary", portrait=True), "Comparison of scenarios", widths)
    for caution in cautions(alternatives):
        summary.paragraph(caution)
    for other in others:
        finding, *reasoning = verdict(baseline, other)
        reasoning += how_sure(baseline, other)
        summary.paragraph(finding, bold=True)
        if reasoning:
            summary.paragraph(" ".join(reasoning))
    add_list_sheet(book, "Input differences", findings.input_table(alternatives))
    if baseline.plan is not None:
        _add_figures(summary, alternatives)
        _add_timelines(book, summary, alternatives)
    save_for_print(book, target)


def _add_figures(summary: Page, alternatives: Sequence[Alternative]) -> None:
    costs = findings.cost_table(alternatives)
    figures = pd.concat([costs, findings.measure_table(alternatives)])
    total = list(figures.index).index("Total cost")
    summary.heading("Side by side")
    rows = summary.table(_headed(figures))
    mark_total(summary.sheet, rows[total], 1 + figures.shape[1])
    _show_part_timers(summary, rows)

    results = [one.result for one in alternatives if one.result and one.plan]
    summary.figure("Proven gap", *map(gap_in_money, results))

    summary.heading("Difference from the baseline")
    changes = figures.sub(figures.iloc[:, 0], axis="index")
    # Excel gives a sign to whatever is not exactly 0, even where it shows no digit of it.
    least = [0.005 if name in findings.PEOPLE_ROWS else 0.5 for name in changes.index]
    rows = summary.table(_headed(changes.where(changes.abs().ge(least, axis="index"), 0)))
    for row in rows:
        for column in range(2, figures.shape[1] + 2):
            summary.sheet.cell(row, column).number_format = SIGNED
    mark_total(summary.sheet, rows[total], 1 + figures.shape[1])
    _show_part_timers(summary, rows)


def _show_part_timers(summary: Page, rows: range) -> None:
    for name, *cells in summary.sheet.iter_rows(rows[0], rows[-1]):
        for cell in cells if name.value in findings.PEOPLE_ROWS else ():
            if isinstance(cell.value, float) and cell.value % 1:
                cell.number_format = cell.number_format.replace("#0", "#0.0#")


def _add_timelines(book: Workbook, summary: Page, alternatives: Sequence[Alternative]) -> None:
    if not (finishes := findings.finishes_table(alternatives)).empty:
        add_list_sheet(book, "Finishes", _headed(finishes, "Order"))
    if not (bought := findings.bought_table(alternatives)).empty:
        add_list_sheet(book, "Parts bought", _headed(bought, "Order and part"))
    timelines = Timelines(alternatives)
    for title, column, _ in findings.TIMELINES:
        by_centre = [
            _headed(
                _dated(timelines, column, centre).set_axis([centre] * timelines.settings.periods),
                "Work centre",
            )
            for centre in timelines.work_centres
        ]
        add_list_sheet(book, title, pd.concat(by_centre))

    data, costs = ChartData(book), findings.cost_table(alternatives)
    colours = SCENARIO_COLOURS[: costs.shape[1]]
    summary.new_page()
    if costs.shape[1] > 1:
        changes = (
            costs.iloc[:, 1:]
            .sub(costs.iloc[:, 0], axis="index")
            .loc[[*components_in(costs.index), "Total cost"]]
        )
        title = "Difference in cost from the baseline"
        summary.chart(
            data.chart(title, "Cost", _headed(changes, "Component"), colours[1:], "clustered")
        )
    for title, column, unit in findings.TIMELINES:
        summary.chart(data.chart(title, unit, _dated(timelines, column), colours, "lines"))


def _dated(timelines: Timelines, column: str, work_centre: str | None = None) -> pd.DataFrame:
    return periods_first(timelines.settings, timelines.of(column, work_centre))


def _headed(table: pd.DataFrame, header: str = "") -> pd.DataFrame:
    """With its row names as the first column, whatever the scenarios are called."""
    return table.reset_index(names=header, allow_duplicates=True)
