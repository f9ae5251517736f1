"""An order's routing, built anew from its steps: their work, outside steps and material dates."""

from collections.abc import Iterable
from dataclasses import replace
from datetime import date
from math import ceil

from capacity_model.plant import OrderPart, Plant, ProductPart, Settings, When, with_window
from capacity_model.plant.demand import has_a_supplier
from capacity_model.plant.periods import period_end, period_start
from capacity_model.tables.faults import quoted
from capacity_model.tables.importing import fields
from capacity_model.tables.importing.line import Line
from capacity_model.tables.importing.lines import DAYS_IN, LineReader
from capacity_model.tables.importing.links import (
    Linker,
    bottom_up,
    is_one_chain,
    keep_outside_steps,
    look_imported,
)
from capacity_model.tables.importing.steps import Basis, Step, steps_of
from capacity_model.tables.importing.terms import is_silent_on, noted
from capacity_model.tables.importing.work import (
    WHOLE_JOB,
    Entry,
    Place,
    planned_hours,
    says_something,
    with_work,
)
from capacity_model.tables.reading.repeats import rounded
from capacity_model.wording import hours

KEEPS = "The step keeps what it had."
_DROPPED = 0.25  # of a period: less lead time than this, beyond whole periods, is not rounded up


def lead_periods(days: float, settings: Settings) -> int:
    periods = round(days / DAYS_IN[settings.period_length], 6)
    return ceil(periods) if periods % 1 >= _DROPPED else int(periods)


def day_number(settings: Settings, when: When, *, last: bool = False) -> int:
    """For sorting dates among periods."""
    if isinstance(when, date):
        return when.toordinal()
    if settings.first_period is None:
        return when or 0
    return (period_end if last else period_start)(settings, when or 0).toordinal()


