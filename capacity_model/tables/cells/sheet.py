"""A sheet as cells, whichever kind of file it came from."""

import re
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

from capacity_model.tables.faults import Refusal, shown
from capacity_model.tables.limits import LONGEST_LIST, MOST_CELLS, MOST_CELLS_IN_FILE
from capacity_model.tables.names import tidy

Cells = dict[int, Any]  # one row's filled cells by column, from 1
Range = tuple[int, int, int, int]  # top, left, bottom, right


class Percent(float):
    """A fraction that the sheet shows as a percentage, so that 0.5 is surely 50%."""


class From1904(float):
    """A number in a workbook whose dates count from 1904, in case it is a date with no format."""


@dataclass(frozen=True)
class Unreadable:
    """A cell that holds no value, yet is not blank: an error or a formula with no result."""

    problem: str
    cure: str

    def __str__(self) -> str:
        return ""


def error_cell(text: str = "") -> Unreadable:
    error = f"the error {shown(text)}" if text else "an error"
    return Unreadable(f"The cell shows {error}.", "Mend its formula or type the value.")


# Errors that were pasted as values, or saved to CSV, arrive as text.
_ERROR_TEXT = re.compile(r"#N/A|#NAME\?|#(?:REF|VALUE|DIV/0|NUM|NULL|SPILL|CALC)!|Err:\d{3}")
_CUT_DOWN = "Leave out the rows, columns and sheets that planning does not need."
_MERGED_ACROSS = Unreadable(
    "One figure is merged across several columns.", "Unmerge it and give each column its own."
)


@dataclass
class Grid:
    """Filled cells only, so that a far-flung cell costs no more than a near one."""

    rows: dict[int, Cells] = field(default_factory=dict)
    hidden_rows: set[int] = field(default_factory=set)
    exact: bool = False  # the headers are in row 1, and every other row is data

    def put(self, row: int, column: int, value: Any) -> None:
        if isinstance(value, str):
            value = clipped(value)
            if not value[:1].isalnum() and not tidy(value):
                return
            if value[0] in "#E" and _ERROR_TEXT.fullmatch(value):
                value = error_cell(value)
        if value is not None:
            self.rows.setdefault(row, {})[column] = value


def clipped(text: str) -> str:
    """No more of a text than shows that it is too long for any cell."""
    return text.strip()[: LONGEST_LIST + 1]


class Allowance:
    """Counts what one file has used of a limit."""

    def __init__(self, most: int = MOST_CELLS_IN_FILE, what: str = "filled cells") -> None:
        self._left = most
        self._problem = f"The file has more than {most:,} {what}, which is the limit."

    def spend(self, count: int) -> None:
        self._left -= count
        if self._left < 0:
            raise Refusal(self._problem, _CUT_DOWN)


def check_used_cells(rows: Iterable[Cells], columns: Collection[int]) -> None:
    used = sum(len(row.keys() & columns) for row in rows)
    Allowance(MOST_CELLS, "filled cells in the columns that are used").spend(used)


@dataclass(frozen=True)
class Tab:
    """A sheet of a file. Its cells are read only if they are wanted."""

    name: str
    load: Callable[[], Grid]
    hidden: bool = False


def grid_of(rows: Iterable[Sequence[Any]], cells: Allowance, *, exact: bool = False) -> Grid:
    grid = Grid(exact=exact)
    for number, row in enumerate(rows, 1):
        for column, value in enumerate(row, 1):
            if value is not None:
                grid.put(number, column, value)
        cells.spend(len(grid.rows.get(number, ())))
    return grid


def unmerge(grid: Grid, ranges: Iterable[Range], cells: Allowance) -> None:
    """A cell merged down a column holds for each of its rows that has anything else in it."""
    last_row = max(grid.rows, default=0)
    for top, left, bottom, right in ranges:
        value = grid.rows.get(top, {}).get(left)
        if value is None:
            continue
        covered = range(left + 1, right + 1) if not isinstance(value, str) else range(0)
        rows = range(top, min(bottom, last_row) + 1)
        cells.spend(len(rows) * (1 + len(covered)))
        for row in filter(None, map(grid.rows.get, rows)):
            row[left] = value
            row.update(dict.fromkeys(covered, _MERGED_ACROSS))


def address(row: int, column: int) -> str:
    """Row 3 and column 28 as "AB3"."""
    letters = ""
    while column > 0:
        column, letter = divmod(column - 1, 26)
        letters = chr(ord("A") + letter) + letters
    return f"{letters}{row}"
