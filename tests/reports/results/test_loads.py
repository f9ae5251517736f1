from math import isnan

import pytest

from capacity_model.reports.results.loads import (
    HOUR_VALUE,
    by_period,
    capacity_table,
    hours_to_plan,
    load_table,
)
from tests.planned import workshop

PLANT, RESULT = workshop()
LOADS = load_table(PLANT, RESULT.plan)
WELDING, CUTTING = by_period(LOADS, "Welding"), by_period(LOADS, "Cutting")


def test_load_is_split_by_category_of_demand():
    assert list(WELDING["Committed workload"]) == [40, 0, 0, 0]
    assert list(WELDING["Committed orders"]) == [60, 220, 210, 0]
    assert list(WELDING["Proposals"]) == [0, 0, 100, 90]
    assert list(WELDING["Load"]) == [100, 220, 310, 90]


def test_load_is_split_into_regular_hours_and_overtime_and_bought_hours_stand_apart():
    assert list(WELDING["Regular"]) == [100, 200, 300, 90]
    assert list(WELDING["Overtime"]) == [0, 20, 10, 0]
    assert list(WELDING["Bought"]) == [0, 80, 0, 0]  # Coil arrives in period 2


def test_the_buffer_is_reserved_in_the_fixed_periods_only():
    assert list(WELDING["Buffer"]) == [6, 0, 0, 0]  # Tank's 60 h x 0.1


def test_capacity_follows_the_planned_headcount_and_is_cut_by_max_hours():
    assert list(WELDING["Regular capacity"]) == [100, 200, 300, 100]
    assert list(WELDING["Capacity with overtime"]) == [110, 220, 330, 110]
    assert WELDING.loc[2, "Utilisation"] == pytest.approx(220 / 200)
    assert list(CUTTING["Regular capacity"]) == [90, 90, 0, 90]


def test_a_closed_period_says_so_and_has_no_utilisation():
    table = capacity_table(LOADS, RESULT.hour_values).set_index(["Work centre", "Period"])

    assert list(table.loc["Cutting", "Closed"]) == ["", "", "closed", ""]
    assert isnan(table.loc[("Cutting", 3), "Utilisation"])
    assert list(table.loc["Welding", HOUR_VALUE]) == [0, 14, 10, 0]


def test_the_whole_plant_is_open_and_unlimited_if_one_centre_is():
    plant = by_period(LOADS)

    assert list(plant["Load"]) == [150, 220, 310, 90]
    assert plant.loc[1, "Utilisation"] == pytest.approx(150 / 190)
    assert plant["Max hours"].isna().all()
    assert not plant["Closed"].any()


def test_the_hours_to_plan_leave_out_only_excluded_orders():
    # Drum 190 + Coil 80 + Flue 500 are proposals; Silo's Include is no.
    assert hours_to_plan(workshop()[0]) == {
        "Committed workload": {"Welding": 40, "Cutting": 0},
        "Committed orders": {"Welding": 490, "Cutting": 50},
        "Proposals": {"Welding": 770, "Cutting": 0},
    }
