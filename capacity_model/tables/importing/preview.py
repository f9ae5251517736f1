"""From a plant, an export and a mapping to a new plant and what would change. Nothing is saved."""

from collections import defaultdict
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from typing import Literal

from capacity_model.plant import Plant
from capacity_model.plant.demand import parts_of
from capacity_model.plant.periods import period_label
from capacity_model.tables.faults import Findings, Reading, Refusal
from capacity_model.tables.importing.centres import with_centres, with_load, with_new_centres
from capacity_model.tables.importing.export import Export
from capacity_model.tables.importing.horizon import days_gone
from capacity_model.tables.importing.line import Line
from capacity_model.tables.importing.lines import LineReader
from capacity_model.tables.importing.mapping import (
    ExportMapping,
    also,
    check_columns,
    unused_columns,
)
from capacity_model.tables.importing.new_plant import Shop
from capacity_model.tables.importing.orders import Changes, OrderBook
from capacity_model.tables.importing.questions import Question
from capacity_model.tables.importing.words import Words
from capacity_model.tables.plant_sheets import validated
from capacity_model.wording import counted, day, hours, listed, money

NO_CENTRE, OUTSIDE, NOT_USED = "(none)", "outside", "not used"
LEAVE_THEM_OUT = "Mend the export, or choose to leave such rows out."
_MOST_NAMED = 10
ROUTING = ("Step", "Where", "Left to do", "Waits for")


@dataclass(frozen=True)
class CentreHours:
    theirs: str
    ours: str | None
    in_file: float
    taken: float  # to be planned
    done: float = 0.0

    @property
    def left_out(self) -> float:
        return max(0.0, round(self.in_file - self.taken - self.done, 6))


@dataclass(frozen=True)
class Preview:
    """`reading.plant` is the new plant, unless there is a fault."""

    reading: Reading
    mapping: ExportMapping  # as it should be remembered
    words: Words  # the export's work centres, statuses and units, matched or not
    changes: Changes = field(default_factory=Changes)
    hours: tuple[CentreHours, ...] = ()
    left_out: tuple[Line, ...] = ()
    routings: Mapping[str, list[str]] = field(default_factory=dict)  # each order's steps
    lines: tuple[Line, ...] = ()
    questions: tuple[Question, ...] = ()  # answered or not
    columns: Mapping[str, str] = field(default_factory=dict)  # how each of theirs is used
    sums: tuple[tuple[str, str], ...] = ()  # a few rows, each with its arithmetic in words

    @property
    def reasons(self) -> dict[str, list[Line]]:
        """The rows that are left out, by why. The faulty ones come first."""
        reasons = defaultdict(list)
        for line in sorted(self.left_out, key=lambda line: not line.faulty):
            reasons[line.left_out].append(line)
        return reasons

    @property
    def overruns(self) -> list[Line]:
        return [line for line in self.lines if line["overrun"] and not line.left_out]

    @property
    def noun(self) -> str:
        return "order" if self.mapping.kind in ("operations", "orders") else "work centre"

    @property
    def headline(self) -> str:
        changes = self.changes
        stay = len(set(changes.missing) - set(changes.closed))
        counts = {
            "changed": len(changes.changed),
            "unchanged": len(changes.unchanged),
            "closed": len(changes.closed),
            "missing from the export but kept": stay,
        }
        groups = [f"{count:,} {what}" for what, count in counts.items() if count]
        sentences = [listed([counted(len(changes.new), f"new {self.noun}"), *groups])]
        if self.hours:
            taken, done, out, in_file = (
                sum(getattr(row, k) for row in self.hours)
                for k in ("taken", "done", "left_out", "in_file")
            )
            rest = [
                f"{hours(n)} are {what}" for n, what in ((done, "done"), (out, "left out")) if n
            ]
            where = f", where {listed(rest)}" if rest else ""
            sentences.append(f"{hours(taken)} taken of {hours(in_file)} in the file{where}")
        if rows := len({line.row for line in self.left_out if line.faulty}):
            sentences.append(f"{counted(rows, 'row')} could not be used")
        return ". ".join(sentences) + "."

    @property
    def example(self) -> str | None:
        """The order whose routing shows the most of how the export was understood."""
        plant = self.reading.plant
        shows: dict[str, set[object]] = defaultdict(set)
        for part in parts_of(plant, excluded_too=True) if plant else ():
            shows[part.order].add((part.outside, part.release > 1, bool(part.hours_done)))
        return max(
            self.routings, key=lambda o: (len(shows[o]), len(self.routings[o])), default=None
        )

    def routing(self, order: str) -> list[tuple[str, str, str, str]]:
        """Under the headers ROUTING."""
        plant = self.reading.plant
        if plant is None:
            return []
        settings = plant.settings
        every = parts_of(plant, excluded_too=True, finished_too=True)
        parts = {part.name: part for part in every if part.order == order}
        typed = {row.part: row for row in plant.order_parts if row.order == order}
        rows = []
        for part in (parts[name] for name in self.routings[order] if name in parts):
            where = listed(a.work_centre for a in (*part.activities, *part.finished_activities))
            left = hours(part.hours)
            if part.outside:
                where = f"outside, at {part.supplier}" if part.supplier else "outside"
                left = f"{counted(part.lead_time, settings.period_length)} away"
                left += f", for {money(part.price, settings.currency)}" if part.price else ""
            elif part.hours_done:
                left += f" of {hours(part.hours + part.hours_done)}"
            waits, own = list(part.after), typed.get(part.name)
            if own and own.release_date and own.release_date >= (settings.first_period or date.min):
                waits.append(day(own.release_date))
            elif own and (own.release or 1) > 1:
                waits.append(period_label(settings, own.release or 1))
            state = ("done", "") if part.finished else (left, listed(waits))
            rows.append((part.name, where, *state))
        return rows


