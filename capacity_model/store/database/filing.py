"""Plants and results as rows of the database. Both are filed under the plant's fingerprint."""

from functools import lru_cache
from sqlite3 import Connection
from typing import TypeVar

import msgspec

from capacity_model.plan import Result
from capacity_model.plan.best_result import best_of, without_locks
from capacity_model.plan.check import breaches
from capacity_model.plant import Plant
from capacity_model.store.database.fingerprints import fingerprint

T = TypeVar("T")

_KEYS = {"plants": "fingerprint", "results": "plant"}
_sound: dict[tuple[str, int], bool] = {}  # by plant and row's hash, so that each is checked once


def to_json(value: object) -> str:
    return msgspec.json.encode(value, enc_hook=float).decode()


def put_plant(connection: Connection, plant: Plant) -> str:
    key, text = fingerprint(plant), to_json(plant)
    if _text(connection, "plants", key) != text.encode() and get_plant(connection, key) is None:
        _keep_damaged(connection, "plants", key)
        connection.execute(
            "INSERT INTO plants VALUES (?, ?)"
            " ON CONFLICT (fingerprint) DO UPDATE SET json = excluded.json",
            (key, text),
        )
    return key


def get_plant(connection: Connection, key: str) -> Plant | None:
    """None if its row is damaged."""
    return _decoded_plant(_text(connection, "plants", key))


def check_result(plant: Plant, result: Result) -> None:
    if result.plan is not None and (broken := breaches(plant, result.plan)):
        raise ValueError(f"The plan breaks the rule '{broken[0].rule}': {broken[0].where}")


def put_result(connection: Connection, plant: Plant, result: Result) -> Result:
    """File a checked result, without losing a better plan or a higher bound already there."""
    key = put_plant(connection, plant)
    if (known := get_result(connection, key)) is None:
        _keep_damaged(connection, "results", key)
    best = best_of(known, without_locks(result))
    text = to_json(best)
    connection.execute(
        "INSERT OR REPLACE INTO results VALUES (?, ?, ?)", (key, best.plan is not None, text)
    )
    _sound[key, hash(text.encode())] = True
    return best


def get_result(connection: Connection, key: str) -> Result | None:
    """None also if its row is damaged: a row may read well, and still hold a false plan."""
    return sound_result(connection, key, _text(connection, "results", key))


def sound_result(connection: Connection, key: str, text: bytes | None) -> Result | None:
    if (result := _decoded_result(text)) is None:
        return None
    if (row := (key, hash(text))) not in _sound:
        if (plant := get_plant(connection, key)) is None:
            return None
        _sound[row] = _is_sound(plant, result)
    return result if _sound[row] else None


def has_damaged_result(connection: Connection, key: str) -> bool:
    return _text(connection, "results", key) is not None and get_result(connection, key) is None


def drop_unused_plants(connection: Connection) -> None:
    connection.execute(
        "DELETE FROM plants"
        " WHERE fingerprint NOT IN (SELECT plant FROM versions UNION SELECT plant FROM records)"
    )


def decoded(text: bytes | None, as_type: type[T]) -> T | None:
    try:
        return None if text is None else msgspec.json.decode(text, type=as_type)
    except (msgspec.DecodeError, ValueError, RecursionError):
        return None


def _text(connection: Connection, table: str, key: str) -> bytes | None:
    query = f"SELECT CAST(json AS BLOB) FROM {table} WHERE {_KEYS[table]} = ?"
    row = connection.execute(query, (key,)).fetchone()
    return (row[0] or b"") if row else None


def _keep_damaged(connection: Connection, table: str, key: str) -> None:
    """Before it is written over, for whoever may want to mend it by hand."""
    if (text := _text(connection, table, key)) is not None:
        connection.execute("INSERT INTO damaged VALUES (?, ?, ?)", (table, key, text))


def _is_sound(plant: Plant, result: Result) -> bool:
    try:
        check_result(plant, result)
    except Exception:  # the checker is not written for nonsense
        return False
    if result.plan is None:
        return result.status in ("infeasible", "no_plan")
    return (result.lower_bound or 0) <= result.plan.objective * (1 + 1e-6) + 1e-6


# Every click runs the page again, and the data is frozen, so decoded values are shared.
@lru_cache(maxsize=16)
def _decoded_plant(text: bytes | None) -> Plant | None:
    return decoded(text, Plant)


@lru_cache(maxsize=8)
def _decoded_result(text: bytes | None) -> Result | None:
    return decoded(text, Result)
