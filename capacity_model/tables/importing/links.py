"""The links that put an order's steps in sequence, sub-assemblies first."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from graphlib import CycleError, TopologicalSorter
from itertools import groupby

from capacity_model.plant import OrderPart, with_window
from capacity_model.plant.demand import given, has_a_supplier
from capacity_model.tables.faults import quoted
from capacity_model.tables.importing import fields
from capacity_model.tables.importing.assemblies import TOP
from capacity_model.tables.importing.lines import LineReader
from capacity_model.tables.importing.steps import Step
from capacity_model.tables.importing.work import Entry, updated
from capacity_model.tables.names import name_key


def is_one_chain(entry: Entry) -> bool:
    """Whether the links put all the order's parts in one line, as an import's would."""
    links: dict[str, tuple[str, ...]] = {row.part: () for row in entry.activities}
    sorter = TopologicalSorter(links | {row.part: row.after or () for row in entry.parts})
    sorter.prepare()
    while len(ready := sorter.get_ready()) == 1:
        sorter.done(*ready)
    return not ready


def look_imported(entries: Iterable[Entry]) -> bool:
    """A link does not say who made it. But an import links every order, most as one chain."""
    routed = [entry for entry in entries if len({row.part for row in entry.activities}) > 1]
    linked = all(any(row.after for row in entry.parts) for entry in routed)
    return linked and 2 * sum(map(is_one_chain, routed)) > len(routed)


def bottom_up(steps: list[Step]) -> list[Step]:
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
        line.fault(fields.PARENT_ASSEMBLY.field, problem, cure)
        return []


class Linker:
    """Sets After in `rows`, which are the order's own parts by name."""

    def __init__(
        self, entry: Entry, before: Entry, rows: dict[str, OrderPart], reader: LineReader
    ) -> None:
        self.rows, self.reader = rows, reader
        self.no_link = () if entry.order.product else None
        self.unfinished, self.started = _progress(entry, rows)
        self.old_rows = {row.part: row for row in before.parts}
        waits = any(row.wait for row in rows.values())
        self.was_open = _progress(before, self.old_rows)[0] if waits else set()

    def link(self, steps: list[Step]) -> None:
        """A link binds only between an unfinished step and one that has not started.

        So past a started or finished step, the next one also names the open steps further back.
        """
        parents, waiting = _parents(steps), self.unfinished - self.started
        new_outside = {step.name for step in steps if step.outside and not step.was}
        ahead: dict[str, list[str]] = defaultdict(list)
        for assembly, own in groupby(steps, _assembly):
            after = ahead[assembly]
            for _, level in groupby(own, lambda step: step.rank):
                names = [step.name for step in level]
                for name in names:
                    row = updated(self.rows[name], after=tuple(after) or self.no_link)
                    self.rows[name] = self._with_wait(row, new_outside) if row.wait else row
                further_back = [] if waiting.intersection(names) else after
                after = [*filter(self.unfinished.__contains__, further_back), *names]
            if assembly in parents:
                ahead[parents[assembly]] += after

    def _with_wait(self, row: OrderPart, new_outside: set[str]) -> OrderPart:
        """A typed Wait gives way to a new outside step, and outlives a step as a release."""
        after = row.after or ()
        if new_outside.intersection(after):
            problem = f"In {quoted(row.order)}, an outside step takes the place of a typed Wait."
            self.reader.findings.notice("", "", problem)
            return replace(row, wait=None)
        was_held = self.was_open.intersection(self.old_rows[row.part].after or ())
        freed = was_held and self.unfinished.isdisjoint(after) and row.part not in self.started
        if freed and (row.wait or 0) > (row.release or 1):
            return with_window(self.reader.settings, row, release=row.wait)
        return row


def keep_outside_steps(entry: Entry, before: Entry, rows: dict[str, OrderPart]) -> None:
    """For an export that lists none: those that were typed stay, until a later step starts."""
    worked = {row.part for row in before.activities if row.hours or row.remaining_hours}
    unfinished, started = _progress(entry, rows)
    typed = {
        row.part: row
        for row in before.parts
        if has_a_supplier(row) and row.part not in worked and row.part not in rows
    }
    followers = {name: [r.part for r in before.parts if name in (r.after or ())] for name in typed}
    waiting = (unfinished - started).union(typed)
    kept = {name: row for name, row in typed.items() if waiting.issuperset(followers[name])}
    rows |= kept
    for name, row in kept.items():
        rows[name] = replace(row, after=row.after and tuple(filter(rows.__contains__, row.after)))
    for name in kept:
        for row in (rows[follower] for follower in followers[name] if follower in rows):
            rows[row.part] = replace(row, after=tuple(dict.fromkeys([*(row.after or ()), name])))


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
