"""What an export leaves open. Each is asked once, and its answer is kept in the mapping."""

from dataclasses import dataclass

from capacity_model.tables.cells.numbers import number_readings
from capacity_model.tables.cells.words import status_of, yes_or_no
from capacity_model.tables.faults import Findings, quoted
from capacity_model.tables.importing import fields, headers
from capacity_model.tables.importing.export import Export
from capacity_model.tables.importing.headers import header_score
from capacity_model.tables.importing.mapping import (
    UNUSED,
    ExportMapping,
    also,
    new_headers,
    unused_columns,
)
from capacity_model.tables.names import name_key, tidy
from capacity_model.wording import listed

_MATTERS = (
    *(headers.TIME, headers.PIECES, headers.MADE, headers.LEFT, headers.SHARE, headers.CREW),
    *(headers.SETUP, headers.SCRAP, headers.DELIVERY),
    headers.Topic(r"days, weeks, run, fixed, factor, closed, cancel\w*, deleted, hold, machines"),
)


@dataclass(frozen=True)
class Question:
    header: str  # of the column that it is about
    text: str
    choices: tuple[str, ...]
    answer: str | None  # None: the import waits for it

    @property
    def about_unused(self) -> bool:
        return self.choices[0] == UNUSED


class Questions:
    def __init__(self, export: Export, mapping: ExportMapping, findings: Findings) -> None:
        self.export, self.mapping, self.findings = export, mapping, findings
        self.asked: dict[str, Question] = {}
        self._answers = {name_key(header): said for header, said in mapping.answers.items()}
        self._new = new_headers(export, mapping)

    def ask(self, header: str, text: str, *choices: str) -> str:
        """The answer. Until there is one, and for a mapping that asks nothing, the first choice."""
        if header not in self.asked:
            said = name_key(self._answers.get(name_key(header), ""))
            answer = next((choice for choice in choices if name_key(choice) == said), None)
            if answer is None and not self.asks_about(header):
                answer = choices[0]
                self._warn(header, f"{text} It was taken as {quoted(answer)}.", choices)
            self.asked[header] = Question(header, text, choices, answer)
        return self.asked[header].answer or choices[0]

    def answer_to(self, header: str) -> str | None:
        return self._answers.get(name_key(header))

    def asks_about(self, header: str) -> bool:
        return self.mapping.ask or header in self._new

    def account_for_columns(self) -> None:
        unused = unused_columns(self.export, self.mapping)
        for header in unused:
            if (holds := self._could_matter(header)) and not self.answer_to(header):
                figures = holds == "figures"
                others = fields.ADDED_UP if figures else (fields.FINISHED, fields.STATUS)
                choices = [also(c) for c in others if c in fields.FIELDS[self.mapping.kind]]
                text = f"The column {quoted(header)} holds {holds}, and is not used. Does it count?"
                self.ask(header, text, UNUSED, *choices)
        for header in self._new:
            fate = "is not used" if header in unused else "is now used"
            problem = f"The column {quoted(header)} is new since this mapping was made, and {fate}."
            self._notify(header, problem, "", warning=header not in unused)

    def report(self) -> None:
        for question in self.asked.values():
            if question.answer is None:
                cure = _answer_with(question.choices)
                cure += " Or match it to a column of ours." * question.about_unused
                cell = self.export.header_cell(question.header)
                self.findings.fault(self.export.sheet, cell, question.text, cure)

    def _could_matter(self, header: str) -> str:
        """What it holds, if that could change hours, progress or dates."""
        sample = self.export.sample(header)
        if header_score(fields.STATUS, header) and "Closed" in map(status_of, sample.counts):
            return "statuses"
        blank = all(yes_or_no(cell) is False or _is_zero(cell) for cell in sample.counts)
        if blank or not (sample.figures or sample.flags) or header in headers.MONEY:
            return ""
        if self.mapping.kind == "operations" and self._is_for_all_pieces(header):
            return ""
        if not any(header in topic for topic in _MATTERS):
            constant = not sample.figures and len(sample.counts) == 1 and len(self.export.rows) > 1
            if header in headers.BESIDE_THE_POINT or (constant and sample.counts.total() > 9):
                return ""
        return "figures" if sample.figures else "flags"

    def _is_for_all_pieces(self, header: str) -> bool:
        """How many pieces there are says nothing where the hours are for them all."""
        counts = (header_score(c, header) > headers.KNOWN for c in (fields.QUANTITY, fields.BATCH))
        return any(counts) and fields.EACH.name not in self.mapping.columns

    def _warn(self, header: str, problem: str, choices: tuple[str, ...]) -> None:
        self._notify(header, problem, _answer_with(choices), warning=True)

    def _notify(self, header: str, problem: str, cure: str, *, warning: bool) -> None:
        notify = self.findings.warn if warning else self.findings.notice
        notify(self.export.sheet, self.export.header_cell(header), problem, cure)


def _answer_with(choices: tuple[str, ...]) -> str:
    return f"Answer {' or '.join(listed(map(quoted, choices)).rsplit(' and ', 1))}."


def _is_zero(cell: object) -> bool:
    return set(number_readings(tidy(cell), "hours").values()) == {0}
