from io import BytesIO
from zipfile import ZipFile

import pytest
from openpyxl import load_workbook

from capacity_model.plan import Reason, Result
from capacity_model.reports.documents.plan_workbook import write_workbook
from capacity_model.tables.read import inspect_workbook
from tests.planned import (
    AWKWARD_NAMES,
    awkward_names,
    checked_plan,
    no_orders_one_period,
    solved,
    workshop,
)
from tests.plants import job, plant_of


def written(plant, result=None):
    write_workbook(file := BytesIO(), plant, result)
    return file


def rows_by_first_cell(sheet):
    return {row[0]: row[1:] for row in sheet.iter_rows(values_only=True)}


@pytest.mark.parametrize("example", [workshop, awkward_names, no_orders_one_period])
def test_a_download_reads_back_as_the_same_plant_with_no_notice(example):
    plant, result = example()

    reading = inspect_workbook(written(plant, result).getvalue())

    assert (reading.faults, reading.notices) == ((), ())
    assert reading.plant == inspect_workbook(written(plant).getvalue()).plant
    assert reading.plant.orders == plant.orders


def test_results_come_first_and_then_the_inputs():
    plant, result = workshop()
    inputs = load_workbook(written(plant)).sheetnames

    assert inputs[0] == "Settings"
    assert load_workbook(written(plant, result)).sheetnames == [
        *(
            "Summary",
            "Actions",
            "Work lists",
            "Finishes",
            "Costs",
            "Capacity",
            "Workforce",
            "Schedule",
        ),
        *("Subcontracting", "Proposals", "Chart data", *inputs),
    ]


def test_the_summary_holds_the_totals_the_actions_and_charts():
    file = written(*workshop())
    book = load_workbook(file)
    summary = rows_by_first_cell(book["Summary"])

    assert book["Summary"].page_setup.orientation == "portrait"
    assert summary["Total cost"][0] == 13_090
    assert "No plan can be more than 50 cheaper." in summary
    assert "Proven lower bound" not in summary
    assert summary["Profit"][0] == 18_000 - 13_090
    assert summary["Period 4"] == ("Let go", "Welding", "2 people, from 3 to 1", 600)
    assert [row[-1] for row in book["Costs"].values if row[0] == "Total"] == [13_090, 13_090]
    assert sum(name.startswith("xl/charts/chart") for name in ZipFile(file).namelist()) == 3


def test_result_sheets_have_frozen_headers_and_number_formats():
    book = load_workbook(written(*workshop()))
    headers, _, period_2, *_ = book["Capacity"].rows
    cells = {header.value: cell for header, cell in zip(headers, period_2, strict=True)}

    assert (book["Capacity"].freeze_panes, book["Schedule"].freeze_panes) == ("A2", "E2")
    assert (cells["Load"].value, cells["Load"].number_format) == (220, "#,##0")
    assert (cells["Utilisation"].value, cells["Utilisation"].number_format) == (1.1, "0.0%")


def test_names_stay_text():
    book = load_workbook(written(*awkward_names()))

    assert [cell.value for cell in book["Schedule"]["A"][1:]] == AWKWARD_NAMES
    assert not [cell for sheet in book for row in sheet for cell in row if cell.data_type == "f"]


def test_an_impossible_plant_says_why():
    result = Result(status="infeasible", seconds=1, reasons=(Reason(message="20 h short."),))

    book = load_workbook(written(workshop()[0], result))

    assert "20 h short." in rows_by_first_cell(book["Summary"])
    assert "Costs" not in book


def test_a_download_is_ready_to_print():
    plant = plant_of(job("Tank", 150, 1, 3), periods=120)
    plan = checked_plan(plant, [("Tank", "Welding", [100, 50])])

    book = load_workbook(written(plant, solved(plan)))

    assert book["Chart data"].sheet_state == "hidden"
    assert {int(sheet.page_setup.paperSize) for sheet in book} == {9}  # A4
    # At half size, an upright page holds 100 rows.
    people = book["Workforce"].page_setup
    assert (people.orientation, people.fitToHeight) == ("portrait", 2)
    assert rows_by_first_cell(book["Summary"])["Tank"][:3] == ("3", "2", "On time")
