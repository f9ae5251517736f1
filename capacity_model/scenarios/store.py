"""Saved scenarios, with their earlier versions, plans and studies. Every change is atomic."""

from dataclasses import dataclass
from itertools import count
from pathlib import Path
from sqlite3 import Connection
from typing import TypeVar
from uuid import uuid4

import msgspec

from capacity_model.plan import Plan, Result
from capacity_model.plant import Plant
from capacity_model.scenarios import filing
from capacity_model.scenarios.database import Database, StoreError, default_path
from capacity_model.scenarios.fingerprints import fingerprint

T = TypeVar("T")

UNDO_STEPS = 50
STUDIES_KEPT = 200
LONGEST_NAME = 80
_MOST_RELATIVES = 6  # each new plan is checked against them, while the planner waits


class ConflictError(StoreError):
    """The scenario was changed or deleted since the caller read it."""


@dataclass(frozen=True, kw_only=True)
class Scenario:
    """A named plant, as it stood when it was read."""

    id: int
    name: str
    note: str
    plant: Plant
    fingerprint: str  # of the plant: a key for anything that is worked out from it
    revision: int  # rises with every change
    copied_from: int | None
    last_change: str | None  # what Undo would take back


class Store:
    def __init__(self, path: Path | None = None) -> None:
        self._database = Database(path or default_path())
        self._owner = uuid4().hex  # tells this server's work in hand from what a dead one left
        self.path = self._database.path

    # Scenarios

    def names(self) -> dict[int, str]:
        """Every scenario's name by id, oldest first."""
        with self._database.reading() as connection:
            return dict(connection.execute("SELECT id, name FROM scenarios ORDER BY id"))

    def get(self, scenario_id: int | None) -> Scenario | None:
        with self._database.reading() as connection:
            return _read(connection, scenario_id)

    def holding(self, plant: Plant) -> Scenario | None:
        """The oldest scenario whose plant is now exactly this one."""
        with self._database.reading() as connection:
            (oldest,) = connection.execute(
                "SELECT min(scenario) FROM versions"
                " WHERE plant = ? AND id IN (SELECT max(id) FROM versions GROUP BY scenario)",
                (fingerprint(plant),),
            ).fetchone()
            return _read(connection, oldest)

    def create(
        self,
        name: str,
        plant: Plant,
        *,
        note: str = "",
        copied_from: int | None = None,
        result: Result | None = None,
    ) -> Scenario:
        """A new scenario. A name that is taken gets a number."""
        with self._database.writing() as connection:
            created = connection.execute(
                "INSERT INTO scenarios (name, note, copied_from)"
                " VALUES (?, ?, (SELECT id FROM scenarios WHERE id = ?))",
                (_free_name(connection, name), note, copied_from),
            ).lastrowid
            _add_version(connection, created, plant, "")
            if result is not None:
                filing.put_result(connection, plant, result)
            return _existing(connection, created)

    def update(self, scenario: Scenario, plant: Plant, change: str) -> Scenario:
        """Replace the plant. `change` says in a few words what was done, for Undo."""
        lost = f"The server stopped while saving a change ({change}). Make that change again."
        incident = self.expect_incident(scenario.id, f"{lost} Everything before it is safe.")
        try:
            with self._database.writing() as connection:
                _claim(connection, scenario)
                _add_version(connection, scenario.id, plant, change)
                filing.drop_unused_plants(connection)
                connection.execute("DELETE FROM incidents WHERE id = ?", (incident,))
                return _existing(connection, scenario.id)
        except Exception:
            self.settle_incident(incident)
            raise

    def undo(self, scenario: Scenario) -> Scenario:
        if scenario.last_change is None:
            raise StoreError("There is no change to undo.")
        with self._database.writing() as connection:
            _claim(connection, scenario)
            connection.execute(
                "DELETE FROM versions WHERE id = (SELECT max(id) FROM versions WHERE scenario = ?)",
                (scenario.id,),
            )
            return _existing(connection, scenario.id)

    def describe(self, scenario: Scenario, *, name: str, note: str) -> Scenario:
        """Rename a scenario, or change its note."""
        name = _tidy(name)
        with self._database.writing() as connection:
            _claim(connection, scenario)
            if name.casefold() in _taken_names(connection, but=scenario.id):
                raise StoreError(f"There is already a scenario named {name}. Choose another name.")
            connection.execute(
                "UPDATE scenarios SET name = ?, note = ? WHERE id = ?", (name, note, scenario.id)
            )
            return _existing(connection, scenario.id)

    def delete(self, scenario: Scenario) -> None:
        with self._database.writing() as connection:
            _claim(connection, scenario)
            connection.execute("DELETE FROM scenarios WHERE id = ?", (scenario.id,))
            filing.drop_unused_plants(connection)

    # Plans

    def result(self, scenario: Scenario) -> Result | None:
        """The result for exactly this scenario's plant, whichever scenario it was planned in."""
        with self._database.reading() as connection:
            return filing.get_result(connection, scenario.fingerprint)

    def save_result(self, plant: Plant, result: Result) -> Result:
        """Returns the best that is now known: the cheaper plan, with the higher bound."""
        with self._database.writing() as connection:
            return filing.put_result(connection, plant, result)

    def latest_plan(self, scenario: Scenario) -> Plan | None:
        result = self.latest_result(scenario)
        return result.plan if result else None

    def latest_result(self, scenario: Scenario) -> Result | None:
        """The newest plan of any version of the scenario, or else of the one it was copied from."""
        with self._database.reading() as connection:
            row = connection.execute(
                "SELECT plant FROM versions JOIN results USING (plant)"
                " WHERE has_plan AND scenario IN (:own, :origin)"
                " ORDER BY scenario = :own DESC, id DESC LIMIT 1",
                {"own": scenario.id, "origin": scenario.copied_from},
            ).fetchone()
            return filing.get_result(connection, row[0]) if row else None

    def planned_relatives(self, scenario: Scenario) -> list[tuple[Plant, Plan]]:
        """Its origin, then the latest among its own versions, its copies and its siblings."""
        with self._database.reading() as connection:
            rows = connection.execute(
                "SELECT plant FROM versions v JOIN results USING (plant)"
                " JOIN scenarios s ON s.id = scenario WHERE has_plan AND plant != :plant AND"
                " (s.id = :own OR (s.id = :origin OR copied_from IN (:own, :origin))"
                " AND v.id IN (SELECT max(id) FROM versions GROUP BY scenario)) GROUP BY plant"
                " ORDER BY max(s.id IS :origin) DESC, max(v.id) DESC LIMIT :most",
                {
                    "own": scenario.id,
                    "origin": scenario.copied_from,
                    "plant": scenario.fingerprint,
                    "most": _MOST_RELATIVES,
                },
            ).fetchall()
            return [
                (filing.get_plant(connection, key), result.plan)
                for (key,) in rows
                if (result := filing.get_result(connection, key)) and result.plan
            ]

    # Incidents. The message is written before the work, because a killed server writes nothing.

    def expect_incident(self, scenario_id: int, message: str) -> int | None:
        """Leave a message that shows only if this server ends before `settle_incident`."""
        with self._database.writing() as connection:
            return connection.execute(
                "INSERT INTO incidents (scenario, owner, message)"
                " SELECT id, ?, ? FROM scenarios WHERE id = ?",
                (self._owner, message, scenario_id),
            ).lastrowid

    def settle_incident(self, incident: int | None, failure: str | None = None) -> None:
        """Withdraw the message, or show `failure` in its place."""
        with self._database.writing() as connection:
            if failure is None:
                connection.execute("DELETE FROM incidents WHERE id = ?", (incident,))
            else:
                connection.execute(
                    "UPDATE incidents SET owner = NULL, message = ? WHERE id = ?",
                    (failure, incident),
                )

    def incidents(self, scenario_id: int) -> list[str]:
        with self._database.reading() as connection:
            rows = connection.execute(
                "SELECT message FROM incidents WHERE scenario = ? AND owner IS NOT ? ORDER BY id",
                (scenario_id, self._owner),
            )
            return [message for (message,) in rows]

    def dismiss_incidents(self, scenario_id: int) -> None:
        with self._database.writing() as connection:
            connection.execute(
                "DELETE FROM incidents WHERE scenario = ? AND owner IS NOT ?",
                (scenario_id, self._owner),
            )

    # Studies and preferences: anything that msgspec can write as JSON.

    def save_study(self, kind: str, key: str, payload: object) -> None:
        """Keep a sweep or a quote. Put the plant's fingerprint in the key, so none goes stale."""
        with self._database.writing() as connection:
            connection.execute(
                "INSERT OR REPLACE INTO studies VALUES (?, ?, ?)",
                (kind, key, filing.to_json(payload)),
            )
            connection.execute(
                "DELETE FROM studies WHERE rowid NOT IN"
                " (SELECT rowid FROM studies ORDER BY rowid DESC LIMIT ?)",
                (STUDIES_KEPT,),
            )

    def study(self, kind: str, key: str, as_type: type[T]) -> T | None:
        """None if there is none, or if it no longer fits the type: a study can be run again."""
        return self._value(
            "SELECT json FROM studies WHERE kind = ? AND key = ?", as_type, kind, key
        )

    def save_preference(self, name: str, value: object) -> None:
        with self._database.writing() as connection:
            connection.execute(
                "INSERT OR REPLACE INTO preferences VALUES (?, ?)", (name, filing.to_json(value))
            )

    def preference(self, name: str, as_type: type[T]) -> T | None:
        return self._value("SELECT json FROM preferences WHERE name = ?", as_type, name)

    def _value(self, query: str, as_type: type[T], *keys: str) -> T | None:
        with self._database.reading() as connection:
            row = connection.execute(query, keys).fetchone()
        try:
            return msgspec.json.decode(row[0], type=as_type) if row else None
        except msgspec.ValidationError:
            return None


