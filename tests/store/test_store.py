import sqlite3
from contextlib import closing
from dataclasses import replace

import pytest

from capacity_model.plan import Result, ScheduledWork, SolveOptions
from capacity_model.plan.costing import costed_plan
from capacity_model.store import values
from capacity_model.store.database import scenario_rows
from capacity_model.store.database import sqlite as database
from capacity_model.store.database.fingerprints import fingerprint
from capacity_model.store.database.sqlite import StoreError
from capacity_model.store.scenarios import ConflictError, Store
from tests.plants import centre, job, plant_of

PLANT = plant_of(
    job("A", 80), periods=1, centres=[centre(salary=1000)], settings={"fixed_capacity_periods": 0}
)
EDITED = PLANT.with_settings(gamma=1)


def result_with(employees, lower_bound=0.0):
    """Costs 1,000 an employee."""
    work = [ScheduledWork("A", "Body", "Welding", 1, 80.0)]
    plan = costed_plan(PLANT, schedule=work, employees={("Welding", 1): employees})
    return Result(status="stopped", seconds=1.0, plan=plan, lower_bound=lower_bound)


def count_plants(store):
    with closing(sqlite3.connect(store.path)) as connection:
        return connection.execute("SELECT count(*) FROM plants").fetchone()[0]


def test_a_scenario_and_its_plan_survive_reopening(store):
    name = "Robert'); DROP TABLE scenarios; -- Γ"
    saved = store.create(name, PLANT, note="Two\nlines", result=result_with(1))

    reopened = Store()

    assert reopened.names() == {saved.id: name}
    assert reopened.get(saved.id) == saved
    assert (saved.plant, saved.note) == (PLANT, "Two\nlines")
    assert reopened.result(saved) == result_with(1)


def test_a_plan_is_current_only_for_its_own_plant_and_comes_back_with_undo(store):
    first = store.create("Base", PLANT, result=result_with(1))

    edited = store.update(first, EDITED, "Gamma 0 → 1")
    assert store.result(edited) is None
    assert store.latest_plan(edited) == result_with(1).plan
    assert edited.last_change == "Gamma 0 → 1"

    undone = store.undo(edited)
    assert (undone.plant, undone.last_change) == (PLANT, None)
    assert store.result(undone) == result_with(1)
    with pytest.raises(StoreError, match="no change to undo"):
        store.undo(undone)


def test_a_copy_shares_the_plan_and_a_variant_starts_from_it(store):
    base = store.create("Base", PLANT, result=result_with(1))
    copy = store.create("Copy", PLANT, copied_from=base.id)
    variant = store.create("Variant", EDITED, copied_from=base.id)

    assert store.result(copy) == result_with(1)
    assert store.latest_plan(variant) == result_with(1).plan

    store.delete(base)
    assert store.result(copy) == result_with(1)
    assert store.get(copy.id).copied_from is None


def test_whole_and_decimal_numbers_are_the_same_plant():
    assert fingerprint(PLANT.with_settings(gamma=1.0)) == fingerprint(EDITED) != fingerprint(PLANT)


@pytest.mark.parametrize(
    "change",
    [
        lambda store, seen: store.update(seen, PLANT.with_settings(gamma=9), "Gamma"),
        lambda store, seen: store.describe(seen, name="Other", note=""),
        Store.undo,
        Store.delete,
    ],
)
def test_a_change_to_a_version_that_is_no_longer_the_latest_is_refused(store, change):
    seen = store.update(store.create("Base", PLANT), EDITED, "Gamma")
    latest = store.update(seen, PLANT.with_settings(gamma=2), "From another tab")

    with pytest.raises(ConflictError, match="another tab"):
        change(store, seen)

    assert store.get(seen.id) == latest
    assert Store().incidents(seen.id) == []


def test_names_are_tidy_and_unique(store):
    first = store.create("  Rush\n order ", PLANT)
    second = store.create("RUSH ORDER", PLANT)
    assert (first.name, second.name) == ("Rush order", "RUSH ORDER (2)")
    with pytest.raises(StoreError, match="already a scenario"):
        store.describe(second, name="rush order", note="")
    with pytest.raises(StoreError, match="needs a name"):
        store.describe(second, name=" ", note="")
    assert store.describe(first, name="Rush Order", note="Why").name == "Rush Order"


