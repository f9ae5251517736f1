"""An order's routing, built anew from its steps: outside steps, material dates and links."""

from collections import defaultdict
from dataclasses import replace
from datetime import date
from graphlib import CycleError, TopologicalSorter
from itertools import groupby
from math import ceil

from capacity_model.demand import given, has_a_supplier
from capacity_model.importing import fields
from capacity_model.importing.assemblies import TOP
from capacity_model.importing.lines import DAYS_IN, Line, LineReader
from capacity_model.importing.steps import Basis, Step, steps_of
from capacity_model.importing.work import WHOLE_JOB, Entry, planned_hours, with_work
from capacity_model.periods import period_end, period_start
from capacity_model.plant import OrderPart, ProductPart, Settings, When, with_window
from capacity_model.wording import hours
from capacity_model.workbook.faults import quoted
from capacity_model.workbook.names import name_key
from capacity_model.workbook.reading.repeats import rounded

_DROPPED = 0.25  # of a period: less lead time than this, beyond whole periods, is not rounded up
_PROGRESS = {"Done", "Remaining hours", "Hours worked"}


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


def is_one_chain(entry: Entry) -> bool:
    """Whether the links put all the order's parts in one line, as an import's would."""
    names = {row.part for row in entry.parts} | {row.part for row in entry.activities}
    sorter = TopologicalSorter(
        dict.fromkeys(names, ()) | {row.part: row.after or () for row in entry.parts}
    )
    sorter.prepare()
    while len(ready := sorter.get_ready()) == 1:
        sorter.done(*ready)
    return not ready


