import json

import pytest
from openpyxl import load_workbook

from capacity_model.cli import main
from capacity_model.tables.writing.write import write_plant
from tests.bidding import boiler_plant


@pytest.fixture
def bids(tmp_path, capsys):
    def run(plant, *arguments):
        write_plant(path := tmp_path / "plant.xlsx", plant)
        return main(["bids", str(path), *arguments]), capsys.readouterr()

    return run


def test_json_has_each_future_at_the_advised_headcount(bids):
    status, printed = bids(boiler_plant(0.25), "--json", "--gap", "0")

    assert status == 0
    assert json.loads(printed.out) == {
        "futures": [
            {"won": [], "weight": 0.75, "status": "solved", "total_cost": 1000, "reasons": []},
            {
                "won": ["Boiler"],
                "weight": 0.25,
                "status": "solved",
                "total_cost": 5000,
                "reasons": [],
            },
        ],
        "now": [{"work_centre": "Welding", "period": 1, "employees": 1}],
        "expected_cost": 2000,
        "workforce": [{"work_centre": "Welding", "period": 1, "p10": 1, "p50": 1, "p90": 1}],
    }


def test_with_no_chances_it_says_how_to_begin_and_plans_the_one_future(bids):
    status, printed = bids(boiler_plant(None))

    assert status == 0
    assert "No included proposal has a Win chance" in printed.err
    assert printed.out.startswith("Hire 1 person at Welding for period 1 now.")


def test_no_future_with_a_plan_ends_as_infeasible(bids):
    status, printed = bids(boiler_plant(0.5, max_hours=50))

    assert status == 3
    assert printed.out.startswith("No future has a plan, whoever is hired.")
    assert "committed work" in printed.out


@pytest.mark.parametrize("typed", ["140%", -0.1, "likely"])
def test_a_chance_out_of_range_names_its_cell(tmp_path, capsys, typed):
    write_plant(path := tmp_path / "plant.xlsx", boiler_plant(0.5))
    book = load_workbook(path)
    (header,) = [cell for cell in book["Orders"][1] if cell.value == "Win chance"]
    cell = header.offset(row=1)
    cell.value = typed
    book.save(path)

    assert main(["bids", str(path)]) == 2
    assert cell.coordinate in capsys.readouterr().err
