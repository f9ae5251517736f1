"""A table's rows as values that remember their cells, so that any fault can name one."""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

from capacity_model.tables import schema
from capacity_model.tables.cells.sheet import address
from capacity_model.tables.cells.values import ValueReader, says_percent
from capacity_model.tables.cells.words import HOURS_IN, is_past_due, plain, status_of
from capacity_model.tables.faults import Finding, Findings, Notify, Refusal, quoted, unheard
from capacity_model.tables.names import (
    Vocabulary,
    is_total,
    mentions_total,
    name_key,
    nearest,
    split_unit,
    suggestion,
    tidy,
)
from capacity_model.tables.reading.layout import IGNORE_IT, Table, report_misspelt
from capacity_model.tables.reading.units import check_unit, in_hours, take_unit_column
from capacity_model.tables.schema import Column

_SETTING_NAMES = Vocabulary(schema.SETTING_ROWS)
_RATIOS = ("share", "number")
# These often come from another system, with habits of its own.
_ON_THEIR_OWN_SCALE = ("done", "efficiency", "win_chance", "quantity")
_PERIOD = schema.CALENDAR.column("Period")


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


class RecordReader:
    def __init__(self, tables: Iterable[Table], findings: Findings) -> None:
        self.findings = findings
        self.values = ValueReader()
        for table in tables:
            for value, column in _typed_cells(table):
                self.values.learn(value, column)

    def settings(self, table: Table) -> dict[str, Record]:
        """One record for each setting that the sheet names, by field."""
        found: dict[str, Record] = {}
        self._report_ignored(table, table.others)
        rows = list(_setting_rows(table))
        present = {column for _, _, column, _ in rows if column}
        where = {column.field: index for index, column in table.columns.items()}
        for number, label, column, value in rows:
            record = Record(table.title, self.findings, number, dict(where))
            if column is None:
                if meant := _report_unknown_setting(record, label, value, present):
                    found.setdefault(meant.field, record)
            elif column.field in found:
                other = found[column.field].cell("setting")
                record.fault("setting", f"{column.name} is also set in {other}.", "Delete one.")
            else:
                record.columns[column.field] = where["value"]
                self._fill(record, column, value)
                found[column.field] = record
        return found

    def records(self, table: Table, centres: list[str] | None) -> list[Record]:
        """`centres` is None where the work centres could not be read."""
        sheet, units = table.sheet, take_unit_column(table, centres or ())
        across = self._centre_columns(table, centres) if sheet.across == "work centre" else {}
        for index, column in table.columns.items():
            self._check_unit(table, index, column)
        if not sheet.across:
            self._report_ignored(table, table.others)
        where: dict[Any, int] = {column.field: index for index, column in table.columns.items()}
        where |= {("centre", name): index for index, name in across.items()}
        spread = {i: replace(sheet.column(None), name=name) for i, name in across.items()}
        in_percent = self._percent_columns(table, table.columns | spread)
        present = {*table.columns.values(), *table.misspelt}
        absent = {column.field: column.default for column in sheet.columns if column not in present}
        blank = absent | {c.field: c.default for c in table.columns.values() if not c.required}
        records = []
        for number, cells in table.rows.items():
            record = Record(table.title, self.findings, number, where, dict(blank))
            for index, column in table.columns.items():
                if index in cells or column.required:
                    self._fill(record, column, cells.get(index), index in in_percent)
            for index in filter(cells.__contains__, across):
                self._fill_centre(record, spread[index], cells[index], index in in_percent)
            records.append(record)
        records = self._by_period(table, records) if sheet.across == "period" else records
        if units:
            for record in records:
                _convert(record, table.rows[record.row], units)
        return records

    def _fill(self, record: Record, column: Column, value: Any, percent: bool = False) -> None:
        try:
            record.values[column.field] = self.values.read(
                value, column, partial(record.notice, column.field), percent=percent
            )
        except Refusal as refusal:
            record.values.pop(column.field, None)
            record.fault(column.field, refusal.problem, refusal.cure)

    def _fill_centre(self, record: Record, column: Column, value: Any, percent: bool) -> None:
        place = "centre", column.name
        try:
            figure = self.values.read(value, column, partial(record.notice, place), percent=percent)
        except Refusal as refusal:
            record.fault(place, refusal.problem, refusal.cure)
            record.by_centre[column.name] = None
        else:
            if figure is not None:
                record.by_centre[column.name] = figure

    def _centre_columns(self, table: Table, centres: list[str] | None) -> dict[int, str]:
        """The work centre of each column that has one, in the order of Work centres."""
        if centres is None:
            return {}
        known = {name_key(name): name for name in centres}
        found: dict[str, int] = {}
        for index in table.others:
            header = table.header(index)
            name = known.get(name_key(header))
            if name is None and (name := known.get(name_key(split_unit(header)[0]))):
                self._check_unit(table, index, table.sheet.column(None))
            if name is None:
                self._report_stray(table, index, centres)
            elif found.setdefault(name, index) != index:
                problem = f"{quoted(name)} has another column, at {table.header_cell(found[name])}."
                self.findings.fault(table.title, table.header_cell(index), problem, "Keep one.")
        return {found[name]: name for name in centres if name in found}

    def _report_stray(self, table: Table, index: int, centres: list[str]) -> None:
        header = table.header(index)
        meant = Vocabulary(table.sheet.columns).misspelt(header, table.columns.values())
        if meant:
            report_misspelt(table, index, meant, self.findings)
        elif mentions_total(header) or not (
            index in table.with_figures or nearest(header, centres, cutoff=0.8)
        ):
            self._report_ignored(table, [index])
        else:
            hint = Vocabulary(table.sheet.columns).hint(header, table.columns.values())
            self.findings.fault(
                table.title,
                table.header_cell(index),
                f"The column {quoted(header)} holds figures, but is not a work centre."
                if header
                else "This column holds figures, but has no header.",
                f"{suggestion(header, centres)}Use a name from Work centres, or {IGNORE_IT}. "
                f"{hint}".strip(),
            )

    def _by_period(self, table: Table, rows: list[Record]) -> list[Record]:
        """The wide form of Committed workload, as the records of the long form."""
        records = []
        hours = table.sheet.column(None)
        periods = dict(self._period_columns(table))
        for row in rows:
            cells = table.rows[row.row]
            if not table.exact and not any(index in periods for index in cells):
                # No hours, but the name is still checked: the row may have been split wrongly.
                records.append(replace(row, values={**row.values, "hours": None}))
            for index in filter(periods.__contains__, cells):
                record = replace(
                    row,
                    columns={**row.columns, "period": index, "hours": index},
                    values={**row.values, "period": periods[index]},
                )
                self._fill(record, hours, cells[index])
                records.append(record)
        return records

    def _period_columns(self, table: Table) -> Iterator[tuple[int, int | None]]:
        for index in table.others:
            header = table.headers.get(index)
            if is_total(table.header(index)):
                continue
            if is_past_due(header) and index not in table.with_figures:
                self._report_ignored(table, [index])
                continue
            if isinstance(header, str):
                self._check_unit(table, index, table.sheet.column(None))
                header = split_unit(tidy(header))[0]
            try:
                yield index, self.values.read(header, _PERIOD, self._notifier(table, index))
            except Refusal as refusal:
                if mentions_total(table.header(index)) or index not in table.with_figures:
                    self._report_ignored(table, [index])
                    continue
                problem = refusal.problem if header else "This column holds hours, but no period."
                cure = refusal.cure if header else "Type the period above them."
                cell = table.header_cell(index)
                self.findings.fault(table.title, cell, problem, f"{cure} Or {IGNORE_IT}.")

    def _percent_columns(self, table: Table, columns: dict[int, Column]) -> set[int]:
        """The columns in which 50 is 50%: the header says so, or a cadence ends at 100."""
        shares = {index: column for index, column in columns.items() if column.kind in _RATIOS}
        apart = {i for i, column in shares.items() if column.field in _ON_THEIR_OWN_SCALE}
        groups = [{i: shares[i]} for i in sorted(apart)]
        groups.append({i: column for i, column in shares.items() if i not in apart})
        return {index for group in groups for index in self._in_percent(table, group)}

    def _in_percent(self, table: Table, shares: dict[int, Column]) -> set[int]:
        bare = {index: self._bare_numbers(table, index, column) for index, column in shares.items()}
        marked = {i for i in shares if re.search("%|percent|per cent", table.header(i), re.I)}
        if table.sheet.across and max((n for ns in bare.values() for n in ns), default=0) == 100:
            marked = set(shares)
        numbers = [number for index in marked for number in bare[index] if number]
        if not numbers:
            return set()
        first = min(index for index in marked if any(bare[index]))
        if set(numbers) == {1}:
            self.findings.fault(
                table.title,
                table.header_cell(first),
                "Under this header, 1 could be 1% or 100%.",
                "Type the figures with a % sign.",
            )
            return marked
        # An Efficiency of 1.1, or a Done of 1.4 by mistake, does not turn 0.8 into 0.8%.
        percent = (
            max(numbers) >= 2 if shares[first].field in _ON_THEIR_OWN_SCALE else max(numbers) > 1
        )
        reading = "percentages: 50" if percent else "fractions: 0.5"
        self._notifier(table, first)(f"Shares without a % sign were read as {reading} is 50%.")
        return marked if percent else set()

    def _bare_numbers(self, table: Table, index: int, column: Column) -> list[float]:
        numbers = []
        for cells in table.rows.values():
            if index in cells and not says_percent(cells[index]):
                with suppress(Refusal):  # reported when its row is read
                    numbers.append(self.values.number(cells[index], column, unheard))
        return numbers

    def _report_ignored(self, table: Table, indices: Iterable[int]) -> None:
        for index in indices:
            header = table.header(index)
            which = (
                f"The column {quoted(header)} is not known" if header else "A column has no header"
            )
            hint = Vocabulary(table.sheet.columns).hint(header, table.columns.values())
            cell = table.header_cell(index)
            closes = name_key(header) == "status" and any(
                status_of(cells.get(index)) == "Closed" for cells in table.rows.values()
            )
            figures = index in table.with_figures and not mentions_total(header)
            if closes:
                hint = "Rows that it calls closed still count: delete them."
            elif figures:
                hint = f"{hint} If its figures do not matter, {IGNORE_IT}.".strip()
            problem = f"{which}, and was ignored."
            self.findings.note(Finding(table.title, cell, problem, hint, closes or figures))

    def _check_unit(self, table: Table, index: int, column: Column) -> None:
        check_unit(table, index, column, self.values.settings, self.findings)

    def _notifier(self, table: Table, index: int) -> Notify:
        return partial(Record(table.title, self.findings, table.header_row, {0: index}).notice, 0)


