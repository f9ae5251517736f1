"""A plan as a workbook: a summary, the result sheets, and then the plant's own sheets.

`plan_reading.py` reads the plan back from Workforce, Schedule and Subcontracting.
"""

from typing import Any

import pandas as pd
from openpyxl import Workbook

from capacity_model.plan import Plan, Result
from capacity_model.plant import Plant
from capacity_model.reports.charts import theme
from capacity_model.reports.documents.note_sheet import add_note
from capacity_model.reports.documents.sheets import (
    ChartData,
    Page,
    add_frame,
    add_list_sheet,
    mark_total,
    new_sheet,
    save_for_print,
)
from capacity_model.reports.documents.work_lists import add_work_lists
from capacity_model.reports.results import headlines
from capacity_model.reports.results.actions import action_table
from capacity_model.reports.results.bottleneck import capacity_headline, dearest_hours
from capacity_model.reports.results.causes import cause_in_words, late_causes
from capacity_model.reports.results.costs import (
    components_in,
    cost_split,
    costs_by_centre,
    costs_by_period,
)
from capacity_model.reports.results.earnings import HOW_COST_IS_SHARED, margin_table, money_made
from capacity_model.reports.results.formats import periods_first, with_dates
from capacity_model.reports.results.lateness import late_headline
from capacity_model.reports.results.loads import (
    WORKLOAD_CATEGORIES,
    by_centre_and_period,
    by_period,
    capacity_table,
    load_table,
    workforce_table,
)
from capacity_model.reports.results.orders import (
    earnings,
    schedule_table,
    subcontracting_table,
)
from capacity_model.reports.results.proof import gap_in_words, titled
from capacity_model.reports.results.timeline import finish_table
from capacity_model.tables.reading.from_code import checked
from capacity_model.tables.writing.write import Target, add_input_sheets, empty_book

_SUMMARY_WIDTHS = (26, 14, 18, 42, 13)
_ACTIONS_IN_SUMMARY, _ORDERS_IN_SUMMARY = 12, 10


def write_workbook(
    target: Target,
    plant: Plant,
    result: Result | None = None,
    *,
    name: str | None = None,
    note: str = "",
) -> None:
    """Write the plant, after its result if one is given, to a path or a binary file.

    `name` goes in the summary's title. The workbook reads back as the same plant.
    """
    book = empty_book()
    if result is not None:
        plant = checked(plant)  # as `solve` understood it
        title = titled(name, result)
        summary = Page(new_sheet(book, "Summary", portrait=True), title, _SUMMARY_WIDTHS)
        if result.plan is None:
            _explain_no_plan(summary, result)
        else:
            _add_plan(book, summary, plant, result, result.plan)
    add_note(book, note)
    add_input_sheets(book, plant)
    save_for_print(book, target)


def _explain_no_plan(summary: Page, result: Result) -> None:
    if result.status != "infeasible":
        summary.paragraph("Time ran out before a plan was found. One may well exist.")
        return
    summary.paragraph("No plan can keep every rule.")
    for heading, rows in (("Why", result.reasons), ("What would work", result.repairs)):
        if rows:
            summary.heading(heading)
        for row in rows:
            summary.paragraph(row.message)


def _add_plan(book: Workbook, summary: Page, plant: Plant, result: Result, plan: Plan) -> None:
    loads, todo = load_table(plant, plan), action_table(plant, plan)

    def add_list(name: str, table: pd.DataFrame) -> None:
        if not table.empty:
            add_list_sheet(book, name, with_dates(plant.settings, table))

    add_list("Actions", todo)
    add_work_lists(book, plant, plan)
    finishes, causes = finish_table(plant, plan), late_causes(plant, plan)
    if causes:
        finishes["Why"] = finishes["Order"].map({each.late.order: each.why for each in causes})
    add_list("Finishes", finishes)
    _add_costs(book, plant, plan)
    add_list("Capacity", capacity_table(loads, result.hour_values))
    add_list("Workforce", workforce_table(loads))
    if plan.schedule:
        # Excel flags a period number that is stored as text.
        schedule = schedule_table(plant, plan).rename(columns={str(p): p for p in plant.periods})
        add_list_sheet(book, "Schedule", schedule).freeze_panes = "E2"
    add_list("Subcontracting", subcontracting_table(plant, plan))
    add_list("Proposals", margin_table(plant, plan))

    if late := late_headline(plant, plan):
        summary.paragraph(late, bold=True)
    summary.paragraph(headlines.plan_headline(plant, plan), bold=True)
    summary.paragraph(gap_in_words(plant, result))
    if causes:
        summary.heading("What is late, and why")
        for cause in causes[:_ORDERS_IN_SUMMARY]:
            summary.paragraph(cause_in_words(plant, cause))
    _add_key_figures(summary, plant, plan)
    _add_actions(summary, todo)
    if warning := headlines.run_out_warning(plant, plan):
        summary.row += 1
        summary.paragraph(warning)
    if not finishes.empty:
        summary.heading("Due dates and finishes")
        shown = finishes[["Order", "Due", "Finish", "Standing"]].head(_ORDERS_IN_SUMMARY)
        summary.table(shown)
        if len(finishes) > len(shown):
            summary.paragraph(
                f"The latest come first. The Finishes sheet has all {len(finishes):,}."
            )
    summary.new_page()
    summary.heading("Where capacity is tight")
    summary.paragraph(capacity_headline(plant, result, loads))
    if bottlenecks := dearest_hours(plant, result.hour_values):
        summary.paragraph(f"More capacity would save most at {'; '.join(bottlenecks)} (estimates).")
    for chart in _charts(ChartData(book), plant, plan, loads):
        summary.chart(chart)