class Router:
    def __init__(self, plant: Plant, reader: LineReader, entries: Iterable[Entry]) -> None:
        self.plant, self.reader, self.settings = plant, reader, reader.settings
        self.unlink = reader.mapping.sequence is False and look_imported(entries)
        of_outside = (fields.OUTSIDE, fields.SUPPLIER, fields.LEAD_DAYS, fields.OUTSIDE_PRICE)
        self.lists_outside = bool(reader.words.suppliers or reader.headers.keys() & of_outside)
        self.in_sequence = reader.mapping.sequence is not False
        self.progress = any(column in fields.PROGRESS for _, column, _ in reader.read)
        self.has_status = any(c in (fields.STATUS, fields.FINISHED) for _, c, _ in reader.read)
        self.bases: dict[Basis, None] = {}  # what the sequences went by
        self.steps: dict[str, list[str]] = {}  # by order, in sequence
        self.renamed: dict[str, str] = {}  # the parts of the latest order

    def routed(self, before: Entry, standard: list[ProductPart], lines: list[Line]) -> Entry:
        known: dict[str, set[str]] = {r.part: set() for r in before.parts if has_a_supplier(r)}
        for part, centre in planned_hours(before, standard):
            known.setdefault(part, set()).add(centre)
        for usual in standard:
            known.setdefault(usual.part, set())
        self.renamed = {}
        if self._are_totals(lines, known):
            outside = [name for name, centres in known.items() if not centres]
            every = [(name, centre) for name, centres in known.items() for centre in centres]
            kept = [place for line in lines if line.bad for place in _keep(line, every)]
            busy = [line for line in lines if not line.idle]
            return self._with_work(before, standard, busy, outside, kept)
        busy = [line for line in lines if not line.idle]
        steps, basis = steps_of(busy, known, lambda w: day_number(self.settings, w))
        kept = []
        for step in steps:
            if any(usual.part == step.was for usual in standard):
                step.name = step.was or ""
            for line in step.lines:
                line.values["part"] = step.name
                if line.bad and not (step.outside and step.was):
                    own = [(step.name, centre) for centre in known.get(step.was or "", ())]
                    kept += _keep(line, sorted(own))
        steps = [step for step in steps if not all(line.faulty for line in step.lines)]
        self.renamed = {step.was: step.name for step in steps if step.was}
        before = _with_names(before, self.renamed)
        entry = self._with_work(before, standard, busy, [s.name for s in steps if s.outside], kept)
        worked = {row.part for row in entry.activities if row.hours or row.remaining_hours}
        steps = bottom_up([step for step in steps if step.outside or step.name in worked])
        rows = {row.part: row for row in entry.parts}
        typed = {row.part: row for row in before.parts}
        for at, step in enumerate(steps):
            row = rows.get(step.name) or OrderPart(order=entry.order.name, part=step.name)
            if step.outside:
                row = self._sent_out(row, step, steps[at - 1] if at else None, typed.get(step.name))
            elif step.was and not known[step.was] and has_a_supplier(row):  # it is ours now
                row = replace(row, lead_time=None, subcontract_price=None, supplier=None)
            rows[step.name] = self._held(row, step)
        if self._is_linked_anew(before, basis, bool(standard)):
            self.bases |= {basis: None} if len(steps) > 1 else {}
            Linker(entry, before, rows, self.reader).link(steps)
        elif not self.in_sequence and self.unlink:
            rows = {name: replace(row, after=None) for name, row in rows.items()}
        if not self.lists_outside and any(map(has_a_supplier, before.parts)):
            keep_outside_steps(entry, before, rows)
        places = {step.name: at for at, step in enumerate(steps)}
        self.steps[entry.order.name] = list(places | dict.fromkeys(rows))
        filled = filter(says_something, rows.values())
        return Entry(
            entry.order,
            tuple(sorted(filled, key=lambda row: places.get(row.part, len(places)))),
            tuple(sorted(entry.activities, key=lambda row: places.get(row.part, -1))),
        )

    def _are_totals(self, lines: list[Line], known: dict[str, set[str]]) -> bool:
        """Rows that name no step, of an order whose parts are more than its work centres."""
        if any(line["part"] or line["number"] or line["outside"] for line in lines):
            return False
        return any(
            centres and name != WHOLE_JOB and name.split(" (")[0] not in centres
            for name, centres in known.items()
        )

    def _with_work(
        self,
        entry: Entry,
        standard: list[ProductPart],
        lines: list[Line],
        outside: list[str],
        kept: list[Place],
    ) -> Entry:
        for line in (line for line in lines if line["outside"] and line.hours):
            problem = f"The step is done outside, so its {hours(line.hours)} are not planned."
            if not line["finished"]:
                line.warn(fields.HOURS.field, problem, "List your own hours as a step.")
        ours = [line for line in lines if not line["outside"] and not line.left_out]
        return with_work(self.plant, entry, standard, ours, outside, kept, progress=self.progress)

    def _sent_out(
        self, row: OrderPart, step: Step, previous: Step | None, typed: OrderPart | None
    ) -> OrderPart:
        for line in (line for line in step.lines if line.bad):
            line.warn_of_bad(next(iter(line.bad)), KEEPS)
        days, prices = step.stated("lead_days"), step.stated("outside_price")
        finished = all(line["finished"] or line["done"] == 1 for line in step.lines)
        lead = lead_periods(max(days), self.settings) if days else row.lead_time
        if row.lead_time is not None and any(step.stated("started")):
            lead = min(lead or 0, row.lead_time)  # it has been away for some of that time
        if lead is None:
            lead = 0 if finished else self._lead_by_dates(step, previous)
        said = self.progress or self.has_status
        return replace(
            row,
            lead_time=lead,
            subcontract_price=rounded(sum(prices)) if prices else row.subcontract_price,
            supplier=next(iter(step.stated("supplier")), row.supplier),
            subcontract="allowed" if row.subcontract == "never" else row.subcontract,
            done=1.0 if finished else None if said or not typed else typed.done,
        )

    def _lead_by_dates(self, step: Step, previous: Step | None) -> int:
        """The export's own schedule shows how long it expects the step to be away."""
        line, first = step.lines[0], self.settings.first_period
        ends = [end for s in (previous, step) for end in (s.stated("deadline")[:1] if s else [])]
        cure = "Type its Lead time in Order parts: later imports keep it."
        if (
            first
            and len(ends) == 2
            and all(isinstance(end, date) for end in ends)
            and ends[0] < ends[1]
        ):
            sent = max(ends[0], first) if any(step.stated("started")) else ends[0]
            problem = "The outside step has no lead days, so they were counted from its date."
            line.warn(fields.DEADLINE.field, problem, cure)
            return lead_periods(max(0, (ends[1] - sent).days), self.settings)
        problem = "The outside step has no lead days, so nothing waits for it."
        line.warn(fields.CENTRE.field, problem, cure)
        return 0

    def _held(self, row: OrderPart, step: Step) -> OrderPart:
        dates = step.stated("material")
        if not dates and (not row.imported or is_silent_on("material", step.lines)):
            return row
        if dates and not all(line["finished"] for line in step.lines):
            last = max(dates, key=lambda when: day_number(self.settings, when))
            row = replace(row, imported=noted("Release", last))
            return with_window(self.settings, row, release=last)
        if dates or row.imported == noted("Release", row.release_date or row.release):
            row = with_window(self.settings, row, release=None)
        return replace(row, imported=None)

    def _is_linked_anew(self, before: Entry, basis: Basis, has_product: bool) -> bool:
        """Dates and the order of rows are weaker evidence than a product or the planner's links."""
        if not self.in_sequence or basis == "their numbers":
            return self.in_sequence
        typed = any(row.after is not None for row in before.parts) and not is_one_chain(before)
        if typed or has_product:
            problem = (
                f"The order {quoted(before.order.name)} keeps its own links, because the export "
                "does not number its steps."
            )
            self.reader.findings.notice("", "", problem)
        return not (typed or has_product)


def _keep(line: Line, places: list[Place]) -> list[Place]:
    """For a row that cannot be used, the work that the plant has for it. With none, it is lost."""
    own = [place for place in places if place[1] == line["work_centre"]]
    if kept := own or (places if line["part"] else []):
        line.leave_out(f"{line.why_bad} {KEEPS}")
        line.warn_of_bad(next(iter(line.bad)), KEEPS)
    else:
        line.give_up(line.why_bad)
    return kept


def _with_names(entry: Entry, names: dict[str, str]) -> Entry:
    if all(old == new for old, new in names.items()):
        return entry
    parts = (
        replace(
            row,
            part=names.get(row.part, row.part),
            after=row.after and tuple(names.get(name, name) for name in row.after),
        )
        for row in entry.parts
    )
    activities = (replace(row, part=names.get(row.part, row.part)) for row in entry.activities)
    return Entry(entry.order, tuple(parts), tuple(activities))