def _read(connection: Connection, scenario_id: int | None) -> Scenario | None:
    rows = connection.execute(
        "SELECT s.id, name, note, copied_from, revision, plant, change"
        " FROM scenarios s JOIN versions v ON v.scenario = s.id"
        " WHERE s.id = ? ORDER BY v.id DESC LIMIT 2",
        (scenario_id,),
    ).fetchall()
    if not rows:
        return None
    number, name, note, copied_from, revision, key, change = rows[0]
    return Scenario(
        id=number,
        name=name,
        note=note,
        plant=filing.get_plant(connection, key),
        fingerprint=key,
        revision=revision,
        copied_from=copied_from,
        last_change=change if len(rows) > 1 else None,
    )


def _existing(connection: Connection, scenario_id: int | None) -> Scenario:
    scenario = _read(connection, scenario_id)
    assert scenario is not None
    return scenario


def _claim(connection: Connection, scenario: Scenario) -> None:
    claimed = connection.execute(
        "UPDATE scenarios SET revision = revision + 1 WHERE id = ? AND revision = ?",
        (scenario.id, scenario.revision),
    )
    if not claimed.rowcount:
        raise ConflictError(
            f"{scenario.name} was changed or deleted in another tab, so your last change was not "
            "saved. This page now shows the latest: make the change again if you still want it."
        )


