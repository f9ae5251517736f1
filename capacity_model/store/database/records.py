"""The plans of record as rows of the database. One is never changed: a later one takes over."""

import time
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from sqlite3 import Connection

from capacity_model.plan import Plan, Result
from capacity_model.plant import Plant
from capacity_model.store.database import filing
from capacity_model.store.database.scenario_rows import Scenario


@dataclass(frozen=True, kw_only=True)
class Record:
    """A scenario and its plan, as they stood when the plan was made official."""

    id: int
    scenario_id: int | None  # None once that is deleted for good
    name: str
    made: date
    author: str
    fingerprint: str
    plant: Plant
    result: Result

    @property
    def plan(self) -> Plan:
        assert self.result.plan is not None
        return self.result.plan


def add(connection: Connection, scenario: Scenario, result: Result, author: str) -> None:
    filing.check_result(scenario.plant, result)
    filing.put_result(connection, scenario.plant, result)
    connection.execute(
        "INSERT INTO records (scenario, name, made, author, plant, json) VALUES (?, ?, ?, ?, ?, ?)",
        (
            *(scenario.id, scenario.name, int(time.time()), author),
            *(scenario.fingerprint, filing.to_json(result)),
        ),
    )


def latest_first(connection: Connection) -> Iterator[Record]:
    """Damaged ones are passed over."""
    rows = connection.execute(
        "SELECT id, scenario, name, date(made, 'unixepoch', 'localtime') AS shown, author, plant,"
        " CAST(json AS BLOB) FROM records WHERE shown IS NOT NULL ORDER BY id DESC"
    )
    for number, scenario, name, made, author, key, text in rows.fetchall():
        result = filing.sound_result(connection, key, text)
        if result and result.plan and (plant := filing.get_plant(connection, key)):
            yield Record(
                id=number,
                scenario_id=scenario,
                name=name,
                made=date.fromisoformat(made),
                author=author,
                fingerprint=key,
                plant=plant,
                result=result,
            )
