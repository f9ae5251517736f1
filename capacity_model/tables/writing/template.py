"""An empty workbook with guidance and a worked example."""

from datetime import date
from typing import Any

from openpyxl import Workbook
from openpyxl.styles import Font
from openpyxl.worksheet.worksheet import Worksheet

from capacity_model import plant
from capacity_model.tables import schema
from capacity_model.tables.plant_sheets import table_of
from capacity_model.tables.writing.write import (
    HEADER_COLOUR,
    Target,
    add_input_sheet,
    add_table,
    empty_book,
    put,
)

_STEPS = (
    "1. In Settings, give the number of Periods. In Work centres, add a row for each work centre.",
    "2. List your orders in Orders. Give their hours in Products, or one by one in Activities.",
    "3. Fill in the other sheets where you need them, then upload the workbook and press Plan.",
    "For work under way, give Done or Remaining hours. With a Late cost, an order may run late.",
    "Steps follow one another by After. One at a supplier has no hours, but a Lead time.",
    "Usual load stands for orders still to come. Clear it to plan the order book alone.",
    "Columns with a dark header are required. Select a header to see what it means.",
    "Products and Cadence have a column for each work centre: add their names as headers.",
    "Type shares as 50% or 0.5. A sheet or column whose name starts with # is ignored.",
)

EXAMPLE = plant.Plant(
    settings=plant.Settings(
        periods=4, first_period=date(2027, 1, 1), fixed_capacity_periods=1, currency="EUR",
        dates_inside_a_period="nearest", usual_load=plant.STARTING_USUAL_LOAD,
    ),
    work_centres=(
        plant.WorkCentre(
            name="Cutting", employees=1.5, regular_hours=150.0, salary=4000.0, efficiency=0.9
        ),
        plant.WorkCentre(
            name="Welding", employees=4, regular_hours=150.0, overtime_hours=20.0, salary=4500.0,
            overtime_cost=45.0, hiring_cost=3000.0, firing_cost=5000.0, max_intensity=0.6,
            max_crew=3, agency_hours=300.0, agency_cost=60.0,
        ),
    ),
    products=(
        plant.ProductPart(product="Tank", part="Shell", hours={"Cutting": 120.0, "Welding": 400.0}),
        plant.ProductPart(
            product="Tank", part="Legs", subcontract_price=6000.0, hours={"Welding": 90.0},
            after=("Shell",),
        ),
        plant.ProductPart(
            product="Tank", part="Galvanising", subcontract_price=900.0, after=("Legs",),
            lead_time=1, supplier="Galvaniser",
        ),
    ),
    orders=(
        plant.Order(
            name="T-101", product="Tank", status="Committed", release=1, deadline=3,
            deadline_date=date(2027, 3, 31), quantity=2.0, late_cost=1500.0, done=0.25,
            customer="Dairy",
        ),
        plant.Order(
            name="T-102", product="Tank", release=2, deadline=4, include="auto", price=40000.0,
            win_chance=0.6,
        ),
    ),
    order_parts=(plant.OrderPart(order="T-101", part="Legs", subcontract="never"),),
    activities=(
        plant.OrderActivity(
            order="T-101", part="Shell", work_centre="Cutting", remaining_hours=60.0
        ),
        plant.OrderActivity(order="T-102", part="Shell", work_centre="Welding", hours=460.0),
    ),
    committed_workload=(plant.CommittedWork(work_centre="Welding", period=1, hours=350.0),),
    milestones=(
        plant.Milestone(name="Plates cut", shares={"Cutting": 0.6, "Welding": 0.2}),
        plant.Milestone(name="Finished", shares={"Cutting": 1.0, "Welding": 1.0}),
    ),
    calendar=(
        plant.CalendarEntry(work_centre="Welding", period=4, regular_hours=120.0),
        plant.CalendarEntry(work_centre=plant.ALL_CENTRES, period=3, until=4, overtime_hours=0.0),
    ),
    holidays=(plant.Holiday(first_day=date(2027, 3, 26), last_day=date(2027, 3, 29)),),
    shared_people=(
        plant.SharedPeople(from_centre="Cutting", to_centre="Welding", people=1, efficiency=0.8),
    ),
)  # fmt: skip

_BLANK = plant.Plant(
    settings=plant.Settings(
        periods=12, dates_inside_a_period="nearest", usual_load=plant.STARTING_USUAL_LOAD
    ),
    work_centres=(),
)


def write_template(target: Target) -> None:
    book = empty_book()
    _add_help(book)
    for sheet in schema.SHEETS:
        add_input_sheet(book, sheet, *table_of(_BLANK, sheet.name, all_columns=True))
    _add_example(book)
    book.save(target)


def _add_help(book: Workbook) -> None:
    page = book.create_sheet("# Help")
    page.sheet_view.showGridLines = False
    add_heading(page, 1, "ETO Capacity Planner: how to fill in this workbook")
    for number, step in enumerate(_STEPS, 2):
        put(page.cell(number, 1), step)
    top = len(_STEPS) + 3
    for sheet in schema.SHEETS:
        rows: list[list[Any]] = [
            [
                name,
                column.help,
                ", ".join(column.choices) or column.unit,
                "required" if column.required else column.when_blank,
            ]
            for name, column in sheet.guide
        ]
        add_heading(page, top, sheet.name)
        put(page.cell(top + 1, 1), sheet.help)
        headers = ["Name", "Meaning", "Unit or choices", "If blank"]
        top = add_table(page, headers, rows, top=top + 2, freeze=False) + 2
    page.column_dimensions["B"].width = 105


def _add_example(book: Workbook) -> None:
    page = book.create_sheet("# Example")
    page.sheet_view.showGridLines = False
    add_heading(page, 1, "A small plant, sheet by sheet. This sheet is not read.")
    top = 3
    for sheet in schema.SHEETS:
        add_heading(page, top, sheet.name)
        table = table_of(EXAMPLE, sheet.name, all_columns=True)
        top = add_table(page, *table, top=top + 1, freeze=False) + 2


def add_heading(page: Worksheet, row: int, text: str) -> None:
    put(page.cell(row, 1), text)
    page.cell(row, 1).font = Font(name="Calibri", size=13, bold=True, color=HEADER_COLOUR)
