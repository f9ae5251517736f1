"""What the disk would not take. It is served from memory, and saved as soon as it can be."""

from collections.abc import Callable
from dataclasses import dataclass
from sqlite3 import Connection
from threading import RLock
from typing import Any, TypeVar

from capacity_model.store.database.sqlite import Database, UnwritableError

T = TypeVar("T")
Key = tuple[Any, ...]


@dataclass(frozen=True)
class _Waiting:
    value: Any
    write: Callable[[Connection], object]


class Backlog:
    def __init__(self, database: Database) -> None:
        self._database = database
        self._waiting: dict[Key, _Waiting] = {}
        self._lock = RLock()

    def save(self, key: Key, value: Any, write: Callable[[Connection], T]) -> T | None:
        """What `write` returns, or None if `value` must wait. It replaces what waited before."""
        with self._lock:
            try:
                with self._database.writing() as connection:
                    written = write(connection)
            except UnwritableError:
                self._waiting[key] = _Waiting(value, write)
                return None
            self._waiting.pop(key, None)
            return written

    def get(self, key: Key) -> Any:
        waiting = self._waiting.get(key)
        return waiting and waiting.value

    def of_kind(self, kind: str) -> dict[Key, Any]:
        return {key: each.value for key, each in self._waiting.copy().items() if key[0] == kind}

    def forget(self, key: Key) -> None:
        self._waiting.pop(key, None)

    def retry(self) -> UnwritableError | None:
        """Save what waits, or say why not."""
        if not self._waiting:
            return None
        with self._lock:
            for key, waiting in self._waiting.copy().items():
                try:
                    with self._database.writing() as connection:
                        waiting.write(connection)
                except UnwritableError as error:
                    return error
                self._waiting.pop(key, None)
        return None