class Router:
    """`unlink`: the plant's links were imported, and go if the sequence is now off."""

    def __init__(self, reader: LineReader, *, unlink: bool) -> None:
        self.reader, self.settings, self.unlink = reader, reader.settings, unlink
        self.in_sequence = reader.mapping.sequence is not False
        self.progress = not _PROGRESS.isdisjoint(reader.mapping.columns)
        self.has_status = "Status" in reader.mapping.columns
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
            return self._with_work(before, standard, [x for x in lines if not x.idle], outside)
        busy = [line for line in lines if not line.idle]
        steps, basis = steps_of(busy, known, lambda w: day_number(self.settings, w), self.reader)
        for step in steps:
            if any(usual.part == step.was for usual in standard):
                step.name = step.was or ""
            for line in step.lines:
                line.values["part"] = step.name
        self.renamed = {step.was: step.name for step in steps if step.was}
        before = _with_names(before, self.renamed)
        entry = self._with_work(before, standard, busy, [s.name for s in steps if s.outside])
        worked = {row.part for row in entry.activities if row.hours or row.remaining_hours}
        steps = self._bottom_up([step for step in steps if step.outside or step.name in worked])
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
            self._link(steps, rows, entry, before)
        elif not self.in_sequence and self.unlink:
            rows = {name: replace(row, after=None) for name, row in rows.items()}
        places = {step.name: at for at, step in enumerate(steps)}
        self.steps[entry.order.name] = list(places)
        filled = (row for row in rows.values() if row != OrderPart(order=row.order, part=row.part))
        return Entry(
            entry.order,
            tuple(sorted(filled, key=lambda row: places.get(row.part, -1))),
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
        self, entry: Entry, standard: list[ProductPart], lines: list[Line], outside: list[str]
    ) -> Entry:
        for line in (line for line in lines if line["outside"] and line.hours):
            problem = f"The step is done outside, so its {hours(line.hours)} are not planned."
            if not line["finished"]:
                self.reader.warn(line, fields.HOURS, problem, "List your own hours as a step.")
        ours = [line for line in lines if not line["outside"]]
        return with_work(
            entry, standard, ours, outside, progress=self.progress, status=self.has_status
        )

    def _sent_out(
        self, row: OrderPart, step: Step, previous: Step | None, typed: OrderPart | None
    ) -> OrderPart:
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
            self.reader.warn(line, fields.DEADLINE, problem, cure)
            return lead_periods(max(0, (ends[1] - sent).days), self.settings)
        problem = "The outside step has no lead days, so nothing waits for it."
        self.reader.warn(line, fields.CENTRE, problem, cure)
        return 0

    def _held(self, row: OrderPart, step: Step) -> OrderPart:
        dates = step.stated("material")
        if not dates:
            return row
        finished = all(line["finished"] for line in step.lines)
        last = max(dates, key=lambda when: day_number(self.settings, when))
        return with_window(self.settings, row, release=None if finished else last)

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

    def _bottom_up(self, steps: list[Step]) -> list[Step]:
        """With each assembly's steps before those of the assembly that it goes into."""
        own = {key: list(group) for key, group in groupby(steps, _assembly)}
        sorter: TopologicalSorter[str] = TopologicalSorter(dict.fromkeys(own, ()))
        for key, into in _parents(steps).items():
            sorter.add(into, key)
        try:
            return [step for key in sorter.static_order() for step in own.get(key, ())]
        except CycleError as error:
            line = own[error.args[1][0]][0].lines[0]
            problem = f"The assembly {quoted(line['assembly'])} goes into itself."
            cure = "Clear this cell, or name the right parent."
            self.reader.fault(line, fields.PARENT_ASSEMBLY, problem, cure)
            return []

    def _link(
        self, steps: list[Step], rows: dict[str, OrderPart], entry: Entry, before: Entry
    ) -> None:
        """A link binds only between an unfinished step and one that has not started.

        So past a started or finished step, the next one also names the open steps further back.
        """
        unfinished, started = _progress(entry, rows)
        parents = _parents(steps)
        ahead: dict[str, list[str]] = defaultdict(list)
        was_open = _progress(before, {row.part: row for row in before.parts})[0]
        new_outside = {step.name for step in steps if step.outside and not step.was}
        for assembly, own in groupby(steps, _assembly):
            after = ahead[assembly]
            for _, level in groupby(own, lambda step: step.rank):
                names = [step.name for step in level]
                for name in names:
                    row = rows[name]
                    if row.wait and new_outside.intersection(after):
                        row = self._without_wait(row)
                    elif row.wait and name not in started and unfinished.isdisjoint(after):
                        row = self._still_waiting(row, was_open)
                    none = () if entry.order.product else None
                    rows[name] = replace(row, after=tuple(after) or none)
                waits = any(name in unfinished and name not in started for name in names)
                after = names if waits else [*filter(unfinished.__contains__, after), *names]
            if assembly in parents:
                ahead[parents[assembly]] += after

    def _without_wait(self, row: OrderPart) -> OrderPart:
        problem = f"In {quoted(row.order)}, an outside step takes the place of a typed Wait."
        self.reader.findings.notice("", "", problem)
        return replace(row, wait=None)

    def _still_waiting(self, row: OrderPart, was_open: set[str]) -> OrderPart:
        """A Wait after a step that has just ended lives on as a release."""
        if was_open.isdisjoint(row.after or ()) or (row.wait or 0) <= (row.release or 1):
            return row
        return with_window(self.settings, row, release=row.wait)


def _assembly(step: Step) -> str:
    return name_key(step.assembly)


def _parents(steps: list[Step]) -> dict[str, str]:
    """What each assembly goes into. One with no steps of its own is passed over for the top."""
    there = set(map(_assembly, steps))
    stated = {_assembly(step): name_key(step.lines[0]["into"] or TOP) for step in steps}
    return {key: into if into in there else TOP for key, into in stated.items() if key != TOP}


def _progress(entry: Entry, rows: dict[str, OrderPart]) -> tuple[set[str], set[str]]:
    """The steps that are unfinished, and those that are started."""
    worked = {row.part for row in entry.activities if row.hours or row.remaining_hours}
    shares = {name: given(row.done, entry.order.done) or 0 for name, row in rows.items()}
    unfinished = {name for name in rows if name not in worked and shares[name] < 1}
    started = set()
    for row in entry.activities:
        whole = row.hours or row.remaining_hours or 0
        done = given(row.done, shares.get(row.part, entry.order.done or 0))
        left = given(row.remaining_hours, whole * (1 - done))
        unfinished |= {row.part} if left > 0 else set()
        started |= {row.part} if left < whole else set()
    return unfinished, started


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
