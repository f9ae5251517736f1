"""The SQLite file: where it is, its schema and migrations, and transactions on it."""

import os
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from platformdirs import user_data_path

# Each entry takes the schema one version up. A released entry never changes: add another.
MIGRATIONS: list[list[str]] = [
    [
        "CREATE TABLE plants (fingerprint TEXT PRIMARY KEY, json TEXT NOT NULL)",
        """CREATE TABLE results (
            plant TEXT PRIMARY KEY REFERENCES plants ON DELETE CASCADE,
            has_plan INTEGER NOT NULL,
            json TEXT NOT NULL)""",
        """CREATE TABLE scenarios (
            id INTEGER PRIMARY KEY AUTOINCREMENT,
            name TEXT NOT NULL UNIQUE,
            note TEXT NOT NULL,
            copied_from INTEGER REFERENCES scenarios ON DELETE SET NULL,
            revision INTEGER NOT NULL DEFAULT 1)""",
        """CREATE TABLE versions (
            id INTEGER PRIMARY KEY AUTOINCREMENT,
            scenario INTEGER NOT NULL REFERENCES scenarios ON DELETE CASCADE,
            plant TEXT NOT NULL REFERENCES plants,
            change TEXT NOT NULL)""",
        "CREATE INDEX versions_by_scenario ON versions (scenario, id)",
        """CREATE TABLE incidents (
            id INTEGER PRIMARY KEY AUTOINCREMENT,
            scenario INTEGER NOT NULL REFERENCES scenarios ON DELETE CASCADE,
            owner TEXT,
            message TEXT NOT NULL)""",
        """CREATE TABLE studies (
            kind TEXT NOT NULL, key TEXT NOT NULL, json TEXT NOT NULL, PRIMARY KEY (kind, key))""",
        "CREATE TABLE preferences (name TEXT PRIMARY KEY, json TEXT NOT NULL)",
    ],
    [],  # no table changes, but an older release would ignore the plants' new fields
]


class StoreError(Exception):
    """The store could not do what was asked, and changed nothing. The message is for the user."""


def default_path() -> Path:
    home = os.environ.get("CAPACITY_PLANNER_HOME")
    folder = Path(home).expanduser() if home else user_data_path("eto-capacity-planner", False)
    return folder.absolute() / "scenarios.sqlite"


class Database:
    """Each transaction has a connection of its own, so any thread may use it."""

    def __init__(self, path: Path) -> None:
        self.path = path
        with self.reading() as connection:
            up_to_date = self._version(connection) == len(MIGRATIONS)
        if not up_to_date:
            self._migrate()

    @contextmanager
    def reading(self) -> Iterator[sqlite3.Connection]:
        with self._transaction("BEGIN") as connection:
            yield connection

    @contextmanager
    def writing(self) -> Iterator[sqlite3.Connection]:
        with self._transaction("BEGIN IMMEDIATE") as connection:
            yield connection

    @contextmanager
    def _transaction(self, begin: str) -> Iterator[sqlite3.Connection]:
        try:
            self.path.parent.mkdir(parents=True, exist_ok=True)
            with closing(sqlite3.connect(self.path, timeout=20, isolation_level=None)) as opened:
                opened.execute("PRAGMA foreign_keys = ON")
                opened.execute(begin)
                self._version(opened)  # a newer release may have upgraded the file meanwhile
                yield opened
                opened.execute("COMMIT")
        except (OSError, sqlite3.Error) as error:
            raise StoreError(
                f"The saved scenarios in {self.path} cannot be used: {error}. Check that the disk "
                "has room and that you may write there. If the file is damaged, restore a backup, "
                "or move it away to start afresh."
            ) from error

    def _version(self, connection: sqlite3.Connection) -> int:
        version: int = connection.execute("PRAGMA user_version").fetchone()[0]
        if version > len(MIGRATIONS):
            raise StoreError(
                f"The scenarios in {self.path} were saved by a newer release of ETO Capacity "
                f"Planner (format {version}; this release reads up to {len(MIGRATIONS)}). The file "
                "has not been touched. Upgrade, or set CAPACITY_PLANNER_HOME to another folder."
            )
        return version

    def _migrate(self) -> None:
        with self.writing() as connection:
            for statements in MIGRATIONS[self._version(connection) :]:
                for statement in statements:
                    connection.execute(statement)
            connection.execute(f"PRAGMA user_version = {len(MIGRATIONS)}")
