import json

import pytest
from openpyxl import load_workbook

from capacity_model.cli import main
from capacity_model.locations import DASHBOARD
from capacity_model.tables.writing.write import write_plant
from tests.buffered import tank_plant


@pytest.fixture
def tank(tmp_path):
    write_plant(path := tmp_path / "tank.xlsx", tank_plant())
    return str(path)


def test_json_has_a_point_for_each_gamma(tank, capsys):
    assert main(["sweep", tank, "--gamma", "1,0.5", "--gap", "0", "--json"]) == 0

    chances = pytest.approx({"uniform": 0.25, "normal": 0.691, "lognormal": 0.661}, abs=0.015)
    planned, impossible = json.loads(capsys.readouterr().out)["points"]
    assert planned == {
        "gamma": 0.5,
        "status": "solved",
        "total_cost": pytest.approx(2200),
        "objective": pytest.approx(2200),
        "gap": pytest.approx(0, abs=1e-6),
        "overload_probability": chances,
        "mean_overload_probability": chances,
    }
    assert impossible == dict.fromkeys(planned) | {"gamma": 1, "status": "infeasible"}


def test_with_no_list_it_proposes_one_and_can_write_a_workbook(tank, tmp_path, capsys):
    assert main(["sweep", tank, "--gap", "0", "--output", str(tmp_path / "sweep.xlsx")]) == 0

    out = capsys.readouterr().out
    assert "+200 (10.00%)" in out
    assert "No plan keeps every rule at Gamma 0.75 and 1." in out
    assert load_workbook(tmp_path / "sweep.xlsx")["Costs"].max_row == 6


def test_no_possible_gamma_ends_with_status_3(tank, capsys):
    assert main(["sweep", tank, "--gamma", "1,2"]) == 3
    assert capsys.readouterr().out.count("no plan possible") == 2


def test_nothing_to_protect_is_a_notice(tmp_path, capsys):
    write_plant(
        path := tmp_path / "sure.xlsx", tank_plant().with_work_centre("Welding", deviation=0)
    )

    assert main(["sweep", str(path), "--gamma", "0,5", "--json"]) == 0

    out, err = capsys.readouterr()
    assert "nothing to protect" in err
    assert [point["objective"] for point in json.loads(out)["points"]] == pytest.approx([2000] * 2)


def test_a_bad_list_is_refused(tank, capsys):
    with pytest.raises(SystemExit, match="2"):
        main(["sweep", tank, "--gamma", "0,lots"])
    assert "not 'lots'" in capsys.readouterr().err


def test_the_output_never_replaces_the_input(tank, capsys):
    assert main(["sweep", tank, "--output", tank]) == 2
    assert "would replace" in capsys.readouterr().err


@pytest.mark.slow
def test_the_case_study_agrees_with_an_independent_solver(capsys):
    # Gamma: a bound that another implementation proved, and the cost of a plan that it found.
    known = {0: (29_031_387, 29_160_853), 85: (29_340_488, 29_517_163)}
    workbook = str(DASHBOARD / "sample_data" / "case-study.xlsx")

    main(["sweep", workbook, "--gamma", "0,85", "--gap", "0.01", "--time-limit", "120", "--json"])

    bare, full = points = json.loads(capsys.readouterr().out)["points"]
    for point, (bound, cost) in zip(points, known.values(), strict=True):
        assert point["gap"] <= 0.01
        assert point["objective"] >= bound
        assert point["objective"] * (1 - point["gap"]) <= cost
    assert full["overload_probability"]["uniform"] == 0 < bare["overload_probability"]["uniform"]
