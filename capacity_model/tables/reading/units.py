"""Units. One in a header is only a label, unless it says that the figures mean something else."""

import re
from collections.abc import Iterable
from typing import Any

from capacity_model.plant import Settings
from capacity_model.tables.cells.words import HOURS_IN, UNIT_HEADERS, plain
from capacity_model.tables.faults import Findings, Refusal, quoted
from capacity_model.tables.names import name_key, split_unit
from capacity_model.tables.reading.layout import Table
from capacity_model.tables.schema import Column

_SCALED = re.compile(r"000|\bk(?:eur|usd|h)?\b|thousand|million|\bmio\b|\bm ?[€$£]|[€$£] ?m\b")
_NOT_HOURS = re.compile(r"^(?:in |man.|person.)?(?:min|minute|day|shift|week)s?\b")
_PER_SPAN = re.compile(r"(?:per |/ ?|\ba )(day|week|month|quarter|year)|\b(week|month|year)ly")
_SPAN = re.compile(r"\b(hour|day|week|month|quarter|year)s?\b|\b([hd])\b")


def check_unit(
    table: Table, index: int, column: Column, settings: Settings | None, findings: Findings
) -> None:
    if refusal := wrong_unit(table.header(index), column, settings):
        findings.fault(table.title, table.header_cell(index), refusal.problem, refusal.cure)


def wrong_unit(header: str, column: Column, settings: Settings | None) -> Refusal | None:
    unit = split_unit(header)[1]
    words = name_key(unit)
    if column.kind not in ("money", "hours") and column.field != "wait":
        return None
    span = _PER_SPAN.search(words) if "period" in column.unit else None
    if column.field == "wait":
        span = _SPAN.search(words)
    if _SCALED.search(words) or (column.kind == "hours" and _NOT_HOURS.search(words)):
        read_as, cure = column.unit, "Convert the figures, and take the unit out of the header."
    elif span and settings and (span[1] or span[2]) != settings.period_length:
        read_as = column.unit.replace("period", settings.period_length)
        cure = "Convert the figures and their unit, or change Period length in Settings."
    else:
        return None
    problem = f"The header gives the unit {quoted(unit)}, but figures are read as {read_as}."
    return Refusal(problem, cure)


def take_unit_column(table: Table, centres: Iterable[str]) -> int | None:
    """The column that gives each row's unit of time. One of pieces and kilograms is not it."""
    if table.sheet.field not in ("products", "activities", "committed_workload"):
        return None
    index = table.other_headed({*UNIT_HEADERS} - {plain(name) for name in centres})
    if index is None or not any(plain(row.get(index)) in HOURS_IN for row in table.rows.values()):
        return None
    table.others.remove(index)
    return index


def names_its_unit(cell: Any) -> bool:
    """As 1:30 and "2 h" do."""
    if isinstance(cell, str):
        return re.search(r":|[^\W\d]\.?$", cell) is not None
    return not isinstance(cell, int | float)


def in_hours(figure: float, cell: Any, one: float) -> float:
    """`figure` is what the cell reads as, and `one` the hours in its column's or its row's unit."""
    if isinstance(cell, str) and cell.count(":") == 1 and one < 1:
        one = 1 / 60  # among minutes, 90:00 is minutes and seconds
    elif one == 1 or names_its_unit(cell):
        return figure
    return float(f"{figure * one:.12g}")
