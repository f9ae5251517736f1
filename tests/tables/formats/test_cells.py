"""A cell means the same in every kind of file, to the workbook's reader and to an import."""

from datetime import date

import pytest
from babel.dates import format_date

from capacity_model.plant.capacity import capacities_of
from capacity_model.plant.demand import hours_by_centre
from capacity_model.tables.cells import sheet
from capacity_model.tables.cells.dates import date_readings
from capacity_model.tables.importing.export import open_export
from capacity_model.tables.importing.guessing import guess_mapping
from capacity_model.tables.importing.preview import preview_import
from capacity_model.tables.read import inspect_workbook
from tests.plants import centre, job, plant_of
from tests.tables.books import the_fault
from tests.tables.formats.spreadsheets import ERROR, WORKBOOKS, Shown, csv

PLANT = plant_of(job("A", 80), periods=6, settings={"first_period": date(2027, 1, 1)})
WORK = ["Order", "Part", "Work centre", "Hours"]
in_every_workbook = pytest.mark.parametrize("saved", WORKBOOKS)
in_every_file = pytest.mark.parametrize("saved", [*WORKBOOKS, csv])


def uploaded(saved, name, rows, plant=PLANT, **options):
    return inspect_workbook(saved(name, rows, **options), file_name=f"{name}.any", base=plant)


def imported(content):
    export = open_export(content, "export")
    return preview_import(PLANT, export, guess_mapping(export, PLANT)).reading


def duration(hours, code, iso):
    return Shown(hours / 24, code, f'office:value-type="time" office:time-value="{iso}"')


@in_every_workbook
@pytest.mark.parametrize(
    ("cell", "hours"),
    [
        (duration(1.5, "[mm]", "PT01H30M00S"), 1.5),
        (duration(1.5, "[ss]", "PT5400S"), 1.5),
        (duration(36, "[h]:mm", "PT36H00M00S"), 36),
        (duration(36, "[hh]:mm:ss", "P1DT12H"), 36),
        (duration(7.25, "h:mm", "PT07H15M00S"), 7.25),
    ],
)
def test_a_duration_is_its_hours(saved, cell, hours):
    rows = [WORK, ["A", "Body", "Welding", cell]]
    for reading in uploaded(saved, "Activities", rows), imported(saved("Jobs", rows)):
        assert hours_by_centre(reading.plant) == {"Welding": hours}


@in_every_file
def test_100_percent_alone_under_a_header_in_percent_is_done(saved):
    whole = (
        "100%"
        if saved is csv
        else Shown(1.0, "0%", 'office:value-type="percentage" office:value="1"')
    )
    rows = [
        [*WORK, "% complete"],
        ["A", "Body", "Welding", 80, whole],
        ["A", "Lid", "Welding", 5, None],
    ]
    for reading in uploaded(saved, "Activities", rows), imported(saved("Jobs", rows)):
        assert hours_by_centre(reading.plant) == {"Welding": 5}


@in_every_file
def test_an_error_under_max_hours_is_a_fault(saved):
    rows = [["Work centre", "Employees", "Regular hours", "Max hours"], ["Welding", 1, 100, ERROR]]
    fault = the_fault(uploaded(saved, "Work centres", rows))
    assert fault.cell == "D2" and "error" in fault.problem


@in_every_workbook
@pytest.mark.parametrize("from_1904", [False, True])
@pytest.mark.parametrize("formatted", [False, True])
def test_a_date_counts_from_its_workbook_s_first_day(saved, from_1904, formatted):
    serial = 46477 - 1462 * from_1904  # 31 March 2027
    as_date = Shown(serial, "dd/mm/yyyy", 'office:value-type="date" office:date-value="2027-03-31"')
    due = as_date if formatted else serial
    orders = [["Order", "Release", "Deadline"], ["A", 1, due]]
    jobs = [[*WORK, "Due date"], ["A", "Body", "Welding", 80, due]]
    for reading in (
        uploaded(saved, "Orders", orders, from_1904=from_1904),
        imported(saved("Jobs", jobs, from_1904=from_1904)),
    ):
        assert reading.plant.orders[0].deadline_date == date(2027, 3, 31)


@in_every_file
@pytest.mark.parametrize(
    ("text", "month"), [("15 Μαΐου 2027", 5), ("15 KASIM 2027", 11), ("15 d’abril de 2027", 4)]
)
def test_a_date_in_another_language(saved, text, month):
    rows = [["Order", "Release", "Deadline"], ["A", 1, text]]
    plant = uploaded(saved, "Orders", rows, PLANT.with_settings(periods=12)).plant
    assert plant.orders[0].deadline_date == date(2027, month, 15)


@pytest.mark.parametrize(
    "language",
    [
        "de",
        "fr",
        "es",
        "pt",
        "it",
        "nl",
        "ca",
        "sv",
        "da",
        "nb",
        "fi",
        "pl",
        "cs",
        "sk",
        "hu",
        "ro",
        "el",
        "tr",
        "ru",
        "uk",
    ],
)
def test_each_month_as_a_language_writes_it(language):
    for day in (date(2027, month, 15) for month in range(1, 13)):
        text = " ".join(format_date(day, "long", language).split())
        for typed in text, text.upper():
            assert set(date_readings(typed).values()) == {day}, typed


@in_every_workbook
def test_a_merged_cell_holds_for_its_lower_rows(saved):
    rows = [WORK, ["A", "Body", "Welding", 80], [None, "Lid", "Welding", 5.5]]
    reading = uploaded(saved, "Activities", rows, merged=True)
    assert hours_by_centre(reading.plant) == {"Welding": 85.5}
    assert "Hidden or filtered rows count like any other: 3" in str(reading.warnings)


@in_every_file
def test_a_saturday_off_shortens_a_week_of_six_days(saved):
    week = {"first_period": date(2027, 1, 4), "period_length": "week", "working_days": "Mon-Sat"}
    plant = plant_of(job("A", 48), periods=1, centres=[centre(regular_hours=48)], settings=week)
    plant = uploaded(saved, "Holidays", [["From"], ["2027-01-09"]], plant).plant
    assert capacities_of(plant)["Welding", 1].regular_hours == pytest.approx(40)


@in_every_file
@pytest.mark.parametrize(("count", "fits"), [(9, True), (11, False)])
def test_only_the_columns_in_use_count_towards_the_limit(saved, monkeypatch, count, fits):
    monkeypatch.setattr(sheet, "MOST_CELLS", 40)  # ten rows of four
    notes = [f"Note {letter}" for letter in "abcdefghijklmnop"]
    rows = [[*WORK, *notes], *(["A", f"P{n}", "Welding", 1, *["text"] * 16] for n in range(count))]
    reading = imported(saved("Jobs", rows))
    assert ("in the columns that are used" in str(reading.faults)) != fits
    assert not fits or hours_by_centre(reading.plant) == {"Welding": count}


def test_an_export_of_50_000_rows_and_20_columns_opens():
    headers = ",".join([*WORK, *(f"Note {n}" for n in range(16))]).encode()
    export = open_export(headers + (b"\nA,Body,Welding,1" + b",x" * 16) * 50_000, "export")
    assert (len(export.rows), len(export.columns)) == (50_000, 20)
