"""The forms in which other systems and other countries write the same plant."""

from datetime import date

import pytest

from capacity_model.plant.demand import hours_by_centre
from capacity_model.tables.read import inspect_workbook
from tests.tables.books import only, saved, the_fault

ORDERS = [["Order", "Release", "Deadline"], ["A", 1, 2]]
WORK = ["Order", "Part", "Work centre", "Hours"]
MARCH_8 = date(2027, 3, 8)  # the Monday of week 10


def book(first=date(2027, 1, 1), length="month", periods=4, rule=None, **sheets):
    settings = [["Periods", periods], ["First period", first], ["Period length", length]]
    settings.append(["Dates inside a period", rule])
    sheets = {name.replace("_", " "): rows for name, rows in sheets.items()}
    centres = [["Work centre", "Employees", "Regular hours"], ["Welding", 1, 100]]
    return only(Settings=[["Setting", "Value"], *settings], **{"Work centres": centres}, **sheets)


def read(*settings, **sheets):
    return inspect_workbook(saved(book(*settings, **sheets)))


def load(reading):
    assert reading.faults == ()
    return {work.period: work.hours for work in reading.plant.committed_workload}


def wide(*headers):
    """1 h under the first header, 2 h under the second, and so on."""
    return [["Work centre", *headers], ["Welding", *range(1, len(headers) + 1)]]


def long(header, *periods):
    rows = (["Welding", period, hours] for hours, period in enumerate(periods, 1))
    return [["Work centre", header, "Hours"], *rows]


def the_warning(reading):
    (warning,) = reading.warnings
    assert reading.notices[0] is warning
    return str(warning)


def test_one_activity_on_two_rows_is_added_up():
    reading = read(Orders=ORDERS, Activities=[WORK, *(["A", "P", "Welding", h] for h in (30, 50))])
    assert [row.hours for row in reading.plant.activities] == [80]
    assert ("80 h" in str(reading.notices[0]), reading.warnings) == (True, ())


def test_rows_alike_in_every_cell_count_and_are_named():
    rows = [["A", "P", "Welding", 30, step] for step in ("tack", "seam", "tack")]
    reading = read(Orders=ORDERS, Activities=[[*WORK, "Step"], *rows])
    assert hours_by_centre(reading.plant) == {"Welding": 90}
    assert "Row 4 is like row 2" in the_warning(reading)


def test_repeated_lines_keep_each_one_s_progress():
    rows = [["A", "P", "Welding", 30, 1], ["A", "P", "Welding", 50, 0.2], ["A", "P", "Welding", 5]]
    reading = read(Orders=ORDERS, Activities=[[*WORK, "Done"], *rows])
    assert hours_by_centre(reading.plant) == {"Welding": 0 + 40 + 5}


def test_repeated_lines_that_disagree_are_not_added():
    rows = [["A", "P", "Welding", 30, 0.5], ["A", "P", "Welding", 50, 0.6]]
    reading = read(Orders=ORDERS, Activities=[[*WORK, "Max intensity"], *rows])
    assert "twice" in the_fault(reading).problem


def test_a_product_s_part_on_two_rows_is_added_up():
    reading = read(Products=[["Product", "Part", "Welding"], ["T", "P", 30], ["T", "P", 50]])
    assert [part.hours for part in reading.plant.products] == [{"Welding": 80}]


@pytest.mark.parametrize("form", [wide, lambda *days: long("Date", *days)])
def test_load_by_the_day_is_added_up(form):
    reading = read(Committed_workload=form(*(date(2027, 1, day) for day in (4, 5, 6))))
    assert (load(reading), reading.warnings) == ({1: 1 + 2 + 3}, ())


@pytest.mark.parametrize("form", [wide, lambda *periods: long("Period", *periods)])
@pytest.mark.parametrize("past", ["Past due", "Dec 2026", "Rückstand", date(2026, 11, 3), 0])
def test_past_due_load_counts_in_period_1(form, past):
    reading = read(Committed_workload=form(past, "Jan 2027", "Feb 2027"))
    assert load(reading) == {1: 1 + 2, 2: 3}
    assert "past due" in the_warning(reading)


def test_the_lines_of_an_order_are_orders():
    orders = [["Order", "Line", "Release", "Deadline"], ["SO-1", 10, 1, 2], ["SO-1", 20, 1, 3]]
    work = [[*WORK, "Line"], ["SO-1", "P", "Welding", 5, 20]]
    plant = read(Orders=[*orders, ["SO-2", 10, 1, 4]], Activities=work).plant
    assert {o.name: o.deadline for o in plant.orders} == {"SO-1/10": 2, "SO-1/20": 3, "SO-2": 4}
    assert plant.activities[0].order == "SO-1/20"


