"""The writer, the template, the samples and the reference page."""

import io
import subprocess
import sys
from dataclasses import MISSING, fields
from math import inf

import pytest
from openpyxl import Workbook, load_workbook

from capacity_model.locations import CASE_STUDY, PACKAGE, SMALL_PLANT, SMALL_SHOP
from capacity_model.plant.demand import parts_of
from capacity_model.tables import schema
from capacity_model.tables.plant_sheets import table_of
from capacity_model.tables.read import inspect_workbook, read_workbook
from capacity_model.tables.writing.manual import updated
from capacity_model.tables.writing.template import EXAMPLE, write_template
from capacity_model.tables.writing.write import put
from tests.tables.books import saved


def template():
    file = io.BytesIO()
    write_template(file)
    return load_workbook(file)


@pytest.mark.parametrize(
    ("value", "stored", "kind"),
    [("=1+1", "=1+1", "s"), ("#N/A", "#N/A", "s"), ("a\x00\ufffeb", "ab", "s"),
     (0.1 + 0.2, 0.30000000000000004, "n"), (inf, None, "n")],
)  # fmt: skip
def test_text_stays_text_and_numbers_keep_every_digit(value, stored, kind):
    book = Workbook()
    put(book.active["A1"], value)
    cell = load_workbook(io.BytesIO(saved(book))).active["A1"]
    assert (cell.value, cell.data_type) == (stored, kind)


def test_the_template_filled_in_uploads_cleanly():
    book = template()
    for sheet in schema.SHEETS:
        headers, rows = table_of(EXAMPLE, sheet.name, all_columns=True)
        page = book[sheet.name]
        for column, header in enumerate(headers, 1):
            if page.cell(1, column).value is None:
                page.cell(1, column, header)
            for number, row in enumerate(rows, 2):
                page.cell(number, column, row[column - 1])
    reading = inspect_workbook(saved(book))
    assert (reading.plant, reading.notices) == (EXAMPLE, ())


def test_the_empty_template_asks_only_for_a_work_centre():
    reading = inspect_workbook(saved(template()))
    assert [fault.sheet for fault in (*reading.faults, *reading.notices)] == ["Work centres"]


def test_the_template_has_every_column_and_rounds_dates_to_the_nearest():
    book = template()
    settings = {name: value for name, value, _ in book["Settings"].values}
    assert (settings["Dates inside a period"], settings["Format version"]) == ("nearest", 3)
    assert next(book["Orders"].values)[-5:-1] == ("Done", "Win chance", "Customer", "Locked")
    assert next(book["Holidays"].values) == ("From", "To", "Work centre")


def test_the_template_has_help_and_drop_downs():
    rules = {str(rule.sqref): rule for rule in template()["Orders"].data_validations.dataValidation}
    assert "last period" in rules["E1"].prompt
    assert rules["F2:F500"].formula1 == '"yes,no,auto"'
    assert "Products" in rules["B2:B500"].formula1


@pytest.mark.parametrize("sheet", schema.SHEETS, ids=lambda sheet: sheet.name)
def test_the_schema_has_the_plant_s_fields_and_defaults(sheet):
    columns = schema.SETTING_ROWS[1:] if sheet is schema.SETTINGS else sheet.columns
    if sheet.across == "period":
        columns = schema.COMMITTED_WORKLOAD_LONG.columns
    plain = [field for field in fields(sheet.row_type) if field.default_factory is MISSING]
    defaults = {f.name: None if f.default is MISSING else f.default for f in plain}
    for in_another_column in ("shares", "release_date", "deadline_date"):
        defaults.pop(in_another_column, None)
    if sheet is schema.SETTINGS:
        defaults["dates_inside_a_period"] = None  # it depends on the Format version
    assert {column.field: column.default for column in columns} == defaults


def test_the_reference_page_is_current():
    page = (PACKAGE.parent / "docs" / "workbook.md").read_text(encoding="utf-8")
    assert page == updated(page), (
        "run: python -m capacity_model.tables.writing.manual docs/workbook.md"
    )


@pytest.mark.parametrize("sample", [CASE_STUDY, SMALL_PLANT, SMALL_SHOP])
def test_a_sample_has_no_fault_or_notice(sample):
    reading = inspect_workbook(sample)
    assert (reading.faults, reading.notices) == ((), ())


def test_the_case_study_has_the_thesis_s_size():
    plant = read_workbook(CASE_STUDY)
    parts = parts_of(plant)
    assert len({part.order for part in parts}) == 25
    assert sum(len(part.activities) for part in parts) == 250
    assert sum(centre.employees for centre in plant.work_centres) == 284
    assert all(order.price for order in plant.orders if order.status == "Proposal")


def test_reading_imports_no_heavy_library():
    program = (
        "import sys, capacity_model; capacity_model.read_workbook(sys.argv[1]); "
        "print(*{'numpy', 'openpyxl', 'pandas', 'pyomo', 'streamlit'} & sys.modules.keys())"
    )
    command = [sys.executable, "-c", program, str(SMALL_PLANT)]
    assert subprocess.check_output(command, cwd=PACKAGE.parent).strip() == b""