def _add_version(
    connection: Connection, scenario_id: int | None, plant: Plant, change: str
) -> None:
    connection.execute(
        "INSERT INTO versions (scenario, plant, change) VALUES (?, ?, ?)",
        (scenario_id, filing.put_plant(connection, plant), change),
    )
    connection.execute(
        "DELETE FROM versions WHERE scenario = :id AND id NOT IN"
        " (SELECT id FROM versions WHERE scenario = :id ORDER BY id DESC LIMIT :kept)",
        {"id": scenario_id, "kept": UNDO_STEPS + 1},
    )


def _tidy(name: str) -> str:
    name = "".join(filter(str.isprintable, " ".join(name.split()))).strip()
    if not name:
        raise StoreError("A scenario needs a name.")
    return name if len(name) <= LONGEST_NAME else f"{name[: LONGEST_NAME - 1]}…"


def _taken_names(connection: Connection, but: int | None = None) -> set[str]:
    rows = connection.execute("SELECT name FROM scenarios WHERE id IS NOT ?", (but,))
    return {name.casefold() for (name,) in rows}


def _free_name(connection: Connection, name: str) -> str:
    name, taken = _tidy(name), _taken_names(connection)
    numbered = (name if n == 1 else f"{name[: LONGEST_NAME - 6]} ({n})" for n in count(1))
    return next(candidate for candidate in numbered if candidate.casefold() not in taken)