def test_closed_orders_are_left_out_with_their_work():
    statuses = {"A": "Open", "B": "Closed", "C": "Cancelled", "D": "Angebot"}
    reading = read(
        Orders=[[*ORDERS[0], "Status"], *([name, 1, 2, word] for name, word in statuses.items())],
        Activities=[WORK, *([name, "P", "Welding", 10] for name in statuses)],
    )
    assert {o.name: o.status for o in reading.plant.orders} == {"A": "Committed", "D": "Proposal"}
    assert hours_by_centre(reading.plant) == {"Welding": 20}
    assert "2 orders, B and C" in str(reading.notices[0])


def test_a_status_that_could_mean_either_is_a_fault():
    assert the_fault(read(Orders=[[*ORDERS[0], "Status"], ["A", 1, 2, "On hold"]])).cell == "D2"


@pytest.mark.parametrize(
    ("figure", "unit", "hours"),
    [(90, "min", 1.5), (5400, "s", 1.5), (9, "Std", 9), ("90 min", "min", 1.5), (9, "kg", 9)],
)
def test_a_unit_column(figure, unit, hours):
    reading = read(Orders=ORDERS, Activities=[[*WORK, "Unit"], ["A", "P", "Welding", figure, unit]])
    assert hours_by_centre(reading.plant) == {"Welding": hours}


def test_a_unit_that_is_no_time_stays_hours_with_a_warning():
    rows = [["A", "P", "Welding", 4, "pcs"], ["A", "Q", "Welding", 60, "min"]]
    reading = read(Orders=ORDERS, Activities=[[*WORK, "Unit"], *rows])
    assert hours_by_centre(reading.plant) == {"Welding": 5}
    assert '"pcs"' in the_warning(reading)


def test_days_are_not_guessed_in_hours():
    reading = read(Orders=ORDERS, Activities=[[*WORK, "Unit"], ["A", "P", "Welding", 4, "days"]])
    assert (the_fault(reading).cell, "in hours" in the_fault(reading).cure) == ("D2", True)


@pytest.mark.parametrize(
    "headers", [("Week 10", "W11", "2027-W12"), ("KW 10/27", "KW11", "Semana 12 2027")]
)
def test_week_labels_are_the_calendar_s(headers):
    reading = read(MARCH_8, "week", 13, Committed_workload=wide(*headers))
    assert (load(reading), reading.warnings) == ({1: 1, 2: 2, 3: 3}, ())


def test_a_week_label_that_may_be_a_period_is_a_fault():
    reading = read(MARCH_8, "week", 13, Committed_workload=wide("Week 1"))
    assert "could be period 1" in the_fault(reading).problem


def test_a_week_is_a_deadline_in_a_plan_by_months():
    (order,) = read(Orders=[ORDERS[0], ["A", "2027-W05", "2027-W13"]]).plant.orders
    assert (order.release_date, order.deadline_date) == (date(2027, 2, 1), date(2027, 4, 2))


@pytest.mark.parametrize("form", [wide, lambda *weeks: long("Week", *weeks)])
def test_bare_numbers_stay_periods_with_both_readings(form):
    reading = read(MARCH_8, "week", 13, Committed_workload=form(10, 11, 12))
    assert load(reading) == {10: 1, 11: 2, 12: 3}
    assert "period 10 (10 May 2027), but may be calendar week 10" in the_warning(reading)
    assert "period 1 (8 Mar 2027)" in the_warning(reading)


@pytest.mark.parametrize(("typed", "period"), [(7, 7), ("2027-07", 5), ("P7", 7)])
def test_a_month_s_number_has_a_warning_whose_cures_work(typed, period):
    calendar = [["Work centre", "Month", "Max hours"], ["Welding", typed, 0]]
    reading = read(date(2027, 3, 1), "month", 12, Calendar=calendar)
    assert reading.plant.calendar[0].period == period
    cures = ["type 2027-07; for the period, P7" in str(each) for each in reading.warnings]
    assert cures == ([True] if typed == 7 else [])


def test_numbers_that_cannot_be_periods_are_weeks():
    reading = read(MARCH_8, "week", 4, Committed_workload=long("Week", 10, 11, 12))
    assert load(reading) == {1: 1, 2: 2, 3: 3}
    assert "read as weeks" in the_warning(reading)


