"""Hours that come on several lines, by the day or past due, added up into one figure each."""

from collections import defaultdict
from collections.abc import Mapping
from typing import Any

from capacity_model.plant.demand import given
from capacity_model.tables import limits
from capacity_model.tables.reading.cross_references import Book
from capacity_model.tables.reading.layout import Table
from capacity_model.tables.reading.rows import Record
from capacity_model.wording import hours

_KEYS = {
    "products": ("product", "part"),
    "activities": ("order", "part", "work_centre"),
    "committed_workload": ("work_centre", "period"),
}
_WORK = ("hours", "done", "remaining_hours")
Line = tuple[float | None, float | None, float | None]  # as in _WORK


def add_up(book: Book, tables: Mapping[str, Table]) -> None:
    """Rows that cannot be added stay, to be reported as duplicates. An editor's always do."""
    begun = {row["name"] for row in book.get("orders", []) if row["done"]}
    begun |= {row["order"] for row in book.get("order_parts", []) if row["done"]}
    for field, key in _KEYS.items():
        if field not in book or tables[field].exact:
            continue
        groups: dict[Any, list[Record]] = defaultdict(list)
        for row in book[field]:
            if field == "committed_workload":
                _bring_forward(row)
            names = tuple(row[name] for name in key)
            groups[id(row) if None in names else names].append(row)
        book[field] = []
        for rows in groups.values():
            if len(rows) > 1 and _can_be_added(field, rows, begun):
                _note_twins(rows, tables[field])
                _add(field, rows, key[-1])
                del rows[1:]
            book[field] += rows


def total_work(lines: list[Line]) -> Line:
    """Of one activity. Where the lines' progress differs, it comes as the hours that are left."""
    whole = [given(planned, left or 0.0) for planned, _, left in lines]
    if len({done for _, done, _ in lines}) == 1 and all(left is None for *_, left in lines):
        return rounded(sum(whole)), lines[0][1], None
    rest = (
        given(left, n * (1 - (done or 0))) for n, (_, done, left) in zip(whole, lines, strict=True)
    )
    return rounded(sum(whole)), None, rounded(sum(rest))


def rounded(total: float) -> float:
    """So that 0.1 h and 0.2 h make 0.3 h."""
    return float(f"{total:.12g}")


def _bring_forward(row: Record) -> None:
    if row["period"] is not None and -limits.MOST_PERIODS <= row["period"] < 1:
        row.values["period"] = 1
        row.warn(
            "hours",
            f"{hours(row['hours'] or 0)} are past due, and were counted in period 1.",
            "If that work is done, delete it.",
        )


def _can_be_added(field: str, rows: list[Record], begun: set[str]) -> bool:
    if field == "products":
        return all(
            row.values == rows[0].values and None not in row.by_centre.values() for row in rows
        )
    if any(row["hours"] is None and row["remaining_hours"] is None for row in rows):
        return False
    stated = {row["done"] is not None or row["remaining_hours"] is not None for row in rows}
    if len(stated) > 1 and rows[0]["order"] in begun:
        return False  # a blank then takes the order's Done, which is not worked out here
    others = rows[0].values.keys() - {*_WORK}
    return all(len({row[name] for row in rows} - {None}) < 2 for name in others)


def _add(field: str, rows: list[Record], where: str) -> None:
    first, *others = rows
    if field == "products":
        for centre in dict.fromkeys(centre for row in others for centre in row.by_centre):
            first.by_centre[centre] = rounded(sum(row.by_centre.get(centre) or 0 for row in rows))
        total = sum(filter(None, first.by_centre.values()))
    else:
        work = total_work([(row["hours"], row["done"], row["remaining_hours"]) for row in rows])
        for row in others:
            first.values |= {name: v for name, v in row.values.items() if v is not None}
        first.values |= {k: v for k, v in zip(_WORK, work, strict=True) if k in first.values}
        if work[2] is not None:
            first.values["remaining_hours"] = work[2]
        total = work[0] or 0
    if total > limits.MOST_HOURS:
        problem = f"With the rows like it, this makes {hours(total)}, which is above the limit."
        first.fault(where, problem, "Check the figures and their unit.")
    what = "period" if where == "period" else "part"
    first.notice(where, f"{len(rows):,} entries for this {what} were added up, to {hours(total)}.")


def _note_twins(rows: list[Record], table: Table) -> None:
    seen: dict[Any, Record] = {}
    for row in rows:
        first = seen.setdefault(frozenset(table.rows[row.row].items()), row)
        if first.row != row.row:
            row.warn(
                None,
                f"Row {row.row} is like row {first.row} in every cell, and both were counted.",
                "If it is a copy, delete it.",
            )
