"""What differs between two plants, cell by cell, in a planner's words."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, fields
from datetime import date
from typing import Any

from capacity_model.plant import ALL_CENTRES, WINDOW, Order, OrderPart, Plant, as_typed
from capacity_model.plant.periods import period_label, periods_in_words

Cells = Mapping[str, object]  # a row's values, by the name that a planner knows each by
Key = tuple[str | range, ...]  # the names and periods that tell a row from the others
Rows = Mapping[Key, Cells]

_SHARES = {
    "min intensity",
    "max intensity",
    "deviation",
    "done",
    "efficiency",
    "win chance",
    "usual load",
}
_PERIODS = {"release", "deadline"}


@dataclass(frozen=True)
class Difference:
    """One changed value, as text. For a whole row, `before` or `after` is empty."""

    sheet: str
    subject: str
    field: str
    before: str
    after: str

    def __str__(self) -> str:
        if not self.before or not self.after:
            return f"{self.subject}: {self.field} {'added' if self.after else 'removed'}"
        return f"{self.subject}: {self.field} {self.before} → {self.after}"


@dataclass(frozen=True)
class _Table:
    """`noun` names an added or removed row; `absent` is what a missing row amounts to instead."""

    sheet: str
    rows: Callable[[Plant], Rows]
    noun: str = ""
    absent: Cells | None = None


def differences(before: Plant, after: Plant) -> list[Difference]:
    """Every value that differs, sheet by sheet. The order of rows does not count."""
    return [found for table in _TABLES for found in _compared(table, before, after)]


def _compared(table: _Table, before: Plant, after: Plant) -> Iterator[Difference]:
    old_rows, new_rows = table.rows(before), table.rows(after)
    for key in {**old_rows, **new_rows}:
        old, new = old_rows.get(key, table.absent), new_rows.get(key, table.absent)
        if old == new:
            continue
        subject = _subject(key, after if key in new_rows else before)
        if old is None or new is None:
            was, now = ("", "present") if old is None else ("present", "")
            yield Difference(table.sheet, subject, table.noun, was, now)
            continue
        for name in {**old, **new}:
            if old.get(name) != new.get(name):
                was, now = _text(name, old.get(name), before), _text(name, new.get(name), after)
                yield Difference(table.sheet, subject, name, was, now)


def _subject(key: Key, plant: Plant) -> str:
    return ", ".join(
        periods_in_words(plant.settings, name) if isinstance(name, range) else name for name in key
    )


def _text(name: str, value: object, plant: Plant) -> str:
    if value is None:
        return "blank"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, tuple):
        return "; ".join(value) or "none"
    if isinstance(value, date):
        return value.isoformat()
    if isinstance(value, int) and name in _PERIODS:
        return period_label(plant.settings, value)
    if isinstance(value, int | float):
        share = name in _SHARES or name.endswith(" share")
        return f"{value * 100:.10g}%" if share else f"{value:,.12g}"
    return str(value) or "blank"


def _cells(row: Any, *left_out: str) -> dict[str, object]:
    return {
        field.name.replace("_", " "): getattr(row, field.name)
        for field in fields(row)
        if field.name not in left_out
    }


def _keyed_by(table: str, *keys: str) -> Callable[[Plant], Rows]:
    return lambda plant: {
        tuple(getattr(row, key) for key in keys): _typed(plant, row, *keys)
        for row in getattr(plant, table)
    }


def _typed(plant: Plant, row: Any, *left_out: str) -> Cells:
    """A date that stays is no change, whichever period it comes to count as."""
    cells = _cells(row, *left_out, "release_date", "deadline_date")
    if isinstance(row, Order | OrderPart):
        cells.update(zip(WINDOW, as_typed(plant.settings, row), strict=True))
    return cells


def _calendar(plant: Plant) -> Rows:
    return {
        (row.work_centre, row.periods): _cells(row, "work_centre", "period", "until")
        for row in plant.calendar
    }


def _holidays(plant: Plant) -> Rows:
    rows: dict[Key, Cells] = {}
    for row in plant.holidays:
        days = dict.fromkeys(day.isoformat() for day in (row.first_day, row.last_day) if day)
        rows[row.work_centre or ALL_CENTRES, " to ".join(days)] = {}
    return rows


def _shared_people(plant: Plant) -> Rows:
    return {
        (f"{row.from_centre} to {row.to_centre}",): _cells(row, "from_centre", "to_centre")
        for row in plant.shared_people
    }


def _products(plant: Plant) -> Rows:
    return {
        (row.product, row.part): _cells(row, "product", "part", "hours")
        | {f"{centre} hours": hours for centre, hours in row.hours.items() if hours}
        for row in plant.products
    }


def _committed_workload(plant: Plant) -> Rows:
    hours: dict[Any, float] = defaultdict(float)
    for work in plant.committed_workload:
        hours[work.work_centre, range(work.period, work.period + 1)] += work.hours
    return {slot: {"committed hours": total} for slot, total in hours.items()}


def _milestones(plant: Plant) -> Rows:
    rows: dict[Key, Cells] = {}
    seen: Counter[tuple[str, str]] = Counter()
    for row in plant.milestones:
        seen[row.cadence, row.name] += 1
        repeat = seen[row.cadence, row.name]
        name = f"milestone {row.name}" + (f" ({repeat})" if repeat > 1 else "")
        shares = {f"{centre} share": share for centre, share in row.shares.items()}
        rows[f"{row.cadence} cadence", name] = shares
    return rows


_TABLES = (
    _Table("Settings", lambda plant: {("Settings",): _cells(plant.settings)}),
    _Table("Work centres", _keyed_by("work_centres", "name"), "work centre"),
    _Table("Products", _products, "standard part"),
    _Table("Orders", _keyed_by("orders", "name"), "order"),
    _Table(
        "Order parts", _keyed_by("order_parts", "order", "part"), absent={"subcontract": "allowed"}
    ),
    _Table("Activities", _keyed_by("activities", "order", "part", "work_centre"), absent={}),
    _Table("Committed workload", _committed_workload, absent={"committed hours": 0}),
    _Table("Cadence", _milestones, "milestone"),
    _Table("Calendar", _calendar, absent={}),
    _Table("Holidays", _holidays, "holiday"),
    _Table("Shared people", _shared_people, "loan of people"),
)
