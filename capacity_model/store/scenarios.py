"""Saved scenarios, with their earlier versions, plans and studies. Every change is atomic."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from sqlite3 import Connection
from typing import TypeVar

from capacity_model.plan import Plan, Result
from capacity_model.plan.best_result import best_of, with_bound_of, without_locks
from capacity_model.plant import Plant
from capacity_model.store.access.people import OWNER, Person
from capacity_model.store.database import filing, held, history, records
from capacity_model.store.database import scenario_rows as rows
from capacity_model.store.database.backlog import Backlog
from capacity_model.store.database.fingerprints import fingerprint
from capacity_model.store.database.history import Change
from capacity_model.store.database.incidents import Incident, Incidents
from capacity_model.store.database.records import Record
from capacity_model.store.database.scenario_rows import (
    IN_USE,
    LONGEST_NAME,
    ConflictError,
    Scenario,
)
from capacity_model.store.database.sqlite import Database, StoreError, default_path
from capacity_model.store.safekeeping import Safekeeping
from capacity_model.store.values import Values

__all__ = ["LONGEST_NAME", "ConflictError", "Scenario", "Store"]

T = TypeVar("T")

_MOST_RELATIVES = 6  # each new plan is checked against them, while the planner waits


class Store:
    """`who` is asked at each change, since one store serves everybody.

    A change that the disk will not take is refused. A plan, a study or a preference waits in
    memory instead, and reads as if it had been saved.
    """

    def __init__(self, path: Path | None = None, who: Callable[[], Person] = lambda: OWNER) -> None:
        self._database = Database(path or default_path())
        self._who = who
        self._backlog = Backlog(self._database)
        self._incidents = Incidents(self._database, self._backlog)
        self._values = Values(self._database, self._backlog, who)
        self._safekeeping = Safekeeping(self._database)
        self.path = self._database.path

    @contextmanager
    def _changing(self, seen: Scenario | None = None, change: str = "") -> Iterator[Connection]:
        """The one way to make a change: as an editor, to the latest revision, and on record."""
        author = self._who().as_author()
        with self._database.writing() as connection:
            if seen is not None:
                rows.claim(connection, seen)
                history.record(connection, seen.id, author, change)
            yield connection

    # Scenarios

    def names(self) -> dict[int, str]:
        """Every scenario's name by id, oldest first."""
        with self._database.reading() as connection:
            query = f"SELECT id, name FROM scenarios WHERE {IN_USE} ORDER BY id"
            return dict(connection.execute(query))

    def get(self, scenario_id: int | None) -> Scenario | None:
        with self._database.reading() as connection:
            return rows.read(connection, scenario_id)

    def holding(self, plant: Plant) -> Scenario | None:
        """The oldest scenario whose plant is now exactly this one."""
        with self._database.reading() as connection:
            (oldest,) = connection.execute(
                f"SELECT min(scenario) FROM versions v JOIN scenarios s ON s.id = scenario"
                f" WHERE {IN_USE} AND plant = ?"
                " AND v.id IN (SELECT max(id) FROM versions GROUP BY scenario)",
                (fingerprint(plant),),
            ).fetchone()
            found = rows.read(connection, oldest)
        return None if found and found.damage else found

    def history(self, scenario_id: int, most: int = history.CHANGES_KEPT) -> list[Change]:
        """The latest first."""
        with self._database.reading() as connection:
            return history.latest(connection, scenario_id, most)

    def create(
        self,
        name: str,
        plant: Plant,
        *,
        note: str = "",
        copied_from: int | None = None,
        result: Result | None = None,
        hold: bool = False,
    ) -> Scenario:
        """A new scenario. A name that is taken gets a number.

        With `hold`, it keeps this very plan until it is changed or planned again.
        """
        with self._changing() as connection:
            created = connection.execute(
                "INSERT INTO scenarios (name, note, copied_from)"
                " VALUES (?, ?, (SELECT id FROM scenarios WHERE id = ?))",
                (rows.free_name(connection, name), note, copied_from),
            ).lastrowid
            rows.add_version(connection, created, plant, "")
            history.record(connection, created, self._who().address, "Created")
            scenario = rows.existing(connection, created)
            held.start_with(connection, scenario, result, hold=hold)
            return scenario

    def update(
        self, scenario: Scenario, plant: Plant, change: str, *, hold: Result | None = None
    ) -> Scenario:
        """Replace the plant. `change` says in a few words what was done, for Undo.

        It keeps the plan of `hold` until it is changed or planned again.
        """
        lost = f"The server stopped while saving a change ({change}). Make that change again."
        incident = self.expect_incident(scenario.id, f"{lost} Everything before it is safe.")
        try:
            with self._changing(scenario, change) as connection:
                rows.add_version(connection, scenario.id, plant, change)
                filing.drop_unused_plants(connection)
                incident.withdraw(connection)
                changed = rows.existing(connection, scenario.id)
                if hold is not None:
                    held.start_with(connection, changed, hold, hold=True)
                return changed
        except Exception:
            self.settle_incident(incident)
            raise

    def undo(self, scenario: Scenario) -> Scenario:
        if scenario.last_change is None:
            raise StoreError("There is no change to undo.")
        with self._changing(scenario, f"Undone: {scenario.last_change}") as connection:
            connection.execute(
                "DELETE FROM versions WHERE id = (SELECT max(id) FROM versions WHERE scenario = ?)",
                (scenario.id,),
            )
            return rows.existing(connection, scenario.id)

    def describe(self, scenario: Scenario, *, name: str, note: str) -> Scenario:
        """Rename a scenario, or change its note."""
        name = rows.tidy(name)
        change = "Note changed" if name == scenario.name else f"Renamed {name}"
        with self._changing(scenario, change) as connection:
            if name.casefold() in rows.taken_names(connection, but=scenario.id):
                raise StoreError(f"There is already a scenario named {name}. Choose another name.")
            connection.execute(
                "UPDATE scenarios SET name = ?, note = ? WHERE id = ?", (name, note, scenario.id)
            )
            return rows.existing(connection, scenario.id)

    # The bin

    def delete(self, scenario: Scenario) -> None:
        """Move it to the bin, with its versions and plans."""
        with self._changing(scenario, "Deleted") as connection:
            connection.execute(  # no tidy name has a line break
                "UPDATE scenarios SET name_in_bin = name, name = char(10) || id WHERE id = ?",
                (scenario.id,),
            )

    def binned(self) -> dict[int, str]:
        """The deleted scenarios' names by id, newest first."""
        with self._database.reading() as connection:
            query = f"SELECT id, name_in_bin FROM scenarios WHERE NOT {IN_USE} ORDER BY id DESC"
            return dict(connection.execute(query))

    def bring_back(self, scenario_id: int) -> Scenario:
        with self._changing() as connection:
            query = f"SELECT name_in_bin FROM scenarios WHERE id = ? AND NOT {IN_USE}"
            if (row := connection.execute(query, (scenario_id,)).fetchone()) is None:
                raise ConflictError("That scenario is no longer in the bin.")
            connection.execute(
                "UPDATE scenarios SET name = ?, name_in_bin = NULL WHERE id = ?",
                (rows.free_name(connection, row[0]), scenario_id),
            )
            history.record(connection, scenario_id, self._who().address, "Brought back")
            return rows.existing(connection, scenario_id)

    def delete_for_good(self, scenario_id: int) -> None:
        """Only one that is in the bin."""
        with self._changing() as connection:
            query = f"DELETE FROM scenarios WHERE id = ? AND NOT {IN_USE}"
            if connection.execute(query, (scenario_id,)).rowcount:
                held.remove_all(connection, scenario_id)
            filing.drop_unused_plants(connection)

    # Plans

    def result(self, scenario: Scenario) -> Result | None:
        """The plan that it holds, or else its plant's, whichever scenario that was planned in."""
        filed, own = self.filed_result(scenario.fingerprint), self.held_result(scenario)
        return with_bound_of(own, filed) if own else filed

    def filed_result(self, key: str) -> Result | None:
        """By a plant's fingerprint."""
        with self._database.reading() as connection:
            return self._backlog.get(("result", key)) or filing.get_result(connection, key)

    def held_result(self, scenario: Scenario) -> Result | None:
        with self._database.reading() as connection:
            return held.read(connection, scenario)

    def release_plan(self, scenario: Scenario) -> None:
        """The scenario then gets the best plan that is filed, the one that it held included."""
        if result := self.held_result(scenario):
            with self._changing() as connection:
                filing.put_result(connection, scenario.plant, result)
                held.remove(connection, scenario)

    def has_damaged_result(self, scenario: Scenario) -> bool:
        with self._database.reading() as connection:
            damaged = filing.has_damaged_result(connection, scenario.fingerprint)
        return damaged and not self._backlog.get(("result", scenario.fingerprint))

    def save_result(self, plant: Plant, result: Result) -> Result:
        """For planning that was asked for; a study makes an `offers.offer` instead.

        Returns the best that is now filed: the cheaper plan, with the higher bound.
        """
        self._who().as_author()
        filing.check_result(plant, result)
        key = fingerprint(plant)
        best = best_of(self.filed_result(key), without_locks(result))
        saved = self._backlog.save(
            ("result", key), best, lambda connection: filing.put_result(connection, plant, best)
        )
        return saved or best

    def latest_plan(self, scenario: Scenario) -> Plan | None:
        result = self.latest_result(scenario)
        return result.plan if result else None

    def latest_result(self, scenario: Scenario) -> Result | None:
        """The newest plan of any version of the scenario, or else of the one it was copied from."""
        if (waiting := self._backlog.get(("result", scenario.fingerprint))) and waiting.plan:
            return waiting
        with self._database.reading() as connection:
            keys = connection.execute(
                "SELECT plant FROM versions JOIN results USING (plant)"
                " WHERE has_plan AND scenario IN (:own, :origin)"
                " ORDER BY scenario = :own DESC, id DESC",
                {"own": scenario.id, "origin": scenario.copied_from},
            ).fetchall()
            return next(filter(None, (filing.get_result(connection, key) for (key,) in keys)), None)

    def planned_relatives(self, scenario: Scenario) -> list[tuple[Plant, Plan]]:
        """Its origin, then the latest among its own versions, its copies and its siblings."""
        with self._database.reading() as connection:
            keys = connection.execute(
                "SELECT plant FROM versions v JOIN results USING (plant)"
                f" JOIN scenarios s ON s.id = scenario AND {IN_USE}"
                " WHERE has_plan AND plant != :plant AND"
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
                (plant, result.plan)
                for (key,) in keys
                if (plant := filing.get_plant(connection, key))
                and (result := filing.get_result(connection, key))
                and result.plan
            ]

    # Plans of record: see `records.py`.

    def make_record(self, scenario: Scenario, result: Result) -> Scenario:
        with self._changing(scenario, "Made the plan of record") as connection:
            records.add(connection, scenario, result, self._who().address)
            return rows.existing(connection, scenario.id)

    def records(self) -> list[Record]:
        """The latest first."""
        with self._database.reading() as connection:
            return list(records.latest_first(connection))

    def latest_record(self, fits: Callable[[Record], bool]) -> Record | None:
        with self._database.reading() as connection:
            return next(filter(fits, records.latest_first(connection)), None)

    # Incidents: see `incidents.py`.

    def expect_incident(self, scenario_id: int, message: str) -> Incident:
        self._who().as_author()
        return self._incidents.expect(scenario_id, message)

    def settle_incident(self, incident: Incident, failure: str | None = None) -> None:
        self._incidents.settle(incident, failure)

    def incidents(self, scenario_id: int) -> list[str]:
        return self._incidents.of(scenario_id)

    def dismiss_incidents(self, scenario_id: int) -> None:
        """They are meant for the editors, so a viewer leaves them standing."""
        if self._who().may_edit:
            self._incidents.dismiss(scenario_id)

    # Studies and preferences: see `values.py`.

    def save_study(self, kind: str, key: str, payload: object) -> None:
        """Keep a sweep or a quote. Put the plant's fingerprint in the key, so none goes stale."""
        self._values.save(("studies", kind, key), payload)

    def study(self, kind: str, key: str, as_type: type[T]) -> T | None:
        """None if there is none, or if it no longer fits the type: a study can be run again."""
        return self._values.get(("studies", kind, key), as_type)

    def save_preference(self, name: str, value: object) -> None:
        self._values.save(("preferences", name), value)

    def preference(self, name: str, as_type: type[T]) -> T | None:
        return self._values.get(("preferences", name), as_type)

    # The file as a whole

    def keep_safe(self) -> list[str]:
        """Save what waits, and back up if that is due. Returns what the planner must be told."""
        if error := self._backlog.retry():
            held = (
                "New plans are held in memory until they can be saved. To be safe, download them."
            )
            return [f"{error} {held}"]
        return self._safekeeping.back_up_if_due()
