import gzip
import os
import subprocess
import sys
from contextlib import closing
from datetime import datetime, timedelta
from pathlib import Path

import pytest

from capacity_model.cli import main
from capacity_model.store import safekeeping, serving
from capacity_model.store.database import backups
from capacity_model.store.database import sqlite as database
from capacity_model.store.database.backups import backups_of
from capacity_model.store.database.sqlite import DamagedError, StoreError
from capacity_model.store.restoring import latest_sound_backup, restore, start_afresh
from capacity_model.store.safekeeping import backup_bytes
from capacity_model.store.scenarios import ConflictError, Store
from tests.store.damage import PLANT, RESULT, contents, sql, unwritable_disk

RELEASED = gzip.decompress((Path(__file__).parents[1] / "released/edited.sqlite.gz").read_bytes())

# Runs the action again and again on a fresh copy of the folder, in a process that is killed three
# calls into SQLite or the file system later each time. Prints how many were killed.
KILLED_ALONG_THE_WAY = """
import itertools, os, shutil, signal, sys
from pathlib import Path
from capacity_model.store.restoring import restore
from capacity_model.store.scenarios import Store

STEPS = {"execute", "backup", "replace", "unlink", "fsync", "write", "sendfile"}
home, out, action = sys.argv[1:]
for last in itertools.count():
    path = shutil.copytree(home, Path(out) / str(last)) / "scenarios.sqlite"
    if os.fork() == 0:
        steps = itertools.count()
        def watch(frame, event, function):
            if event == "c_call" and function.__name__ in STEPS and next(steps) == 3 * last:
                os.kill(os.getpid(), signal.SIGKILL)
        sys.setprofile(watch)
        exec(action)
        os._exit(0)
    if os.wait()[1] != signal.SIGKILL:
        break
print(last)
"""


def test_a_backup_restores_whole_into_an_empty_folder(store, tmp_path, monkeypatch, capsys):
    store.update(store.create("Base", PLANT, result=RESULT), PLANT.with_settings(gamma=1), "Gamma")
    store.delete(store.create("Binned", PLANT))
    store.save_study("sweep", "key", 7)
    assert main(["backup", str(tmp_path / "Cópia.bak")]) == 0

    monkeypatch.setenv("CAPACITY_PLANNER_HOME", str(tmp_path / "new" / "home"))
    assert main(["restore", str(tmp_path / "Cópia.bak")]) == 0

    assert "Restored 1 scenario " in capsys.readouterr().out
    assert contents(Store().path) == contents(store.path)
    assert [change.words for change in Store().history(1)][1:] == ["Gamma", "Created"]


def test_a_store_of_the_first_release_restores_whole(home, tmp_path):
    (old := tmp_path / "old.sqlite").write_bytes(RELEASED)

    assert main(["restore", str(old)]) == 0

    store, expected = Store(), contents(old)
    assert round(store.result(store.get(1)).total_cost) == 335_800
    expected["scenarios"] = [(*row, None) for row in expected["scenarios"]]
    assert contents(store.path) == expected | {"damaged": [], "records": []}
    assert old.read_bytes() == RELEASED


def test_a_restore_keeps_what_it_replaces_and_no_open_tab_overwrites_it(store):
    first = store.create("Base", PLANT)
    backup = backup_bytes(store.path)
    later = store.create("Later", PLANT)
    before = contents(store.path)

    kept = restore(backup, store.path)

    assert store.names() == {first.id: "Base"} and contents(kept) == before
    with pytest.raises(ConflictError, match="Restored from a backup"):
        store.describe(first, name="From a stale tab", note="")
    assert store.create("New", PLANT).id > later.id


def test_trying_one_backup_after_another_keeps_the_work_that_the_first_replaced(store):
    backup = backup_bytes(store.path)
    store.create("This morning's", PLANT)

    first, *_ = [restore(backup, store.path) for _ in range(5)]

    assert sql(first, "SELECT name FROM scenarios") == [("This morning's",)]


