"""A messy workbook gives the same plant as a clean one."""

import unicodedata
from datetime import date, datetime, timedelta

import pytest
from openpyxl.utils.datetime import MAC_EPOCH

from capacity_model.tables.read import inspect_workbook
from tests.tables.books import CLEAN, PLANT, WELDING, book_of, plant_in, reading_of, saved


def test_the_clean_workbook_is_the_plant_and_has_no_notices():
    reading = reading_of()
    assert (reading.plant, reading.notices, reading.replaced) == (PLANT, (), ())


SAME = {
    "decimal comma": {"Products!E3": "13,75"},
    "decimal comma settles a thousands point": {"Products!E3": "13,75", "Products!E2": "1.234"},
    "decimal point settles a thousands comma": {"Products!E3": "13.75", "Products!E2": "1,234"},
    "spaces and apostrophes": {"Products!E2": "1\u202f234", "Orders!G3": "40'000"},
    "currency": {"Work centres!E2": "$4,950", "Work centres!E3": "R$ 5.100,50"},
    "currency code": {"Products!C3": "6 000 EUR"},
    "hours with a unit": {"Products!D2": "120 h"},
    "hours and minutes as text": {"Products!E3": "13:45"},
    "hours as a duration": {"Work centres!C2": timedelta(hours=150)},
    "percentages": {"Work centres!F2": "50%", "Activities!E2": "10 %"},
    "percent in the header": {"Work centres!F1": "Max intensity (%)", "Work centres!F2": 50},
    "percent in the header of fractions": {"Work centres!F1": "Max intensity (%)"},
    "cadence up to 100": {"Cadence!B2": 60, "Cadence!C2": 20, "Cadence!B3": 100, "Cadence!C3": 100},
    "a share is never a thousand": {"Cadence!B3": "1.000"},
    "a dash for no hours": {"Products!D3": "-", "Committed workload!C2": "–"},
    "no limit in words": {"Work centres!D2": "unlimited"},
    "booleans": {"Orders!F2": True, "Orders!F3": False},
    "letters": {"Orders!F2": "Y", "Orders!F3": "n"},
    "digits": {"Orders!F2": 1, "Orders!F3": 0},
    "a cross": {"Orders!F2": "x"},
    "blank-looking text": {"Orders!G2": "\xa0 "},
    "numbered headers": {"Committed workload!B1": "P1", "Committed workload!C1": "Period 2"},
    "month headers": {"Committed workload!B1": "Jan 2027", "Committed workload!C1": "Feb-27"},
    "date headers": {"Committed workload!C1": date(2027, 2, 1)},
    "the thesis's words": {
        "Orders!A1": "Project", "Orders!D1": "Release date", "Orders!E1": "Due date",
        "Settings!A4": "FC", "Settings!A5": "ME", "Settings!A6": "Γ",
    },
    "spellings of headers": {
        "Work centres!A1": " WORK_CENTER", "Work centres!C1": "Regular\nhours (h/month)",
        "Work centres!D1": "Maximum\xa0hours [h]", "Products!D1": "cutting (h)",
    },
    "spellings of names": {
        "Activities!A2": " REPAIR\u200b", "Order parts!B2": "legs", "Orders!B2": "tank ",
        "Products!E1": unicodedata.normalize("NFD", WELDING), "Committed workload!A3": "soldagem_É",
    },
    "a column under its own name beats an alias": {"Orders!H1": "Project", "Orders!H2": "Dairy"},
    "notes beside the table": {"Products!H1": "Ask Sales", "Products!H3": "x", "Orders!J9": "tbc"},
    "ignored figures": {"Products!F1": "# Weight", "Products!F2": 12},
    "a footnote": {"Orders!A7": "Updated weekly"},
    "a footnote under hours": {"Committed workload!A4": "Source: the ERP system"},
    "a total column": {"Products!F1": "Total hours", "Products!F2": "=D2+E2"},
    "a total column of periods": {"Committed workload!D1": "Total", "Committed workload!D2": 100},
    "a total of orders": {"Orders!A5": "Total", "Orders!G5": "=SUM(G2:G4)"},
    "a total of every column": {"Orders!A5": "TOTAL", "Orders!D5": 5, "Orders!E5": 12},
    "a total beside its figure": {"Orders!F5": "Total:", "Orders!G5": 40000},
    "a total of centres": {"Work centres!A4": "Total", "Work centres!B4": 7},
    "a subtotal of parts": {"Products!A4": "Tank", "Products!B4": "Subtotal", "Products!D4": 120},
    "a product's total": {"Products!A4": "Tank total", "Products!D4": 120},
    "a total in German": {"Orders!A5": "Summe Aufträge", "Orders!G5": 40000},
    "a database's blanks": {"Orders!G2": "NULL", "Work centres!D2": "null"},
    "a rule of dashes": {"Orders!A5": "-----", "Orders!B5": "-----", "Orders!E5": "--"},
    "a total of hours": {"Committed workload!A4": "Grand Total", "Committed workload!B4": 400},
    "an empty period past the horizon": {"Committed workload!D1": 9, "Committed workload!D2": 0},
    "a far-flung note": {"Orders!XFD1048576": "end"},
}  # fmt: skip


