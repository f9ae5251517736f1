import subprocess
import sys
from datetime import date

import pytest

from capacity_model.reports.results.actions import action_table, run_out_layoffs
from tests.planned import checked_plan, workshop
from tests.plants import centre, job, plant_of


def test_actions_are_dated_and_runs_are_merged():
    plant, result = workshop()

    assert action_table(plant, result.plan).fillna(0).to_numpy().tolist() == [
        ["Period 2", "Buy in", "Coil", "Part Body, 80 h of work, needed by period 3", 900],
        [
            "Periods 2 and 3",
            "Hire",
            "Welding",
            "2 people (1, then 1), from 1 to 3, until period 4, "
            "as overtime cannot cover the 310 h in period 3",
            800,
        ],
        ["Periods 2 and 3", "Overtime", "Welding", "30 h in all, up to 20 h a period", 300],
        ["Period 4", "Decline", "Flue", "Gives up its price of 700", 0],
        ["Period 4", "Let go", "Welding", "2 people, from 3 to 1", 600],
    ]


def test_actions_read_as_dates():
    plant, result = workshop(first_period=date(2027, 11, 1))

    when = action_table(plant, result.plan)["When"]

    assert list(when.unique()) == ["Dec 2027", "Dec 2027 and Jan 2028", "Feb 2028"]


@pytest.mark.parametrize(
    ("first", "second", "people", "periods"),
    [
        # The last order arrives in period 2 and keeps three people busy until it ends.
        ([300], [0, 300, 300], [3, 3, 3, 0], [4]),
        # The release in period 2 comes as the last order arrives: it is a real fall in demand.
        ([300], [0, 100, 100, 100], [3, 1, 1, 1], []),
        # Two people were idle all along.
        ([100], [0, 100, 100, 100], [3, 3, 1, 1], []),
        # People are hired again after the release.
        ([300], [0, 300, 100, 300], [3, 3, 1, 3], []),
    ],
)
def test_releases_that_come_only_from_the_order_book_running_out(first, second, people, periods):
    plant = plant_of(
        job("First", sum(first), 1, 1),
        job("Second", sum(second), 2, 4),
        periods=4,
        centres=[centre(employees=3)],
        settings={"fixed_capacity_periods": 0},
    )
    work = [("First", "Welding", first), ("Second", "Welding", second)]
    plan = checked_plan(plant, work, {"Welding": people})

    assert [row.period for row in run_out_layoffs(plant, plan)] == periods


def test_the_command_line_can_list_actions_without_pandas():
    script = "import sys, capacity_model.reports.results.actions; print('pandas' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "False"


def test_minutes_of_overtime_are_not_worth_saying():
    plant = plant_of(job("Tank", 100.04), periods=1, centres=[centre(overtime_hours=5)])
    assert action_table(plant, checked_plan(plant, [("Tank", "Welding", [100.04])])).empty
