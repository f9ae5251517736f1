"""Each field of a plant, read as the reader would read its cell."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from math import inf
from numbers import Real
from typing import Any

from capacity_model.plant import Plant
from capacity_model.workbook import schema
from capacity_model.workbook.cells.values import ValueReader
from capacity_model.workbook.faults import Refusal, quoted
from capacity_model.workbook.schema import NO_LIMIT, NUMERIC_KINDS, Column, Sheet

# A workbook's limits are there to catch slips of the keyboard. A program may go well beyond.
_ROOM_ABOVE_LIMITS = 1_000
_FIRM_LIMITS = ("periods", "min_intensity", "shares")
_COUNTED = ("whole", "people")


@dataclass(frozen=True)
class BadField:
    sheet: Sheet
    index: int | None  # of the row; None for the settings, or the table as a whole
    field: str
    problem: str
    cure: str


def columns_of(sheet: Sheet) -> tuple[Column, ...]:
    """One for each field of the sheet's class that has a cell."""
    if sheet is schema.SETTINGS:
        return tuple(row for row in schema.SETTING_ROWS if row.field != "format_version")
    if sheet is schema.COMMITTED_WORKLOAD:
        centre, period, hours = schema.COMMITTED_WORKLOAD_LONG.columns
        return centre, period, replace(hours, required=True)
    return sheet.columns


def read_fields(plant: Plant) -> tuple[Plant, list[BadField]]:
    """With "No" as "no", 3.0 periods as 3, lists as tuples. A bad field is left as it is."""
    bad: list[BadField] = []
    tables: dict[str, Any] = {}
    for sheet in schema.SHEETS:
        table = getattr(plant, sheet.field)
        if sheet is schema.SETTINGS:
            (tables[sheet.field],) = _rows(sheet, [(None, table)], bad)
        elif isinstance(table, Iterable):
            tables[sheet.field] = tuple(_rows(sheet, enumerate(table), bad))
        else:
            bad.append(BadField(sheet, None, "", "This is not a table.", "Give a tuple of rows."))
    return replace(plant, **tables), bad


def _rows(sheet: Sheet, rows: Iterable[tuple[Any, Any]], bad: list[BadField]) -> Iterator[Any]:
    columns = [column for column in columns_of(sheet) if column.kind != "name"]
    if sheet.across == "work centre":
        columns.append(replace(sheet.column(None), required=True))
    for index, row in rows:
        changes = {}
        if sheet.row_type not in type(row).__mro__:
            cure = f"Use {sheet.row_type.__name__}."
            bad.append(BadField(sheet, index, "", f"This is a {type(row).__name__}.", cure))
            yield row
            continue
        for column in columns:
            value = getattr(row, column.field)
            if value is column.default and not column.required:
                continue
            try:
                is_by_centre = sheet.across == "work centre" and column is columns[-1]
                read = _by_centre(value, column) if is_by_centre else _value(value, column)
            except Refusal as refusal:
                bad.append(BadField(sheet, index, column.field, refusal.problem, refusal.cure))
                continue
            if read is not value:
                changes[column.field] = read
        yield replace(row, **changes) if changes else row


def _by_centre(figures: Any, column: Column) -> dict[str, float]:
    if not hasattr(figures, "items"):
        raise Refusal(f"{column.name} is {quoted(figures)}.", "Give a dict by work centre.")
    read: Mapping[str, float] = figures
    return {centre: _value(figure, column) for centre, figure in read.items()}


def _value(value: Any, column: Column) -> Any:
    if _is_plain(value, column):
        return value
    if hasattr(value, "item") and getattr(value, "ndim", None) == 0:  # numpy's
        value = value.item()
    if column.kind == "yes/no" and (value is None or (isinstance(value, Real) and value == value)):
        return bool(value)
    if column.kind == "names" and isinstance(value, Iterable) and not isinstance(value, str):
        return tuple(value)
    if column.kind == "period" and isinstance(value, date):
        raise Refusal(f"{column.name} is a date.", "Give a period's number, or use with_order.")
    if column.field == "subcontract" and str(value).lower() in ("yes", "true", "1"):
        return "allowed"
    if column.kind in NUMERIC_KINDS and isinstance(value, Real | Decimal):
        value = value if type(value) is int else float(value)
        if value == inf and column.field in ("max_hours", "max_employees"):
            return None if column.blank == NO_LIMIT else value
        if value != value and column.blank == NO_LIMIT:  # NaN is a blank in pandas
            return None
        if column.since == 1 and column.field not in _FIRM_LIMITS:
            within_room = value <= column.largest * _ROOM_ABOVE_LIMITS
            column = replace(column, most=inf) if within_room else column
    read = ValueReader().read(value, column, lambda *_, **__: None)
    if read is None and value is not None and column.kind == "period":
        raise Refusal(f"{column.name} is {quoted(value)}.", "Give a period's number.")
    return read


def _is_plain(value: Any, column: Column) -> bool:
    """Nearly every value is, and the reader takes many times as long to say so."""
    if column.kind in NUMERIC_KINDS:
        typed = type(value) is int or (type(value) is float and column.kind not in _COUNTED)
        return typed and column.least < value <= column.largest and value != inf
    if column.kind == "choice":
        return type(value) is str and value in column.choices
    return column.kind == "period" and type(value) is int
