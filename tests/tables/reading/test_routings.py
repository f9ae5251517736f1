"""Reading lead times, outside steps, crews, customers and working days."""

import io
from datetime import date

import pytest

from capacity_model.plant.capacity import capacities_of
from capacity_model.plant.demand import late_cost_of, parts_of
from capacity_model.tables.plant_sheets import table_of
from capacity_model.tables.read import read_workbook
from capacity_model.tables.writing.write import write_plant
from tests.tables.books import reading_of, the_fault

PARTS = ["Order", "Part", "After", "Lead time", "Supplier"]


def setting(name, value, row=7):
    return {f"Settings!A{row}": name, f"Settings!B{row}": value}


def test_every_new_column_comes_back_from_a_download():
    cells = setting("Working days", "Sun-Thu") | setting("Late cost", 50, 8)
    cells |= {"Orders!H1": "Customer", "Orders!H2": "Dairy"}
    cells |= {"Orders!I1": "Late cost", "Orders!I2": " NEVER"}
    cells |= {"Work centres!G1": "Max crew", "Work centres!G2": "1,5"}
    plant = reading_of(cells, {"Order parts": [PARTS, ["A1", "Coat", "legs", 2, "Zinc"]]}).plant
    write_plant(file := io.BytesIO(), plant)

    assert read_workbook(file.getvalue()) == plant
    assert ["Format version", 3] in table_of(plant, "Settings")[1]
    assert (plant.orders[0].customer, plant.work_centres[0].max_crew) == ("Dairy", 1.5)
    assert [late_cost_of(plant, order) for order in plant.orders] == [None, 50, 50]
    (coat,) = (part for part in parts_of(plant) if part.outside)
    assert (coat.name, coat.after, coat.lead_time, coat.supplier) == ("Coat", ("Legs",), 2, "Zinc")


@pytest.mark.parametrize(
    ("lead_time", "cure"), [(-1, "Type 0 or more."), (1.5, "Round it."), ("soon", "Type a number")]
)
def test_a_bad_lead_time_is_one_fault_that_names_its_cell(lead_time, cure):
    fault = the_fault(reading_of(sheets={"Order parts": [PARTS, ["A1", "Coat", None, lead_time]]}))

    assert (fault.sheet, fault.cell) == ("Order parts", "D2")
    assert cure in fault.cure


def test_a_crew_of_nobody_is_a_fault():
    fault = the_fault(reading_of({"Work centres!G1": "Max crew", "Work centres!G2": 0}))

    assert (fault.cell, fault.cure) == ("G2", "Type more than 0, or leave it blank (no limit).")


@pytest.mark.parametrize(
    ("typed", "days"),
    [
        ("monday to SATURDAY", "Mon-Sat"),
        ("Sun – Thu", "Sun-Thu"),
        ("Mo, Tu; Wed and Sat.", "Mon-Wed, Sat"),
        ("Tue-Mon", "Mon-Sun"),
    ],
)
def test_working_days_as_people_type_them(typed, days):
    assert reading_of(setting("Working days", typed)).plant.settings.working_days == days


@pytest.mark.parametrize("typed", [6, "T-S", "weekdays", "-"])
def test_working_days_that_are_not_days(typed):
    assert the_fault(reading_of(setting("Working days", typed))).cell == "B7"


@pytest.mark.parametrize(("days", "hours"), [("Mon-Sat", 125), ("Mon-Fri", 150)])
def test_a_saturday_off_counts_where_it_is_worked(days, hours):
    # One day of six is off in the week from Friday 1 January.
    cells = setting("Working days", days) | setting("Period length", "week", 8)
    plant = reading_of(cells, {"Holidays": [["From"], [date(2027, 1, 2)]]}).plant

    assert capacities_of(plant)["Cutting", 1].regular_hours == pytest.approx(hours)


@pytest.mark.parametrize(("version", "deadline"), [(None, 1), (3, 1), (2, 2), (1, 2)])
def test_the_first_of_february_allows_january_unless_an_older_version_is_stated(version, deadline):
    cells = setting("Format version", version) | {"Orders!E2": date(2027, 2, 1)}

    assert reading_of(cells, {"Order parts": None}).plant.orders[0].deadline == deadline


@pytest.mark.parametrize(("days", "deadline"), [("Mon-Wed", 2), ("Mon-Fri", 1)])
def test_a_deadline_on_the_last_working_day_keeps_its_week(days, deadline):
    cells = setting("Working days", days) | setting("Period length", "week", 8)
    cells |= {"Settings!B3": date(2027, 1, 4), "Orders!E2": date(2027, 1, 13)}

    assert reading_of(cells, {"Order parts": None}).plant.orders[0].deadline == deadline
