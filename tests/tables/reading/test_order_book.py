"""Reading a real order book: late, half done and in sequence."""

import io
from datetime import date

import pytest
from openpyxl import load_workbook

from capacity_model.plant.capacity import capacities_of
from capacity_model.plant.demand import overdue_orders, parts_of
from capacity_model.tables.plant_sheets import table_of
from capacity_model.tables.read import inspect_workbook, read_workbook
from capacity_model.tables.writing.write import write_plant
from tests.tables.books import CLEAN, PLANT, book_of, plant_in, reading_of, saved, the_fault

# One welder with 100 hours a month, and one tank to make by February.
SHOP = {
    "Settings": [["Setting", "Value"], ["Periods", 4], ["First period", date(2027, 1, 1)]],
    "Work centres": [["Work centre", "Employees", "Regular hours"], ["Welding", 1, 100]],
    "Products": [["Product", "Part", "Welding"], ["Tank", "Shell", 300]],
    "Orders": [["Order", "Product", "Release", "Deadline"], ["A", "Tank", 1, 2]],
}
NEAREST = {"Settings!A4": "Dates inside a period", "Settings!B4": "nearest"}
CUTTING = {"Work centres!A3": "Cutting", "Work centres!B3": 1, "Work centres!C3": 100}


def rows(sheet, *cells):
    return {
        f"{sheet}!{'ABCDEFG'[column]}{number}": value
        for number, row in enumerate(cells, 1)
        for column, value in enumerate(row)
    }


def ordered(header, value):
    return {"Orders!E1": header, "Orders!E2": value}


def linked(fit_out, shell=None):
    return rows(
        "Products",
        ["Product", "Part", "Welding", "After", "Wait"],
        ["Tank", "Shell", 150, shell],
        ["Tank", "Fit-out", 50, fit_out, 1],
    )


def own_link(part, after):
    return rows("Order parts", ["Order", "Part", "After"], ["A", part, after])


def calendar(*entries):
    return rows("Calendar", ["Work centre", "Period", "Until", "Max hours"], *entries)


def holidays(*days):
    return rows("Holidays", ["From", "To", "Work centre"], *days)


def shop(cells):
    added = {place.split("!")[0]: [] for place in cells}
    return book_of(cells, {**dict.fromkeys(CLEAN), **added, **SHOP})


def read(cells):
    return plant_in(shop(cells))


def hours_left(plant):
    return [activity.hours for part in parts_of(plant) for activity in part.activities]


def download(plant):
    write_plant(file := io.BytesIO(), plant)
    return file


def version(plant):
    return load_workbook(download(plant))["Settings"]["B2"].value


@pytest.mark.parametrize(
    ("cells", "left"),
    [
        (ordered("Quantity", 10) | {"Products!C2": 30}, 300),
        (ordered("Qty", 2), 600),
        (ordered("Done", 0.6), 120),
        (ordered("Done", "60%"), 120),
        (ordered("% complete", 60), 120),
        (ordered("% Complete", 0.6), 120),
        (ordered("Done", "no"), 300),
        (rows("Order parts", ["Order", "Part", "Done"], ["A", "Shell", 0.9]), 30),
        (rows("Activities", ["Order", "Part", "Work centre", "Remaining hours"],
              ["A", "Shell", "Welding", 120]), 120),
    ],
)  # fmt: skip
def test_the_hours_that_are_left(cells, left):
    assert hours_left(read(cells)) == [pytest.approx(left)]


def test_one_among_fractions_is_all_done():
    another = rows("Orders", [], [], ["B", "Tank", 1, 2, 1])
    assert [order.done for order in read(ordered("% complete", 0.5) | another).orders] == [0.5, 1]


def test_each_percent_column_has_its_own_habit():
    headers = ["Order", "Part", "Work centre", "Max intensity %", "% complete"]
    (row,) = read(rows("Activities", headers, ["A", "Shell", "Welding", 50, 0.25])).activities
    assert (row.max_intensity, row.done) == (0.5, 0.25)


def test_remaining_hours_alone_are_the_hours_of_a_one_off_part():
    headers = ["Order", "Part", "Work centre", "Remaining hours"]
    assert hours_left(read(rows("Activities", headers, ["A", "Lid", "Welding", 20]))) == [300, 20]


