"""Matches a sheet's headers to the schema, and tells its data from notes and totals."""

import re
from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass, field
from functools import cached_property, partial
from itertools import islice
from typing import Any

from capacity_model.tables import schema
from capacity_model.tables.cells.kinds import is_day, is_figure, is_word
from capacity_model.tables.cells.numbers import number_readings
from capacity_model.tables.cells.sheet import Cells, Grid, Unreadable, address
from capacity_model.tables.cells.words import plain
from capacity_model.tables.faults import Findings, Refusal, quoted
from capacity_model.tables.limits import MOST_COLUMNS
from capacity_model.tables.names import (
    Vocabulary,
    is_total,
    mentions_total,
    name_key,
    split_unit,
    term_key,
    tidy,
)
from capacity_model.tables.reading.headed_rows import header_row, rows_under, warn_of_hidden
from capacity_model.tables.schema import Column, Sheet

_MOST_SETTINGS = 200
_PERSON = {term_key(word) for word in ("Employee", "Employee name", "Person", "Staff", "Who")}
_OTHER_UNITS = {  # "Done (h)" is no share, and "Quantity (kg)" no count of products
    "done": re.compile(r"h|hrs?|hours?|date|by|pcs|pieces|qty"),
    "quantity": re.compile(r"kg|t|tons?|tonnes?|lbs?|m[23]?|ft|l|h|hrs?|hours?"),
}
IGNORE_IT = "put # before its name to have it ignored"


@dataclass
class Table:
    """A sheet's rows of data under its headers, not yet converted."""

    sheet: Sheet
    title: str  # the sheet's name as the user wrote it
    header_row: int
    headers: Cells
    exact: bool
    columns: dict[int, Column] = field(default_factory=dict)
    others: list[int] = field(default_factory=list)  # the filled columns that the schema lacks
    misspelt: set[Column] = field(default_factory=set)
    rows: dict[int, Cells] = field(default_factory=dict)

    def at(self, column: Column) -> list[int]:
        return [index for index, found in self.columns.items() if found is column]

    def name_keys(self, column: str) -> set[str]:
        indices = self.at(self.sheet.column(column))
        return {name_key(tidy(row.get(i, ""))) for row in self.rows.values() for i in indices}

    def header(self, column: int) -> str:
        return tidy(self.headers.get(column, ""))

    def other_headed(self, headers: Collection[str]) -> int | None:
        return next((i for i in self.others if plain(self.header(i)) in headers), None)

    def header_cell(self, column: int) -> str:
        return address(self.header_row, column)

    @cached_property
    def with_figures(self) -> set[int]:
        """Those of the other columns that hold more than notes."""
        cells = (cell for row in self.rows.values() for cell in row.items())
        return {index for index, value in cells if index not in self.columns and is_figure(value)}


def find_table(
    sheet: Sheet, title: str, grid: Grid, findings: Findings, known: Collection[str] = ()
) -> Table | None:
    """The sheet's table, or None with a fault if it lacks a column that it needs.

    `known` holds the name keys of the work centres, which some sheets have as rows or headers.
    """
    if not grid.rows:
        return Table(sheet, title, 1, {}, grid.exact)
    if sheet is schema.SETTINGS and len(grid.rows) > _MOST_SETTINGS:
        problem = f"{title} has more than {_MOST_SETTINGS} rows, which is the limit."
        raise Refusal(problem, "Move what is not a setting to another sheet.")
    header = header_row(grid, partial(_recognised, sheet))
    headers, body = grid.rows.get(header, {}), rows_under(grid, header, title)
    long_form = schema.COMMITTED_WORKLOAD_LONG
    if sheet is schema.COMMITTED_WORKLOAD and _recognised(long_form, headers) >= {
        "Period",
        "Hours",
    }:
        sheet = long_form
    table = Table(sheet, title, header, headers, grid.exact)
    _match_columns(table, body, known, findings)
    filled = {column for cells in body.values() for column in cells}
    table.others = [
        column
        for column in sorted(filled - table.columns.keys())
        if not table.header(column).startswith("#")
    ]
    if sheet is schema.HOLIDAYS and not _lists_days_off(table):
        problem = "The sheet does not list the days off of whole work centres, and was ignored."
        findings.notice(title, "", problem, "If it should, head it From, To and Work centre.")
        return Table(sheet, title, 1, {}, grid.exact)
    if not _has_its_columns(table, findings):
        return None
    _keep_data_rows(table, body, known if sheet.field == "committed_workload" else (), findings)
    warn_of_hidden(table.rows, grid, title, findings)
    return table


