"""What cannot be true of the Calendar and the Holidays."""

from collections import defaultdict
from collections.abc import Collection
from itertools import combinations

from capacity_model.plant import ALL_CENTRES, Settings
from capacity_model.tables import limits, schema
from capacity_model.tables.cells.dates import in_words
from capacity_model.tables.faults import shown
from capacity_model.tables.reading.cross_references import Book
from capacity_model.tables.reading.ranges import check_ranges
from capacity_model.tables.reading.rows import Record

_FIGURES = [column for column in schema.CALENDAR.columns if column.field not in schema.CALENDAR.key]


def settle_spans(entries: list[Record]) -> None:
    """One way to write each span: from period 1 at the earliest, and one period with no Until."""
    for entry in entries:
        first, last = entry["period"], entry["until"]
        if first is None or last is None:
            continue
        if last < first:
            entry.fault(
                "until",
                f"Until (period {shown(last)}) is before Period ({shown(first)}).",
                "Correct one of them, or leave Until blank for one period.",
            )
            del entry.values["until"]
        elif last >= 1:
            first, last = max(first, 1), min(last, limits.MOST_PERIODS)
            entry.values.update(period=first, until=last if last > first else None)


def check_calendar(book: Book, settings: Settings | None) -> None:
    centres = {row["name"]: row for row in book.get("work_centres", []) if row["name"]}
    spans, agreed = defaultdict(list), _agreed_headcounts(book, centres, settings)
    for entry in book.get("calendar", []):
        name = entry["work_centre"]
        for meant in centres if name == ALL_CENTRES and name not in centres else [name]:
            if meant in centres:
                check_ranges(entry, centres[meant], agreed.get(meant))
        if settings and entry["period"]:
            _note_idle_cells(entry, settings)
        if name and entry["period"] and entry["until"]:
            spans[name].append(entry)
    for entries in spans.values():
        for pair in combinations(sorted(entries, key=lambda entry: entry["period"]), 2):
            _check_overlap(*pair)
    _check_holidays(book.get("holidays", []), settings)


def _agreed_headcounts(
    book: Book, centres: Collection[str], settings: Settings | None
) -> dict[str, float]:
    """By work centre, the last one in the fixed periods. Hiring goes on from there."""
    fixed = settings.fixed_capacity_periods if settings else 0
    rows = (row for row in book.get("calendar", []) if row["employees"] is not None)

    def precedence(row: Record) -> tuple[int, bool, int]:
        last = row["until"] or row["period"]
        return min(last, fixed), row["work_centre"] in centres, row["period"] - last

    agreed = {}
    for row in sorted((r for r in rows if r["period"] and r["period"] <= fixed), key=precedence):
        name = row["work_centre"]
        for meant in centres if name == ALL_CENTRES and name not in centres else [name]:
            agreed[meant] = row["employees"]
    return agreed


def _note_idle_cells(entry: Record, settings: Settings) -> None:
    fixed = entry["period"] <= settings.fixed_capacity_periods
    if fixed and (entry["until"] or 0) > settings.fixed_capacity_periods:
        return  # each cell counts in some of its periods
    agreed = ("Employees", "Agreed hires", "Agreed layoffs")
    idle = ("Min employees", "Max employees") if fixed else (*agreed, "Gamma")
    for name in idle:
        field = name.lower().replace(" ", "_")
        if entry[field] is not None:
            entry.notice(
                field,
                f"{name} has no effect {'in' if fixed else 'after'} the fixed capacity periods.",
                {**dict.fromkeys(agreed, "Use Min employees and Max employees."), "Gamma": ""}.get(
                    name, "Use Employees for an agreed headcount."
                ),
            )


def _check_overlap(earlier: Record, later: Record) -> None:
    """A row within another is its exception; of two that only overlap, neither is."""
    if not earlier["period"] < later["period"] <= earlier["until"] < later["until"]:
        return
    for column in _FIGURES:
        one, other = earlier[column.field], later[column.field]
        if None not in (one, other) and one != other:
            later.fault(
                column.field,
                f"In period {later['period']}, {column.name} is {shown(other)} here and "
                f"{shown(one)} in {earlier.cell(column.field)}.",
                "Change Period or Until, so that the two rows do not overlap.",
            )


def _check_holidays(holidays: list[Record], settings: Settings | None) -> None:
    if holidays and settings and settings.first_period is None:
        holidays[0].fault(
            "first_day",
            "Holidays are dates, but Settings has no First period.",
            "Add First period to Settings, or give the hours of those periods in Calendar.",
        )
    for row in holidays:
        first, last = row["first_day"], row["last_day"]
        if first and last and last < first:
            row.fault(
                "last_day",
                f"To ({in_words(last)}) is before From ({in_words(first)}).",
                "Correct one of them, or leave To blank for one day.",
            )