def test_progress_follows_the_cadence_unless_an_activity_has_its_own():
    cells = CUTTING | {"Products!C2": 200, "Products!D1": "Cutting", "Products!D2": 100}
    cells |= rows("Cadence", ["Milestone", "Cutting", "Welding"], ["Cut", 0.6, 0.3])
    cells |= ordered("Done", 0.4)  # 120 h, which is the milestone: 60 h cut and 60 h welded
    assert hours_left(read(cells)) == pytest.approx([140, 40])
    cells |= rows(
        "Activities",
        ["Order", "Part", "Work centre", "Done"],
        ["A", "Shell", "Cutting", 0.9],
        ["A", "Shell", "Welding", 0.1],
    )
    assert hours_left(read(cells)) == pytest.approx([180, 10])


@pytest.mark.parametrize("deadline", [date(2026, 12, 18), 46374, 0])  # 1 January is 46388
def test_an_overdue_order_may_use_the_whole_horizon(deadline):
    plant = read({"Orders!C2": -3, "Orders!D2": deadline})
    assert [(order.release, order.deadline) for order in overdue_orders(plant)] == [(1, 0)]
    assert parts_of(plant)[0].window == range(1, 5)


def test_a_release_in_the_past_is_ordinary():
    reading = inspect_workbook(saved(shop({"Orders!C2": date(2026, 11, 5)})))
    assert (reading.plant.orders[0].release, reading.notices) == (1, ())


@pytest.mark.parametrize(
    "late_cost", [ordered("Late cost", 1000), {"Settings!A4": "Late cost", "Settings!B4": 0}]
)
def test_with_a_late_cost_a_release_may_follow_the_deadline(late_cost):
    assert parts_of(read(late_cost | {"Orders!C2": 3}))[0].window == range(3, 5)


def test_a_part_s_deadline_that_has_passed_is_ignored_with_a_notice():
    cells = rows("Order parts", ["Order", "Part", "Deadline"], ["A", "Shell", date(2026, 12, 1)])
    reading = inspect_workbook(saved(shop(cells)))
    assert parts_of(reading.plant)[0].window == range(1, 3)
    assert [notice.cell for notice in reading.notices] == ["C2"]


@pytest.mark.parametrize(
    ("cells", "after"),
    [
        (linked(" shell ;"), ("Shell",)),
        (linked("Shell") | own_link("Fit-out", None), ("Shell",)),
        (linked("Shell") | own_link("Fit-out", "None"), ()),
        (linked("Top; rim") | {"Products!B2": "Top;rim"}, ("Top;rim",)),
        (linked("none;") | {"Products!B2": "none"}, ("none",)),
        (linked(10) | {"Products!B2": 10}, ("10",)),
    ],
)
def test_links(cells, after):
    plant = read(cells)
    assert (parts_of(plant)[1].after, parts_of(plant)[1].wait) == (after, 1)
    assert read_workbook(download(plant)) == plant


def test_a_long_list_of_links_is_not_cut_short():
    names = [f"Section number {number}" for number in range(60)]
    parts = [*(["Tank", name, 1] for name in names), ["Tank", "Test", 1, "; ".join(names)]]
    plant = read(rows("Products", ["Product", "Part", "Welding", "After"], *parts))
    assert plant.products[-1].after == tuple(names)


@pytest.mark.parametrize(
    ("cells", "hours"),
    [
        ({"Work centres!B2": 2.5}, [250, 250, 250, 250]),
        ({"Work centres!D1": "Efficiency", "Work centres!D2": "80%"}, [80, 80, 80, 80]),
        (holidays([date(2027, 2, 8), date(2027, 2, 9)]), [100, 90, 100, 100]),  # of 20 weekdays
        (holidays(["2027-02-08", "2027-02-09"]), [100, 90, 100, 100]),
        (holidays(["8 Feb 2027", None, "all"], [], ["9 Feb 2027"]), [100, 90, 100, 100]),
        (calendar(["all", 2, 3, 0]), [100, 0, 0, 100]),
        (calendar(["All", date(2026, 12, 20), date(2027, 1, 5), 0]), [0, 100, 100, 100]),
        (calendar(["All", 2, 9, 0], ["All", 3, None, 50]), [100, 0, 50, 0]),
        (calendar(["All", 1, 2, 0], ["All", 2, 3, 0]), [0, 0, 0, 100]),
        (calendar(["All", 1, 2, 0], ["Welding", 2, 3, 70]), [0, 70, 70, 100]),
    ],
)
def test_the_hours_that_today_s_people_can_work(cells, hours):
    capacities = capacities_of(read(cells)).values()
    found = [each.hours_with(each.centre.employees) for each in capacities]
    assert found == pytest.approx(hours)


