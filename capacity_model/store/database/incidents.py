"""Messages about work that was cut short. Each is written first: a killed server writes nothing."""

from contextlib import suppress
from dataclasses import dataclass
from sqlite3 import Connection
from uuid import uuid4

from capacity_model.store.database.backlog import Backlog
from capacity_model.store.database.sqlite import Database, UnwritableError

_ADD = (
    "INSERT INTO incidents (scenario, owner, message) SELECT id, ?, ? FROM scenarios WHERE id = ?"
)


@dataclass(frozen=True, eq=False)
class Incident:
    scenario_id: int
    row: int | None  # None if the disk would not take it

    def withdraw(self, connection: Connection) -> None:
        connection.execute("DELETE FROM incidents WHERE id = ?", (self.row,))


class Incidents:
    def __init__(self, database: Database, backlog: Backlog) -> None:
        self._database = database
        self._backlog = backlog
        self._owner = uuid4().hex  # tells this server's work in hand from what a dead one left

    def expect(self, scenario_id: int, message: str) -> Incident:
        """Leave a message that shows only if this server ends before `settle`."""
        with suppress(UnwritableError), self._database.writing() as connection:
            row = connection.execute(_ADD, (self._owner, message, scenario_id)).lastrowid
            return Incident(scenario_id, row)
        return Incident(scenario_id, None)

    def settle(self, incident: Incident, failure: str | None) -> None:
        """Withdraw the message, or show `failure` in its place."""

        def write(connection: Connection) -> None:
            incident.withdraw(connection)
            if failure is not None:
                connection.execute(_ADD, (None, failure, incident.scenario_id))

        if incident.row is not None or failure is not None:
            self._backlog.save(("incident", incident.scenario_id, incident), failure, write)

    def of(self, scenario_id: int) -> list[str]:
        saved = [] if self._backlog.get(("dismissal", scenario_id)) else self._saved(scenario_id)
        waiting = self._backlog.of_kind("incident").items()
        return saved + [failure for key, failure in waiting if failure and key[1] == scenario_id]

    def dismiss(self, scenario_id: int) -> None:
        def write(connection: Connection) -> None:
            connection.execute(
                "DELETE FROM incidents WHERE scenario = ? AND owner IS NOT ?",
                (scenario_id, self._owner),
            )

        for key, failure in self._backlog.of_kind("incident").items():
            if failure and key[1] == scenario_id:
                self._backlog.forget(key)
                self.settle(key[2], None)
        if self._saved(scenario_id):
            self._backlog.save(("dismissal", scenario_id), True, write)

    def _saved(self, scenario_id: int) -> list[str]:
        with self._database.reading() as connection:
            rows = connection.execute(
                "SELECT message FROM incidents WHERE scenario = ? AND owner IS NOT ? ORDER BY id",
                (scenario_id, self._owner),
            )
            return [message for (message,) in rows]
