"""A row's hours, and those left, from however its system counts them. Also the sum in words."""

from dataclasses import dataclass, field
from math import ceil

from capacity_model.tables.cells.words import yes_or_no
from capacity_model.tables.faults import quoted
from capacity_model.tables.importing import fields, headers
from capacity_model.tables.importing.headers import Rate, rate_in, units_in
from capacity_model.tables.importing.line import Line
from capacity_model.tables.importing.questions import Questions
from capacity_model.tables.importing.words import Words
from capacity_model.tables.names import split_unit
from capacity_model.tables.reading.repeats import rounded
from capacity_model.tables.reading.units import in_hours, names_its_unit
from capacity_model.tables.schema import Column
from capacity_model.wording import number

OVERRUN_LEFT = 0.1  # the share of its estimate that an open step has left, once that is used up
IN_ALL, PER_PIECE, PER_BATCH = "in all", "per piece", "per batch"
_DISAGREE = 0.25  # of the estimate, between the share done and the hours worked
_MOST_SUMS = 6
_UNITS = {1 / 60: "min", 1 / 3600: "s"}


@dataclass
class Term:
    """A column of times."""

    header: str
    key: str  # in a line's values
    column: Column
    setup: bool = False
    unit: str | None = None  # the field that names its unit, if its header does not
    per: str | None = None  # None until a row needs to know
    crew: str | None = None  # the field that multiplies it
    seen: dict[str, None] = field(default_factory=dict)  # how it was counted, for the preview


