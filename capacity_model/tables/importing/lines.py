"""An export's rows as values in our words, and the rows that are left out, each with its reason."""

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

from capacity_model.plant import Settings
from capacity_model.plant.periods import PeriodLength
from capacity_model.tables.cells.dates import date_readings
from capacity_model.tables.cells.kinds import NULLS, is_figure
from capacity_model.tables.cells.sheet import address
from capacity_model.tables.cells.values import ValueReader, says_percent
from capacity_model.tables.cells.words import yes_or_no
from capacity_model.tables.faults import Ambiguity, Finding, Findings, Refusal, quoted
from capacity_model.tables.importing import fields, row_kinds
from capacity_model.tables.importing.counting import Counter, Term
from capacity_model.tables.importing.export import BLANKS, Export
from capacity_model.tables.importing.guessing import names_a_period, their_words
from capacity_model.tables.importing.headers import PIECES, SHARE, days_in, header_score
from capacity_model.tables.importing.line import NOTE, TOTAL, Line
from capacity_model.tables.importing.mapping import ExportMapping, further_columns
from capacity_model.tables.importing.questions import Questions
from capacity_model.tables.importing.words import Words, is_cancelled, is_started, says_outside
from capacity_model.tables.limits import MOST_PERIODS
from capacity_model.tables.names import mentions_total, name_key, split_unit
from capacity_model.tables.reading.numbered import periods_meant, unit_named
from capacity_model.tables.reading.rows import (
    ColumnReader,
    are_percentages,
    bare_numbers,
    names_percent,
)
from capacity_model.tables.reading.units import wrong_unit
from capacity_model.tables.schema import NUMERIC_KINDS, Column