@pytest.mark.parametrize("cells", SAME.values(), ids=SAME)
def test_another_way_to_type_it(cells):
    assert plant_in(book_of(cells)) == PLANT


DATES = {
    "real dates": {"Orders!E2": date(2027, 3, 31), "Orders!E3": datetime(2027, 4, 3, 17)},
    "day first": {"Orders!E2": "31/03/2027", "Orders!E3": "03/04/2027"},
    "month first": {"Orders!E2": "3/31/27", "Orders!E3": "04/03/2027"},
    "in words": {"Orders!E2": "31st March 2027", "Orders!E3": "Apr 3, 2027"},
    "ISO": {
        "Settings!B3": "2027-01-01",
        "Orders!E2": "2027-03-31",
        "Orders!E3": "2027-04-03T08:00Z",
    },
    "without a format": {"Orders!E2": 46477, "Orders!E3": 46480},  # 1 Jan is 46388; + 31 + 28 + 30
}
DUE_IN_MARCH = PLANT.with_order("A1", deadline_date=date(2027, 3, 31))


@pytest.mark.parametrize("cells", DATES.values(), ids=DATES)
def test_another_way_to_type_a_date(cells):
    assert plant_in(book_of(cells)) == DUE_IN_MARCH.with_order("A2", deadline=date(2027, 4, 3))


def test_an_idle_work_centre_with_a_long_name_is_no_footnote():
    name = "Bay 2: paint and final inspection"
    cells = {"Work centres!A4": name, "Work centres!B4": 1, "Work centres!C4": 150}
    reading = reading_of(cells | {"Committed workload!A4": name, "Committed workload!A6": "Draft"})
    assert [notice.cell for notice in reading.notices] == ["A6"]


def test_an_order_with_a_product_and_no_dates_is_no_total():
    reading = reading_of({"Orders!A3": "Tank for Total Oil", "Orders!D3": None, "Orders!E3": None})
    assert [fault.cell for fault in reading.faults] == ["D3", "E3"]


def test_titles_margins_and_blank_rows_on_every_sheet():
    sheets = {
        name: [[name], ["Issued", date(2026, 12, 1)], []]
        + [line for row in rows for line in ([None, row[0], None, *row[1:]], [])]
        for name, rows in CLEAN.items()
    }
    assert plant_in(book_of(sheets=sheets)) == PLANT


def test_sheets_in_another_spelling_and_among_others():
    book = book_of(sheets={"Orders (2)": [["Order"]], "Notes": [[1]], "# Old": [[1]], "Costs": []})
    book["Work centres"].title = "work_centers "
    book["Committed workload"].title = "COMMITTED\xa0WORKLOAD"
    reading = inspect_workbook(saved(book))
    assert reading.plant == PLANT
    (notice,) = reading.notices
    assert str(notice).endswith("ignored. There are 2 like this: Orders (2) and Notes.")


