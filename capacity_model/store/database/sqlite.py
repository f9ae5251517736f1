"""The SQLite file: where it is, its schema and migrations, and transactions on it."""

import os
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from platformdirs import user_data_path

from capacity_model.store.database import backups
from capacity_model.whole_files import draft_of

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
    [
        # A scenario in the bin gives up its name, which is kept here until it comes back.
        "ALTER TABLE scenarios ADD COLUMN name_in_bin TEXT",
        """CREATE TABLE history (
            id INTEGER PRIMARY KEY AUTOINCREMENT,
            scenario INTEGER NOT NULL REFERENCES scenarios ON DELETE CASCADE,
            made INTEGER NOT NULL,
            author TEXT NOT NULL,
            change TEXT NOT NULL)""",
        "CREATE INDEX history_by_scenario ON history (scenario, id)",
        "CREATE TABLE damaged (source TEXT NOT NULL, key TEXT NOT NULL, json BLOB)",
        """CREATE TABLE records (
            id INTEGER PRIMARY KEY AUTOINCREMENT,
            scenario INTEGER REFERENCES scenarios ON DELETE SET NULL,
            name TEXT NOT NULL,
            made INTEGER NOT NULL,
            author TEXT NOT NULL,
            plant TEXT NOT NULL REFERENCES plants,
            json TEXT NOT NULL)""",
    ],
    [],  # A plant has more fields, which an older release would drop.
]


class StoreError(Exception):
    """The store could not do what was asked, and changed nothing. The message is for the user."""


class DamagedError(StoreError):
    """The file as a whole is broken, empty or gone."""


class UnwritableError(StoreError):
    """The disk is full, read-only or out of reach, or the file is locked. It may well pass."""


def default_path() -> Path:
    home = os.environ.get("CAPACITY_PLANNER_HOME")
    folder = Path(home).expanduser() if home else user_data_path("eto-capacity-planner", False)
    return folder.absolute() / "scenarios.sqlite"


class Database:
    """Each transaction has a connection of its own, so any thread may use it."""

    def __init__(self, path: Path) -> None:
        self.path = path
        with explained(path):
            if not path.exists() and not backups.backups_of(path):
                create(path)
        with self.reading() as connection:
            up_to_date = version_of(connection) == len(MIGRATIONS)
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
        with explained(self.path), closing(open_existing(self.path)) as opened:
            opened.execute(begin)
            self._refuse_newer(opened)  # a newer release may have upgraded the file meanwhile
            yield opened
            opened.execute("COMMIT")

    def _refuse_newer(self, connection: sqlite3.Connection) -> None:
        if (version := version_of(connection)) > len(MIGRATIONS):
            raise StoreError(
                f"The scenarios in {self.path} were saved by a newer release of ETO Capacity "
                f"Planner (format {version}; this release reads up to {len(MIGRATIONS)}). The file "
                "has not been touched. Upgrade, or set CAPACITY_PLANNER_HOME to another folder."
            )

    def _migrate(self) -> None:
        with self.writing() as connection:
            if version_of(connection) < len(MIGRATIONS):
                with closing(connect(self.path)) as source:  # one that is writing cannot be copied
                    # A flaw in some corner must not lock the planner out of all the rest.
                    backups.keep_backup(source, self.path, "before-upgrade", flaws_too=True)
                upgrade(connection)


def connect(path: Path | str) -> sqlite3.Connection:
    connection = sqlite3.connect(path, timeout=20, isolation_level=None)
    connection.text_factory = lambda text: text.decode(errors="replace")
    connection.execute("PRAGMA foreign_keys = ON")
    return connection


def open_existing(path: Path) -> sqlite3.Connection:
    """SQLite would take a missing or an empty file for a new database, without a word."""
    if not path.exists():
        raise _damaged(path, "the file is missing")
    connection = connect(path)
    try:
        if version_of(connection) < 1:
            raise _damaged(path, "the file is empty, or another program's")
    except BaseException:
        connection.close()
        raise
    return connection


def create(path: Path, *, replace: bool = False) -> None:
    """The file appears whole, so that an empty one always means damage."""
    path.parent.mkdir(parents=True, exist_ok=True)
    with draft_of(path) as draft:
        with closing(connect(draft)) as connection:
            connection.execute("BEGIN")
            upgrade(connection)
            connection.execute("COMMIT")
        if replace or not path.exists():
            draft.replace(path)


def version_of(connection: sqlite3.Connection) -> int:
    version: int = connection.execute("PRAGMA user_version").fetchone()[0]
    return version


def upgrade(connection: sqlite3.Connection, version: int | None = None) -> None:
    version = version or len(MIGRATIONS)
    for statements in MIGRATIONS[version_of(connection) : version]:
        for statement in statements:
            connection.execute(statement)
    connection.execute(f"PRAGMA user_version = {version}")


def has_our_tables(connection: sqlite3.Connection) -> bool:
    """Exactly those of its version, which is this release's or an earlier one's."""
    if not 1 <= (version := version_of(connection)) <= len(MIGRATIONS):
        return False
    with closing(connect(":memory:")) as model:
        upgrade(model, version)
        return _layout(connection) == _layout(model)


def _layout(connection: sqlite3.Connection) -> set[tuple[str, ...]]:
    rows = connection.execute(
        "SELECT m.type, m.name, c.name FROM sqlite_master m LEFT JOIN pragma_table_info(m.name) c"
        " WHERE m.type != 'index' AND m.name NOT LIKE 'sqlite%'"
    )
    return set(rows)


def is_damage(error: Exception) -> bool:
    code = getattr(error, "sqlite_errorcode", 0) & 0xFF
    lacking = str(error).startswith(("no such table", "no such column", "unsupported file format"))
    return lacking or code in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB)


@contextmanager
def explained(path: Path) -> Iterator[None]:
    """Turns what the disk or SQLite raises into a StoreError."""
    try:
        yield
    except (OSError, sqlite3.Error) as error:
        if is_damage(error):
            raise _damaged(path, str(error)) from error
        if getattr(error, "sqlite_errorcode", 0) & 0xFF == sqlite3.SQLITE_BUSY:
            raise UnwritableError(
                f"Another program has locked {path}, so nothing can be saved just now. Close any "
                "database viewer that has it open, or wait for a backup or a sync to end."
            ) from error
        reason = getattr(error, "strerror", None) or error
        raise UnwritableError(
            f"Nothing can be saved in {path.parent} just now: {reason}. Check that the disk has "
            "room, and that you may write there."
        ) from error


def _damaged(path: Path, reason: str) -> DamagedError:
    return DamagedError(
        f"The saved scenarios in {path} cannot be read: {reason}. To go on, restore a backup."
    )
