"""An export of operations or of orders, merged into the order book."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field, replace
from datetime import date
from itertools import chain
from typing import TypeVar

from capacity_model.demand import late_cost_of
from capacity_model.importing.lines import Line
from capacity_model.importing.mapping import ExportMapping
from capacity_model.importing.work import (
    Entry,
    kept_parts,
    planned_hours,
    with_work,
    without_progress,
)
from capacity_model.periods import period_containing, period_end, period_start
from capacity_model.plant import (
    Order,
    OrderActivity,
    OrderPart,
    Plant,
    ProductPart,
    When,
    as_typed,
    with_window,
)
from capacity_model.wording import counted, day, hours
from capacity_model.workbook.faults import Findings, quoted
from capacity_model.workbook.limits import MOST_PERIODS
from capacity_model.workbook.names import name_key
from capacity_model.workbook.reading.order_lines import line_name

Row = TypeVar("Row", OrderPart, OrderActivity)

_PROGRESS = {"Done", "Remaining hours", "Hours worked"}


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
    def __init__(self, plant: Plant, mapping: ExportMapping, findings: Findings) -> None:
        self.plant, self.settings = plant, plant.settings
        self.mapping, self.findings = mapping, findings
        self.changes = Changes()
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

    def merged(self, lines: list[Line], close: Collection[str]) -> Plant:
        """Also leaves out the lines that no order can take."""
        self._name_lines(lines)
        by_order = defaultdict(list)
        for line in lines:
            if line["order"]:
                by_order[name_key(line["order"])].append(line)
        entries, closing = dict(self.entries), set(close)
        for key, entry in self.entries.items():
            if key not in by_order:
                self.changes.missing.append(entry.order.name)
            ended = key in by_order and all(line["status"] == "Closed" for line in by_order[key])
            if ended or (key not in by_order and entry.order.name in closing):
                self.changes.closed.append(entries.pop(key).order.name)
        for key, own in by_order.items():
            before = self.entries.get(key)
            if taken := self._usable(own, before):
                entries[key] = after = self._updated(before, taken)
                self.changes.note(after.order.name, before, after)
                self.changes.details[after.order.name] = self._in_words(before, after)
        return self._plant_of(list(entries.values()))

    def _name_lines(self, lines: list[Line]) -> None:
        """Each line of an order is an order, unless the plant already has it whole."""
        numbered = [line for line in lines if line["order"] and line["line"]]
        counts = Counter(name_key(line["order"]) for line in numbered)
        for line in numbered:
            whole, name = name_key(line["order"]), line_name(line["order"], line["line"])
            fits = self.mapping.kind == "operations" or counts[whole] == 1
            if name_key(name) in self.entries or not (fits and whole in self.entries):
                line.values["order"] = name

    def _usable(self, lines: list[Line], before: Entry | None) -> list[Line]:
        known = planned_hours(before, self._standard(before.order)) if before else {}
        for line in lines:
            if not line.left_out and (why := self._unusable(line, bool(known))):
                line.leave_out(why, faulty=True)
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
            for line in taken:
                line.leave_out("Its order is new, and has no deadline.", faulty=True)
            return []
        return taken

    def _unusable(self, line: Line, has_work: bool) -> str:
        for when in (line["release"], line["deadline"]):
            period = period_containing(self.settings, when) if isinstance(when, date) else when
            if period is not None and abs(period) > MOST_PERIODS:
                return f"Its date or period, {when}, is more than {MOST_PERIODS} periods away."
        if line["product"] and name_key(line["product"]) not in self.products and not has_work:
            return f"There is no product {quoted(line['product'])} in Products."
        timed = line.values.keys() & {"hours", "remaining_hours"}
        only_done = has_work and "Hours" not in self.mapping.columns
        if self.mapping.kind == "operations" and not timed and not only_done:
            return "It has no hours."
        return ""

    def _standard(self, order: Order) -> list[ProductPart]:
        return self.products.get(name_key(order.product or ""), [])

    def _updated(self, before: Entry | None, lines: list[Line]) -> Entry:
        fresh = Order(name=lines[0]["order"], release=1, deadline=1, status="Committed")
        entry = before or Entry(fresh)
        statuses = {line["status"] for line in lines} - {None}
        status = min(statuses, default=entry.order.status)  # Committed, if any row is
        entry = replace(entry, order=self._dated(replace(entry.order, status=status), lines))
        if self.mapping.kind == "operations":
            progress = not _PROGRESS.isdisjoint(self.mapping.columns)
            entry = with_work(entry, self._standard(entry.order), lines, progress=progress)
            typed = [
                entry.order.done,
                *(p.done for p in entry.parts),
                *(a.done for a in entry.activities),
            ]
            if not progress and any(typed):
                self._warn(
                    entry,
                    "keeps its Done, because the export gives no progress.",
                    "If the export's hours are those left, match them to Remaining hours.",
                )
        else:
            entry = self._with_figures(entry, lines[0])
        kept = {row.part for row in entry.parts}
        for row in before.parts if before else ():
            if row.part not in kept and replace(row, done=None) != OrderPart(
                order=row.order, part=row.part
            ):
                self._warn(
                    entry,
                    f"no longer has the part {quoted(row.part)}, whose row in Order parts is gone.",
                )
        return replace(entry, parts=tuple(self._fitted(entry, row) for row in entry.parts))

    def _dated(self, order: Order, lines: list[Line]) -> Order:
        release, deadline = as_typed(self.settings, order)
        releases = [line["release"] for line in lines if line["release"] is not None]
        deadlines = [line["deadline"] for line in lines if line["deadline"] is not None]
        if "Release" in self.mapping.columns:
            release = min(releases, key=lambda when: self._day(when, last=False), default=1)
        deadline = max(deadlines, key=lambda when: self._day(when, last=True), default=deadline)
        order = with_window(self.settings, order, release=release, deadline=deadline)
        if order.release > max(order.deadline, 1) and late_cost_of(self.plant, order) is None:
            self._warn(
                Entry(order), "would be released after its deadline, so it may start at once."
            )
            order = with_window(self.settings, order, release=1, deadline=deadline)
        return order

    def _day(self, when: When, *, last: bool) -> int:
        """For sorting dates among periods."""
        if isinstance(when, date):
            return when.toordinal()
        if self.settings.first_period is None:
            return when or 0
        return (period_end if last else period_start)(self.settings, when or 0).toordinal()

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
        price = line["price"] if order.price is None else order.price
        quantity = line["quantity"] or order.quantity
        entry = replace(entry, order=replace(entry.order, price=price, quantity=quantity))
        if not entry.order.product and not entry.activities:
            self._warn(entry, "has no work.", "Give it a Product, or import its operations.")
        return entry

    def _fitted(self, entry: Entry, part: OrderPart) -> OrderPart:
        """A part's own dates stay while the order's new ones leave it a period."""
        order = entry.order
        late = order.deadline < 1 or late_cost_of(self.plant, order) is not None
        last = max(self.settings.periods, order.deadline, order.release) if late else order.deadline
        if max(order.release, part.release or 1) <= min(last, max(part.deadline or 0, 0) or last):
            return part
        self._warn(
            entry, f"has moved past the dates of its part {quoted(part.part)}, which were cleared."
        )
        return with_window(self.settings, part, release=None, deadline=None)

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
            return f"{now['work']}, deadline {now['deadline']}"
        moves = [f"{k} {was} → {now[k]}" for k, was in facts(before).items() if was != now[k]]
        return ", ".join(moves) or "its progress, or how its hours are spread"

    def _warn(self, entry: Entry, what: str, cure: str = "") -> None:
        self.findings.warn("", "", f"The order {quoted(entry.order.name)} {what}", cure)

    def _plant_of(self, entries: list[Entry]) -> Plant:
        orders = tuple(entry.order for entry in entries)
        last = max(orders, key=lambda order: max(order.deadline, order.release), default=None)
        periods = max(self.settings.periods, *((last.deadline, last.release) if last else (0,)))
        if last and periods > self.settings.periods and self.plant.orders:
            self.findings.warn(
                "",
                "",
                f"The horizon grows from {self.settings.periods} to "
                f"{counted(periods, self.settings.period_length)}, to hold {quoted(last.name)}.",
                "The plan's cost then has more periods of pay.",
            )
        return replace(
            self.plant,
            settings=replace(self.settings, periods=periods),
            orders=orders,
            order_parts=_as_before(self.plant.order_parts, chain(*(e.parts for e in entries))),
            activities=_as_before(self.plant.activities, chain(*(e.activities for e in entries))),
        )


def _as_before(before: Iterable[Row], rows: Iterable[Row]) -> tuple[Row, ...]:
    """In their old places, so that an import that changes nothing gives the very same plant."""

    def key(row: Row) -> tuple[str, ...]:
        return row.order, row.part, getattr(row, "work_centre", "")

    places = {key(row): place for place, row in enumerate(before)}
    return tuple(sorted(rows, key=lambda row: places.get(key(row), len(places))))
