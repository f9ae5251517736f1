"""Closing periods with an export: time moves on, and the export alone says what was done."""

from collections.abc import Iterable
from dataclasses import replace

from capacity_model.plan import Plan
from capacity_model.plan.finishes import PartKey, planned_spans
from capacity_model.plan.in_force import InForce, carried_on
from capacity_model.plant import OrderActivity, OrderPart, Plant
from capacity_model.plant.demand import Part, parts_of
from capacity_model.studies.roll_forward.actuals import Actuals, activities_of
from capacity_model.studies.roll_forward.findings import Roll, Rolled, rolled_forward
from capacity_model.tables.cells.words import plain
from capacity_model.tables.importing import fields
from capacity_model.tables.importing.export import Export
from capacity_model.tables.importing.guessing import their_words
from capacity_model.tables.importing.line import Line
from capacity_model.tables.importing.mapping import ExportMapping
from capacity_model.tables.importing.preview import Preview
from capacity_model.tables.names import name_key

_NOT_SENT = {"not started", "unstarted", "not sent", "planned", "queued", "pending", "waiting"}


def tells_progress(mapping: ExportMapping) -> bool:
    """A list of operations does so even with no figure for it, by the steps that it leaves out."""
    return mapping.kind == "operations" or (mapping.kind == "orders" and "Done" in mapping.columns)


class Update:
    """Import the export into `base`, and give `closed` the preview.

    The orders that the export lacks stay as they were, unless they went `as_planned`. With no
    `plan`, the headcounts stay too, but for agreed changes.
    """

    def __init__(
        self,
        plant: Plant,
        plan: Plan | None,
        periods: int,
        export: Export,
        mapping: ExportMapping,
        *,
        as_planned: bool = False,
    ) -> None:
        self.plan = plan or carried_on(InForce(0, {}, {}, frozenset(), frozenset()), plant)
        self._plant, self._periods = plant, periods
        self._export, self._mapping = export, mapping
        names = {order.name for order in plant.orders}
        theirs = set(map(name_key, their_words(export, mapping, fields.ORDER)))
        self._listed = {  # an order may be a line of theirs
            name for name in names if {name_key(name), name_key(name.rpartition("/")[0])} & theirs
        }
        if plan is None:
            self.standing = names
        elif tells_progress(mapping):
            self.standing = self._listed if as_planned else names
        else:  # it still says which orders are open
            self.standing = self._listed & {*rolled_forward(plant, plan, periods).finished}

    def base(self, actuals: Actuals | None = None) -> Plant:
        return self._roll(actuals).plant

    def closed(self, preview: Preview, actuals: Actuals | None = None) -> Rolled:
        """`preview` must have a plant."""
        imported, roll, changes = preview.reading.plant, self._roll(actuals), preview.changes
        assert imported is not None
        if self._is_progress_alone():
            imported = _with_unlisted_work(roll.plant, imported, preview.lines)
        rolled = roll.settled(self._with_parts_away(imported, preview.lines))
        if preview.noun != "order":
            return rolled
        missing = set(changes.missing) - set(rolled.finished)
        last = {name_key(line["order"] or ""): line for line in preview.lines}
        ended = {name: last.get(name_key(name)) for name in changes.closed if name not in missing}
        cancelled = [n for n, line in ended.items() if line and line["finished"] is False]
        return replace(
            rolled,
            finished=(*rolled.finished, *(name for name in ended if name not in cancelled)),
            cancelled=tuple(cancelled),
            removed=tuple(name for name in changes.closed if name in missing),
            unreported=tuple(
                order.name
                for order in rolled.plant.orders
                if order.name in missing and order.name in self.standing
            ),
        )

    def _roll(self, actuals: Actuals | None) -> Roll:
        return Roll(self._plant, self.plan, self._periods, actuals, self.standing, self._listed)

    def _is_progress_alone(self) -> bool:
        """With neither estimates nor deadlines, it need not list the whole of an order."""
        whole = {fields.HOURS.name, fields.EACH.name, fields.DEADLINE.name}
        return self._mapping.kind == "operations" and whole.isdisjoint(self._mapping.columns)

    def _with_parts_away(self, imported: Plant, lines: Iterable[Line]) -> Plant:
        """An export gives a step's whole lead time, however long it has been at its supplier."""
        before = {part.key: part for part in parts_of(self._plant)}
        spans, said = planned_spans(self._plant, self.plan), self._said_to_be_away(lines)
        bought = self.plan.bought
        rows = {(row.order, row.part): row for row in imported.order_parts}
        for part in parts_of(imported):
            was = before.get(part.key)
            if was is None or part.order not in self.standing or not was.lead_time:
                continue
            span = spans[part.key] if part.key in bought else None
            sent = span[0] if span and span[0] <= self._periods else None
            expected = bool(span and sent) and _is_free_to_go(part)
            if not part.outside:  # buying it was our decision, of which the export knows nothing
                away = expected and part.price is not None and spans[part.key][-1] > self._periods
            else:
                away = said.get((name_key(part.order), part.name), expected)
            if away:
                gone = self._periods + 1 - (sent or (self._periods if was.after else 1))
                row = rows.get(part.key) or OrderPart(order=part.order, part=part.name)
                rows[part.key] = replace(
                    row,
                    lead_time=max(0, min(part.lead_time, was.lead_time - gone)),
                    subcontract=row.subcontract if part.outside else "always",
                )
        return replace(imported, order_parts=tuple(rows.values()))

    def _said_to_be_away(self, lines: Iterable[Line]) -> dict[PartKey, bool]:
        """Empty if the export knows only open and finished steps."""
        steps = [line for line in lines if line["order"] and not line.left_out]
        words = map(plain, their_words(self._export, self._mapping, fields.STATUS))
        if _NOT_SENT.isdisjoint(words) and not any(line["started"] for line in steps):
            return {}
        return {(name_key(s["order"]), s["part"]): bool(s["started"]) for s in steps}


def _is_free_to_go(part: Part) -> bool:
    return not part.after and not part.hours_done and part.release == 1


def _with_unlisted_work(before: Plant, imported: Plant, lines: Iterable[Line]) -> Plant:
    """An operation that the export does not list stays as it was."""
    had, has = activities_of(before), activities_of(imported)
    staying = {order.name for order in imported.orders}
    closed = {
        (name_key(line["order"]), line["work_centre"])
        for line in lines
        if line["order"] and line.left_out and line["status"] == "Closed"
    }
    unlisted = {
        key: each
        for key, each in had.items()
        if key not in has and key[0] in staying and (name_key(key[0]), key[2]) not in closed
    }
    orders, listed = {key[0] for key in unlisted}, {key[:2] for key in has}
    old = {(row.order, row.part, row.work_centre): row for row in before.activities}
    rows = {(row.order, row.part, row.work_centre): row for row in imported.activities}
    for key, each in unlisted.items():
        row = old.get(key) or OrderActivity(order=key[0], part=key[1], work_centre=key[2])
        left = each.hours if each.hours_done else None
        rows[key] = replace(
            row, hours=each.hours + each.hours_done, done=None, remaining_hours=left
        )
    parts = [row for row in imported.order_parts if row.order not in orders]
    parts += [
        replace(row, done=None) if (row.order, row.part) in listed else row
        for row in before.order_parts
        if row.order in orders
    ]
    return replace(imported, activities=tuple(rows.values()), order_parts=tuple(parts))
