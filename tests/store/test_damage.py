"""A damaged row, a disk that takes nothing, a deletion and a viewer cost no work."""

import tempfile
from io import BytesIO

import pytest

from capacity_model import read_workbook, write_workbook
from capacity_model.store.access.people import NotAllowedError, Person
from capacity_model.store.database.sqlite import UnwritableError
from capacity_model.store.scenarios import ConflictError, Store
from tests.store.damage import PLANT, RESULT, contents, sql, unwritable_disk

EDITED = PLANT.with_settings(gamma=1)


@pytest.mark.parametrize(
    "damaged",
    [
        "substr(json, 1, 50)",
        "''",
        "'[]'",
        "CAST(x'fffe' AS TEXT)",
        "replace(json, '\"hours\":80.0', '\"hours\":30.0')",
        "replace(json, 'Welding', 'Weldinh')",
        "replace(json, '\"lower_bound\":800', '\"lower_bound\":900')",
    ],
)
def test_a_damaged_plan_is_not_shown_and_its_row_is_kept(store, damaged):
    scenario = store.create("Base", PLANT, result=RESULT)
    sql(store.path, f"UPDATE results SET json = {damaged}")
    row = sql(store.path, "SELECT CAST(json AS BLOB) FROM results")

    assert store.result(scenario) is None and store.latest_plan(scenario) is None
    assert store.has_damaged_result(scenario)
    assert store.planned_relatives(store.create("Copy", EDITED, copied_from=scenario.id)) == []

    assert store.save_result(PLANT, RESULT) == store.result(scenario) == RESULT
    assert sql(store.path, "SELECT json FROM damaged") == row


def test_a_damaged_plant_gives_way_to_its_earlier_version_and_is_mended_by_a_save(store):
    edited = store.update(store.create("Base", PLANT, result=RESULT), EDITED, "Gamma")
    sql(store.path, f"UPDATE plants SET json = '{{' WHERE fingerprint = '{edited.fingerprint}'")

    shown = store.get(edited.id)
    assert (shown.plant, store.result(shown)) == (PLANT, RESULT) and "earlier one" in shown.damage
    assert store.update(shown, EDITED, "Again").damage is None


def test_a_damaged_study_or_preference_reads_as_none(store):
    store.save_study("sweep", "key", [1])
    store.save_preference("gap", 1)
    for table in ("studies", "preferences"):
        sql(store.path, f"UPDATE {table} SET json = '[1,'")
    assert store.study("sweep", "key", list[int]) is None and store.preference("gap", int) is None


def test_what_the_disk_will_not_take_waits_and_is_saved_later(store):
    scenario = store.create("Base", PLANT)
    with unwritable_disk():
        store.settle_incident(store.expect_incident(scenario.id, "Cut short"), "It failed")
        store.save_result(PLANT, RESULT)
        store.save_study("sweep", "key", 7)
        with pytest.raises(UnwritableError, match="Nothing can be saved"):
            store.update(scenario, EDITED, "Gamma")

        assert (store.result(scenario), store.study("sweep", "key", int)) == (RESULT, 7)
        assert store.incidents(scenario.id) == ["It failed"]
        assert "held in memory" in store.keep_safe()[0]
        assert Store().result(scenario) is None

    assert store.keep_safe() == []
    later = Store()
    assert (later.result(scenario), later.study("sweep", "key", int)) == (RESULT, 7)
    assert (later.get(scenario.id), later.incidents(scenario.id)) == (scenario, ["It failed"])


def test_a_full_disk_is_told_from_a_damaged_file(store):
    with (
        unwritable_disk("max_page_count = 1"),
        pytest.raises(UnwritableError, match="disk is full"),
    ):
        store.create("Base", PLANT, note="long " * 10_000)
    assert store.names() == {}


def test_a_deleted_scenario_comes_back_whole_even_if_its_name_was_taken(store):
    base = store.update(store.create("Base", PLANT, result=RESULT), EDITED, "Gamma")
    copy = store.create("Copy", PLANT.with_settings(gamma=2), copied_from=base.id)

    store.delete(base)
    assert (store.names(), store.binned()) == ({copy.id: "Copy"}, {base.id: "Base"})
    assert store.get(base.id) is None and store.holding(EDITED) is None
    store.create("Base", PLANT.with_settings(gamma=3))
    store.delete_for_good(copy.id)  # it is not in the bin

    back = store.bring_back(base.id)
    assert (back.name, back.plant, store.binned()) == ("Base (2)", EDITED, {})
    assert store.result(store.undo(back)) == RESULT
    assert store.get(copy.id).copied_from == base.id


def test_each_change_has_its_author_and_a_conflict_names_the_other():
    ana, ben = (Store(who=lambda name=name: Person(name, "editor")) for name in ("ana", "ben"))
    seen = ana.create("Base", PLANT)
    latest = ben.update(seen, EDITED, "Gamma 1")

    with pytest.raises(ConflictError, match=r"by ben \(Gamma 1\)"):
        ana.describe(seen, name="Mine", note="")
    ben.delete(ana.undo(latest))

    assert [(change.author, change.words) for change in ana.history(seen.id)] == [
        ("ben", "Deleted"),
        ("ana", "Undone: Gamma 1"),
        ("ben", "Gamma 1"),
        ("ana", "Created"),
    ]


def test_a_viewer_can_write_nothing(store):
    seen = store.update(store.create("Base", PLANT), EDITED, "Gamma")
    store.delete(binned := store.create("Binned", PLANT))
    store.settle_incident(store.expect_incident(seen.id, ""), "For the editors")
    viewer, before = Store(who=lambda: Person("sam", "viewer")), contents(store.path)

    for change in [
        lambda: viewer.create("Mine", PLANT),
        lambda: viewer.update(seen, PLANT, "Back"),
        lambda: viewer.undo(seen),
        lambda: viewer.describe(seen, name="Mine", note=""),
        lambda: viewer.delete(seen),
        lambda: viewer.bring_back(binned.id),
        lambda: viewer.delete_for_good(binned.id),
        lambda: viewer.save_result(PLANT, RESULT),
    ]:
        with pytest.raises(NotAllowedError):
            change()
    viewer.dismiss_incidents(seen.id)
    viewer.save_preference("order", "A")

    assert contents(store.path) == before
    assert viewer.preference("order", str) == "A"
    store.save_preference("order", "B")
    assert viewer.preference("order", str) == "B"


def test_a_download_needs_no_room_for_temporary_files(monkeypatch, tmp_path):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "nowhere"))
    write_workbook(download := BytesIO(), PLANT, RESULT)
    assert read_workbook(download.getvalue()) == PLANT