@pytest.mark.parametrize("periods", [4, 60])
def test_weeks_across_the_new_year(periods):
    reading = read(date(2026, 12, 21), "week", periods, Committed_workload=wide(52, 53, 1, 2))
    assert load(reading) == {1: 1, 2: 2, 3: 3, 4: 4}
    assert "calendar week 52" in str(reading.notices[0])


def test_headers_from_1_are_periods_without_a_doubt():
    reading = read(MARCH_8, "week", 52, Committed_workload=wide(*range(1, 53)))
    assert (load(reading)[10], reading.notices) == (10, ())


def test_headers_from_1_stay_periods_though_empty_ones_pass_the_horizon():
    rows = [["Work centre", *range(1, 13), "Late"], ["Welding", 5, 6, *[0] * 10, "no"]]
    assert load(read(date(2027, 2, 1), "month", 11, Committed_workload=rows)) == {1: 5, 2: 6}


def test_a_month_is_the_period_that_has_most_of_it():
    workbook = book(date(2027, 1, 4), Committed_workload=wide(date(2027, 2, 1), "Mar 2027"))
    workbook["Committed workload"]["B1"].number_format = "mmm-yy"
    assert load(inspect_workbook(saved(workbook))) == {2: 1, 3: 2}


@pytest.mark.parametrize(
    ("first", "until", "warned"),
    [
        (date(2027, 2, 9), None, True),
        (date(2027, 2, 1), None, True),
        (date(2027, 2, 1), date(2027, 2, 5), True),
        (date(2027, 2, 1), date(2027, 2, 28), False),
        ("Feb 2027", None, False),
    ],
)
def test_a_day_in_the_calendar_is_all_of_its_period(first, until, warned):
    calendar = [["Work centre", "Date", "Until", "Regular hours"], ["Welding", first, until, 0]]
    reading = read(Calendar=calendar)
    assert reading.plant.calendar[0].periods == range(2, 3)
    said = ["all of February 2027" in str(w) and "Holidays" in w.cure for w in reading.warnings]
    assert said == [True] * warned


def test_months_in_other_languages():
    months = {"ene-27": 1, "fev/27": 2, "Mrz 2027": 3, "4 de abril de 2027": 4, "mei 2027": 5}
    months |= {"giu-27": 6, "juil.-27": 7, "août 2027": 8, "wrzesień 2027": 9, "Okt 2027": 10}
    reading = read(date(2027, 1, 1), "month", 12, Committed_workload=wide(*months))
    assert load(reading) == {month: month for month in months.values()}


def test_a_name_that_two_months_start_with_is_a_fault():
    assert "not a period" in the_fault(read(Committed_workload=wide("jui 2027"))).problem


def test_dates_with_dots_have_the_day_first():
    assert load(read(Committed_workload=long("Month", "01.02.2027", "01.03.2027"))) == {2: 1, 3: 2}


@pytest.mark.parametrize("first", [46388, "46388", 20270101])
def test_first_period_as_a_number(first):
    assert read(first).plant.settings.first_period == date(2027, 1, 1)


def test_foreign_headers_point_to_import():
    reading = inspect_workbook(b"Pedido;Produto;Prazo\nP1;Tanque;31/03/2027")
    assert (reading.foreign, "capacity-planner import" in the_fault(reading).cure) == (True, True)


@pytest.mark.parametrize(
    ("content", "name"),
    [
        (b"ERMHDR\t8.0\t2027-01-04\n%T\tTASK\n", "Primavera XER"),
        (
            b'<?xml version="1.0"?><Project xmlns="http://schemas.microsoft.com/project">',
            "MS Project",
        ),
        (b"\xd0\xcf\x11\xe0" + bytes(600) + b"MSProject.MPP14", "MS Project"),
    ],
)
def test_a_project_tool_s_file_is_named(content, name):
    fault = the_fault(inspect_workbook(content))
    assert (name in fault.problem, "assignments" in fault.cure) == (True, True)


def test_notices_of_one_kind_are_one_line_after_the_warnings():
    orders = [[f"J{n}", 1, date(2027, 1 + n % 4, 2 + n % 24), n] for n in range(173)]
    reading = read(
        rule="containing",
        Orders=[[*ORDERS[0], "Weight"], *orders],
        Activities=[WORK, *([name, "P", "Welding", 1] for name, *_ in orders)],
    )
    assert '"Weight"' in the_warning(reading)
    (_, notice) = reading.notices
    assert notice.alike == "There are 173 like this: C2, C3, C4, C5 and 169 more."
