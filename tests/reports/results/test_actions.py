import subprocess
import sys
from datetime import date

from capacity_model.reports.results.actions import action_table
from capacity_model.reports.results.headlines import (
    plan_headline,
    run_out_warning,
    workforce_headline,
)
from capacity_model.reports.results.work_lists import period_totals
from tests.planned import checked_plan, workshop
from tests.plants import centre, fitters_who_weld, job, plant_of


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


def test_a_layoff_as_the_book_runs_out_is_no_action_and_in_no_headline():
    settings = {"fixed_capacity_periods": 0}
    plant = plant_of(job("Tank", 300), periods=2, centres=[centre(employees=3)], settings=settings)
    plan = checked_plan(plant, [("Tank", "Welding", [300])], {"Welding": [3, 0]})

    assert action_table(plant, plan).empty
    assert "3 people" not in plan_headline(plant, plan) + workforce_headline(plant, plan)
    assert "3 people go from period 2" in run_out_warning(plant, plan)


def test_loans_and_agency_hours_are_told_in_people_and_periods():
    # Of the 90 h that are missing, half a fitter welds 40, and the agency the rest.
    plant = fitters_who_weld(190, people=0.5, efficiency=0.8)
    plant = plant.with_work_centre("Welding", agency_hours=80, agency_cost=3)
    plan = checked_plan(plant, [("Tank", "Welding", [190])], {"Welding": [1], "Fitting": [1]})

    assert action_table(plant, plan).fillna(0).to_numpy().tolist() == [
        ["Period 1", "Agency", "Welding", "0.5 people for 1 month, 50 h in all", 150],
        ["Period 1", "Lend", "Fitting to Welding", "0.5 people for 1 month, 50 h in all", 0],
    ]
    assert [[*period_totals(plant, plan, at).values()] for at in ("Welding", "Fitting")] == [
        ["190 h; 0.5 people from the agency (50 h); 0.5 people on loan from Fitting (50 h)"],
        ["0 h; 0.5 people lent to Welding (50 h)"],
    ]
    assert "hire in 50 h from an agency and lend 50 h from Fitting to" in plan_headline(plant, plan)


def test_the_command_line_can_list_actions_without_pandas():
    script = "import sys, capacity_model.reports.results.actions; print('pandas' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "False"


def test_minutes_of_overtime_are_not_worth_saying():
    plant = plant_of(job("Tank", 100.04), periods=1, centres=[centre(overtime_hours=5)])
    assert action_table(plant, checked_plan(plant, [("Tank", "Welding", [100.04])])).empty
