"""From a plant, an export and a mapping to a new plant and what would change. Nothing is saved."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass, field, replace
from typing import Literal

from capacity_model.importing.centres import with_centres, with_load, with_new_centres
from capacity_model.importing.export import Export
from capacity_model.importing.lines import Line, LineReader
from capacity_model.importing.mapping import ExportMapping, check_columns
from capacity_model.importing.orders import Changes, OrderBook
from capacity_model.importing.words import Words
from capacity_model.plant import Plant
from capacity_model.wording import counted, hours, listed
from capacity_model.workbook.faults import Findings, Reading, Refusal
from capacity_model.workbook.tables import validated

NO_CENTRE = "(none)"


@dataclass(frozen=True)
class CentreHours:
    theirs: str
    ours: str | None
    in_file: float
    taken: float


@dataclass(frozen=True)
class Preview:
    """`reading.plant` is the new plant, unless there is a fault."""

    reading: Reading
    mapping: ExportMapping  # as it should be remembered
    words: Words  # the export's work centres, statuses and units, matched or not
    changes: Changes = field(default_factory=Changes)
    hours: tuple[CentreHours, ...] = ()
    left_out: tuple[Line, ...] = ()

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
            taken, in_file = (
                sum(getattr(row, k) for row in self.hours) for k in ("taken", "in_file")
            )
            sentences.append(f"{hours(taken)} taken of {hours(in_file)} in the file")
        if rows := len({line.row for line in self.left_out}):
            sentences.append(f"{counted(rows, 'row')} left out")
        return ". ".join(sentences) + "."


def preview_import(
    plant: Plant,
    export: Export,
    mapping: ExportMapping,
    close: Collection[str] | Literal["all"] = (),
) -> Preview:
    """`close` names those that go if they are missing from the export. Bad input never raises."""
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
        changes, merged = Changes(), None
        if not findings.faults:
            merged, changes = _merged(plant, lines, mapping, close, findings)
        if not findings.faults:
            _note_rows(export, lines, findings)
    except Refusal as refusal:
        return Preview(findings.refused(refusal), mapping, words)
    checked = _checked(merged, findings) if merged and not findings.faults else None
    left_out = tuple(sorted((line for line in lines if line.left_out), key=lambda line: line.row))
    by_centre = _hours(lines) if mapping.kind in ("operations", "committed load") else ()
    return Preview(findings.reading(checked), mapping, words, changes, by_centre, left_out)


def _merged(
    plant: Plant,
    lines: list[Line],
    mapping: ExportMapping,
    close: Collection[str],
    findings: Findings,
) -> tuple[Plant, Changes]:
    if mapping.kind == "work centres":
        return with_centres(plant, lines, findings)
    used = (line["work_centre"] for line in lines if not line.left_out)
    plant = with_new_centres(plant, mapping, used, findings)
    if mapping.kind == "committed load":
        close = [centre.name for centre in plant.work_centres] if close == "all" else close
        return with_load(plant, lines, close, findings)
    book = OrderBook(plant, mapping, findings)
    close = [order.name for order in plant.orders] if close == "all" else close
    return book.merged(lines, close), book.changes


def _note_rows(export: Export, lines: list[Line], findings: Findings) -> None:
    faulty = [line for line in lines if line.faulty]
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
    taken = {line.row for line in lines if not line.left_out}
    seen: dict[object, int] = {}
    twins = [
        f"{row} (as {first})"
        for row, cells in export.rows.items()
        if row in taken and (first := seen.setdefault(frozenset(cells.items()), row)) != row
    ]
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
    in_file: dict[tuple[str, str | None], float] = defaultdict(float)
    taken: dict[tuple[str, str | None], float] = defaultdict(float)
    for line in lines:
        if line["their_centre"] or line.hours:
            names = line["their_centre"] or NO_CENTRE, line["work_centre"]
            in_file[names] += line.hours
            taken[names] += 0 if line.left_out else line.hours
    return tuple(CentreHours(*names, in_file[names], taken[names]) for names in in_file)
