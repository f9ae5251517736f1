"""Each fault names its cell and its cause, and nothing that follows from it is reported too."""

import pickle
from datetime import date

import pytest

from capacity_model.tables.faults import WorkbookError
from capacity_model.tables.read import inspect_workbook, read_workbook
from tests.tables.books import CLEAN, book_of, only, plant_in, reading_of, saved, the_fault

# What is typed, where the fault is, and what it must say.
FAULTS = [
    ({"Products!E2": "1,234"}, "Products!E2", "1234 or 1.234"),
    ({"Products!E2": "1,234", "Products!E3": "13,75", "Products!D2": "1.5"}, "Products!E2", "or"),
    ({"Orders!E2": "03/04/2027"}, "Orders!E2", "3 April 2027 or 4 March 2027"),
    ({"Work centres!F2": 50}, "Work centres!F2", "50% or 5,000%"),
    ({"Activities!E1": "Min intensity %", "Activities!E2": 1}, "Activities!E1", "1% or 100%"),
    ({"Products!D2": "#REF!"}, "Products!D2", "error #REF!"),
    ({"Committed workload!B1": "#REF!"}, "Committed workload!B1", "error #REF!"),
    ({"Orders!G3": "=2*20000"}, "Orders!G3", "never been calculated"),
    ({"Products!D2": "about 120"}, "Products!D2", "not a number"),
    ({"Products!D2": "1,23,4"}, "Products!D2", "not a number"),
    ({"Products!D2": "NaN"}, "Products!D2", "not a number"),
    ({"Work centres!D2": "inf"}, "Work centres!D2", "not a number"),
    ({"Work centres!D2": "1e999"}, "Work centres!D2", "not a number"),
    ({"Work centres!D2": "-"}, "Work centres!D2", "leave it blank (no limit)"),
    ({"Products!D2": True}, "Products!D2", "not a number"),
    ({"Products!D2": date(2027, 5, 1)}, "Products!D2", "is the date 1 May 2027"),
    ({"Products!D2": -1}, "Products!D2", "0 or more"),
    ({"Work centres!E2": "(500)"}, "Work centres!E2", "-500"),
    ({"Products!D2": 1e15}, "Products!D2", "limit"),
    ({"Settings!B4": 2.5}, "Settings!B4", "whole number"),
    ({"Work centres!B2": None}, "Work centres!B2", "Employees is blank"),
    ({"Work centres!E1": "Salary (k€)"}, "Work centres!E1", "unit"),
    ({"Work centres!C1": "Regular hours (per week)"}, "Work centres!C1", "employee and month"),
    ({"Products!D1": "Cutting (min)"}, "Products!D1", "read as hours"),
    ({"Orders!F2": "maybe"}, "Orders!F2", "yes, no or auto"),
    ({"Order parts!D2": "yes"}, "Order parts!D2", "allowed, never or always"),
    ({"Orders!A3": "x" * 201}, "Orders!A3", "longer than 200"),
    ({"Settings!B2": 1e9}, "Settings!B2", "limit of 520"),
    ({"Settings!B2": 0}, "Settings!B2", "1 or more"),
    ({"Settings!A2": "Peroids"}, "Settings!A2", '"Periods"'),
    ({"Settings!A6": "Gama"}, "Settings!A6", '"Gamma"'),
    ({"Settings!A7": "FC", "Settings!B7": 1}, "Settings!A7", "also set in A4"),
    ({"Orders!E1": "Dedline"}, "Orders!E1", '"Deadline"'),
    ({"Orders!E1": "Customer"}, "Orders!H1", "no Deadline column"),
    ({"Orders!F1": "Inclde"}, "Orders!F1", '"Include"'),
    ({"Work centres!E1": "Salary per month"}, "Work centres!E1", '"Salary"'),
    ({"Orders!H1": "price"}, "Orders!H1", "two Price columns"),
    ({"Products!D1": "Cuting"}, "Products!D1", 'Did you mean "Cutting"'),
    ({"Products!C1": "Subcontract prize"}, "Products!C1", '"Subcontract price"'),
    ({"Products!F1": "Painting", "Products!F2": 5}, "Products!F1", "not a work centre"),
    ({"Products!F2": 5}, "Products!F1", "no header"),
    ({"Products!F1": "CUTTING", "Products!F2": 5}, "Products!F1", "another column, at D1"),
    ({"Committed workload!C1": "Later"}, "Committed workload!C1", "not a period"),
    ({"Committed workload!C1": "Month 2"}, "Committed workload!C1", "not a period"),
    ({"Committed workload!C1": 9}, "Committed workload!C3", "Set Periods to 9"),
    ({"Calendar!B2": "Dec 2026"}, "Calendar!B2", "before period 1"),
    ({"Committed workload!A2": "Cuting"}, "Committed workload!A2", 'Did you mean "Cutting"'),
    ({"Orders!A3": "a1"}, "Orders!A3", "also in A2"),
    ({"Products!B2": "legs"}, "Products!B3", "twice"),
    ({"Orders!B3": "Tnak"}, "Orders!B3", 'Did you mean "Tank"'),
    ({"Activities!A2": "Repiar"}, "Activities!A2", 'Did you mean "Repair"'),
    ({"Order parts!B2": "Leg", "Order parts!D2": None}, "Order parts!B2", 'Did you mean "Legs"'),
    ({"Order parts!E1": "Cadence", "Order parts!E2": "Fast"}, "Order parts!E2", "no cadence"),
    ({"Orders!E2": 8}, "Orders!E2", "Set Periods to 8"),
    ({"Orders!E2": 2.5}, "Orders!E2", "whole period"),
    ({"Orders!E2": "Q1 2027"}, "Orders!E2", "spans several periods"),
    ({"Orders!D2": date(1900, 1, 3)}, "Orders!D2", "year 1900"),
    ({"Orders!E3": 1}, "Orders!E3", "before the release"),
    ({"Orders!A3": "Total Energies", "Orders!E3": None}, "Orders!E3", "Deadline is blank"),
    ({"Orders!E2": date(2027, 3, 1), "Settings!B3": None}, "Orders!E2", "no First period"),
    ({"Orders!F2": "auto"}, "Orders!G2", "no Price"),
    ({"Order parts!C2": 4}, "Order parts!C2", "no period to be made in"),
    ({"Products!C3": None}, "Order parts!D2", "no Subcontract price"),
    ({"Activities!D2": None}, "Activities!D2", "Hours is blank"),
    ({"Activities!E2": 0.6}, "Activities!E2", "above Max intensity (0.5)"),
    ({"Work centres!F3": 0}, "Work centres!F3", "no work can be done"),
    ({"Calendar!C1": "Min employees", "Calendar!C2": 4, "Calendar!D1": "Max employees"},
     "Calendar!C2", "Min employees (4) is above Max employees (3)"),
    ({"Cadence!B3": 0.5}, "Cadence!B3", "falls from 0.6 to 0.5"),
    ({"Cadence!C2": None}, "Cadence!C2", "blank here"),
    ({"Calendar!B2": 7}, "Calendar!B2", "past the horizon"),
    ({"Work centres!A4": "Part", "Work centres!B4": 1, "Work centres!C4": 1},
     "Work centres!A4", "another name"),
]  # fmt: skip