def preview_import(
    plant: Plant,
    export: Export,
    mapping: ExportMapping,
    close: Collection[str] | Literal["all"] = (),
    *,
    shop: Shop | None = None,
    today: date | None = None,
    leave_out: bool = False,
) -> Preview:
    """Bad input never raises.

    `close` names those that go if they are missing from the export, and `shop` fills in the new
    work centres. With `today`, there is a warning if the plant starts before it. With
    `leave_out`, new rows that cannot be used are left out, and do not stop the import.
    """
    findings, words = Findings(), Words(mapping, plant)
    for notice in export.notices:
        findings.note(notice)
    try:
        check_columns(mapping, export, findings)
        if findings.faults:
            return Preview(findings.reading(None), mapping, words)
        reader = LineReader(export, mapping, plant.settings, words, findings)
        lines = reader.lines()
        mapping = reader.settled()
        if not findings.faults:  # under a wrong column, the words would be wrong too
            words.report(findings)
            reader.questions.report()
        changes, merged = Changes(), None
        routings: Mapping[str, list[str]] = {}
        if today and (gone := days_gone(plant.settings, today)):
            findings.warn("", "", *gone)
        if not findings.faults:
            merged, changes, routings = _merged(plant, lines, reader, close, shop)
        if not findings.faults:
            _note_rows(export, lines, findings, leave_out)
    except Refusal as refusal:
        return Preview(findings.refused(refusal), mapping, words)
    checked = _checked(merged, findings) if merged and not findings.faults else None
    left_out = tuple(sorted((line for line in lines if line.left_out), key=lambda line: line.row))
    by_centre = _hours(lines) if mapping.kind in ("operations", "committed load") else ()
    return Preview(
        *(findings.reading(checked), mapping, words, changes, by_centre, left_out, routings),
        lines=tuple(lines),
        questions=tuple(reader.questions.asked.values()),
        columns=_uses(reader),
        sums=tuple(
            (" ".join(filter(None, [f"Row {line.row},", line["order"], line["part"]])), said)
            for line, said in reader.counter.sums.values()
            if not line.left_out and line["order"]
        ),
    )


