"""From cells to a row's values, in the same way for our workbook and for any export."""

import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import date
from typing import Any

from capacity_model.tables.cells.sheet import address
from capacity_model.tables.cells.values import ValueReader, says_percent
from capacity_model.tables.faults import Ambiguity, Finding, Findings, Notify, Refusal, unheard
from capacity_model.tables.schema import Column

# These often come from another system, with habits of its own.
ON_THEIR_OWN_SCALE = ("done", "efficiency", "win_chance", "quantity")
_PERCENT = re.compile(r"%|percent|per cent|pct|prozent", re.IGNORECASE)


@dataclass
class Record:
    """One row, by field. A field whose cell was faulty is absent, and reads as None."""

    title: str
    findings: Findings
    row: int
    columns: dict[Any, int]  # by field; shared by the rows of a table
    values: dict[str, Any] = field(default_factory=dict)
    by_centre: dict[str, float | None] = field(default_factory=dict)  # None: faulty

    def __getitem__(self, name: str) -> Any:
        return self.values.get(name)

    def cell(self, name: Any) -> str:
        """The cell of a field or of ("centre", name); the row's first if it has no column."""
        return address(self.row, self.columns.get(name) or min(self.columns.values()))

    def fault(self, name: Any, problem: str, cure: str) -> None:
        self.findings.fault(self.title, self.cell(name), problem, cure)

    def conflict(self, name: Any, problem: str, cure: str) -> None:
        """A slip if it was typed, though it cannot falsify a plan: as limits that contradict."""
        self.fault(name, problem, cure)

    def blank(self, name: str) -> bool:
        """Blank, as opposed to faulty."""
        return name in self.values and self.values[name] is None

    def notice(self, name: Any, problem: str, cure: str = "", *, warning: bool = False) -> None:
        self.findings.note(Finding(self.title, self.cell(name), problem, cure, warning))

    def warn(self, name: Any, problem: str, cure: str = "") -> None:
        self.notice(name, problem, cure, warning=True)


class ColumnReader:
    """Reads each different cell once: a table repeats its names and dates thousands of times."""

    def __init__(self, values: ValueReader, column: Column, *, percent: bool = False) -> None:
        self.values, self.column, self.percent = values, column, percent
        self._known: dict[tuple[type, Any], tuple[Any, list[tuple[str, str, bool]]]] = {}

    def read(self, cell: Any, record: Record, place: Any) -> Any:
        """The value, or the Refusal. Notices go to `place` in the record."""
        if not isinstance(cell, str | int | float | date):
            value, notices = self._read(cell)
        elif known := self._known.get(key := (type(cell), cell)):
            value, notices = known
        else:
            value, notices = self._known[key] = self._read(cell)
        for problem, cure, warning in notices:
            record.notice(place, problem, cure, warning=warning)
        return value

    def _read(self, cell: Any) -> tuple[Any, list[tuple[str, str, bool]]]:
        notices = []

        def notify(problem: str, cure: str = "", *, warning: bool = False) -> None:
            notices.append((problem, cure, warning))

        try:
            return self.values.read(cell, self.column, notify, percent=self.percent), notices
        except Refusal as refusal:
            return refusal.with_traceback(None), notices


def names_percent(header: str) -> bool:
    return _PERCENT.search(header) is not None


def bare_numbers(values: ValueReader, cells: Iterable[Any], column: Column) -> set[float]:
    """Those above 0 that have no % sign."""
    numbers = set()
    for cell in cells:
        with suppress(Refusal):  # reported when its row is read
            if not says_percent(cell):
                numbers.add(values.number(cell, column, unheard))
    return {number for number in numbers if number > 0}


def are_percentages(numbers: set[float], column: Column, notify: Notify) -> bool:
    """Whether 50 is 50% in a column of these bare numbers. Raises Ambiguity."""
    if numbers == {1}:
        problem = "Under this header, 1 could be 1% or 100%."
        raise Ambiguity(problem, "Type the figures with a % sign.")
    # An Efficiency of 1.1, or a Done of 1.4 by mistake, does not turn 0.8 into 0.8%.
    percent = max(numbers) >= 2 if column.field in ON_THEIR_OWN_SCALE else max(numbers) > 1
    reading = "percentages: 50" if percent else "fractions: 0.5"
    notify(f"Shares without a % sign were read as {reading} is 50%.")
    return percent
