import json
from datetime import date

import pytest
from openpyxl import load_workbook

from capacity_model import read_workbook, write_workbook
from capacity_model.cli import main
from capacity_model.plant.demand import hours_by_centre
from capacity_model.reports.documents.plan_reading import read_plan
from tests.planned import AWKWARD_NAMES, checked_plan, shop_in_mid_flight, solved, workshop
from tests.plants import centre, job, plant_of


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    """In a folder with a plant, its plan, and another plant's plan."""
    monkeypatch.chdir(tmp_path)
    people = [centre(salary=10_000, overtime_hours=20, overtime_cost=1)]
    dated = {"first_period": date(2027, 1, 1)}
    plant = plant_of(job("Tank", 210, 1, 3), periods=3, centres=people, settings=dated)
    write_workbook("plant.xlsx", plant)
    plan = checked_plan(plant, [("Tank", "Welding", [100, 110, 0])])
    write_workbook("plan.xlsx", plant, solved(plan))
    other = plant_of(periods=1, centres=[centre("Foundry")])
    write_workbook("other.xlsx", other, solved(checked_plan(other)))
    return lambda command: (main(command.split()), capsys.readouterr())


def test_a_plan_is_rolled_on_and_kept(run, tmp_path):
    assert run("roll plan.xlsx --periods 1 --output next.xlsx")[0] == 0
    plant = read_workbook("next.xlsx")
    assert (plant.settings.first_period, hours_by_centre(plant)) == (
        date(2027, 2, 1),
        {"Welding": 110},
    )

    status, printed = run("solve next.xlsx --keep plan.xlsx --gap 0 --json --report r.html")

    # The 10 hours of overtime stay in February, at 1 each.
    answer = json.loads(printed.out)
    assert (status, answer["total_cost"], answer["lower_bound"]) == pytest.approx(
        (0, 30_010, 30_000)
    )
    assert (answer["kept"]["price"], answer["kept"]["hours_moved"]) == pytest.approx((10, 0))
    assert "Keeping to the plan costs 10 " in (tmp_path / "r.html").read_text("utf-8")
    _, printed = run("solve next.xlsx --keep plan.xlsx --gap 0 --allowance 0")
    assert "Finishing later: Tank by 1 month." in printed.out


@pytest.mark.parametrize("source", ["plan.xlsx", "plant.xlsx"])
def test_an_export_closes_a_period_with_or_without_a_plan(run, tmp_path, source):
    (tmp_path / "x.csv").write_text("Order,Work centre,Hours,Hours worked\nTank,Welding,210,60\n")

    status, printed = run(f"import {source} x.csv --periods 1 --output next.xlsx")

    plant = read_workbook("next.xlsx")
    assert (status, plant.settings.first_period) == (0, date(2027, 2, 1))
    assert (hours_by_centre(plant), plant.orders[0].deadline) == ({"Welding": 150}, 2)
    assert ("Tank is 40 h behind." in printed.out) == (source == "plan.xlsx")


@pytest.mark.parametrize(
    ("command", "error"),
    [
        ("roll plant.xlsx --output next.xlsx", "holds a plant, but no plan"),
        ("roll plan.xlsx --periods 4 --output next.xlsx", "from 1 to 3"),
        ("roll plan.xlsx --output plan.xlsx", "would replace"),
        ("solve plant.xlsx --keep plant.xlsx", "holds a plant, but no plan"),
        ("solve plant.xlsx --keep other.xlsx", "Its work centres are Foundry"),
        ("solve plant.xlsx --keep plan.xlsx --output plan.xlsx", "would replace"),
        ("solve plant.xlsx --allowance 0.1", "Add --keep"),
    ],
)
@pytest.mark.slow
def test_a_file_that_will_not_do_is_refused(run, command, error):
    status, printed = run(command)
    assert status == 2 and error in printed.err


@pytest.mark.parametrize(("typed", "error"), [(90, "the window rule"), ("x", "Schedule!E2 is not")])
def test_a_plan_that_was_tampered_with_is_refused(run, typed, error):
    book = load_workbook("plan.xlsx")
    book["Schedule"]["E2"] = typed
    book.save("plan.xlsx")

    status, printed = run("roll plan.xlsx --output next.xlsx")

    assert status == 2 and error in printed.err


def awkward():
    plant = plant_of(*(job(name, 10) for name in AWKWARD_NAMES), periods=1)
    return plant, solved(checked_plan(plant, [(n, "Welding", [10]) for n in AWKWARD_NAMES]))


@pytest.mark.parametrize("planned", [workshop, shop_in_mid_flight, awkward])
def test_a_download_holds_its_whole_plan(planned, tmp_path):
    plant, result = planned()
    write_workbook(path := tmp_path / "plan.xlsx", plant, result)

    plan = read_plan(path, read_workbook(path))

    assert set(plan.schedule) == set(result.plan.schedule)
    assert (plan.workforce, plan.objective) == (result.plan.workforce, result.plan.objective)