@pytest.mark.parametrize(("cells", "place", "words"), FAULTS, ids=lambda value: str(value)[:50])
def test_a_fault_names_its_cell_and_cause(cells, place, words):
    fault = the_fault(reading_of(cells))
    assert f"{fault.sheet}!{fault.cell}" == place
    assert words in str(fault)


CONTAINING = {"Settings!A7": "Dates inside a period", "Settings!B7": "containing"}
NOTICES = [
    ({"Orders!E2": date(2027, 3, 10), **CONTAINING}, "Orders!E2", "until 31 March 2027"),
    ({"Orders!H1": "Colour", "Orders!H2": "Red"}, "Orders!H1", "ignored"),
    ({"Orders!B3": None}, "Orders!B3", "has no work"),
    ({"Calendar!B2": 3}, "Calendar!D2", "Employees has no effect after"),
    ({"Settings!B4": 0, "Calendar!D2": None}, "Settings!B6", "Gamma has no effect"),
    ({"Activities!A3": "A1", "Activities!B3": "Shel", "Activities!C3": "Cutting",
      "Activities!D3": 5}, "Activities!B3", 'Did you mean "Shell"'),
]  # fmt: skip


@pytest.mark.parametrize(("cells", "place", "words"), NOTICES, ids=lambda value: str(value)[:50])
def test_a_notice_names_its_cell_and_keeps_the_plant(cells, place, words):
    reading = reading_of(cells)
    (notice,) = reading.notices
    assert reading.plant is not None
    assert f"{notice.sheet}!{notice.cell}" == place
    assert words in str(notice)


def test_every_fault_is_raised_at_once():
    cells = {"Settings!B6": "x", "Products!D2": -1, "Orders!B3": "Tnak", "Cadence!B3": 0.5}
    with pytest.raises(WorkbookError) as raised:
        read_workbook(saved(book_of(cells)))
    assert {f"{fault.sheet}!{fault.cell}" for fault in raised.value.faults} == cells.keys()
    assert len(str(raised.value).splitlines()) == 4
    assert pickle.loads(pickle.dumps(raised.value)).faults == raised.value.faults


def test_a_misspelt_sheet_is_a_fault_because_ignoring_it_changes_the_plan():
    fault = the_fault(reading_of(sheets={"Calendar": None, "Calender": CLEAN["Calendar"]}))
    assert (fault.sheet, '"Calendar"' in fault.cure) == ("Calender", True)


def test_a_missing_sheet_is_one_fault():
    assert the_fault(reading_of(sheets={"Work centres": None})).sheet == "Work centres"


def test_a_later_format_is_refused_by_name():
    cells = {"Settings!A7": "Format version", "Settings!B7": 4, "Orders!E1": "Dedline"}
    assert "Format version 4" in the_fault(reading_of(cells)).problem


def test_a_figure_merged_across_periods_is_not_guessed():
    book = book_of()
    book["Committed workload"].merge_cells("B2:C2")
    assert the_fault(inspect_workbook(saved(book))).cell == "C2"


def test_a_plant_needs_one_work_centre_and_no_orders():
    headers, cutting, _ = CLEAN["Work centres"]
    settings = {"Settings": CLEAN["Settings"]}
    assert plant_in(only(**settings, **{"Work centres": [headers, cutting]})).orders == ()
    empty = inspect_workbook(saved(only(**settings, **{"Work centres": [headers]})))
    assert the_fault(empty).problem == "There is no work centre."


def test_overloads_and_short_windows_are_left_to_the_solver():
    # Max intensity 0.5 needs two periods, and Cutting has 300 h a period.
    plant = plant_in(book_of({"Orders!E4": 2, "Committed workload!B2": 9000}))
    assert plant.orders[2].release == plant.orders[2].deadline


def test_a_fault_is_one_line_and_harmless_on_a_terminal():
    fault = the_fault(reading_of({"Products!D2": "a\nb_x001B_[31m\u202e" + "c" * 500}))
    assert str(fault).isprintable()
    assert len(str(fault)) < 200
