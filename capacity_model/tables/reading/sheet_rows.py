"""The workbook's tables as records, which remember their cells, so that a fault can name one."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any

from capacity_model.tables import schema
from capacity_model.tables.cells.values import ValueReader
from capacity_model.tables.cells.words import HOURS_IN, is_past_due, plain, status_of
from capacity_model.tables.faults import (
    Ambiguity,
    Finding,
    Findings,
    Notify,
    Refusal,
    quoted,
)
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
from capacity_model.tables.reading.rows import (
    ON_THEIR_OWN_SCALE,
    ColumnReader,
    Record,
    are_percentages,
    bare_numbers,
    names_percent,
)
from capacity_model.tables.reading.units import (
    check_unit,
    in_hours,
    names_its_unit,
    take_unit_column,
)
from capacity_model.tables.schema import Column

_SETTING_NAMES = Vocabulary(schema.SETTING_ROWS)
_RATIOS = ("share", "number")
_PERIOD = schema.CALENDAR.column("Period")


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
                _fill(record, ColumnReader(self.values, column), value)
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
        readers = {
            index: ColumnReader(self.values, column, percent=index in in_percent)
            for index, column in (table.columns | spread).items()
        }
        records = []
        for number, cells in table.rows.items():
            record = Record(table.title, self.findings, number, where, dict(blank))
            for index, column in table.columns.items():
                if index in cells or column.required:
                    _fill(record, readers[index], cells.get(index))
            for index in filter(cells.__contains__, across):
                _fill_centre(record, readers[index], cells[index])
            records.append(record)
        records = self._by_period(table, records) if sheet.across == "period" else records
        if units:
            for record in records:
                _convert(record, table.rows[record.row], units)
        return records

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
        hours = ColumnReader(self.values, table.sheet.column(None))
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
                _fill(record, hours, cells[index])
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
        apart = {i for i, column in shares.items() if column.field in ON_THEIR_OWN_SCALE}
        groups = [{i: shares[i]} for i in sorted(apart)]
        groups.append({i: column for i, column in shares.items() if i not in apart})
        return {index for group in groups for index in self._in_percent(table, group)}

    def _in_percent(self, table: Table, shares: dict[int, Column]) -> set[int]:
        marked = {index for index in shares if names_percent(table.header(index))}
        bare = {
            i: bare_numbers(self.values, (r[i] for r in table.rows.values() if i in r), shares[i])
            for i in (shares if table.sheet.across else marked)
        }
        if table.sheet.across and max(set().union(*bare.values()), default=0) == 100:
            marked = set(shares)
        if not (numbers := set().union(*(bare[index] for index in marked))):
            return set()
        first = min(index for index in marked if bare[index])
        try:
            percent = are_percentages(numbers, shares[first], self._notifier(table, first))
        except Ambiguity as doubt:
            self.findings.fault(table.title, table.header_cell(first), doubt.problem, doubt.cure)
            return marked
        return marked if percent else set()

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


def _fill(record: Record, reader: ColumnReader, cell: Any) -> None:
    field = reader.column.field
    if isinstance(value := reader.read(cell, record, field), Refusal):
        record.values.pop(field, None)
        record.fault(field, value.problem, value.cure)
    else:
        record.values[field] = value


def _fill_centre(record: Record, reader: ColumnReader, cell: Any) -> None:
    name = reader.column.name
    if isinstance(figure := reader.read(cell, record, ("centre", name)), Refusal):
        record.fault(("centre", name), figure.problem, figure.cure)
        record.by_centre[name] = None
    elif figure is not None:
        record.by_centre[name] = figure


def _convert(record: Record, cells: dict[int, Any], units: int) -> None:
    """From the unit that the row names to hours."""
    figures: list[tuple[dict[str, Any], str, Any]] = []
    figures += [(record.values, field, field) for field in ("hours", "remaining_hours")]
    figures += [(record.by_centre, name, ("centre", name)) for name in record.by_centre]
    for values, key, place in figures:
        if not (figure := values.get(key)) or units not in cells:
            continue
        cell, unit = cells[record.columns[place]], quoted(cells[units])
        if (one := HOURS_IN.get(plain(cells[units]), 0)) == 0:
            problem = f"{unit} is no unit of time, so the figure was read as hours."
            record.warn(place, problem, "If it is not, type the work in hours.")
        elif one is None and not names_its_unit(cell):
            problem = f"The unit is {unit}, and it is not known how many hours that is."
            record.fault(place, problem, "Type the work in hours, with h as its unit.")
        elif (hours := in_hours(figure, cell, one or 1)) != figure:
            values[key] = hours
            record.notice(place, f"{figure:g} {unit} was turned into hours.")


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
