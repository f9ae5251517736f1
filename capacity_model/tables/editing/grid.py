"""A table that a planner edits, and how to keep the good edits when some are bad."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal

from capacity_model.plant import WINDOW, Order, OrderPart, Plant
from capacity_model.tables import schema
from capacity_model.tables.cells.sheet import Unreadable
from capacity_model.tables.faults import Finding, Reading

Row = tuple[Any, ...]
Rows = Mapping[int, Row]  # by a number that stays with a row when others come and go
Kind = Literal["text", "names", "number", "whole", "share", "period", "date", "flag", "choice"]

_MOST_ATTEMPTS = 24  # each one validates the whole plant


@dataclass(frozen=True)
class Column:
    title: str
    kind: Kind = "text"
    help: str = ""
    choices: tuple[str, ...] = ()
    locked: bool = False
    required: bool = False
    closing: bool = False  # a deadline: among dates, a period stands as its last day
    read_as: schema.Column | None = None  # the workbook's column, for figures that are typed


@dataclass(frozen=True)
class Grid:
    """`apply(plant, before, after)` is the validated plant with the rows changed."""

    columns: tuple[Column, ...]
    rows: tuple[Row, ...]
    apply: Callable[[Plant, Rows, Rows], Reading]
    naming_columns: int = 1  # how many of the first columns tell a row from the others
    growable: bool = False

    def name_of(self, row: Row) -> Row:
        return row[: self.naming_columns]


@dataclass(frozen=True)
class Edit:
    """A new value in one cell or, with no column, a row that is added or removed."""

    row: int
    column: int | None = None


@dataclass(frozen=True)
class Refused:
    edits: tuple[Edit, ...]
    faults: tuple[Finding, ...]


@dataclass(frozen=True)
class Outcome:
    plant: Plant
    rows: Rows
    notices: tuple[Finding, ...] = ()
    refusals: tuple[Refused, ...] = ()


def window_column(plant: Plant, field: str, column: Column) -> Column:
    """A Release or Deadline takes dates once the plant's orders have some."""
    if field not in WINDOW:
        return column
    rows: list[Order | OrderPart] = [*plant.orders, *plant.order_parts]
    dated = plant.settings.first_period and any(r.release_date or r.deadline_date for r in rows)
    return replace(column, kind="date" if dated else "period", closing=field == "deadline")


def keep_good_edits(grid: Grid, plant: Plant, saved: Rows, wanted: Rows) -> Outcome:
    """Apply every edit that can be applied, and give the faults of the others."""
    outcome = _sift(grid, Outcome(plant, saved), wanted)
    if outcome.refusals and outcome.rows != saved:
        return _sift(grid, outcome, wanted)  # a refused edit may have needed a later one
    return outcome


def _sift(grid: Grid, outcome: Outcome, wanted: Rows) -> Outcome:
    """Try the edits all together. If that fails, halve them to find the bad ones."""
    refusals = []
    groups = [edits] if (edits := _edits(outcome.rows, wanted)) else []
    attempts = 0
    while groups:
        group = groups.pop()
        rows = _with_edits(outcome.rows, wanted, group)
        reading = _unreadable(rows, group) or grid.apply(outcome.plant, outcome.rows, rows)
        attempts += 1
        if reading.plant is not None:
            outcome = Outcome(reading.plant, rows, reading.notices)
        elif len(group) > 1 and attempts < _MOST_ATTEMPTS:
            groups += [group[len(group) // 2 :], group[: len(group) // 2]]
        else:
            refusals.append(Refused(group, reading.faults))
    return replace(outcome, refusals=tuple(refusals))


def _unreadable(rows: Rows, edits: Sequence[Edit]) -> Reading | None:
    cells = (cell for row in {edit.row for edit in edits} for cell in rows.get(row, ()))
    faults = [Finding("", "", c.problem, c.cure) for c in cells if isinstance(c, Unreadable)]
    return Reading(None, tuple(faults)) if faults else None


def _edits(saved: Rows, wanted: Rows) -> tuple[Edit, ...]:
    edits = [Edit(row) for row in saved if row not in wanted]
    for row, cells in wanted.items():
        if row not in saved:
            edits.append(Edit(row))
        elif cells != saved[row]:
            edits += [Edit(row, at) for at, cell in enumerate(cells) if cell != saved[row][at]]
    return tuple(edits)


def _with_edits(rows: Rows, wanted: Rows, edits: Sequence[Edit]) -> Rows:
    changed = dict(rows)
    for edit in edits:
        if edit.row not in wanted:
            del changed[edit.row]
        elif (at := edit.column) is None:
            changed[edit.row] = wanted[edit.row]
        else:
            cells = changed[edit.row]
            changed[edit.row] = (*cells[:at], wanted[edit.row][at], *cells[at + 1 :])
    return dict(sorted(changed.items()))