def test_a_whole_headcount_stays_an_integer():
    assert repr(read({"Work centres!B2": "3,0"}).work_centres[0].employees) == "3"


@pytest.mark.parametrize(
    ("rule", "period"), [(NEAREST | {"Settings!B4": "containing"}, 2), ({}, 1)]
)
def test_a_typed_date_counts_by_the_rule_and_is_given_back(rule, period):
    plant = read(rule | {"Orders!D2": date(2027, 2, 1)})
    assert plant.orders[0].deadline == period
    assert table_of(plant, "Orders")[1][0][3:5] == [1, date(2027, 2, 1)]
    assert read_workbook(download(plant)) == plant


@pytest.mark.parametrize("month", ["Feb 2027", date(2027, 2, 1)])
def test_a_whole_month_is_never_rounded(month):
    book = shop(NEAREST | {"Orders!D2": month})
    book["Orders"]["D2"].number_format = "mmm-yy"
    (order,) = plant_in(book).orders
    assert (order.deadline, order.deadline_date) == (2, None)


def test_rounding_never_pushes_a_part_out_of_its_order():
    cells = rows("Order parts", ["Order", "Part", "Release"], ["A", "Shell", date(2027, 2, 20)])
    assert parts_of(read(NEAREST | cells))[0].window == range(2, 3)


FAULTS = [
    (ordered("Done", "140%"), "Orders!E2", "140%, above the limit of 100%. Type 100% or less"),
    (ordered("% complete", 140), "Orders!E2", "140%, above the limit"),
    (ordered("% complete", 1.4), "Orders!E2", "the most is 100%"),
    (ordered("% complete", 1), "Orders!E1", "1% or 100%"),
    (ordered("Quantity", 0), "Orders!E2", "more than 0"),
    (ordered("Quantity", 900_000), "Orders!E2", "above the limit"),
    (ordered("Late cost", -1), "Orders!E2", "too small"),
    (ordered("Late cost (per day)", 50), "Orders!E1", "money per month late"),
    (ordered("Late cost", 1) | {"Orders!C2": 5}, "Orders!C2", "Set Periods to 5"),
    ({"Orders!C2": 2, "Orders!D2": 0}, "Orders!D2", "give the order a Late cost"),
    ({"Orders!D2": date(1970, 1, 1)}, "Orders!D2", "520 periods before"),
    ({"Work centres!D1": "Efficiency", "Work centres!D2": 0}, "Work centres!D2", "more than 0"),
    ({"Work centres!B2": 2.5, "Work centres!D1": "Max employees", "Work centres!D2": 0},
     "Work centres!D2", "Raise Max employees to 0.5"),
    (linked("Shel"), "Products!D3", 'Did you mean "Shell"?'),
    (linked("Shell") | own_link("Shell", "Lid"), "Order parts!C2", 'order "A" has no such part'),
    (linked("Shell") | {"Products!E3": 0.5}, "Products!E3", "whole number"),
    (linked("Shell") | {"Products!E1": "Wait (days)"}, "Products!E1", "read as months"),
    (linked("Fit-out"), "Products!D3", '"Fit-out" comes after "Fit-out".'),
    (linked("Shell", "Lid") | rows("Products", [], [], [], ["Tank", "Lid", 5, "Fit-out"]),
     "Products!D4", '"Lid" comes after "Fit-out", which comes after "Shell", which comes after'),
    (linked("Shell") | own_link("Shell", "Fit-out"), "Order parts!C2", "link is in Products, D3"),
    (holidays([date(2027, 2, 8)]) | {"Settings!B3": None}, "Holidays!A2", "Add First period"),
    (holidays([date(2027, 2, 8), date(2027, 2, 1)]), "Holidays!B2", "before From"),
    (holidays(["Aug 2027"]), "Holidays!A2", "whole month"),
    (holidays([date(2027, 2, 8), None, "Weld"]), "Holidays!C2", 'Did you mean "Welding"?'),
    (calendar(["All", 3, 2, 0]), "Calendar!C2", "before Period"),
    (calendar(["All", 2, 2, 0], ["All", 2, None, 5]), "Calendar!B3", "appears twice"),
    (calendar(["All", 1, 2, 0], ["All", 2, 3, 50]), "Calendar!D3", "is 50 here and 0 in D2"),
]  # fmt: skip