def _uses(reader: LineReader) -> dict[str, str]:
    unused = unused_columns(reader.export, reader.mapping)
    uses = {h: [NOT_USED if h in unused else "a period's hours"] for h in reader.export.columns}
    read = defaultdict(list)
    for header, column, key in reader.read:
        read[header].append(column.name if key == column.field else also(column))
    for term in reader.counter.terms:
        read[term.header] += term.seen
    return {header: ", ".join(words) for header, words in (uses | read).items()}


def _merged(
    plant: Plant,
    lines: list[Line],
    reader: LineReader,
    close: Collection[str],
    shop: Shop | None,
) -> tuple[Plant, Changes, Mapping[str, list[str]]]:
    mapping, findings = reader.mapping, reader.findings
    if mapping.kind == "work centres":
        return *with_centres(plant, lines, findings), {}
    used = (line["work_centre"] for line in lines if not line.left_out and not line.idle)
    plant = with_new_centres(plant, mapping, used, shop, findings)
    if mapping.kind == "committed load":
        close = [centre.name for centre in plant.work_centres] if close == "all" else close
        return *with_load(plant, lines, close, findings), {}
    book = OrderBook(plant, reader)
    close = [order.name for order in plant.orders] if close == "all" else close
    return book.merged(lines, close), book.changes, book.router.steps


def _note_rows(export: Export, lines: list[Line], findings: Findings, leave_out: bool) -> None:
    faulty = [line for line in lines if line.faulty]
    lost = [] if leave_out else [line for line in faulty if line.stops]
    for line in lost[:_MOST_NAMED]:
        problem = f"Row {line.row} cannot be used, and its work would be lost. {line.left_out}"
        findings.fault(export.sheet, "", problem, LEAVE_THEM_OUT)
    if more := lost[_MOST_NAMED:]:
        problem = f"{counted(len(more), 'more row')} cannot be used."
        findings.fault(export.sheet, "", problem, LEAVE_THEM_OUT)
    if lost:
        return
    if faulty and all(line.left_out for line in lines):
        problem = f"No row can be taken. Row {faulty[0].row}: {faulty[0].left_out}"
        findings.fault(
            export.sheet, "", problem, "Check the matches, or mend the plant or the export."
        )
    elif faulty:
        rows = list(dict.fromkeys(str(line.row) for line in faulty))
        findings.warn(
            export.sheet,
            "",
            f"{counted(len(rows), 'row')} of the export could not be used, so the plan lacks the "
            f"work in {'row' if len(rows) == 1 else 'rows'} {listed(rows, most=5)}. "
            f"{'' if len(rows) == 1 else 'The first: '}{faulty[0].left_out}",
            "Mend the export, and import it again.",
        )
    seen: dict[object, int] = {}
    twins = dict.fromkeys(
        f"{line.row} (as {first})"
        for line in lines
        if not line.left_out
        and (first := seen.setdefault((line["order"], *line.cells, *line.cells.values()), line.row))
        != line.row
    )
    if twins:
        problem = f"Rows that are like another in every cell were counted too: {listed(twins, 3)}."
        findings.warn(export.sheet, "", problem, "If they are copies, delete them.")


def _checked(plant: Plant, findings: Findings) -> Plant | None:
    """By the rules of an upload. Its cells are not the export's, so only the sheet is named."""
    reading = validated(plant)
    for fault in reading.faults:
        sheet = f"The plant's {fault.sheet}" if fault.sheet else ""
        findings.faults[replace(fault, sheet=sheet, cell="")] = None
    return reading.plant


def _hours(lines: list[Line]) -> tuple[CentreHours, ...]:
    groups = defaultdict(list)
    for line in lines:
        if line.hours or (line["work_centre"] and not line.idle):
            ours = OUTSIDE if line["outside"] else line["work_centre"]
            groups[line["their_centre"] or NO_CENTRE, ours].append(line)
    return tuple(
        CentreHours(
            *names,
            sum(line.hours for line in own),
            sum(line.hours_left for line in own),
            sum(line.hours_done for line in own),
        )
        for names, own in groups.items()
    )