def sheet_by_headers(grid: Grid) -> Sheet | None:
    """The one sheet whose required columns are all here, and which explains the most headers."""
    fits = defaultdict(list)
    for sheet in (*schema.SHEETS, schema.COMMITTED_WORKLOAD_LONG):
        found = _recognised(sheet, grid.rows.get(header_row(grid, partial(_recognised, sheet)), {}))
        required = {column.name for column in sheet.columns if column.required}
        # Any table may have a Date, so that alone does not make it Holidays.
        if sheet is schema.SHARED_PEOPLE and any(
            is_day(cell) for cells in grid.rows.values() for cell in cells.values()
        ):
            continue  # Holidays has a From and a To as well
        if found >= required and (sheet is not schema.HOLIDAYS or "To" in found):
            fits[len(found), len(required)].append(schema.sheet_named(sheet.name))
    best = fits[max(fits)] if fits else []
    return best[0] if len(best) == 1 else None


def _recognised(sheet: Sheet, cells: Cells) -> set[str]:
    vocabulary = Vocabulary(sheet.columns)
    texts = (value for value in islice(cells.values(), MOST_COLUMNS) if isinstance(value, str))
    found = (vocabulary.find(tidy(text)) for text in texts)
    return {column.name for column in found if column}


def _lists_days_off(table: Table) -> bool:
    """Rather than who is on leave, or something else that happens to have this name."""
    headers = [table.header(index) for index in table.headers]
    if any(term_key(header) in _PERSON for header in headers):
        return False
    vocabulary = Vocabulary(table.sheet.columns)
    return bool(table.columns) or any(vocabulary.misspelt(header, ()) for header in headers)


def _is_namesake(
    table: Table, index: int, column: Column, body: dict[int, Cells], known: Collection[str]
) -> bool:
    """Whether a header only shares its name with an optional column."""
    if column.required:
        return False
    name, unit = split_unit(table.header(index))
    if table.sheet.across:
        return name_key(table.header(index)) in known or name_key(name) in known
    other_units = _OTHER_UNITS.get(column.field)
    if other_units and other_units.fullmatch(name_key(unit)):
        return True
    values = [cells[index] for cells in body.values() if index in cells]
    return column.field == "done" and not table.exact and any(values) and all(map(is_day, values))


def _match_columns(
    table: Table, body: dict[int, Cells], known: Collection[str], findings: Findings
) -> None:
    vocabulary = Vocabulary(table.sheet.columns)
    claims = defaultdict(list)
    for index in sorted(table.headers):
        column = vocabulary.find(table.header(index))
        if column and not _is_namesake(table, index, column, body, known):
            claims[column].append(index)
    for column, indices in claims.items():
        # A column under its own name beats one under an alias, such as Project beside Order.
        own = [i for i in indices if term_key(table.header(i)) == term_key(column.name)]
        first, *repeats = own or indices
        table.columns[first] = column
        for index in repeats:
            findings.fault(
                table.title,
                table.header_cell(index),
                f"There are two {column.name} columns; the other is at {table.header_cell(first)}.",
                f"Delete one, or {IGNORE_IT}.",
            )


def _has_its_columns(table: Table, findings: Findings) -> bool:
    vocabulary = Vocabulary(table.sheet.columns)
    accounted = list(table.columns.values())
    # Under a sheet with a column for each work centre, "Parts store" is no misspelt Part.
    for index in list(table.others):
        meant = vocabulary.misspelt(table.header(index), accounted)
        if isinstance(header := table.headers.get(index), Unreadable):
            findings.fault(table.title, table.header_cell(index), header.problem, header.cure)
            table.others.remove(index)
        elif meant and (meant.required or not table.sheet.across):
            report_misspelt(table, index, meant, findings)
            table.others.remove(index)
            accounted.append(meant)
    for column in table.sheet.columns:
        if column.required and column not in accounted:
            findings.fault(
                table.title,
                table.header_cell(max(table.headers, default=0) + 1),
                f"There is no {column.name} column.",
                f"Add one, with {quoted(column.name)} in the row of headers.",
            )
    return all(c in table.columns.values() for c in table.sheet.columns if c.required)


def report_misspelt(table: Table, index: int, meant: Column, findings: Findings) -> None:
    table.misspelt.add(meant)
    findings.fault(
        table.title,
        table.header_cell(index),
        f"The column {quoted(table.header(index))} is not known, and {meant.name} is missing.",
        f"Rename it {quoted(meant.name)}, or {IGNORE_IT}.",
    )


