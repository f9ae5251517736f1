"""A plant that a program made, put through the same checks. A fault names a field, not a cell."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from datetime import date
from typing import Any

from capacity_model.plant import Plant
from capacity_model.tables import schema
from capacity_model.tables.cells.values import ValueReader
from capacity_model.tables.faults import Findings, Refusal, WorkbookError, quoted, unheard
from capacity_model.tables.names import name_key
from capacity_model.tables.reading.cross_references import Book, link
from capacity_model.tables.reading.rows import Record
from capacity_model.tables.reading.validate import check_centre_count, validate
from capacity_model.tables.schema import NUMERIC_KINDS, Column, Sheet

_COLUMNS = {sheet.field: sheet.columns for sheet in schema.SHEETS} | {
    "settings": tuple(row for row in schema.SETTING_ROWS if row.field != "format_version"),
    "committed_workload": tuple(
        replace(column, required=True) for column in schema.COMMITTED_WORKLOAD_LONG.columns
    ),
}


def checked(plant: Plant) -> Plant:
    """With "No" as "no", 3.0 as 3 and lists as tuples. Raises WorkbookError with every fault."""
    if not isinstance(plant, Plant):
        raise TypeError(f"A Plant is needed, not a {type(plant).__name__}: see read_workbook.")
    findings, book, tables = Findings(), Book(), dict[str, Any]()
    try:
        for sheet in schema.SHEETS:
            read = list(_rows(sheet, getattr(plant, sheet.field), findings))
            tables[sheet.field] = tuple(row for row, _, _ in read)
            counts, book[sheet.field] = _in_play(sheet, tables, book), []
            for row, record, refusals in read:
                if counts(row):
                    book[sheet.field].append(record)
                    for field, refusal in refusals.items():
                        record.fault(field, refusal.problem, refusal.cure)
        (settings,) = tables.pop("settings")
        del book["settings"]
        check_centre_count(len(book["work_centres"]), schema.WORK_CENTRES.name, findings)
        if not findings.faults:
            link(book, key=str)
            validate(book, settings, findings, key=str)
    except Refusal as refusal:
        findings.refused(refusal)
    if findings.faults:
        raise WorkbookError(findings.faults)
    return Plant(settings=settings, **tables)


class _Fields(Record):
    def cell(self, name: Any) -> str:
        sheet = schema.sheet_named(self.title)
        row = sheet.field if sheet is schema.SETTINGS else f"{sheet.field}[{self.row}]"
        return f"{row}.{name if isinstance(name, str) else sheet.column(None).field}"

    def fault(self, name: Any, problem: str, cure: str) -> None:
        owner = self[schema.sheet_named(self.title).key[0]]
        place = self.cell(name) + ("" if owner is None else f", of {quoted(owner)}")
        self.findings.fault(self.title, "", f"{place}: {problem}", cure)

    def conflict(self, name: Any, problem: str, cure: str) -> None:
        """If it leaves no plan, `solve` explains that and offers repairs."""

    def notice(self, name: Any, problem: str, cure: str = "", *, warning: bool = False) -> None:
        """Nobody is there to read it."""


def _rows(
    sheet: Sheet, table: Any, findings: Findings
) -> Iterator[tuple[Any, Record, dict[str, Refusal]]]:
    """Each row as it was understood, its record, and why a field was not understood."""
    wanted = f"Give a tuple of {sheet.row_type.__name__}."
    table = [table] if sheet is schema.SETTINGS else table
    if not isinstance(table, Iterable):
        raise Refusal(f"{sheet.field} is not a table.", wanted)
    columns = [(column.field, column.default, column) for column in _COLUMNS[sheet.field]]
    if sheet.across == "work centre":
        columns.append((sheet.column(None).field, None, replace(sheet.column(None), required=True)))
    for index, row in enumerate(table):
        if not isinstance(row, sheet.row_type):
            raise Refusal(f"{sheet.field}[{index}] is a {type(row).__name__}.", wanted)
        values, changes, refusals = dict(vars(row)), {}, {}
        for field, default, column in columns:
            if (value := values[field]) is default and not column.required:
                continue
            try:
                by_centre = sheet.across == "work centre" and column is columns[-1][2]
                if (read := (_by_centre if by_centre else _value)(value, column)) is not value:
                    values[field] = changes[field] = read
            except Refusal as refusal:
                refusals[field] = refusal
        figures = values[columns[-1][0]] if sheet.across == "work centre" else {}
        record = _Fields(sheet.name, findings, index, {}, values, figures)
        yield replace(row, **changes) if changes else row, record, refusals  # type: ignore[type-var]


def _in_play(sheet: Sheet, tables: dict[str, Any], book: Book) -> Callable[[Any], bool]:
    """Whether a row can bear on a plan. The others are not checked."""
    if sheet is schema.ORDERS:
        return lambda row: row.include != "no"
    if sheet in (schema.ORDER_PARTS, schema.ACTIVITIES):  # an order may be gone, but not misspelt
        planned = {name_key(str(order["name"])) for order in book["orders"]}
        left_out = {order.name for order in tables["orders"] if order.include == "no"}
        return lambda row: row.order not in left_out and name_key(str(row.order)) in planned
    if sheet in (schema.CALENDAR, schema.COMMITTED_WORKLOAD):
        last = tables["settings"][0].periods
        return lambda row: not (type(row.period) is type(last) is int and row.period > last)
    return lambda row: True


def _by_centre(figures: Any, column: Column) -> dict[str, float]:
    if not hasattr(figures, "items"):
        raise Refusal(f"{column.name} is {quoted(figures)}.", "Give a dict by work centre.")
    return {centre: _value(figure, column) for centre, figure in figures.items()}


def _value(value: Any, column: Column) -> Any:
    kind, of_type = column.kind, type(value)
    if kind == "name" and isinstance(value, str):
        return value if column.required else value or column.default
    if kind == "names" and isinstance(value, Iterable) and not isinstance(value, str):
        return tuple(value)
    if kind == "period" and of_type is int:
        return value
    plain = of_type is int or (of_type is float and kind not in ("whole", "people"))
    figure = plain and kind in NUMERIC_KINDS and not column.above_zero
    if figure and column.least <= value < column.largest:
        return value  # as nearly all are, and the reader takes many times as long to say so
    if kind == "period" and isinstance(value, date):
        raise Refusal(f"{column.name} is a date.", "Give a period's number, or use with_order.")
    read = ValueReader().read(value, column, unheard)
    if kind == "period" and read is None and value is not None:
        raise Refusal(f"{column.name} is {quoted(value)}.", "Give a period's number.")
    return value if type(read) is of_type and read == value else read