class Counter:
    """Sets a line's "hours", and its "done" or "remaining_hours"."""

    def __init__(
        self, terms: list[Term], matched: dict[Column, str], words: Words, questions: Questions
    ) -> None:
        self.terms, self.matched, self.words, self.questions = terms, matched, words, questions
        self.sums: dict[object, tuple[Line, str]] = {}  # one for each way in which rows are counted
        self._unitless = [term for term in terms if not units_in(term.header)]
        for term in terms:
            term.setup = term.column is fields.SETUP or term.header in headers.SETUP
            term.unit, term.crew = self._unit_field(term), self._crew_field(term)
        terms.sort(key=lambda term: not term.setup)

    def count(self, line: Line) -> None:
        values = line.values
        parts = [
            (term, *part)
            for term in self.terms
            if term.key in values and (part := self._part(line, term))
        ]
        sums: dict[Column, float] = {}
        for term, hours, _ in parts:
            stage = fields.HOURS if term.column in (fields.SETUP, fields.EACH) else term.column
            sums[stage] = sums.get(stage, 0) + hours
        for column in (fields.HOURS, fields.WORKED, fields.REMAINING):
            if column in sums:
                values[column.field] = rounded(sums[column])
        estimate = [part for part in parts if part[0].column not in fields.PROGRESS_TIMES]
        setup = sum(hours for term, hours, _ in estimate if term.setup)
        progress = self._progress(line, setup)
        shape = progress[0], *(how[0] for _, hours, how in estimate if hours)
        if shape not in self.sums and len(self.sums) < _MOST_SUMS and line.hours_left:
            total = " + ".join(_written(*how) for _, hours, how in estimate if hours)
            said = ", ".join(filter(None, [total, _written(*progress)]))
            result = f"{number(line.hours_left)} h"
            self.sums[shape] = line, f"{said} = {result}" if said != result else said

    def _part(self, line: Line, term: Term) -> tuple[float, tuple[object, ...]] | None:
        """The hours, and a pattern with its figures that says how they came about."""
        values, figure = line.values, line.values[term.key]
        if not figure:
            return 0.0, ("",)
        word = values.get(term.unit) if term.unit else None
        cell, one = line.cells[line.columns[term.key]], self._one(line, term, word)
        rate = rate_in(word or "") or rate_in(term.header)
        hours = one / figure if rate and rate.speed else in_hours(figure, cell, one)
        if rate and rate.speed:
            pattern, figures = "{} h", [hours]
        elif one in _UNITS:
            pattern, figures = f"{{}} {_UNITS[one]}", [hours / one]
        else:
            pattern, figures = "{} h", [hours]
        if term.column not in fields.PROGRESS_TIMES and not term.setup:
            per = IN_ALL if _is_fixed(line, word) else self._per(line, term, rate)
            if per != IN_ALL:
                if (times := self._times(line, per, rate)) is None:
                    return None
                unit = " batches" if per == PER_BATCH else ""
                hours, pattern = hours * times, f"{{}}{unit} x {pattern}"
                figures.insert(0, times)
            term.seen[per] = None
        pattern += " setup" * term.setup
        if term.crew and (crew := values.get(term.crew)) and crew != 1 and self._by_crew(term):
            hours, pattern = hours * crew, f"{pattern} x {{}} people"
            figures.append(crew)
        term.seen[f"in {_UNITS.get(one, 'h' if one == 1 else 'its own unit')}"] = None
        return hours, (pattern, *figures)

    def _one(self, line: Line, term: Term, word: str | None) -> float:
        """The hours in one of its unit."""
        cell = line.cells[line.columns[term.key]]
        if isinstance(cell, str) and ":" in cell:
            return self.words.unit(word, term.header, needed=False) or 1.0
        if names_its_unit(cell):
            return 1.0
        doubt = not word and term in self._unitless and self._unit_is_in_doubt(term)
        return self.words.unit(word, term.header, needed=not line.left_out, doubt=doubt)

    def _unit_field(self, term: Term) -> str | None:
        """A header's own unit beats the Unit column, unless it is a mere "Hours"."""
        if term.setup and fields.SETUP_UNIT in self.matched:
            return fields.SETUP_UNIT.field
        own, unit = units_in(term.header), self.matched.get(fields.UNIT, "")
        names_its_own = own and (own[0] != 1 or "(" in term.header or self._unitless)
        of_the_run = term.setup and "run" in headers.words_of(unit)
        return fields.UNIT.field if unit and not (names_its_own or of_the_run) else None

    def _unit_is_in_doubt(self, term: Term) -> bool:
        """With no unit a time is in hours, unless others are not or its system counts minutes."""
        beside = any(
            other.unit or units_in(other.header)[:1] not in ((), (1,))
            for other in self.terms
            if other is not term
        )
        unknown = headers.words_of(split_unit(term.header)[1])
        in_doubt = (
            (beside and not term.unit) or bool(unknown) or term.header in headers.OFTEN_MINUTES
        )
        return in_doubt and self.questions.asks_about(term.header)

    def _per(self, line: Line, term: Term, rate: Rate | None) -> str:
        batches = fields.BATCH in self.matched
        if term.header in headers.BATCH and (rate or term.column is fields.EACH):
            return PER_BATCH
        if rate:
            return PER_PIECE
        if term.column is fields.EACH:
            return PER_BATCH if batches and "cycle" in term.header.lower() else PER_PIECE
        if term.per is None and (pieces := line["quantity"] or 1) != 1 and not line.left_out:
            term.per = IN_ALL
            if headers.may_be_per_piece(term.header) or self.questions.answer_to(term.header):
                text = (
                    f"Is {quoted(term.header)} the time for all of a row's pieces, such as the "
                    f"{number(pieces)} in row {line.row}, or for one?"
                )
                choices = IN_ALL, PER_PIECE, *[PER_BATCH] * batches
                term.per = self.questions.ask(term.header, text, *choices)
        return term.per or IN_ALL

    def _times(self, line: Line, per: str, rate: Rate | None) -> float | None:
        pieces, batch = line["quantity"], line["batch"]
        if pieces is None and fields.QUANTITY not in self.matched:
            pieces = line["pieces_left"]
        of_batches = per == PER_BATCH and (fields.BATCH not in self.matched or "batch" in line.bad)
        if pieces is None or of_batches:
            lacking = fields.QUANTITY if pieces is None else fields.BATCH
            line.bad.setdefault("hours", f"Its time is {per}, but it has no {lacking.name}.")
            return None
        if per == PER_PIECE:
            return pieces / (rate.pieces if rate else 1)
        batches = pieces / (batch or 1)
        # A base quantity only scales the time, but a furnace takes as long when it is half full.
        return batches if "bas" in self.matched[fields.BATCH].lower() else ceil(rounded(batches))

    def _crew_field(self, term: Term) -> str | None:
        crew = self.matched.get(fields.CREW)
        if term.header in headers.LABOUR:
            return None
        if term.setup and fields.SETUP_CREW in self.matched:
            return fields.SETUP_CREW.field
        return fields.CREW.field if crew and not (term.setup and "prod" in crew.lower()) else None

    def _by_crew(self, term: Term) -> bool:
        """Epicor's hours are the machine's. Elsewhere they may be the whole crew's already."""
        header = self.matched.get(fields.CREW) or self.matched[fields.SETUP_CREW]
        known = headers.words_of(header) in (
            "prod crew size",
            "set up crew size",
            "setup crew size",
        )
        if not (known and self.questions.mapping.ask and not self.questions.answer_to(header)):
            text = f"Are the hours those of the whole crew in {quoted(header)}, or of each person?"
            if self.questions.ask(header, text, "whole crew", "each person") == "whole crew":
                return False
        term.seen["times the crew"] = None
        return True

    def _progress(self, line: Line, setup: float) -> tuple[object, ...]:
        """What is said to be left comes first, then a share, the pieces and the hours worked."""
        values = line.values
        hours, worked, left = line["hours"], line["worked"] or 0, line["remaining_hours"]
        share, how = self._share_done(line)
        if worked or share:
            values["started"] = True
        if share == 1:
            values |= {"done": 1.0}
            values.pop("remaining_hours", None)
            return how
        used_up = hours and (worked > hours or (worked == hours and line["open"]))
        if left is not None:  # some systems give the estimate less the hours worked
            used_up = line["open"] and (left < 0 or (left == 0 and used_up))
        if hours and used_up and not (share or line.left_out):
            values["remaining_hours"] = rounded(hours * OVERRUN_LEFT)
            values["overrun"] = worked = worked or hours - (left or 0)
            return "with {} h worked and still open, so {}% of it", worked, 100 * OVERRUN_LEFT
        if left is not None:
            values["remaining_hours"] = max(0.0, left)
            return ("{} h remaining", left)
        if (
            hours
            and worked
            and share is not None
            and (not share or abs(share - worked / hours) > _DISAGREE)
        ):
            counts = "The share done" if share else "The hours worked"
            line.warn(
                "worked",
                f"The share done, {share:.0%}, and the hours worked, {number(worked)} of "
                f"{number(hours)}, disagree. {counts} counted.",
                "If the export has the hours that are left, match them to Remaining hours.",
            )
        if share and setup and not line["done"]:  # a piece was made, so the machine is set up
            values["remaining_hours"] = rounded((hours - setup) * (1 - share))
            return (f"{how[0]} and the setup", *how[1:])
        if hours and worked and not share:
            values.pop("done", None)
            values["remaining_hours"] = rounded(max(0, hours - worked))
            return "less {} h worked", worked
        if share is not None:
            values["done"] = share
        return how if share else ("",)

    def _share_done(self, line: Line) -> tuple[float | None, tuple[object, ...]]:
        done, pieces, made = line["done"], line["quantity"], line["pieces_done"]
        if pieces and made is None and line["pieces_left"] is not None:
            made = max(0, pieces - line["pieces_left"])
        if made and not pieces and not done:
            line.bad.setdefault("done", "It has pieces done, but no Quantity.")
        if done or not (made and pieces):
            return done, ("less {}% done", 100 * (done or 0))
        return min(1.0, made / pieces), ("less {} of {} pieces done", made, pieces)


def _is_fixed(line: Line, unit: str | None) -> bool:
    if word := line["fixed"]:
        if word in headers.FIXED or (said := yes_or_no(word)):
            return True
        if said is None and word not in headers.VARIABLE:
            line.bad["fixed"] = f"In {line.cell('fixed')}: {quoted(word)} is neither yes nor no."
    return bool(unit and unit in headers.FIXED)


def _written(pattern: object, *figures: object) -> str:
    return str(pattern).format(*(f"{figure:,.6g}" for figure in figures))