def _keep_data_rows(
    table: Table, body: dict[int, Cells], known: Collection[str], findings: Findings
) -> None:
    headed = {index for index in table.others if index in table.headers}
    in_table = table.columns.keys() | (headed if table.sheet.across else set())
    # A lone sum under Quantity is no row, as it is none under a column that is not known.
    telling = {i for i, column in table.columns.items() if table.exact or not column.extra}
    spread = in_table - table.columns.keys()
    rows = {
        number: cells
        for number, cells in body.items()
        if any(i in telling or (i in spread and is_figure(v)) for i, v in cells.items())
        and any(cells.get(index) != table.headers[index] for index in table.columns)
    }
    for number in [] if table.exact else _footnotes(table, rows, in_table, known):
        index = min(in_table & rows[number].keys())
        note = quoted(rows.pop(number)[index])
        findings.notice(table.title, address(number, index), f"{note} was taken for a note.")
    if not table.exact and _holds_units(table, rows.get(below := table.header_row + 1, {})):
        findings.fault(
            table.title,
            address(below, min(rows.pop(below))),
            "The row under the headers seems to hold units, not data.",
            'Delete it, or put each unit in its header, as in "Salary (EUR)".',
        )
    last = max(rows, default=0)
    for number, cells in rows.items():
        label = _total_label(table, cells, number == last)
        if label is None:
            table.rows[number] = cells
        elif table.exact:
            problem = f"{quoted(cells[label])} would be taken for a row of totals."
            findings.fault(table.title, address(number, label), problem, "Use another name.")
        else:
            problem = f"The row {quoted(cells[label])} was taken for a total and left out."
            findings.notice(table.title, address(number, label), problem)


def _holds_units(table: Table, cells: Cells) -> bool:
    """Such a row is not skipped, because a unit such as k€ changes what the figures mean."""
    named = any(column.kind == "name" and i in cells for i, column in table.columns.items())
    texts = [value for value in cells.values() if isinstance(value, str) and not is_figure(value)]
    if table.sheet is schema.HOLIDAYS and any(map(is_day, texts)):
        return False
    return not named and len(texts) == len(cells) > 1 and table.sheet is not schema.SETTINGS


def _footnotes(
    table: Table, rows: dict[int, Cells], in_table: set[int], known: Collection[str]
) -> list[int]:
    """The last rows, if each is one lone text that is set apart or is plainly a sentence."""
    lone = {}
    for number in reversed(rows):
        values = [value for index, value in rows[number].items() if index in in_table]
        if len(values) > 1 or not isinstance(values[0], str) or is_figure(values[0]):
            break
        if name_key(tidy(values[0])) in known:
            break  # a work centre with no hours
        if table.sheet is schema.HOLIDAYS and is_day(values[0]):
            break
        lone[number] = values[0]
    if table.sheet is schema.SETTINGS:
        return []  # a lone name is a setting left blank
    for number in sorted(lone):
        apart = number - 1 not in rows and number - 1 != table.header_row
        if apart or len(lone[number].split()) > 4 or re.search(r"^\*|: ", lone[number]):
            return [later for later in sorted(lone) if later >= number]
    return []


def _total_label(table: Table, cells: Cells, last: bool) -> int | None:
    """The column that labels a row as a total. An order for the oil company Total is none."""
    labels = [i for i, value in cells.items() if mentions_total(value)]
    if not labels or table.sheet is schema.SETTINGS:
        return None
    filled = {i for i, value in cells.items() if not isinstance(value, Unreadable)}
    needed = [i for column in table.sheet.columns if column.required for i in table.at(column)]
    names = [i for i in needed if table.columns[i].kind == "name"]
    if not names:
        return next((i for i in labels if i in needed), None)
    periods = [i for i in needed if table.columns[i].kind == "period" and i in filled - {*labels}]
    summed = last and len(table.rows) > 1 and all(_is_sum(table, i, cells[i]) for i in periods)
    if periods and not summed:
        return None
    unnamed = [i for i in names if i not in filled]
    others = (filled & table.columns.keys()) - {*needed, *labels}
    nameless = unnamed or (not periods and table.sheet is schema.ORDERS)
    nameless = nameless and not any(is_word(cells[i]) for i in others)  # such as a product
    for index in labels:
        plainly = is_total(cells[index])
        if index == names[-1] and plainly:
            return index
        if index in names and nameless:
            return index
        if plainly and unnamed == names:
            return index
    return None


def _is_sum(table: Table, index: int, value: Any) -> bool:
    above = (_period_number(cells.get(index)) for cells in table.rows.values())
    return _period_number(value) == sum(filter(None, above))


def _period_number(value: Any) -> float | None:
    """In a CSV file every figure is text."""
    if isinstance(value, str):
        return number_readings(tidy(value), "number").get(".")
    return value if isinstance(value, int | float) else None
