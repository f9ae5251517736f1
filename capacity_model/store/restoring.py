"""Replacing the database with a backup, or with an empty one. What is replaced is kept."""

import sqlite3
from contextlib import closing, suppress
from pathlib import Path

from capacity_model.store.database import backups, history
from capacity_model.store.database import sqlite as database
from capacity_model.store.database.backups import Backup
from capacity_model.store.database.sqlite import DamagedError, StoreError
from capacity_model.whole_files import draft_of, flush, write_whole


def restore(source: Path | bytes, path: Path, author: str = "") -> Path | None:
    """Returns where the replaced store is kept, if there was one.

    The backup is checked and upgraded as a copy, so neither it nor the store can be left half done.
    """
    with database.explained(path), draft_of(path) as draft:
        path.parent.mkdir(parents=True, exist_ok=True)
        draft.write_bytes(_contents(source))
        with closing(database.connect(draft)) as restored:
            _check_and_upgrade(restored)
            restored.execute("DELETE FROM incidents WHERE owner IS NOT NULL")
            for (number,) in restored.execute("SELECT id FROM scenarios").fetchall():
                history.record(restored, number, author, "Restored from a backup")
            with suppress(DamagedError), database.explained(path):
                return _overwrite(path, restored)
        flush(draft)
        kept = _set_aside(path)
        draft.replace(path)
        return kept


def start_afresh(path: Path) -> None:
    """For a damaged store only."""
    with database.explained(path):
        with suppress(DamagedError), database.explained(path):
            with closing(database.open_existing(path)) as current:
                backups.check_integrity(current)
            raise StoreError("The saved scenarios are in order again, so they were left alone.")
        _set_aside(path)
        database.create(path, replace=True)


def latest_sound_backup(path: Path) -> Backup | None:
    for backup in backups.backups_of(path):
        with (
            suppress(StoreError, sqlite3.Error),
            closing(database.open_existing(backup.path)) as it,
        ):
            backups.check_integrity(it)
            return backup
    return None


def _contents(source: Path | bytes) -> bytes:
    try:
        contents = source if isinstance(source, bytes) else source.read_bytes()
    except OSError as error:
        raise StoreError(f"Cannot read {source!s}: {error.strerror}. Check the name.") from None
    if not contents.startswith(backups.HEADER):
        raise _unfit("is not a backup of ETO Capacity Planner")
    return contents


def _check_and_upgrade(restored: sqlite3.Connection) -> None:
    try:
        backups.check_integrity(restored)
        if database.version_of(restored) > len(database.MIGRATIONS):
            raise _unfit("was saved by a newer release", "Upgrade, and restore it then.")
        if not database.has_our_tables(restored):
            raise _unfit("is not a backup of ETO Capacity Planner")
        restored.execute("PRAGMA journal_mode = DELETE")
        database.upgrade(restored)
    except sqlite3.Error as error:
        if database.is_damage(error):
            raise _unfit(f"is damaged: {error}") from None
        raise


def _unfit(what: str, cure: str = "Choose another backup.") -> StoreError:
    return StoreError(f"The file {what}. Nothing was changed. {cure}")


def _overwrite(path: Path, restored: sqlite3.Connection) -> Path:
    """In one transaction, which is safe beside a running dashboard."""
    with closing(database.open_existing(path)) as current:
        # The lock outlasts the commit, so that no save falls between the two copies.
        current.execute("PRAGMA locking_mode = EXCLUSIVE")
        current.execute("BEGIN EXCLUSIVE")
        current.execute("COMMIT")
        kept = backups.keep_backup(current, path, "before-restore")
        # An open tab must not take a restored scenario for the one that it has read, nor a link
        # lead to a new scenario that has been given an old number.
        (revision,) = current.execute("SELECT total(revision) FROM scenarios").fetchone()
        restored.execute("UPDATE scenarios SET revision = revision + ?", (int(revision),))
        for name, last in current.execute("SELECT name, seq FROM sqlite_sequence").fetchall():
            restored.execute(
                "UPDATE sqlite_sequence SET seq = max(seq, ?) WHERE name = ?", (last, name)
            )
        restored.backup(current)
    return kept


def _set_aside(path: Path) -> Path | None:
    """Keep a damaged file byte for byte, and its last backup out of the daily ones' rotation."""
    latest = latest_sound_backup(path)
    if latest and latest.reason == "daily":
        with closing(database.connect(latest.path)) as source:
            backups.copy_database(source, backups.new_path(path, "before-restore"))
    kept = None
    if path.exists() and path.stat().st_size:
        write_whole(kept := backups.new_path(path, "damaged"), path.read_bytes())
    if (journal := backups.journal_of(path)).exists():  # or it would be played into the new file
        journal.replace(backups.journal_of(kept or backups.new_path(path, "damaged")))
    return kept
