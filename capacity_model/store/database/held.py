"""The plan that a scenario holds on to, whatever else is known of its plant.

Results are filed by plant, the best first. A plan that was chosen for its risk, or that came with a
new scenario, is filed here too, so that it neither gives way to another nor displaces one.
"""

from dataclasses import replace
from sqlite3 import Connection

from capacity_model.plan import Result
from capacity_model.plant.edits import without_chances
from capacity_model.store.database import filing
from capacity_model.store.database.fingerprints import fingerprint
from capacity_model.store.database.scenario_rows import Scenario


def start_with(
    connection: Connection, scenario: Scenario, result: Result | None, *, hold: bool
) -> None:
    """Give a new scenario its result, and leave any other of the same plant as it is."""
    origin = scenario.copied_from and read(connection, replace(scenario, id=scenario.copied_from))
    if origin and (result is None or result.plan == origin.plan):  # a copy of one that holds a plan
        result, hold = origin, True
    if result is None:
        return
    filing.check_result(scenario.plant, result)
    filed = filing.get_result(connection, scenario.fingerprint)
    displaces = result.plan and filed and filed.plan and result.plan.beats(filed.plan)
    if not displaces:
        filing.put_result(connection, scenario.plant, result)
    if result.plan and (hold or displaces):
        row = _name(scenario), filing.to_json(result)
        connection.execute("INSERT OR REPLACE INTO preferences VALUES (?, ?)", row)


def read(connection: Connection, scenario: Scenario) -> Result | None:
    rows = connection.execute(
        "SELECT name, CAST(json AS BLOB) FROM preferences WHERE name GLOB ?",
        (f"held {scenario.id} *",),
    )
    text = next((text for name, text in rows if name == _name(scenario)), None)
    return filing.sound_result(connection, scenario.fingerprint, text)


def remove(connection: Connection, scenario: Scenario) -> None:
    connection.execute("DELETE FROM preferences WHERE name = ?", (_name(scenario),))


def remove_all(connection: Connection, scenario_id: int) -> None:
    connection.execute("DELETE FROM preferences WHERE name GLOB ?", (f"held {scenario_id} *",))


def _name(scenario: Scenario) -> str:
    """It lapses with an edit, and comes back with Undo. Win chances change no plan."""
    return f"held {scenario.id} {fingerprint(without_chances(scenario.plant))}"