def test_cells_merged_down_a_column():
    book = book_of()
    book["Products"].merge_cells("A2:A3")
    book["Orders"].merge_cells("C2:C3")  # were A2's Status blank, it would be a Proposal
    assert plant_in(book) == PLANT


def test_headers_merged_over_two_rows():
    headers, *rows = CLEAN["Products"]
    above = [*headers[:3], "Hours"]
    book = book_of(sheets={"Products": [above, [None, None, None, *headers[3:]], *rows]})
    for cells in ("A1:A2", "B1:B2", "C1:C2", "D1:E1"):
        book["Products"].merge_cells(cells)
    assert plant_in(book) == PLANT


def test_headers_repeated_for_printing():
    headers, first, *rest = CLEAN["Orders"]
    assert plant_in(book_of(sheets={"Orders": [headers, first, headers, *rest]})) == PLANT


def test_the_long_form_of_committed_workload():
    rows = [[WELDING, "Feb 2027", 50], ["Cutting", 1, 100], [WELDING, 1, 300]]
    sheets = {"Committed workload": [["Work centre", "Period", "Hours"], *rows]}
    assert plant_in(book_of(sheets=sheets)) == PLANT


def test_the_1904_date_system():
    book = book_of({"Orders!E2": date(2027, 3, 31)})
    book.epoch = MAC_EPOCH
    assert plant_in(book) == DUE_IN_MARCH


def test_hidden_rows_and_sheets_count_with_a_notice():
    book = book_of()
    book["Orders"].row_dimensions[3].hidden = True
    book["Calendar"].sheet_state = "hidden"
    reading = inspect_workbook(saved(book))
    assert reading.plant == PLANT
    assert {n.sheet for n in reading.notices if "hidden" in n.problem.lower()} == {
        "Orders",
        "Calendar",
    }


@pytest.mark.parametrize(
    ("typed", "name"),
    [("NA", "NA"), ("None", "None"), ("007", "007"), (2024, "2024"), ("#12", "#12"),
     ("Total", "Total"), ("Total Energies", "Total Energies")],
)  # fmt: skip
def test_awkward_names_stay_names(typed, name):
    plant = plant_in(book_of({"Orders!A4": typed, "Activities!A2": name}))
    assert (plant.orders[2].name, plant.activities[0].order) == (name, name)


def test_a_number_padded_by_its_format_is_the_name_that_shows():
    book = book_of({"Orders!A3": 7})
    book["Orders"]["A3"].number_format = "000"
    assert plant_in(book).orders[1].name == "007"


def test_a_percent_format_beats_percent_in_the_header():
    book = book_of({"Work centres!F1": "Max intensity (%)", "Work centres!F3": 80})
    book["Work centres"]["F2"].number_format = "0%"
    assert [centre.max_intensity for centre in plant_in(book).work_centres] == [0.5, 0.8]


@pytest.mark.parametrize(("typed", "read"), [(None, None), (1e12, 1e12), (0, 0)])
def test_max_hours_blank_huge_or_zero(typed, read):
    assert plant_in(book_of({"Work centres!D3": typed})).work_centres[1].max_hours == read


def test_two_dates_settle_day_first():
    plant = plant_in(book_of({"Orders!E2": "03/04/2027", "Orders!E3": "25/04/2027"}))
    assert [order.deadline for order in plant.orders[:2]] == [3, 4]  # the nearest ends


def test_weeks_and_quarters_hold_their_dates():
    def deadline(length, typed):
        cells = {"Settings!A7": "Period length", "Settings!B7": length, "Orders!E4": typed}
        return plant_in(book_of(cells)).orders[2].deadline

    assert deadline("Weekly", date(2027, 1, 20)) == 3  # weeks start on 1, 8 and 15 January
    assert deadline("quarter", "Q1 2028") == 5