_POINT_0 = re.compile(r"\d+\.0")  # whole numbers, as a data frame writes them
_NAMES = (fields.ORDER, fields.PART, fields.CENTRE)  # in which a dash may be meant
# A bad cell in one of these is no reason to lose the row's work.
_DISPENSABLE = (
    *(fields.PRICE, fields.LATE_COST, fields.OUTSIDE_PRICE, fields.MATERIAL, fields.CUSTOMER),
)
DAYS_IN: dict[PeriodLength, float] = {"week": 7, "month": 365.25 / 12, "quarter": 365.25 / 4}
_AS_PERCENT, _AS_FRACTION, _AS_PIECES = "percent", "fraction", "pieces"
_SETTLE_IT = {
    "period": "Say whether its dates have the day or the month first.",
    "number": "Say whether its decimal mark is a point or a comma.",
}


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
        self.questions = Questions(export, mapping, findings)
        # Each header that is read, with our column and the key of its values in a line.
        self.read = [(header, column, column.field) for column, header in self.headers.items()]
        self.read += [(h, c, f"also {h}") for h, c in further_columns(export, mapping).items()]
        self.shown: dict[str, str] = {}  # answers that this file gives, and the next may not
        self.across = mapping.kind == "committed load" and fields.PERIOD not in self.headers
        self.values = ValueReader()
        # The horizon grows to hold an order, so a date or a week past its end is still one.
        year = {"week": 40, "month": 12, "quarter": 4}[settings.period_length]
        self.values.settings = replace(settings, periods=max(settings.periods, year))
        self.values.last_period = MOST_PERIODS
        self._learn_habits()
        times = [Term(h, key, column) for h, column, key in self.read if column in fields.TIMES]
        self.times = [term.key for term in times]
        self.counter = Counter(times, self.headers, words, self.questions)

    def lines(self) -> list[Line]:
        export, operations = self.export, self.mapping.kind == "operations"
        columns = {key: export.columns[header] for header, _, key in self.read}
        lines = [
            Line(export.sheet, self.findings, number, columns, cells=cells)
            for number, cells in export.rows.items()
        ]
        row_kinds.leave_out_totals(lines, self.headers)
        self._read_columns(lines)
        if self.words.learn_letters(their_words(export, self.mapping, fields.STATUS)):
            problem = "The statuses O, S and C were read as open, started and complete."
            self._notify(export.header_cell(self.headers[fields.STATUS]), problem)
        if operations:
            row_kinds.fill_down(lines, self.headers)
        suppliers = {name_key(line["supplier"]) for line in lines if line["supplier"]}
        several = [(c, key) for _, c, key in self.read if c in fields.MAY_BE_SEVERAL]
        for line in lines:
            self._read_state(line, several)
            if operations:
                self._mark_outside(line, suppliers)
            self._find_centre(line)
        if self.across:
            lines = list(self._by_period(lines))
        for line in lines if not self.across else ():
            self.counter.count(line)
        self._convert_days(lines)
        if operations:
            row_kinds.leave_out_summaries(lines, self.headers, self.questions)
            row_kinds.split_deliveries(lines, self.headers, self.questions)
            row_kinds.count_repeats_once(lines, self.headers, self.questions)
        for line in lines:
            self._check_names(line)
        self.questions.account_for_columns()
        return lines

    def settled(self) -> ExportMapping:
        """With what this file showed of dates and decimals, for a month whose file does not."""
        shown: dict[str, Any] = {
            name: next(iter(habits))
            for name, topic in (("dates", "date"), ("decimal_mark", "number"))
            if len(habits := self.values.habits[topic]) == 1
        }
        sheet = self.export.sheet or None
        shown["sequence"] = self.mapping.sequence is not False
        shown["answers"] = {**self.mapping.answers, **self.shown}
        return replace(self.words.mapping, headers=tuple(self.export.columns), sheet=sheet, **shown)

    def _learn_habits(self) -> None:
        columns = [(column, header) for header, column, _ in self.read]
        for header in self._period_headers():
            self.values.learn(header, fields.PERIOD)
            columns.append((fields.HOURS, header))
        for column, header in columns:
            for value in self.export.counts(header) if column.kind != "name" else ():
                self.values.learn(value, column)
        for topic, stated in (("date", self.mapping.dates), ("number", self.mapping.decimal_mark)):
            if stated and len(self.values.habits[topic]) != 1:
                self.values.habits[topic] = {stated}

    def _period_headers(self) -> list[str]:
        free = (h for h in self.export.columns if self.across and h not in self.headers.values())
        return [header for header in free if names_a_period(header)]

    def _read_columns(self, lines: list[Line]) -> None:
        rows = [line for line in lines if line.left_out not in (TOTAL, NOTE)]
        for header, column, key in self.read:
            if column is not fields.DONE:
                self._read_column(rows, column, header, key)
        if header := self.headers.get(fields.DONE, ""):
            scale = self._scale_of_done(rows, header)
            column = fields.PIECES_DONE if scale == _AS_PIECES else fields.DONE
            lines[0].columns[column.field] = self.export.columns[header]
            self._read_column(rows, column, header, column.field, percent=scale == _AS_PERCENT)

    def _read_column(
        self, lines: list[Line], column: Column, header: str, key: str, *, percent: bool = False
    ) -> None:
        index, blanks = self.export.columns[header], NULLS if column in _NAMES else BLANKS
        cells = {
            line.row: cell
            for line in lines
            if (cell := line.cells.get(index)) is not None and cell not in blanks
        }
        if column.kind == "name" and all(_POINT_0.fullmatch(str(cell)) for cell in cells.values()):
            cells = {row: str(cell)[:-2] for row, cell in cells.items()}
        if column.kind == "period" and (unit := unit_named(header)):
            places = {(number, index): value for number, value in cells.items()}
            meant = periods_meant(places, unit, self.settings, self.export.sheet, self.findings)
            cells |= {number: period for (number, _), period in meant.items()}
        if column in fields.STAFFING and (wrong := wrong_unit(header, column, self.settings)):
            self._fault(header, wrong.problem, wrong.cure)
        if column.kind == "share" and column is not fields.DONE:
            numbers = bare_numbers(self.values, set(cells.values()), column) - {1}
            notify = partial(self._notify, self.export.header_cell(header))
            percent = bool(numbers) and are_percentages(numbers, column, notify)
        read_as = replace(column, field="release") if column is fields.MATERIAL else column
        reader, refused = ColumnReader(self.values, read_as, percent=percent), []
        for line in (line for line in lines if line.row in cells):
            if isinstance(found := reader.read(cells[line.row], line, key), Refusal):
                refused.append((line, found))
            elif found is not None and found != "":
                line.values[key] = found
        if refused:
            self._report(column, header, key, refused, len(cells))

    def _report(
        self, column: Column, header: str, key: str, refused: list[tuple[Line, Refusal]], of: int
    ) -> None:
        numeric, (first, refusal) = column.kind in NUMERIC_KINDS, refused[0]
        undated = column.kind == "period" and self.settings.first_period is None
        # One "tbd" under the right header is a bad cell, and no wrong match.
        various = len({why.problem for _, why in refused}) > 2 or not header_score(column, header)
        if doubt := next((each for each in refused if isinstance(each[1], Ambiguity)), None):
            problem = f"In the column {quoted(header)}, {doubt[1].problem}"
            doubt[0].fault(key, problem, _SETTLE_IT["number" if numeric else "period"])
            self.words.unsettled.add("decimal_mark" if numeric else "dates")
        elif column in _DISPENSABLE:
            for line, refusal in refused:
                line.warn(key, f"{refusal.problem} It was ignored.", refusal.cure)
                line.unread += (key,)
            return
        elif len(refused) > of / 2 and (various or undated) and column is not fields.LEAD_DAYS:
            other = "" if undated else f"Match another column to {column.name}, or mend these. "
            self._fault(
                header,
                f"The column {quoted(header)} is matched to {column.name}, but {len(refused):,} of "
                f"its {of:,} cells do not fit. In {first.cell(key)}: {refusal.problem}",
                other + refusal.cure,
            )
        if column is fields.QUANTITY and self.mapping.kind == "operations":
            return  # said where a time or a piece done needs it
        for line, refusal in refused:
            line.bad[key] = f"In {line.cell(key)}: {refusal.problem}"

    def _scale_of_done(self, lines: list[Line], header: str) -> str:
        """Whether a bare 1 is 1%, 100% or one piece."""
        index = self.export.columns[header]
        cells = {line.cells[index] for line in lines if index in line.cells}
        numbers = bare_numbers(self.values, cells, fields.DONE)
        if not numbers:
            return _AS_FRACTION
        counts = {(line.cells.get(index), line["quantity"] or 0) for line in lines}
        could_count = (
            header not in SHARE
            and not any(map(says_percent, cells))
            and all(number.is_integer() for number in numbers)
            and any(pieces > 1 for _, pieces in counts)
            and all(
                max(bare_numbers(self.values, [cell], fields.DONE), default=0) <= pieces
                for cell, pieces in counts
            )
        )
        share = _AS_PERCENT if max(numbers) >= 2 else _AS_FRACTION
        if self.mapping.kind == "operations" and fields.QUANTITY in self.headers:
            if header in PIECES and header not in SHARE:
                return _AS_PIECES
            if could_count or self.questions.answer_to(header) == _AS_PIECES:
                text = f"Does {quoted(header)} give a share of the work, or count pieces?"
                if self.questions.ask(header, text, "share", _AS_PIECES) == _AS_PIECES:
                    return _AS_PIECES
                return share
        said = self.questions.answer_to(header)
        if numbers == {1} and not names_percent(header) and said != _AS_PERCENT:
            return _AS_FRACTION
        try:
            notify = partial(self._notify, self.export.header_cell(header))
            are_percentages(numbers, fields.DONE, notify)
        except Ambiguity as doubt:
            text = f"{doubt.problem} Is {quoted(header)} a fraction, or in percent?"
            return self.questions.ask(header, text, _AS_FRACTION, _AS_PERCENT)
        if said != "share":
            self.shown[header] = share
        return share

    def _read_state(self, line: Line, several: list[tuple[Column, str]]) -> None:
        """From its statuses and flags, of which any one may close it. Also its line."""
        values = line.values
        for column, key in several:
            word = values.get(key)
            if column is fields.LINE:
                if word and key != column.field:
                    values["line"] = "/".join(filter(None, [line["line"], word]))
                continue
            if column is fields.FINISHED:
                said = yes_or_no(word or "no")
                ended = bool(date_readings(word)) or said if said is None else said
                if ended is None:
                    line.bad[key] = f"In {line.cell(key)}: {quoted(word)} is neither yes nor no."
                status, why = "Closed" if ended else None, "It is marked as finished."
            elif word:
                status, why = self.words.status(word), f"Its status is {quoted(word)}."
                values["started"] = line["started"] or is_started(word)
            else:
                continue
            values["open"] = status != "Closed" and line["status"] != "Closed"
            if status == "Closed" and line["finished"] is not False:
                line.close(why)
                values["finished"] = not is_cancelled(word or "")
            if status == "Closed" or key == "status":
                values["status"] = status

    def _mark_outside(self, line: Line, suppliers: set[str]) -> None:
        """By a flag, a supplier, a supplier for a work centre, or days away and no hours."""
        flag, theirs = line["outside"], line["work_centre"]
        outside = says_outside(flag) if flag else None
        if flag and outside is None:
            problem = f"Outside is {quoted(flag)}, which is neither yes nor no."
            line.fault("outside", problem, "Type Y or N, or match another column.")
        if line["supplier"] and says_outside(line["supplier"]) is False:
            del line.values["supplier"]
        has_hours = any(map(line.values.get, self.times))
        if has_hours and not (flag or suppliers or self.mapping.suppliers or line["lead_days"]):
            line.values["outside"] = False
            return
        named = bool(theirs) and (
            self.words.is_a_supplier(theirs, has_hours=has_hours)
            or (name_key(theirs) in suppliers and not self.words.is_ours(theirs))
        )
        if outside is None:
            away = not has_hours and (
                line["lead_days"] or line["outside_price"] or "lead_days" in line.bad
            )
            outside = bool(line["supplier"] or away)
        line.values["outside"] = outside or named
        if line["lead_days"] and has_hours and not line["outside"] and not flag:
            problem = "The step has hours here and no supplier, so its lead days were ignored."
            line.warn("lead_days", problem, "If it goes out, name its supplier.")
        if line["outside"] and theirs:
            line.values["their_centre"] = line.values.pop("work_centre")
            if not self.words.is_ours(theirs):
                line.values.setdefault("supplier", theirs)
            if named and not outside:
                self.words.note_supplier(theirs)

    def _convert_days(self, lines: list[Line]) -> None:
        """Lead days to calendar days, and damages to those of one period."""
        period = DAYS_IN[self.settings.period_length]
        lead, late = (self.headers.get(c, "") for c in (fields.LEAD_DAYS, fields.LATE_COST))
        usual = period if name_key(late) == name_key(fields.LATE_COST.name) else DAYS_IN["week"]
        days, per = days_in(lead) or 1, days_in(late) or usual
        for line in lines if lead or late else ():
            if line["lead_days"]:
                line.values["lead_days"] *= days
            if isinstance(line["late_cost"], float):
                line.values["late_cost"] = round(line["late_cost"] * period / per, 2)

    def _find_centre(self, line: Line) -> None:
        if theirs := line["work_centre"]:
            line.values["their_centre"] = theirs
            figures = [line.values[key] for key in self.times if key in line.values]
            needed = not line.left_out and bool(any(figures) or not figures or line.bad)
            line.values["work_centre"] = self.words.centre(theirs, needed=needed)
            if line["work_centre"] is None:
                line.leave_out(f"Its work centre {quoted(theirs)} is left out.")

    def _check_names(self, line: Line) -> None:
        """What else is bad in a row of an order waits until it is known what the plant has."""
        kind = self.mapping.kind
        if fields.CENTRE in self.headers and not (line["work_centre"] or line["outside"]):
            if kind == "operations" and line.hours:
                line.bad.setdefault("work_centre", "It has no work centre.")
            else:
                line.give_up(line.bad.get("work_centre", "It has no work centre."))
        if fields.ORDER in self.headers and not line["order"]:
            line.give_up(line.bad.get("order", "It has no order."))
        if line.bad and kind == "committed load":
            line.give_up(line.why_bad)
        elif line.bad and kind == "work centres":
            line.leave_out(line.why_bad, faulty=True)

    def _by_period(self, rows: list[Line]) -> Iterator[Line]:
        """Committed load with a column for each period, as a line for each figure."""
        export, headers = self.export, self._period_headers()
        if not headers:
            problem = "No column is matched to Period, and no header names a period."
            self.findings.fault("", "", problem, "Match the columns with the date and the hours.")
        used = {*headers, *self.headers.values()}
        for header in (header for header in export.columns if header not in used):
            if not mentions_total(header) and any(map(is_figure, export.counts(header))):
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
            columns = {**rows[0].columns, "hours": place[1]}
            lines = [
                replace(row, columns=columns, values=row.values | {"period": period}, bad={})
                for row in rows
                if row.left_out not in (TOTAL, NOTE)
            ]
            self._read_column(lines, fields.HOURS, header, "hours")
            terms = [Term(header, "hours", fields.HOURS)]
            counter = Counter(terms, self.headers, self.words, self.questions)
            for line in lines:
                counter.count(line)
            yield from (line for line in lines if line["hours"] or line.bad)

    def _notify(self, cell: str, problem: str, cure: str = "", *, warning: bool = False) -> None:
        self.findings.note(Finding(self.export.sheet, cell, problem, cure, warning))

    def _fault(self, header: str, problem: str, cure: str) -> None:
        self.findings.fault(self.export.sheet, self.export.header_cell(header), problem, cure)
