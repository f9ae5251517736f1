"""An export's rows as values in our words, and the rows that are left out, each with its reason."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

from capacity_model.plant import Settings
from capacity_model.plant.periods import PeriodLength
from capacity_model.tables.cells.sheet import Cells, Unreadable, address
from capacity_model.tables.cells.values import ValueReader, says_percent
from capacity_model.tables.cells.words import speaks_of_a_total
from capacity_model.tables.faults import Ambiguity, Finding, Findings, Refusal, quoted, unheard
from capacity_model.tables.importing import fields
from capacity_model.tables.importing.export import Export
from capacity_model.tables.importing.guessing import days_in, names_a_period, their_words
from capacity_model.tables.importing.mapping import ExportMapping
from capacity_model.tables.importing.words import Words, is_cancelled, is_started, says_outside
from capacity_model.tables.limits import MOST_PERIODS
from capacity_model.tables.names import is_total, name_key, split_unit, tidy
from capacity_model.tables.reading.layout import is_figure
from capacity_model.tables.reading.numbered import periods_meant, unit_named
from capacity_model.tables.reading.repeats import rounded
from capacity_model.tables.reading.units import names_its_unit, wrong_unit
from capacity_model.tables.schema import NUMERIC_KINDS, Column

_TOTAL, _NOTE = "It is a total.", "It is a note or a heading."
_BLANKS = {"-", "–", "NULL", "null", "00.00.0000", "00/00/0000", "0000-00-00", "00000000"}
_NULLS = {"NULL", "null"}
_NAMES = (fields.ORDER, fields.PART, fields.CENTRE)  # in which a dash may be meant
# A bad cell in one of these is no reason to lose the row's work.
_DISPENSABLE = (fields.PRICE, fields.LATE_COST, fields.OUTSIDE_PRICE, fields.MATERIAL)
DAYS_IN: dict[PeriodLength, float] = {"week": 7, "month": 365.25 / 12, "quarter": 365.25 / 4}
_SETTLE_IT = {
    "period": "Say whether its dates have the day or the month first.",
    "number": "Say whether its decimal mark is a point or a comma.",
}


@dataclass
class Line:
    """One row, by field. A blank is absent. `hours` is all its work, setup and pieces included."""

    row: int
    values: dict[str, Any] = field(default_factory=dict)
    left_out: str = ""  # why
    faulty: bool = False  # left out for want of a value, and not by choice

    def __getitem__(self, name: str) -> Any:
        return self.values.get(name)

    @property
    def hours(self) -> float:
        return self.values.get("hours", self.values.get("remaining_hours", 0.0))

    @property
    def hours_left(self) -> float:
        if self["outside"] or self.left_out:
            return 0.0
        return self.values.get("remaining_hours", self.hours * (1 - (self["done"] or 0)))

    @property
    def idle(self) -> bool:
        """It says that it takes no time here, and it does not go out either."""
        times = {self[column.field] for column in fields.TIMES if column is not fields.WORKED}
        return times - {None} == {0} and not self["outside"]

    def leave_out(self, why: str, *, faulty: bool = False) -> None:
        if not self.left_out:
            self.left_out, self.faulty = why, faulty


class LineReader:
    def __init__(
        self,
        export: Export,
        mapping: ExportMapping,
        settings: Settings,
        words: Words,
        findings: Findings,
    ) -> None:
        self.export, self.mapping, self.settings = export, mapping, settings
        self.words, self.findings = words, findings
        self.headers = {
            column: header
            for column in fields.FIELDS[mapping.kind]
            if (header := export.header_like(mapping.columns.get(column.name, "")))
        }
        self.across = mapping.kind == "committed load" and fields.PERIOD not in self.headers
        self.values = ValueReader()
        # The horizon grows to hold an order, so a date or a week past its end is still one.
        year = {"week": 40, "month": 12, "quarter": 4}[settings.period_length]
        self.values.settings = replace(settings, periods=max(settings.periods, year))
        self.values.last_period = MOST_PERIODS
        self._learn_habits()

    def lines(self) -> list[Line]:
        lines = {number: Line(number) for number in self.export.rows}
        self._leave_out_totals(lines)
        for column, header in self.headers.items():
            self._read_column(lines, column, header)
        if self.words.learn_letters(their_words(self.export, self.mapping, fields.STATUS)):
            problem = "The statuses O, S and C were read as open, started and complete."
            self._notify(self.export.header_cell(self.headers[fields.STATUS]), problem)
        suppliers = {name_key(line["supplier"]) for line in lines.values() if line["supplier"]}
        for line in lines.values():
            if self.mapping.kind == "operations":
                self._mark_outside(line, suppliers)
            self._translate(line)
        if self.across:
            return list(self._by_period(lines))
        for line in lines.values():
            self._add_up_times(line)
        self._convert_days(lines)
        return list(lines.values())

    def cell(self, line: Line, column: Column) -> str:
        header = self.headers.get(column) or self.headers[fields.ORDER]
        return address(line.row, self.export.columns[header])

    def fault(self, line: Line, column: Column, problem: str, cure: str) -> None:
        self.findings.fault(self.export.sheet, self.cell(line, column), problem, cure)

    def warn(self, line: Line, column: Column, problem: str, cure: str = "") -> None:
        self._notify(self.cell(line, column), problem, cure, warning=True)

    def settled(self) -> ExportMapping:
        """With what this file showed of dates and decimals, for a month whose file does not."""
        shown: dict[str, Any] = {
            name: next(iter(habits))
            for name, topic in (("dates", "date"), ("decimal_mark", "number"))
            if len(habits := self.values.habits[topic]) == 1
        }
        sheet = self.export.sheet or None
        shown["sequence"] = self.mapping.sequence is not False
        return replace(self.words.mapping, headers=tuple(self.export.columns), sheet=sheet, **shown)

    def _learn_habits(self) -> None:
        columns = list(self.headers.items())
        for header in self._period_headers():
            self.values.learn(header, fields.PERIOD)
            columns.append((fields.HOURS, header))
        for column, header in columns:
            for value in set(self.export.values(header)) if column.kind != "name" else ():
                self.values.learn(value, column)
        for topic, stated in (("date", self.mapping.dates), ("number", self.mapping.decimal_mark)):
            if stated and len(self.values.habits[topic]) != 1:
                self.values.habits[topic] = {stated}

    def _period_headers(self) -> list[str]:
        free = (h for h in self.export.columns if self.across and h not in self.headers.values())
        return [header for header in free if names_a_period(header)]

    def _leave_out_totals(self, lines: dict[int, Line]) -> None:
        """An order for the oil company Total has its work centre and its date; a sum has not."""
        keys = (fields.ORDER, fields.CENTRE, fields.DEADLINE, fields.PERIOD)
        needed = [self.export.columns[self.headers[key]] for key in keys if key in self.headers]
        last = max(self.export.rows)
        for number, cells in self.export.rows.items():
            filled = [index for index in needed if index in cells]
            if filled == needed:
                name = tidy(cells[needed[0]])
                total = len(needed) == 1 and speaks_of_a_total(name) and " " not in name
                total |= len(needed) == 1 and is_total(name)
            else:
                unlabelled = number == last and not filled and all(map(is_figure, cells.values()))
                total = unlabelled or any(map(speaks_of_a_total, cells.values()))
            if total:
                lines[number].leave_out(_TOTAL)
            elif len(cells) == 1 and len(self.headers) > 2 and filled != needed:
                lines[number].leave_out(_NOTE)

    def _read_column(self, lines: dict[int, Line], column: Column, header: str) -> None:
        index = self.export.columns[header]
        cells = {n: row[index] for n, row in self.export.rows.items() if index in row}
        blanks = _NULLS if column in _NAMES else _BLANKS
        cells = {n: value for n, value in cells.items() if value not in blanks}
        cells = {n: v for n, v in cells.items() if lines[n].left_out not in (_TOTAL, _NOTE)}
        if column.kind == "period" and (unit := unit_named(header)):
            places = {(number, index): value for number, value in cells.items()}
            meant = periods_meant(places, unit, self.settings, self.export.sheet, self.findings)
            cells |= {number: period for (number, _), period in meant.items()}
        if column in fields.STAFFING and (wrong := wrong_unit(header, column, self.settings)):
            self._fault(header, wrong.problem, wrong.cure)
        percent = column.kind == "share" and self._in_percent(column, header, cells)
        read_as = replace(column, field="release") if column is fields.MATERIAL else column
        read: dict[Any, Any] = {}  # an export repeats its dates and names thousands of times
        refused: dict[int, Refusal] = {}
        for number, value in cells.items():
            if (key := (type(value), value)) not in read:
                try:
                    notify = partial(self._notify, address(number, index))
                    read[key] = self.values.read(value, read_as, notify, percent=percent)
                except Refusal as refusal:
                    read[key] = refusal
            if isinstance(found := read[key], Refusal):
                if not lines[number].left_out:
                    refused[number] = found
            elif found is not None and found != "":
                lines[number].values[column.field] = found
        self._report(lines, column, header, refused, len(cells))

    def _report(
        self,
        lines: dict[int, Line],
        column: Column,
        header: str,
        refused: dict[int, Refusal],
        of: int,
    ) -> None:
        index = self.export.columns[header]
        doubts = [number for number, refusal in refused.items() if isinstance(refusal, Ambiguity)]
        if doubts:
            cure = _SETTLE_IT["number" if column.kind in NUMERIC_KINDS else "period"]
            problem = f"In the column {quoted(header)}, {refused[doubts[0]].problem}"
            self.findings.fault(self.export.sheet, address(doubts[0], index), problem, cure)
            self.words.unsettled.add("decimal_mark" if column.kind in NUMERIC_KINDS else "dates")
        elif column is fields.LEAD_DAYS:
            for number, refusal in refused.items():
                self.fault(lines[number], column, refusal.problem, refusal.cure)
        elif column in _DISPENSABLE:
            for number, refusal in refused.items():
                self.warn(lines[number], column, f"{refusal.problem} It was ignored.", refusal.cure)
            return
        elif len(refused) > of / 2:
            number, refusal = next(iter(refused.items()))
            undated = column.kind == "period" and self.settings.first_period is None
            other = "" if undated else f"Match another column to {column.name}, or mend these. "
            self._fault(
                header,
                f"The column {quoted(header)} is matched to {column.name}, but {len(refused):,} of "
                f"its {of:,} cells do not fit. In {address(number, index)}: {refusal.problem}",
                other + refusal.cure,
            )
        for number, refusal in refused.items():
            why = f"In {address(number, index)}: {refusal.problem}"
            lines[number].leave_out(why, faulty=True)

    def _in_percent(self, column: Column, header: str, cells: Cells) -> bool:
        bare = {0.0}
        for value in set(cells.values()):
            with suppress(Refusal):
                if not says_percent(value) and not isinstance(value, Unreadable):
                    bare.add(self.values.number(value, column, unheard))
        percent = max(bare) >= 2
        if max(bare):
            reading = "percentages: 50" if percent else "fractions: 0.5"
            self._notify(
                self.export.header_cell(header),
                f"Shares without a % sign were read as {reading} is 50%.",
                warning=bare == {0, 1} and "%" in header,  # which could as well be 1%
            )
        return percent

    def _mark_outside(self, line: Line, suppliers: set[str]) -> None:
        """By a flag, a supplier, a supplier for a work centre, or days away and no hours."""
        flag, theirs = line["outside"], line["work_centre"]
        outside = says_outside(flag) if flag else None
        if flag and outside is None:
            problem = f"Outside is {quoted(flag)}, which is neither yes nor no."
            self.fault(line, fields.OUTSIDE, problem, "Type Y or N, or match another column.")
        if says_outside(line["supplier"] or "") is False:
            line.values.pop("supplier", None)
        has_hours = any(line[column.field] for column in fields.TIMES)
        named = bool(theirs) and (
            self.words.is_a_supplier(theirs, has_hours=has_hours)
            or (name_key(theirs) in suppliers and not self.words.is_ours(theirs))
        )
        if outside is None:
            away = not has_hours and (line["lead_days"] or line["outside_price"])
            outside = bool(line["supplier"] or away)
        line.values["outside"] = outside or named
        if line["lead_days"] and has_hours and not line["outside"] and not flag:
            problem = "The step has hours here and no supplier, so its lead days were ignored."
            self.warn(line, fields.LEAD_DAYS, problem, "If it goes out, name its supplier.")
        if line["outside"] and theirs:
            line.values["their_centre"] = line.values.pop("work_centre")
            if not self.words.is_ours(theirs):
                line.values.setdefault("supplier", theirs)
            if named and not outside:
                self.words.note_supplier(theirs)

    def _convert_days(self, lines: dict[int, Line]) -> None:
        """Lead days to calendar days, and damages to those of one period."""
        period = DAYS_IN[self.settings.period_length]
        lead, late = (self.headers.get(c, "") for c in (fields.LEAD_DAYS, fields.LATE_COST))
        usual = period if name_key(late) == name_key(fields.LATE_COST.name) else DAYS_IN["week"]
        days, per = days_in(lead) or 1, days_in(late) or usual
        for line in lines.values():
            if line["lead_days"]:
                line.values["lead_days"] *= days
            if isinstance(line["late_cost"], float):
                line.values["late_cost"] = round(line["late_cost"] * period / per, 2)

    def _translate(self, line: Line) -> None:
        if word := line["status"]:
            line.values["status"] = status = self.words.status(word)
            if status == "Closed":  # whatever else is wrong with it
                line.left_out, line.faulty = f"Its status is {quoted(word)}.", False
            line.values["finished"] = status == "Closed" and not is_cancelled(word)
            line.values["started"] = is_started(word)
        if theirs := line["work_centre"]:
            line.values["their_centre"] = theirs
            needed = not line.left_out and not line.idle
            line.values["work_centre"] = self.words.centre(theirs, needed=needed)
            if line["work_centre"] is None and line["status"] != "Closed":
                line.left_out, line.faulty = f"Its work centre {quoted(theirs)} is left out.", False
        for column in (fields.ORDER, fields.CENTRE):
            away = column is fields.CENTRE and line["outside"]
            if column in self.headers and not line[column.field] and not away:
                line.leave_out(f"It has no {column.name.lower()}.", faulty=True)

    def _add_up_times(self, line: Line) -> None:
        cells, values = self.export.rows[line.row], line.values
        for column in fields.TIMES:
            if values.get(column.field):
                header = self.headers[column]
                values[column.field] = self._in_hours(line, values[column.field], cells, header)
        if line["each"] and line["quantity"] is None:
            line.leave_out("It has hours per piece, but no quantity.", faulty=True)
        if values.keys() & {"setup", "each"}:
            pieces = (line["each"] or 0) * (line["quantity"] or 0)
            values["hours"] = rounded((line["hours"] or 0) + (line["setup"] or 0) + pieces)
        if line["worked"] and line["hours"] and not values.keys() & {"done", "remaining_hours"}:
            values["remaining_hours"] = rounded(max(0, line["hours"] - line["worked"]))

    def _in_hours(self, line: Line, figure: float, cells: Cells, header: str) -> float:
        if names_its_unit(cells[self.export.columns[header]]):
            return figure
        return rounded(figure * self.words.unit(line["unit"], header, needed=not line.left_out))

    def _by_period(self, rows: dict[int, Line]) -> Iterator[Line]:
        """Committed load with a column for each period, as a line for each figure."""
        export, headers = self.export, self._period_headers()
        if not headers:
            problem = "No column is matched to Period, and no header names a period."
            self.findings.fault("", "", problem, "Match the columns with the date and the hours.")
        used = {*headers, *self.headers.values()}
        for header in (header for header in export.columns if header not in used):
            if not speaks_of_a_total(header) and any(map(is_figure, export.values(header))):
                problem = f"The column {quoted(header)} names no period, and was ignored."
                self._notify(export.header_cell(header), problem, warning=True)
        places = {(export.header_row, export.columns[h]): split_unit(h)[0] for h in headers}
        meant = periods_meant(places, None, self.settings, export.sheet, self.findings)
        for header, place in zip(headers, places, strict=True):
            notify = partial(self._notify, address(*place))
            try:
                period = self.values.read(meant.get(place, places[place]), fields.PERIOD, notify)
            except Refusal as refusal:
                ambiguous = isinstance(refusal, Ambiguity)
                self.words.unsettled |= {"dates"} if ambiguous else set()
                self._fault(
                    header, refusal.problem, _SETTLE_IT["period"] if ambiguous else refusal.cure
                )
                continue
            lines = {
                n: replace(row, values={**row.values, "period": period}) for n, row in rows.items()
            }
            self._read_column(lines, fields.HOURS, header)
            for number, line in lines.items():
                if line["hours"]:
                    line.values["hours"] = self._in_hours(
                        line, line["hours"], export.rows[number], header
                    )
                if line["hours"] or (line.faulty and place[1] in export.rows[number]):
                    yield line

    def _notify(self, cell: str, problem: str, cure: str = "", *, warning: bool = False) -> None:
        self.findings.note(Finding(self.export.sheet, cell, problem, cure, warning))

    def _fault(self, header: str, problem: str, cure: str) -> None:
        self.findings.fault(self.export.sheet, self.export.header_cell(header), problem, cure)
