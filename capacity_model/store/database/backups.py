"""Copies of the whole database file, in a folder beside it: making, listing and thinning them."""

import re
import sqlite3
from contextlib import closing, suppress
from dataclasses import dataclass
from datetime import datetime, timedelta
from pathlib import Path
from typing import Literal, cast, get_args

from capacity_model.whole_files import DRAFTS, replacing

Reason = Literal["daily", "before-upgrade", "before-restore"]

HEADER = b"SQLite format 3\0"
DAYS_KEPT = 7
LATEST_KEPT = 3  # for each reason
_STAMP = "%Y-%m-%d-%H%M%S"
_NAME = re.compile(rf"(\d{{4}}-\d\d-\d\d-\d{{6}})-({'|'.join(get_args(Reason))})\.sqlite")
_ABANDONED_AFTER = timedelta(days=1)


@dataclass(frozen=True, order=True)
class Backup:
    made: datetime
    reason: Reason
    path: Path

    def __str__(self) -> str:
        return f"{self.made:%d %b %Y, %H:%M:%S} ({self.reason.replace('-', ' ')})"


def folder_of(store: Path) -> Path:
    return store.with_name("backups")


def backups_of(store: Path) -> list[Backup]:
    """The latest first."""
    found = []
    for path in folder_of(store).glob("*.sqlite"):
        if match := _NAME.fullmatch(path.name):
            with suppress(ValueError):
                made = datetime.strptime(match[1], _STAMP)
                found.append(Backup(made, cast(Reason, match[2]), path))
    return sorted(found, reverse=True)


def keep_backup(
    source: sqlite3.Connection, store: Path, reason: Reason, *, flaws_too: bool = False
) -> Path:
    """Older ones go only once the new one is whole."""
    copy_database(source, path := new_path(store, reason), flaws_too=flaws_too)
    _thin_out(store)
    return path


def new_path(store: Path, label: str) -> Path:
    """Named after the time, and later than every other even if the clock has been put back."""
    folder_of(store).mkdir(exist_ok=True)
    after = [backup.made + timedelta(seconds=1) for backup in backups_of(store)[:1]]
    made = max([datetime.now(), *after])
    while (path := folder_of(store) / f"{made:{_STAMP}}-{label}.sqlite").exists():
        made += timedelta(seconds=1)
    return path


def copy_database(source: sqlite3.Connection, target: Path, *, flaws_too: bool = False) -> None:
    """One moment's state, even while others write. `target` is whole or as it was."""
    with replacing(target) as draft, closing(sqlite3.connect(draft)) as copy:
        if not flaws_too:
            _check_length(source)  # a copy fills in what is missing with zeros
        source.backup(copy)
        if not flaws_too:
            check_integrity(copy)


def check_integrity(connection: sqlite3.Connection) -> None:
    if connection.execute("PRAGMA integrity_check(1)").fetchone()[0] != "ok":
        raise _corrupt("it fails SQLite's integrity check")
    _check_length(connection)


def _check_length(connection: sqlite3.Connection) -> None:
    """SQLite notices a page that is missing, but not the last one cut short."""
    (page_size,) = connection.execute("PRAGMA page_size").fetchone()
    (*_, file) = connection.execute("PRAGMA database_list").fetchone()
    if Path(file).stat().st_size % page_size:
        raise _corrupt("its end is cut off")


def _corrupt(reason: str) -> sqlite3.DatabaseError:
    error = sqlite3.DatabaseError(reason)
    error.sqlite_errorcode = sqlite3.SQLITE_CORRUPT
    return error


def journal_of(database: Path) -> Path:
    return database.with_name(f"{database.name}-journal")


def _thin_out(store: Path) -> None:
    backups = backups_of(store)
    last_of_day = {each.made.date(): each for each in backups[::-1] if each.reason == "daily"}
    kept = set(list(last_of_day.values())[-DAYS_KEPT:])
    for reason in get_args(Reason):
        kept.update([each for each in backups if each.reason == reason][:LATEST_KEPT])
    # Trying one backup after another must not push out the work that the first of them replaced.
    lately = datetime.now() - timedelta(days=DAYS_KEPT)
    kept.update(each for each in backups if each.reason != "daily" and each.made > lately)
    with suppress(OSError):  # one that is open elsewhere goes next time
        for backup in set(backups) - kept:
            backup.path.unlink()
        for folder in (store.parent, folder_of(store)):
            for draft in folder.glob(DRAFTS):  # left by a killed server
                if (
                    datetime.fromtimestamp(draft.stat().st_mtime)
                    < datetime.now() - _ABANDONED_AFTER
                ):
                    draft.unlink()
