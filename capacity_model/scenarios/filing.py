"""Plants and results as rows of the database. Both are filed under the plant's fingerprint."""

from functools import lru_cache
from sqlite3 import Connection

import msgspec

from capacity_model.check import breaches
from capacity_model.plan import Result
from capacity_model.plant import Plant
from capacity_model.results.best_result import best_of
from capacity_model.scenarios.fingerprints import fingerprint


def to_json(value: object) -> str:
    return msgspec.json.encode(value, enc_hook=float).decode()


def put_plant(connection: Connection, plant: Plant) -> str:
    key = fingerprint(plant)
    connection.execute("INSERT OR IGNORE INTO plants VALUES (?, ?)", (key, to_json(plant)))
    return key


def get_plant(connection: Connection, key: str) -> Plant:
    row = connection.execute("SELECT json FROM plants WHERE fingerprint = ?", (key,)).fetchone()
    return _decoded_plant(row[0])


def put_result(connection: Connection, plant: Plant, result: Result) -> Result:
    """File a result, without losing a better plan or a higher bound that is already there."""
    if result.plan is not None and (broken := breaches(plant, result.plan)):
        raise ValueError(f"The plan breaks the rule '{broken[0].rule}': {broken[0].where}")
    key = put_plant(connection, plant)
    best = best_of(get_result(connection, key), result)
    connection.execute(
        "INSERT OR REPLACE INTO results VALUES (?, ?, ?)",
        (key, best.plan is not None, to_json(best)),
    )
    return best


def get_result(connection: Connection, key: str) -> Result | None:
    row = connection.execute("SELECT json FROM results WHERE plant = ?", (key,)).fetchone()
    return _decoded_result(row[0]) if row else None


def drop_unused_plants(connection: Connection) -> None:
    connection.execute("DELETE FROM plants WHERE fingerprint NOT IN (SELECT plant FROM versions)")


# Every click runs the page again, and the data is frozen, so decoded values are shared.
@lru_cache(maxsize=16)
def _decoded_plant(text: str) -> Plant:
    return msgspec.json.decode(text, type=Plant)


@lru_cache(maxsize=8)
def _decoded_result(text: str) -> Result:
    return msgspec.json.decode(text, type=Result)
