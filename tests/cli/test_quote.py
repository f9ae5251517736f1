import json

import pytest

from capacity_model.cli import main
from capacity_model.tables.writing.write import write_plant
from tests.plants import centre, job, plant_of
from tests.studies.quote.test_dates import full_shop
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

    assert printed.out.startswith("Tank can be finished by period 3 at the earliest.")
    assert "Due by period 4, it adds 400" in printed.out


def test_an_order_that_never_fits_is_proven_infeasible(quote):
    status, printed = quote(
        plant_of(job("Tank", 300), periods=2, centres=[centre(employees=0)]), "Tank"
    )

    assert status == 3
    assert "Tank does not fit" in printed.out


def test_an_unknown_order_is_bad_input(quote):
    status, printed = quote(busy_plant(), "Tnak", "--json")

    assert (status, printed.out) == (2, "")
    assert "no order named Tnak. The closest: Tank." in printed.err


def test_a_copy_gets_both_dates_and_its_full_cost(quote):
    _, printed = quote(
        full_shop(), "New", "--like", "drum", "--scale", "0.5", "--release", "1 Feb 2027", "--json"
    )

    # 100 h from February: at once if Drum waits, and else in March.
    answer = json.loads(printed.out)
    assert (answer["earliest_deadline"], answer["safe_deadline"]) == (2, 3)
    assert answer["full_cost"] == pytest.approx(100 * 12)
    assert answer["options"][0]["delays"] == [
        {"order": "Drum", "customer": "Dairy", "periods": 1, "cost": 300}
    ]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("New --like Drum --scale 0", "The scale must be above 0"),
        ("New --like Drum --scale nan", "The scale must be above 0"),
        ("drum --like Drum", "Drum is in the order book"),
        ("New --like Drun", "no order or product named Drun. The closest: Drum."),
        ("Drum --scale 2", "Name its original with --like"),
        ("New --like Drum --release 1/2/2027", "day first or month first"),
        ("New --like Drum --release soon", "is no date"),
        ("New --like Drum --release 2207-01-01", "at most 520 periods"),
    ],
)
def test_a_faulty_enquiry_is_bad_input(quote, arguments, message):
    status, printed = quote(full_shop(), *arguments.split())

    assert (status, printed.out) == (2, "")
    assert message in printed.err
