"""An export of operations or of orders, merged into the order book."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cache, partial
from itertools import chain
from typing import Any, TypeVar

from capacity_model.plant import (
    Order,
    OrderActivity,
    OrderPart,
    Plant,
    ProductPart,
    Settings,
    as_typed,
    with_window,
)
from capacity_model.plant.demand import has_a_supplier, late_cost_of
from capacity_model.plant.periods import period_containing
from capacity_model.tables.faults import quoted
from capacity_model.tables.importing import fields
from capacity_model.tables.importing.assemblies import place_assemblies
from capacity_model.tables.importing.counting import OVERRUN_LEFT
from capacity_model.tables.importing.horizon import with_room
from capacity_model.tables.importing.line import Line
from capacity_model.tables.importing.lines import LineReader
from capacity_model.tables.importing.routing import Router, day_number
from capacity_model.tables.importing.terms import with_terms
from capacity_model.tables.importing.work import Entry, kept_parts, planned_hours, without_progress
from capacity_model.tables.limits import MOST_PERIODS
from capacity_model.tables.names import name_key
from capacity_model.tables.reading.order_lines import line_name
from capacity_model.wording import counted, day, hours, listed

Row = TypeVar("Row", OrderPart, OrderActivity)

_IMPORTED: dict[str, Any] = dict.fromkeys(
    ["done", "after", "lead_time", "supplier", "release", "release_date", "imported"]
)


@dataclass
class Changes:
    """Of orders or, for the other kinds of export, of work centres."""

    new: list[str] = field(default_factory=list)
    changed: list[str] = field(default_factory=list)
    unchanged: list[str] = field(default_factory=list)
    missing: list[str] = field(default_factory=list)  # from the export, whether closed now or not
    closed: list[str] = field(default_factory=list)
    details: dict[str, str] = field(default_factory=dict)  # of the new and the changed orders

    def note(self, name: str, before: object, after: object) -> None:
        group = self.new if not before else self.unchanged if before == after else self.changed
        group.append(name)


class OrderBook:
    def __init__(self, plant: Plant, reader: LineReader) -> None:
        self.plant, self.settings, self.reader = plant, plant.settings, reader
        self.mapping, self.findings = reader.mapping, reader.findings
        self.changes = Changes()
        self.undated: list[str] = []
        self.centres = {centre.name for centre in plant.work_centres}
        parts, activities = defaultdict(list), defaultdict(list)
        for part in plant.order_parts:
            parts[part.order].append(part)
        for activity in plant.activities:
            activities[activity.order].append(activity)
        self.entries = {
            name_key(o.name): Entry(o, tuple(parts[o.name]), tuple(activities[o.name]))
            for o in plant.orders
        }
        self.products: dict[str, list[ProductPart]] = defaultdict(list)
        for standard in plant.products:
            self.products[name_key(standard.product)].append(standard)
        self._is_far_off = cache(partial(_is_far_off, self.settings))
        self.router = Router(plant, reader, self.entries.values())

    def merged(self, lines: list[Line], close: Collection[str]) -> Plant:
        """Also leaves out the lines that no order can take."""
        folded = place_assemblies(lines, self.reader)
        self._name_lines(lines)
        by_order = defaultdict(list)
        for line in lines:
            if line["order"]:
                by_order[name_key(line["order"])].append(line)
        entries, closing = dict(self.entries), set(close)
        # A delivery is named by its date, so one that has moved or gone is not in the export.
        split = {
            name_key(x["order"].rpartition("/")[0]) for x in lines if x["delivery"] and x["order"]
        }
        closing |= {e.order.name for k, e in entries.items() if split & {k, k.rpartition("/")[0]}}
        for key, entry in self.entries.items():
            if key not in by_order and key not in folded:
                self.changes.missing.append(entry.order.name)
            ended = key in by_order and all(line["status"] == "Closed" for line in by_order[key])
            if ended or key in folded or (key not in by_order and entry.order.name in closing):
                self.changes.closed.append(entries.pop(key).order.name)
        for key, own in by_order.items():
            before = self.entries.get(key)
            if taken := self._usable(own, before):
                after = _in_old_order(before, self._updated(before, taken))
                if not before and all(line.left_out for line in taken):
                    continue
                entries[key] = after
                self.changes.note(after.order.name, before, after)
                if after != before:
                    self.changes.details[after.order.name] = self._in_words(before, after)
        self._note_overruns(lines)
        if self.router.bases:
            problem = f"Each order's steps were put in sequence by {listed(self.router.bases)}."
            guessed = self.router.bases.keys() != {"their numbers"}
            cure = "If the work overlaps, turn the sequence off." if guessed else ""
            self.findings.notice("", "", problem, cure)
        return self._plant_of(list(entries.values()))

    def _note_overruns(self, lines: list[Line]) -> None:
        over = [line for line in lines if line["overrun"] and not line.left_out]
        if over:
            steps = (
                f"{quoted(x['part'] or x['work_centre'])} of {quoted(x['order'])}" for x in over
            )
            self.findings.warn(
                "",
                "",
                f"Overruns: {counted(len(over), 'open step has', 'open steps have')} no hours left "
                f"of the estimate, so {OVERRUN_LEFT:.0%} of it is planned for {listed(steps, 5)}.",
                "If you know better, type Remaining hours in Activities, or export them.",
            )

    def _name_lines(self, lines: list[Line]) -> None:
        """Each line of an order is an order, unless the plant already has it whole."""
        numbered = [line for line in lines if line["order"] and line["line"]]
        counts = Counter(name_key(line["order"]) for line in numbered)
        dues: dict[str, Line] = {}
        for line in numbered:
            whole, name = name_key(line["order"]), line_name(line["order"], line["line"])
            fits = self.mapping.kind == "operations" or counts[whole] == 1
            if (
                line["delivery"]
                or name_key(name) in self.entries
                or not (fits and whole in self.entries)
            ):
                line.values["order"] = name
            elif (
                dues.setdefault(whole, line)["line"] != line["line"]
                and dues[whole]["deadline"] != line["deadline"]
            ):
                problem = (
                    f"{quoted(line['order'])} is one order in the plant, due at its last date."
                )
                line.warn(
                    "deadline",
                    problem,
                    "To plan each by its own, delete the order and import again.",
                )

    def _usable(self, lines: list[Line], before: Entry | None) -> list[Line]:
        known = bool(before and (before.activities or self._standard(before.order)))
        dated = before or any(line["deadline"] is not None for line in lines)
        for line in lines:
            self._check(line, known)
            if line.bad and not line.left_out:
                self._spare(line, keeps=bool(before), dated=bool(dated))
        taken = [line for line in lines if not line.left_out]
        if len(taken) > 1 and self.mapping.kind == "orders":
            self.findings.fault(
                "",
                "",
                f"The column {quoted(self.mapping.columns['Order'])} has "
                f"{quoted(taken[0]['order'])} in rows {taken[0].row} and {taken[1].row}.",
                "Match a Line column that tells them apart, or import the file as operations.",
            )
        if taken and not before and all(line["deadline"] is None for line in taken):
            if "Deadline" not in self.mapping.columns:
                problem = "No column is matched to Deadline, which the new orders need."
                self.findings.fault("", "", problem, "Choose the one that holds the due date.")
            self.undated.append(taken[0]["order"])
        if taken and self.mapping.kind == "operations":
            self._take_finished(lines)
        return [line for line in lines if not line.left_out]

    def _take_finished(self, lines: list[Line]) -> None:
        """The finished steps of an open order stay in its routing, as done."""
        for line in (line for line in lines if line["finished"]):
            placed = line["outside"] or line["work_centre"] in self.centres
            if placed and (line["part"] or line["number"]):
                line.left_out, line.bad = "", {}
                line.values["done"] = 1.0
                line.values.pop("remaining_hours", None)

    def _check(self, line: Line, has_work: bool) -> None:
        for key in ("release", "deadline", "material"):
            if (when := line.values.get(key)) is not None and self._is_far_off(when):
                del line.values[key]
                line.bad[key] = (
                    f"Its date or period, {when}, is more than {MOST_PERIODS} periods away."
                )
        if line["product"] and name_key(line["product"]) not in self.products and not has_work:
            line.bad["product"] = f"There is no product {quoted(line['product'])} in Products."
        if self.mapping.kind == "operations" and not (line.timed or line["outside"] or line.bad):
            if not has_work:
                line.leave_out("It has no hours.", faulty=True)
            elif self.mapping.columns.keys() & {"Hours", "Hours per piece"}:
                line.bad["hours"], line.values["blank"] = "It has no hours.", True

    def _spare(self, line: Line, *, keeps: bool, dated: bool) -> None:
        """A bad date loses no work, if the order has another. The router sees to a step's cells."""
        of_the_order = self.mapping.kind == "orders" and keeps
        for key in list(line.bad):
            if of_the_order or key in ("release", "material") or (key == "deadline" and dated):
                line.warn_of_bad(
                    key, "The order keeps what it had." if keeps else "It was ignored."
                )
                line.unread += (key,)
                del line.bad[key]
        if "deadline" in line.bad or (line.bad and self.mapping.kind == "orders"):
            line.give_up(line.why_bad)

    def _standard(self, order: Order) -> list[ProductPart]:
        return self.products.get(name_key(order.product or ""), [])

    def _updated(self, before: Entry | None, lines: list[Line]) -> Entry:
        fresh = Order(name=lines[0]["order"], release=1, deadline=1, status="Committed")
        entry = before or Entry(fresh)
        statuses = {line["status"] for line in lines} - {None, "Closed"}
        status = min(statuses, default=entry.order.status)  # Committed, if any row is
        order = with_terms(replace(entry.order, status=status), lines, self.findings)
        entry = replace(entry, order=self._dated(order, lines, new=not before))
        if self.mapping.kind == "operations":
            entry = self.router.routed(entry, self._standard(entry.order), lines)
            typed = [
                entry.order.done,
                *(p.done for p in entry.parts),
                *(a.done for a in entry.activities),
            ]
            whole = self.router.has_status  # which does say what is finished
            if not self.router.progress and (
                any(d and not (whole and d == 1) for d in typed)
                or any(row.remaining_hours for row in entry.activities)
            ):
                self._warn(
                    entry,
                    "keeps the hours that were worked, because the export gives no progress.",
                    "If the export's hours are those left, match them to Remaining hours.",
                )
        else:
            entry = self._with_figures(entry, lines[0])
        if before:
            self._note_parts_gone(before, entry)
        held = {line["part"]: line for line in lines if line["material"] is not None}
        fitted = (self._fitted(entry, row, held.get(row.part)) for row in entry.parts)
        return replace(entry, parts=tuple(fitted))

    def _note_parts_gone(self, before: Entry, after: Entry) -> None:
        """But for those that hold only what an import put there, and may simply be finished."""
        kept, renamed = {row.part for row in after.parts}, self.router.renamed
        for row in (row for row in before.parts if renamed.get(row.part, row.part) not in kept):
            typed = replace(row, **_IMPORTED) != OrderPart(order=row.order, part=row.part)
            skipped = has_a_supplier(row) and any(name in renamed for name in row.after or ())
            if (typed or skipped) and row.done != 1:
                gone = f"no longer has the part {quoted(row.part)}"
                self._warn(after, f"{gone}, whose row in Order parts is gone.")

    def _dated(self, order: Order, lines: list[Line], *, new: bool) -> Order:
        release, deadline = as_typed(self.settings, order)
        releases = list(dict.fromkeys(x["release"] for x in lines if x["release"] is not None))
        deadlines = list(dict.fromkeys(x["deadline"] for x in lines if x["deadline"] is not None))
        for key, own, had in (("release", releases, release), ("deadline", deadlines, deadline)):
            own += [had] * (not new and any(key in line.unread for line in lines))
        if "Release" in self.mapping.columns:
            release = min(releases, key=lambda when: day_number(self.settings, when), default=1)
        deadline = max(
            deadlines, key=lambda when: day_number(self.settings, when, last=True), default=deadline
        )
        order = with_window(self.settings, order, release=release, deadline=deadline)
        dated = deadlines or order.name not in self.undated[-1:]
        if (
            dated
            and order.release > max(order.deadline, 1)
            and late_cost_of(self.plant, order) is None
        ):
            self._warn(
                Entry(order), "would be released after its deadline, so it may start at once."
            )
            order = with_window(self.settings, order, release=1, deadline=deadline)
        return order

    def _with_figures(self, entry: Entry, line: Line) -> Entry:
        order = entry.order
        standard = self.products.get(name_key(line["product"] or ""))
        if standard and standard[0].product != order.product:
            parts = kept_parts(entry.parts, {part.part for part in standard})
            entry = Entry(replace(order, product=standard[0].product), parts)
        elif line["product"] and not standard:
            self._warn(entry, f"keeps its work, because Products has no {quoted(line['product'])}.")
        if line["done"] is not None and line["done"] != (order.done or 0):
            entry = without_progress(replace(entry, order=replace(entry.order, done=line["done"])))
        quantity = line["quantity"] or order.quantity
        entry = replace(entry, order=replace(entry.order, quantity=quantity))
        if not entry.order.product and not entry.activities:
            self._warn(entry, "has no work.", "Give it a Product, or import its operations.")
        return entry

    def _fitted(self, entry: Entry, part: OrderPart, held_by: Line | None) -> OrderPart:
        """A part's own dates stay while the order's new ones leave it a period."""
        order = entry.order
        late = order.deadline < 1 or late_cost_of(self.plant, order) is not None
        last = MOST_PERIODS if late or order.name in self.undated[-1:] else order.deadline
        if max(order.release, part.release or 1) <= min(last, max(part.deadline or 0, 0) or last):
            return part
        if held_by and (part.release or 1) > last:
            problem = f"The material comes after the deadline of {quoted(order.name)}."
            cure = "Correct one of the dates, or let orders run late with a Late cost in Settings."
            held_by.fault(fields.MATERIAL.field, problem, cure)
        self._warn(
            entry, f"has moved past the dates of its part {quoted(part.part)}, which were cleared."
        )
        release = held_by["material"] if held_by else None
        return with_window(self.settings, part, release=release, deadline=None)

    def _in_words(self, before: Entry | None, after: Entry) -> str:
        def facts(entry: Entry) -> dict[str, str]:
            release, deadline = (
                day(when) if isinstance(when, date) else str(when)
                for when in as_typed(self.settings, entry.order)
            )
            work = sum(planned_hours(entry, self._standard(entry.order)).values())
            status = entry.order.status
            return {"work": hours(work), "release": release, "deadline": deadline, "status": status}

        now = facts(after)
        if before is None:
            due = "no deadline" if after.order.name in self.undated[-1:] else None
            return f"{now['work']}, {due or 'deadline ' + now['deadline']}"
        moves = [f"{k} {was} → {now[k]}" for k, was in facts(before).items() if was != now[k]]
        return ", ".join(moves) or "its progress or its routing"

    def _warn(self, entry: Entry, what: str, cure: str = "") -> None:
        self.findings.warn("", "", f"The order {quoted(entry.order.name)} {what}", cure)

    def _plant_of(self, entries: list[Entry]) -> Plant:
        plant = replace(
            self.plant,
            orders=tuple(entry.order for entry in entries),
            order_parts=_as_before(self.plant.order_parts, chain(*(e.parts for e in entries))),
            activities=_as_before(self.plant.activities, chain(*(e.activities for e in entries))),
        )
        plant = with_room(plant, self.findings, first_import=not self.plant.orders)
        if not self.undated:
            return plant
        names = listed(map(quoted, self.undated), most=3)
        problem = f"With no deadline in the export, these are due at the horizon's end: {names}."
        self.findings.warn("", "", problem, "Give them deadlines in Orders.")
        undated, last = set(self.undated), plant.settings.periods
        orders = (replace(o, deadline=last) if o.name in undated else o for o in plant.orders)
        return replace(plant, orders=tuple(orders))


def _is_far_off(settings: Settings, when: date | int) -> bool:
    return abs(period_containing(settings, when) if isinstance(when, date) else when) > MOST_PERIODS


def _in_old_order(before: Entry | None, after: Entry) -> Entry:
    if before is None:
        return after
    parts = _as_before(before.parts, after.parts)
    return Entry(after.order, parts, _as_before(before.activities, after.activities))


def _as_before(before: tuple[Row, ...], rows: Iterable[Row]) -> tuple[Row, ...]:
    """So that an import that changes nothing gives the very same plant."""
    rows = tuple(rows)
    return (
        before
        if rows == before or (len(rows) == len(before) and set(rows) == set(before))
        else rows
    )