def _add_key_figures(summary: Page, plant: Plant, plan: Plan) -> None:
    summary.heading(_in_currency("Cost", plant))
    split = cost_split(plant, plan)
    split.loc[len(split)] = ["Total cost", *split[["Cost", "Share"]].sum()]
    mark_total(summary.sheet, summary.table(split)[-1], len(split.columns))
    summary.row += 1
    if plan.declined:
        summary.figure("Prices of declined orders", plan.objective - plan.total_cost)
        summary.figure("Cost plus those prices", plan.objective)
    summary.figure("Peak headcount", headlines.peak_headcount(plan), number_format="General")
    if earned := earnings(plant, plan):
        margins = margin_table(plant, plan)
        for label, amount in money_made(earned, margins).items():
            summary.figure(label, amount)
        if not margins.empty:
            summary.paragraph(HOW_COST_IS_SHARED)
        summary.paragraph(headlines.profit_caveat(plant, earned))


def _add_actions(summary: Page, todo: pd.DataFrame) -> None:
    if todo.empty:
        return
    summary.heading("What to do, and when")
    summary.table(todo.head(_ACTIONS_IN_SUMMARY))
    if len(todo) > _ACTIONS_IN_SUMMARY:
        summary.paragraph(f"The Actions sheet has all {len(todo):,}.")


def _add_costs(book: Workbook, plant: Plant, plan: Plan) -> None:
    sheet, top = new_sheet(book, "Costs"), 1
    for table in (costs_by_period(plant, plan), costs_by_centre(plant, plan)):
        table = with_dates(plant.settings, table).astype({table.columns[0]: object})
        table.loc[len(table)] = ["Total", *table.iloc[:, 1:].sum()]
        last = add_frame(sheet, table, top, freeze=top == 1)
        mark_total(sheet, last, len(table.columns))
        top = last + 3


def _charts(data: ChartData, plant: Plant, plan: Plan, loads: pd.DataFrame) -> list[Any]:
    def across(table: pd.DataFrame) -> pd.DataFrame:
        return periods_first(plant.settings, table)

    def colours(names: tuple[str, ...]) -> list[str]:
        return [theme.CATEGORY_COLOURS[name] for name in names]

    hours = by_period(loads)
    people = by_centre_and_period(loads, "Employees").T
    if len(people.columns) > len(theme.CENTRE_COLOURS):
        people = hours[["Employees"]]
    costs = costs_by_period(plant, plan).set_index("Period")
    costs = costs[components_in(costs.columns)]
    categories = tuple(name for name in WORKLOAD_CATEGORIES if name in hours)
    return [
        data.chart(
            "Load and capacity",
            "Hours",
            across(hours[[*categories, "Regular capacity", "Capacity with overtime"]]),
            [*colours(categories), theme.GREEN, theme.RED],
            lines_from=len(categories),
        ),
        data.chart(
            "Headcount",
            "Employees",
            across(people),
            theme.CENTRE_COLOURS[: people.shape[1]],
            "lines",
        ),
        data.chart(
            "Cost per period",
            _in_currency("Cost", plant),
            across(costs),
            colours(tuple(costs.columns)),
        ),
    ]


def _in_currency(what: str, plant: Plant) -> str:
    return f"{what} ({plant.settings.currency})" if plant.settings.currency else what
