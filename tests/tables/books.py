"""Workbooks as a planner might type them, built without the product's writer."""

import io
from copy import deepcopy
from datetime import date
from zipfile import ZIP_DEFLATED, ZipFile

from openpyxl import Workbook

from capacity_model import plant
from capacity_model.tables.read import inspect_workbook

CLEAN = {
    "Settings": [
        ["Setting", "Value"],
        ["Periods", 6],
        ["First period", date(2027, 1, 1)],
        ["Fixed capacity periods", 2],
        ["Minimum employment periods", 3],
        ["Gamma", 1.5],
    ],
    "Work centres": [
        ["Work centre", "Employees", "Regular hours", "Max hours", "Salary", "Max intensity"],
        ["Cutting", 2, 150, None, 4950, 0.5],
        ["Soldagem é", 5, 137.5, 1400, 5100.5, None],
    ],
    "Products": [
        ["Product", "Part", "Subcontract price", "Cutting", "Soldagem é"],
        ["Tank", "Shell", None, 120, 1234],
        ["Tank", "Legs", 6000, None, 13.75],
    ],
    "Orders": [
        ["Order", "Product", "Status", "Release", "Deadline", "Include", "Price"],
        ["A1", "Tank", "Committed", 1, 3, "yes", None],
        ["A2", "Tank", "Committed", 2, 4, "no", 40000],
        ["Repair", None, None, 2, 5, None, None],
    ],
    "Order parts": [["Order", "Part", "Release", "Subcontract"], ["A1", "Legs", 2, "always"]],
    "Activities": [
        ["Order", "Part", "Work centre", "Hours", "Min intensity"],
        ["Repair", "Drum", "Cutting", 80, 0.1],
    ],
    "Committed workload": [["Work centre", 1, 2], ["Cutting", 100, None], ["Soldagem é", 300, 50]],
    "Cadence": [["Milestone", "Cutting", "Soldagem é"], [1, 0.6, 0.2], [2, 1, 1]],
    "Calendar": [["Work centre", "Period", "Max hours", "Employees"], ["Cutting", 2, 0, 3]],
}

WELDING = "Soldagem é"
PLANT = plant.Plant(
    settings=plant.Settings(
        periods=6, first_period=date(2027, 1, 1), fixed_capacity_periods=2,
        minimum_employment_periods=3, gamma=1.5, dates_inside_a_period="nearest",
    ),
    work_centres=(
        plant.WorkCentre(
            name="Cutting", employees=2, regular_hours=150.0, salary=4950.0, max_intensity=0.5
        ),
        plant.WorkCentre(
            name=WELDING, employees=5, regular_hours=137.5, max_hours=1400.0, salary=5100.5
        ),
    ),
    products=(
        plant.ProductPart(product="Tank", part="Shell", hours={"Cutting": 120.0, WELDING: 1234.0}),
        plant.ProductPart(
            product="Tank", part="Legs", subcontract_price=6000.0, hours={WELDING: 13.75}
        ),
    ),
    orders=(
        plant.Order(name="A1", product="Tank", status="Committed", release=1, deadline=3),
        plant.Order(
            name="A2", product="Tank", status="Committed", release=2, deadline=4, include="no",
            price=40000.0,
        ),
        plant.Order(name="Repair", release=2, deadline=5),
    ),
    order_parts=(plant.OrderPart(order="A1", part="Legs", release=2, subcontract="always"),),
    activities=(
        plant.OrderActivity(
            order="Repair", part="Drum", work_centre="Cutting", hours=80.0, min_intensity=0.1
        ),
    ),
    committed_workload=(
        plant.CommittedWork(work_centre="Cutting", period=1, hours=100.0),
        plant.CommittedWork(work_centre=WELDING, period=1, hours=300.0),
        plant.CommittedWork(work_centre=WELDING, period=2, hours=50.0),
    ),
    milestones=(
        plant.Milestone(name="1", shares={"Cutting": 0.6, WELDING: 0.2}),
        plant.Milestone(name="2", shares={"Cutting": 1.0, WELDING: 1.0}),
    ),
    calendar=(plant.CalendarEntry(work_centre="Cutting", period=2, max_hours=0.0, employees=3),),
)  # fmt: skip


def book_of(cells=None, sheets=None):
    """CLEAN with some sheets replaced (None drops one), then cells such as "Orders!E2" typed."""
    book = Workbook()
    book.remove(book.active)
    for name, rows in deepcopy({**CLEAN, **(sheets or {})}).items():
        if rows is not None:
            page = book.create_sheet(name)
            for row in rows:
                page.append(row)
    for place, value in (cells or {}).items():
        name, cell = place.split("!")
        book[name][cell] = value
    return book


def only(**sheets):
    return book_of(sheets={**dict.fromkeys(CLEAN), **sheets})


def saved(book):
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def reading_of(cells=None, sheets=None):
    return inspect_workbook(saved(book_of(cells, sheets)))


def plant_in(book):
    reading = inspect_workbook(book if isinstance(book, bytes) else saved(book))
    assert [str(fault) for fault in reading.faults] == []
    return reading.plant


def the_fault(reading):
    assert reading.plant is None
    assert len(reading.faults) == 1, [str(fault) for fault in reading.faults]
    assert reading.faults[0].cure
    return reading.faults[0]


def repacked(content, change):
    """The same zip file, with `change(name, bytes) -> (name, bytes)` applied to each part."""
    file = io.BytesIO()
    with ZipFile(io.BytesIO(content)) as source, ZipFile(file, "w", ZIP_DEFLATED) as target:
        for name in source.namelist():
            target.writestr(*change(name, source.read(name)))
    return file.getvalue()


def with_xml(content, part, old, new):
    def change(name, data):
        if name.endswith(part):
            assert old in data
            data = data.replace(old, new)
        return name, data

    return repacked(content, change)