@pytest.mark.parametrize(
    ("spoil", "complaint"),
    [
        (lambda path: path.write_bytes(b""), "not a backup"),
        (lambda path: path.write_bytes(b"PK a workbook"), "not a backup"),
        (lambda path: path.write_bytes(path.read_bytes()[:9000]), "damaged"),
        (lambda path: path.write_bytes(path.read_bytes()[:-4096] + b"\xff" * 4096), "damaged"),
        (lambda path: path.write_bytes(path.read_bytes()[:-1]), "damaged"),
        (lambda path: path.write_bytes(path.read_bytes()[:-4000]), "damaged"),
        (lambda path: sql(path, "DROP TABLE results"), "not a backup"),
        (lambda path: sql(path, "PRAGMA user_version = 0"), "not a backup"),
        (lambda path: sql(path, "PRAGMA user_version = 99"), "newer release"),
        (lambda path: path.unlink(), "Cannot read"),
    ],
)
def test_a_bad_file_is_refused_before_anything_changes(store, tmp_path, capsys, spoil, complaint):
    store.create("Base", PLANT)
    (file := tmp_path / "backup").write_bytes(backup_bytes(store.path))
    spoil(file)
    before = store.path.read_bytes()

    assert main(["restore", str(file)]) == 2

    assert complaint in capsys.readouterr().err
    assert store.path.read_bytes() == before and list(store.path.parent.iterdir()) == [store.path]


def test_a_backup_replaces_only_another_backup(store, tmp_path):
    (workbook := tmp_path / "plant.xlsx").write_text("A day's work")
    targets = [workbook, store.path, tmp_path, tmp_path / "no" / "folder", *[tmp_path / "b"] * 2]

    assert [main(["backup", str(target)]) for target in targets] == [2, 2, 2, 2, 0, 0]
    assert workbook.read_text() == "A day's work"


@pytest.mark.parametrize("version", [0, 2, 99])
def test_another_programs_database_is_replaced_only_by_force(store, tmp_path, version):
    sql(erp := tmp_path / "erp #1?.sqlite", "CREATE TABLE invoices (number)")
    sql(erp, f"PRAGMA user_version = {version}")
    sql(erp, "PRAGMA journal_mode = WAL")
    before = erp.read_bytes()

    assert main(["backup", str(erp)]) == 2
    assert erp.read_bytes() == before and list(tmp_path.iterdir()) == [erp]
    assert (main(["backup", str(erp), "--force"]), main(["backup", str(erp)])) == (0, 0)


def test_another_dashboards_store_is_no_backup(store, tmp_path):
    (other := Store(tmp_path / "scenarios.sqlite")).create("Theirs", PLANT)
    serving.occupy(tmp_path)

    assert main(["backup", str(other.path)]) == 2 and other.names() == {1: "Theirs"}


def test_a_store_that_is_cut_short_does_not_replace_a_good_backup(store, tmp_path):
    store.create("Base", PLANT)
    (file := tmp_path / "backup").write_bytes(good := backup_bytes(store.path))
    store.path.write_bytes(store.path.read_bytes()[:-1])

    assert main(["backup", str(file)]) == 2 and file.read_bytes() == good
    assert main(["restore", str(file)]) == 0 and store.names() == {1: "Base"}


def test_a_locked_store_does_not_blame_the_disk(store):
    with closing(database.connect(store.path)) as viewer, unwritable_disk("busy_timeout = 0"):
        viewer.execute("BEGIN IMMEDIATE")
        with pytest.raises(StoreError, match="Another program has locked"):
            store.create("Base", PLANT)


@pytest.mark.parametrize("left", [None, b"", b"SQLite format 3\0" + b"?" * 5000])
def test_a_lost_store_is_noticed_and_its_daily_backup_restores_it(store, left):
    scenario = store.create("Base", PLANT, result=RESULT)
    store.keep_safe()
    store.path.unlink() if left is None else store.path.write_bytes(left)

    for use in (Store, store.names, lambda: store.create("New", PLANT)):
        with pytest.raises(DamagedError):
            use()
    kept = restore(latest_sound_backup(store.path).path, store.path)

    assert store.result(store.get(scenario.id)) == RESULT
    assert (kept and kept.read_bytes()) == (left or None)