def test_the_cheaper_plan_and_the_higher_bound_are_kept(store):
    scenario = store.create("Base", PLANT, result=result_with(2, lower_bound=900))

    store.save_result(PLANT, result_with(1, lower_bound=500))
    store.save_result(PLANT, result_with(3, lower_bound=600))
    store.save_result(PLANT, Result(status="no_plan", seconds=1))

    best = store.result(scenario)
    assert (best.total_cost, best.lower_bound) == (1000, 900)


def test_a_plan_that_breaks_a_rule_is_never_saved(store):
    with pytest.raises(ValueError, match="breaks the rule"):
        store.create("Nobody works", PLANT, result=result_with(0))
    assert store.names() == {}


def test_old_versions_and_deleted_scenarios_leave_nothing_behind(store, monkeypatch):
    monkeypatch.setattr(scenario_rows, "UNDO_STEPS", 2)
    scenario = store.create("Base", PLANT)
    for gamma in range(1, 6):
        scenario = store.update(scenario, PLANT.with_settings(gamma=gamma), "Gamma")
    assert count_plants(store) == 3

    scenario = store.undo(store.undo(scenario))
    assert (scenario.plant.settings.gamma, scenario.last_change) == (3, None)

    store.delete(scenario)
    store.delete_for_good(scenario.id)
    assert count_plants(store) == 0


def test_unfinished_work_shows_only_to_the_next_server(store):
    scenario = store.create("Base", PLANT)
    store.settle_incident(store.expect_incident(scenario.id, "finished"))
    store.expect_incident(scenario.id, "cut short")
    assert store.incidents(scenario.id) == []

    restarted = Store()
    assert restarted.incidents(scenario.id) == ["cut short"]
    restarted.dismiss_incidents(scenario.id)
    assert restarted.incidents(scenario.id) == []


def test_the_newest_studies_are_kept(store, monkeypatch):
    monkeypatch.setattr(values, "STUDIES_KEPT", 2)
    for key in ["a", "b", "a", "c"]:
        store.save_study("sweep", key, [SolveOptions(seed=7)])

    assert Store().study("sweep", "a", list[SolveOptions]) == [SolveOptions(seed=7)]
    assert store.study("sweep", "b", list[SolveOptions]) is None
    assert store.study("quote", "a", list[SolveOptions]) is None
    assert store.study("sweep", "a", int) is None


def test_a_migration_runs_once_and_keeps_the_scenarios(store, monkeypatch):
    scenario = store.create("Base", PLANT)
    later = [*database.MIGRATIONS, ["UPDATE scenarios SET note = note || 'migrated'"]]
    monkeypatch.setattr(database, "MIGRATIONS", later)

    Store()

    assert Store().get(scenario.id) == replace(scenario, note="migrated")


def test_a_failed_migration_changes_nothing(store, monkeypatch):
    store.create("Base", PLANT)
    before = store.path.read_bytes()
    monkeypatch.setattr(
        database, "MIGRATIONS", [*database.MIGRATIONS, ["DELETE FROM scenarios", "?"]]
    )

    with pytest.raises(StoreError):
        Store()

    assert store.path.read_bytes() == before


def test_a_newer_database_is_refused_and_untouched(store, home):
    with closing(sqlite3.connect(store.path)) as connection:
        connection.execute("PRAGMA user_version = 99")
    before = store.path.read_bytes()

    with pytest.raises(StoreError, match="newer release"):
        Store()
    with pytest.raises(StoreError, match="newer release"):
        store.create("From a server that was already running", PLANT)

    assert {file.name: file.read_bytes() for file in home.iterdir()} == {store.path.name: before}


def test_a_file_that_is_no_database_is_refused_and_untouched(home):
    path = home / "scenarios.sqlite"
    path.write_text("Not a database. " * 100)
    with pytest.raises(StoreError, match="restore a backup"):
        Store()
    assert path.read_text() == "Not a database. " * 100
