"""Backing a store up: on request, and by itself each day."""

import os
import sqlite3
import time
from contextlib import closing, suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from threading import Lock
from urllib.parse import quote

from capacity_model.store.database import backups
from capacity_model.store.database import sqlite as database
from capacity_model.store.database.sqlite import DamagedError, Database, StoreError

REFRESH_SECONDS = 15 * 60  # so that a day's backup holds that day's work, not the day before's
_RETRY_SECONDS = 20
_DAMAGED = (
    "Part of the saved scenarios' file is damaged. Download the scenarios that you have changed "
    "lately, then restore a backup on the Scenarios page."
)


def back_up(path: Path, target: Path) -> None:
    """The store is read as it is: one of an older release is not upgraded."""
    with database.explained(path), closing(database.open_existing(path)) as source:
        try:
            backups.copy_database(source, target)
        except (OSError, sqlite3.Error) as error:
            if database.is_damage(error):
                raise
            raise StoreError(f"Cannot write {target}: {error}. Choose another place.") from None


def is_backup(path: Path) -> bool:
    """It may be another program's database, so it is read with no lock and no journal."""
    uri = f"file:{quote(os.fsencode(path.resolve()), safe='')}?mode=ro&immutable=1"
    with suppress(sqlite3.Error), closing(sqlite3.connect(uri, uri=True)) as connection:
        return database.has_our_tables(connection)
    return False


def backup_bytes(path: Path) -> bytes:
    with TemporaryDirectory() as folder:
        back_up(path, target := Path(folder) / "backup.sqlite")
        return target.read_bytes()


class Safekeeping:
    def __init__(self, database: Database) -> None:
        self._database = database
        self._busy = Lock()
        self._next_look = 0.0
        self._troubles: list[str] = []

    def back_up_if_due(self) -> list[str]:
        """Cheap enough to call at every click. Returns why the last attempt failed, if it did."""
        if time.monotonic() >= self._next_look and self._busy.acquire(blocking=False):
            try:
                if self._back_up_if_changed():
                    self._next_look = time.monotonic() + REFRESH_SECONDS
                self._troubles = []
            except StoreError as error:  # what can still be read stays open
                self._next_look = time.monotonic() + _RETRY_SECONDS
                damaged = isinstance(error, DamagedError)
                self._troubles = [f"The daily backup failed. {_DAMAGED if damaged else error}"]
            finally:
                self._busy.release()
        return self._troubles

    def _back_up_if_changed(self) -> bool:
        path = self._database.path
        with self._database.reading() as connection:
            daily = [each for each in backups.backups_of(path) if each.reason == "daily"]
            if daily and daily[0].path.stat().st_mtime_ns > path.stat().st_mtime_ns:
                return False
            backups.keep_backup(connection, path, "daily")
        return True
