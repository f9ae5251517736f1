import json

import pytest

from capacity_model.cli import main
from capacity_model.tables.writing.write import write_plant
from tests.plants import job, plant_of
from tests.studies.quote.test_findings import busy_plant


@pytest.fixture
def quote(tmp_path, capsys):
    def run(plant, *arguments):
        write_plant(path := tmp_path / "plant.xlsx", plant)
        return main(["quote", str(path), *arguments]), capsys.readouterr()

    return run


def test_json_has_every_deadline_from_the_release(quote):
    status, printed = quote(busy_plant(price=500), "tank", "--json")

    answer = json.loads(printed.out)
    options = answer["options"]
    assert (status, answer["earliest_deadline"]) == (0, 3)
    assert [(o["deadline"], o["feasible"]) for o in options] == [(d, d >= 3) for d in range(1, 6)]
    assert [o["added_cost"] for o in options] == pytest.approx([None, None, 600, 400, 200])
    assert options[3]["added_cost_range"] == pytest.approx([400, 400])
    assert options[3]["margin"] == pytest.approx(100)
    assert sum(reason["hours_short"] for reason in answer["reasons"]) == pytest.approx(20)


def test_the_answer_in_words(quote):
    _, printed = quote(busy_plant(price=500), "Tank")

    assert printed.out.startswith("Due in period 4, Tank adds 400")
    assert "Tank can be finished by period 3 at the earliest." in printed.out


def test_an_order_that_never_fits_is_proven_infeasible(quote):
    status, printed = quote(plant_of(job("Tank", 300, 1, 2), periods=2), "Tank")

    assert status == 3
    assert "Tank does not fit" in printed.out


def test_an_unknown_order_is_bad_input(quote):
    status, printed = quote(busy_plant(), "Tnak", "--json")

    assert (status, printed.out) == (2, "")
    assert "no order named Tnak. The closest: Tank." in printed.err
