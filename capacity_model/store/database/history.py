"""Who changed a scenario, when, and how. Undo shortens its versions, but never this."""

import time
from dataclasses import dataclass
from datetime import datetime
from sqlite3 import Connection

CHANGES_KEPT = 500  # for each scenario


@dataclass(frozen=True)
class Change:
    made: datetime
    author: str  # empty without sign-in
    words: str

    @property
    def when_and_who(self) -> str:
        return f"{self.made:%d %b %Y, %H:%M}{f' by {self.author}' if self.author else ''}"


def record(connection: Connection, scenario_id: int | None, author: str, words: str) -> None:
    connection.execute(
        "INSERT INTO history (scenario, made, author, change) VALUES (?, ?, ?, ?)",
        (scenario_id, int(time.time()), author, words),
    )
    connection.execute(
        "DELETE FROM history WHERE scenario = :id AND id NOT IN"
        " (SELECT id FROM history WHERE scenario = :id ORDER BY id DESC LIMIT :kept)",
        {"id": scenario_id, "kept": CHANGES_KEPT},
    )


def latest(connection: Connection, scenario_id: int, most: int) -> list[Change]:
    rows = connection.execute(
        "SELECT datetime(made, 'unixepoch', 'localtime') AS shown, author, change FROM history"
        " WHERE scenario = ? AND shown IS NOT NULL ORDER BY id DESC LIMIT ?",
        (scenario_id, most),
    )
    return [Change(datetime.fromisoformat(made), author, words) for made, author, words in rows]
