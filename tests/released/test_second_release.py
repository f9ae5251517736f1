"""What the second release stored opens whole.

The files were saved by commit cdedb65, and the figures are the ones that it showed.
"""

import pytest

from capacity_model import SolveOptions, read_workbook, solve
from capacity_model.plan.check import breaches
from capacity_model.store import imports
from capacity_model.store.database.fingerprints import fingerprint
from capacity_model.store.keeping import keeping_of
from tests.released.test_released import HERE, opened

# By scenario: the cheapest plan's cost, the shown plan's, its plan of record, its history's length.
SAVED = {
    1: (29_152_328, 29_152_328, None, 2),
    2: (177_000, 177_000, 1, 12),
    3: (177_000, 177_000, 2, 3),
    4: (177_000, 177_000, 3, 8),
    5: (201_000, 201_000, 4, 3),
    6: (177_000, 177_000, 2, 2),
    7: (109_600, 109_600, None, 3),
    8: (83_159, 83_159, None, 2),
    9: (96_000, 96_000, None, 2),
    11: (177_000, 177_000, 2, 2),
    12: (177_000, 177_000, 2, 2),
    13: (201_000, 201_000, 4, 1),
    15: (302_526, 302_526, 5, 2),
    16: (280_079, 280_919, 5, 1),
    17: (272_091, 272_534, 5, 1),
    18: (285_067, 285_660, 5, 1),
}


@pytest.fixture
def store(home):
    return opened(home, "scenarios-2.sqlite.gz")


def test_every_scenario_keeps_its_key_its_plans_and_its_history(store):
    found = {}
    for scenario in map(store.get, store.names()):
        keeping = keeping_of(store, scenario)
        assert fingerprint(scenario.plant) == scenario.fingerprint
        assert breaches(scenario.plant, keeping.shown.plan) == []
        assert not keeping.awaited
        found[scenario.id] = (
            round(keeping.cheapest.total_cost),
            round(keeping.shown.total_cost),
            keeping.record and keeping.record.id,
            len(store.history(scenario.id)),
        )

    assert found == SAVED
    assert store.names()[4] == "Werk Süd *Feb* $5 & [x] :red[y] 工場"


def test_each_scenario_reads_its_dates_as_it_did(store):
    rules = {n: store.get(n).plant.settings.dates_inside_a_period for n in store.names()}

    assert rules == dict.fromkeys(SAVED, "nearest") | {1: "containing"}


def test_the_plans_of_record_are_all_there(store):
    assert [(each.scenario_id, round(each.plan.total_cost)) for each in store.records()] == [
        (15, 302_526),
        (5, 201_000),
        (4, 177_000),
        (3, 177_000),
        (2, 177_000),
    ]


def test_each_undo_step_comes_back_with_its_plan(store):
    scenario, undone = store.get(2), []
    while scenario.last_change:
        undone.append(scenario.last_change)
        scenario = store.undo(scenario)
        assert fingerprint(scenario.plant) == scenario.fingerprint
        assert store.result(scenario).plan

    assert undone == [
        "Order parts from Order parts.csv",
        "J-1006: include yes → no",
        "J-1004: price blank → 90,000",
    ]


def test_the_bin_and_the_imports_are_remembered(store):
    assert store.binned() == {14: "nov", 10: "far"}
    assert store.result(store.bring_back(14)).plan
    assert imports.mappings(store)[0].kind == "operations"


def test_the_download_is_the_stored_plant_and_costs_the_same(store):
    plant = read_workbook(HERE / "small-shop-plan.xlsx")
    saved = store.result(store.holding(plant))

    assert store.holding(plant).name == "Small shop"
    assert round(solve(plant, SolveOptions(gap=0), start=saved).total_cost) == 302_526


@pytest.mark.parametrize("title", ["Overview", "Schedule", "Costs"])
def test_a_page_shows_what_was_saved(dashboard, title):
    page = dashboard(title)

    assert page.scenario.name == "Small shop, from Jun 2027"
    assert "Plan is up to date" in page.text