def test_starting_afresh_never_pushes_out_the_last_good_backup(store, monkeypatch):
    monkeypatch.setattr(safekeeping, "REFRESH_SECONDS", 0)
    store.create("Precious", PLANT)
    store.keep_safe()
    with pytest.raises(StoreError, match="in order"):
        start_afresh(store.path)
    store.path.write_bytes(b"")

    start_afresh(store.path)
    for _ in range(5):
        store.create("New", PLANT)
        store.keep_safe()

    assert sql(backups_of(store.path)[-1].path, "SELECT name FROM scenarios") == [("Precious",)]


def test_the_last_backup_of_seven_days_is_kept_with_the_latest_three(store):
    backups.folder_of(store.path).mkdir()
    for day in range(1, 11):
        for hour in (9, 17):
            name = f"2020-01-{day:02}-{hour:02}0000-daily.sqlite"
            (backups.folder_of(store.path) / name).write_bytes(b"")
    (mine := backups.folder_of(store.path) / "mine.sqlite").write_bytes(b"")
    time_of_a_change = datetime.now() + timedelta(seconds=5)
    os.utime(store.path, (time_of_a_change.timestamp(),) * 2)

    store.keep_safe()

    _today, *older = backups_of(store.path)
    assert [(each.made.day, each.made.hour) for each in older] == [
        (10, 17),
        (10, 9),
        *((day, 17) for day in (9, 8, 7, 6, 5)),
    ]
    assert mine.exists()


def test_a_migration_is_preceded_by_a_backup(home):
    (path := home / "scenarios.sqlite").write_bytes(RELEASED)
    before = contents(path)

    Store()

    (backup,) = backups_of(path)
    assert (backup.reason, contents(backup.path)) == ("before-upgrade", before)
    assert sql(path, "PRAGMA user_version") == [(len(database.MIGRATIONS),)]


def test_a_flaw_in_one_corner_is_reported_but_locks_nobody_out(home):
    (path := home / "scenarios.sqlite").write_bytes(RELEASED)
    ((page,),) = sql(path, "SELECT rootpage FROM sqlite_master WHERE name = 'studies'")
    path.write_bytes(RELEASED[: (page - 1) * 4096] + b"?" * 4096 + RELEASED[page * 4096 :])

    store = Store()

    assert store.result(store.get(1)).plan and "is damaged" in store.keep_safe()[0]
    assert latest_sound_backup(path) is None


def killed_along_the_way(home, tmp_path, action):
    """The store as each killed process left it; last, that of the one that finished."""
    command = [sys.executable, "-c", KILLED_ALONG_THE_WAY, home, tmp_path / "killed", action]
    last = int(subprocess.run(command, capture_output=True, check=True, text=True).stdout)
    assert last > 5
    return [tmp_path / "killed" / str(step) / "scenarios.sqlite" for step in range(last + 1)]


posix_only = pytest.mark.skipif(not hasattr(os, "fork"), reason="It kills forked processes.")


@pytest.mark.slow
@posix_only
def test_a_kill_during_a_migration_loses_nothing(home, tmp_path):
    (original := home / "scenarios.sqlite").write_bytes(RELEASED)
    *killed, finished = killed_along_the_way(home, tmp_path, "Store(path)")

    assert contents(finished)["versions"] == contents(original)["versions"]
    for path in killed:
        assert contents(Store(path).path) == contents(finished)


@posix_only
def test_a_kill_during_a_save_leaves_the_old_version_or_the_new(store, home, tmp_path):
    store.create("Base", PLANT, result=RESULT)
    save = "s = Store(path); old = s.get(1); s.update(old, old.plant.with_settings(gamma=1), 'Γ')"

    stores = [Store(path) for path in killed_along_the_way(home, tmp_path, save)]

    assert {each.get(1).plant.settings.gamma for each in stores} == {0, 1}
    assert all(each.latest_result(each.get(1)) == RESULT for each in stores)


@pytest.mark.slow
@posix_only
def test_a_kill_during_a_restore_leaves_the_old_store_or_the_new(store, home, tmp_path):
    store.create("Backed up", PLANT)
    (home / "file").write_bytes(backup_bytes(store.path))
    store.create("Later", PLANT)

    paths = killed_along_the_way(home, tmp_path, "restore(path.with_name('file'), path)")

    assert {len(Store(path).names()) for path in paths} == {1, 2}
    for path in paths:
        copies = [path, *(backup.path for backup in backups_of(path))]
        assert contents(store.path) in map(contents, copies)