def _convert(record: Record, cells: dict[int, Any], units: int) -> None:
    """From the unit that the row names to hours."""
    figures: list[tuple[dict[str, Any], str, Any]] = []
    figures += [(record.values, field, field) for field in ("hours", "remaining_hours")]
    figures += [(record.by_centre, name, ("centre", name)) for name in record.by_centre]
    for values, key, place in figures:
        if not (figure := values.get(key)) or units not in cells:
            continue
        if plain(cells[units]) not in HOURS_IN:
            problem = f"{quoted(cells[units])} is no unit of time, so the figure was read as hours."
            record.warn(place, problem, "If it is not, type the work in hours.")
        else:
            try:
                values[key] = in_hours(figure, cells[record.columns[place]], cells[units])
            except Refusal as refusal:
                record.fault(place, refusal.problem, refusal.cure)
            else:
                if values[key] != figure:
                    record.notice(
                        place, f"{figure:g} {quoted(cells[units])} was turned into hours."
                    )


def _setting_rows(table: Table) -> Iterator[tuple[int, str, Column | None, Any]]:
    where = {column.field: index for index, column in table.columns.items()}
    for number, cells in table.rows.items():
        label = tidy(cells.get(where["setting"], ""))
        if not label.startswith("#"):
            yield number, label, _SETTING_NAMES.find(label), cells.get(where["value"])


def _report_unknown_setting(
    record: Record, label: str, value: Any, present: set[Column]
) -> Column | None:
    meant = _SETTING_NAMES.misspelt(label, present) if value is not None else None
    if meant:
        problem = f"The setting {quoted(label)} is not known, and {meant.name} is missing."
        record.fault("setting", problem, f"Rename it {quoted(meant.name)}, or {IGNORE_IT}.")
    elif label:
        problem = f"The setting {quoted(label)} is not known, and was ignored."
        hint = _SETTING_NAMES.hint(label, present)
        record.notice("setting", problem, hint, warning=bool(hint))
    else:
        record.fault("setting", "This value has no setting's name.", "Name it, or delete it.")
    return meant


def _typed_cells(table: Table) -> Iterator[tuple[Any, Column]]:
    if table.sheet is schema.SETTINGS:
        yield from ((value, column) for _, _, column, value in _setting_rows(table) if column)
        return
    columns = dict(table.columns)
    if across := table.sheet.across_column:
        columns |= {index: across for index in table.others if index in table.headers}
    if table.sheet.across == "period":
        yield from ((header, _PERIOD) for header in table.headers.values())
    for cells in table.rows.values():
        yield from ((value, columns[i]) for i, value in cells.items() if i in columns)
