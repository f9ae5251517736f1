"""Studies and preferences: anything that msgspec can write as JSON, under a key.

Pages save these while somebody merely looks: the scenario opened last, the order being quoted. So a
viewer's are not refused, but stay in memory, and are that viewer's alone.
"""

from collections.abc import Callable
from sqlite3 import Connection
from typing import TypeVar

from capacity_model.store.access.people import Person
from capacity_model.store.database import filing
from capacity_model.store.database.backlog import Backlog, Key
from capacity_model.store.database.sqlite import Database

T = TypeVar("T")

STUDIES_KEPT = 200  # of each kind, besides those filed under a plant that a scenario has now
_DROP_OLD_STUDIES = (
    "DELETE FROM studies WHERE kind = :kind"
    " AND rowid NOT IN (SELECT rowid FROM studies WHERE kind = :kind ORDER BY 1 DESC LIMIT :most)"
    " AND substr(key, 1, 64) NOT IN"
    " (SELECT plant FROM versions WHERE id IN (SELECT max(id) FROM versions GROUP BY scenario))"
)
_VIEWERS_VALUES_KEPT = 500
_WHERE = {"studies": "kind = ? AND key = ?", "preferences": "name = ?"}


class Values:
    """A key is a table's name, then the values of its primary key."""

    def __init__(self, database: Database, backlog: Backlog, who: Callable[[], Person]) -> None:
        self._database = database
        self._backlog = backlog
        self._who = who
        # A viewer's own value, with the hash of the shared one, since it lapses when that changes.
        self._own: dict[Key, tuple[bytes, int]] = {}

    def save(self, key: Key, value: object) -> None:
        text, person = filing.to_json(value), self._who()
        if not person.may_edit:
            self._own[person.address, *key] = text.encode(), hash(self._shared(key))
            for old in list(self._own)[:-_VIEWERS_VALUES_KEPT]:
                self._own.pop(old, None)
            return

        def write(connection: Connection) -> None:
            table, *names = key
            marks = "?, " * len(names)
            connection.execute(f"INSERT OR REPLACE INTO {table} VALUES ({marks}?)", (*names, text))
            if table == "studies":
                connection.execute(_DROP_OLD_STUDIES, {"kind": names[0], "most": STUDIES_KEPT})

        self._backlog.save(key, text.encode(), write)

    def get(self, key: Key, as_type: type[T]) -> T | None:
        text = self._shared(key)
        own = self._own.get((self._who().address, *key)) if self._own else None
        return filing.decoded(own[0] if own and own[1] == hash(text) else text, as_type)

    def _shared(self, key: Key) -> bytes | None:
        table, *names = key
        query = f"SELECT CAST(json AS BLOB) FROM {table} WHERE {_WHERE[table]}"
        with self._database.reading() as connection:
            row = connection.execute(query, names).fetchone()
        return self._backlog.get(key) or (row[0] if row else None)