@pytest.mark.parametrize(("cells", "place", "words"), FAULTS, ids=[row[2] for row in FAULTS])
def test_a_fault_names_its_cell_and_cure(cells, place, words):
    fault = the_fault(inspect_workbook(saved(shop(cells))))
    assert f"{fault.sheet}!{fault.cell}" == place
    assert words in str(fault)


def test_a_late_order_s_window_counts_to_the_horizon_in_the_size_limit():
    parts = [["Tank", f"Part {number}", 1] for number in range(100)]
    orders = [[f"Order {number}", "Tank", 1, 0] for number in range(100)]
    cells = {"Settings!B2": 520} | rows("Products", [], *parts) | rows("Orders", [], *orders)
    assert "5,200,000 periods" in the_fault(inspect_workbook(saved(shop(cells)))).problem


NAMESAKES = {
    "close to a column": ordered("Quality", 3),
    "another unit": ordered("Quantity (kg)", 1200),
    "hours booked": ordered("Done (h)", 40),
    "the day it was done": ordered("Complete", date(2027, 2, 1)),
    "close to a setting": {"Settings!A4": "Rate cost", "Settings!B4": 5},
    "close to a sheet": rows("Holidays 2026", ["From"], [date(2027, 2, 8)]),
    "who is on leave": rows("Holidays", ["Employee", "From"], ["Ann", date(2027, 2, 8)]),
    "a sheet of notes": rows("Holidays", ["Ask the office"]),
}


@pytest.mark.parametrize("cells", NAMESAKES.values(), ids=NAMESAKES)
def test_what_only_resembles_a_later_column_is_left_out_with_a_notice(cells):
    reading = inspect_workbook(saved(shop(cells)))
    assert (reading.plant, len(reading.notices)) == (read({}), 1)


def test_the_notice_of_a_misspelt_column_gives_its_spelling():
    (notice,) = inspect_workbook(saved(shop(ordered("Quantiy", 3)))).notices
    assert 'rename it "Quantity"' in notice.cure


def test_a_work_centre_may_be_called_wait_or_all():
    cells = rows("Work centres", [], [], ["Wait", 1, 100], ["ALL", 1, 100])
    cells |= linked("Shell") | {"Products!F1": "Wait periods", "Products!F3": 2}
    plant = read(cells | calendar(["All", 1, None, 0]))
    assert (plant.products[1].hours, plant.products[1].wait) == ({"Welding": 50, "Wait": 1}, 2)
    assert [slot for slot, each in capacities_of(plant).items() if each.closed] == [("ALL", 1)]
    assert read_workbook(download(plant)) == plant


def test_a_plant_that_needs_no_later_column_is_written_with_none():
    plant = PLANT.with_order("A1", release=date(2026, 12, 5), deadline=date(2027, 3, 10))
    book = load_workbook(download(plant))
    assert version(plant) == 3
    assert book.sheetnames == list(CLEAN)
    assert next(book["Orders"].values)[-1] == "Uncertainty factor"
    assert list(book["Settings"].values)[-1][0] == "Dates inside a period"


def test_a_lone_table_of_holidays_is_known_by_its_headers():
    reading = inspect_workbook(b"From;To\n2027-02-08;2027-02-09\n", file_name="a.csv", base=PLANT)
    assert reading.replaced == ("Holidays",)
    assert reading.plant.holidays[0].last_day == date(2027, 2, 9)


@pytest.mark.parametrize(
    ("order", "part", "activity", "cell"),
    [
        (1, None, None, "Orders, cell D2"),
        (1, 0.5, None, "Orders, cell D2"),
        (None, 1, 0.5, "Order parts, cell C2"),
        (None, None, 1, "Activities, cell F2"),
    ],
)
def test_done_in_full_beats_the_hours_that_were_left(order, part, activity, cell):
    sheets = {
        "Orders": [["Order", "Release", "Deadline", "Done"], ["A", 1, 3, order]],
        "Order parts": [["Order", "Part", "Done"], ["A", "Drum", part]],
        "Activities": [
            ["Order", "Part", "Work centre", "Hours", "Remaining hours", "Done"],
            ["A", "Drum", "Cutting", 300, 100, activity],
        ],
    }
    reading = reading_of(sheets=sheets)
    assert parts_of(reading.plant) == ()
    assert cell in str(reading.warnings[0]) and "E2" in str(reading.warnings[0])
