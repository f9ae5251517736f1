"""A unit in a header is only a label, unless it says that the figures mean something else."""

import re

from capacity_model.plant import Settings
from capacity_model.workbook.faults import Findings, quoted
from capacity_model.workbook.names import name_key, split_unit
from capacity_model.workbook.reading.layout import Table
from capacity_model.workbook.schema import Column

_SCALED = re.compile(r"000|\bk(?:eur|usd|h)?\b|thousand|million|\bmio\b|\bm ?[€$£]|[€$£] ?m\b")
_NOT_HOURS = re.compile(r"^(?:in |man.|person.)?(?:min|minute|day|shift|week)s?\b")
_PER_SPAN = re.compile(r"(?:per |/ ?|\ba )(day|week|month|quarter|year)|\b(week|month|year)ly")
_SPAN = re.compile(r"\b(hour|day|week|month|quarter|year)s?\b|\b([hd])\b")


def check_unit(
    table: Table, index: int, column: Column, settings: Settings | None, findings: Findings
) -> None:
    unit = split_unit(table.header(index))[1]
    words = name_key(unit)
    if column.kind not in ("money", "hours") and column.field != "wait":
        return
    span = _PER_SPAN.search(words) if "period" in column.unit else None
    if column.field == "wait":
        span = _SPAN.search(words)
    if _SCALED.search(words) or (column.kind == "hours" and _NOT_HOURS.search(words)):
        read_as, cure = column.unit, "Convert the figures, and take the unit out of the header."
    elif span and settings and (span[1] or span[2]) != settings.period_length:
        read_as = column.unit.replace("period", settings.period_length)
        cure = "Convert the figures and their unit, or change Period length in Settings."
    else:
        return
    problem = f"The header gives the unit {quoted(unit)}, but figures are read as {read_as}."
    findings.fault(table.title, table.header_cell(index), problem, cure)
