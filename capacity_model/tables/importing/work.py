"""One order's work, replaced by an export's. What the planner set on its parts stays."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass, replace
from math import isclose
from typing import TypeVar

from capacity_model.plant import Order, OrderActivity, OrderPart, Plant, ProductPart
from capacity_model.plant.demand import Activity, given, parts_of
from capacity_model.tables.importing.counting import OVERRUN_LEFT
from capacity_model.tables.importing.line import Line
from capacity_model.tables.names import name_key
from capacity_model.tables.reading.repeats import Line as Work
from capacity_model.tables.reading.repeats import rounded, total_work

WHOLE_JOB = "Job"  # takes the hours of a work centre that none of an order's parts has
Row = TypeVar("Row", Order, OrderPart, OrderActivity)
_BLANK_PART = vars(OrderPart(order="", part="")).items() - {("order", ""), ("part", "")}
Place = tuple[str, str]  # part and work centre


@dataclass(frozen=True)
class Entry:
    """An order with its own rows in the other tables."""

    order: Order
    parts: tuple[OrderPart, ...] = ()
    activities: tuple[OrderActivity, ...] = ()


def updated(row: Row, **changes: object) -> Row:
    """As `replace`, which is slow, and most rows are this week what they were last week."""
    return row if changes.items() <= vars(row).items() else replace(row, **changes)  # type: ignore[arg-type]


def says_something(row: OrderPart) -> bool:
    return not vars(row).items() >= _BLANK_PART


def planned_hours(entry: Entry, standard: list[ProductPart]) -> dict[Place, float]:
    """Done or not."""
    hours = {
        (part.part, centre): figure * entry.order.quantity
        for part in standard
        for centre, figure in part.hours.items()
    }
    for row in entry.activities:
        place = row.part, row.work_centre
        hours[place] = given(row.hours, hours.get(place, 0.0)) or row.remaining_hours or 0.0
    return {place: figure for place, figure in hours.items() if figure}


def with_work(
    plant: Plant,
    entry: Entry,
    standard: list[ProductPart],
    lines: list[Line],
    outside: list[str],
    kept: Collection[Place],
    *,
    progress: bool,
) -> Entry:
    """The `outside` parts stay though they have no hours, and the `kept` places as they are.

    With `progress`, the export says what is done, and a blank means not started. Without it, the
    hours that were worked stay worked.
    """
    before = planned_hours(entry, standard)
    rows = {(row.part, row.work_centre): row for row in entry.activities}
    order, activities = entry.order, {}
    known = _progress_of(plant, entry) if kept or not progress else {}
    # A wider Done would beat the hours left, or is about to go: each activity then gets its own.
    narrowed = progress

    def row_at(place: Place) -> OrderActivity:
        return rows.get(place) or OrderActivity(
            order=order.name, part=place[0], work_centre=place[1]
        )

    for place, (work, own) in _by_place(lines, before, [p.part for p in standard]).items():
        hours, done, left = total_work(work) if work[1:] or work[0][0] is None else work[0]
        row, was = row_at(place), known.get(place)
        if not progress and done is None and left is None:
            done, left = row.done, row.remaining_hours
            if was and hours and (rest := _left_of(hours, was, own)) is not None:
                done, left, narrowed = None, rest, narrowed or not was.hours
            if was and hours:  # so that the preview's hours add up
                for line in (line for line in own if len(own) == 1 and line["hours"] == hours):
                    line.values["left_by_plant"] = given(left, was.hours)
        if (hours or left) and place not in kept:
            activities[place] = updated(row, hours=hours, done=done, remaining_hours=left)
    activities |= {place: replace(row_at(place), hours=before[place]) for place in kept}
    for place in known.keys() & (kept if progress else activities if narrowed else ()):
        if activities[place].done is activities[place].remaining_hours is None:
            activities[place] = replace(activities[place], remaining_hours=known[place].hours)
    # The product stays, for its prices and links, but none of its hours do.
    for part in standard:
        for centre in part.hours:
            none = OrderActivity(order=order.name, part=part.part, work_centre=centre, hours=0.0)
            activities.setdefault((part.part, centre), none)
    worked = {part for (part, _), row in activities.items() if row.hours or row.remaining_hours}
    parts = kept_parts(entry.parts, worked.union(outside))
    ordered = {place: activities[place] for place in (*rows, *activities) if place in activities}
    changed = Entry(order, parts, tuple(ordered.values()))
    return _without_wider_progress(changed) if narrowed else changed


def _progress_of(plant: Plant, entry: Entry) -> dict[Place, Activity]:
    """The activities that are started or finished, whichever row says so."""
    wider = entry.order.done or any(row.done for row in entry.parts)
    if not wider and all(not r.done and r.remaining_hours is None for r in entry.activities):
        return {}
    alone = replace(
        plant, orders=(entry.order,), order_parts=entry.parts, activities=entry.activities
    )
    return {
        (part.name, activity.work_centre): activity
        for part in parts_of(alone, excluded_too=True, finished_too=True)
        for activity in (*part.activities, *part.finished_activities)
        if activity.hours_done
    }


def _left_of(estimate: float, was: Activity, lines: list[Line]) -> float | None:
    """The hours left of a step that had progress. None where that stands as it is."""
    same, is_open = isclose(estimate, was.hours + was.hours_done), any(x["open"] for x in lines)
    left = rounded(estimate - was.hours_done)
    if (same and was.hours) or (not was.hours and not is_open and (same or left <= 0)):
        return None
    if same or left <= 0:
        left = rounded(estimate * OVERRUN_LEFT)
        lines[0].values["overrun"] = was.hours_done
    return left


def without_progress(entry: Entry) -> Entry:
    """But for the order's own Done, which a narrower figure would beat."""
    activities = tuple(
        replace(row, done=None, remaining_hours=None)
        if row.hours is not None or entry.order.product
        else replace(row, hours=row.remaining_hours, done=None, remaining_hours=None)
        for row in entry.activities
    )
    return replace(_without_wider_progress(entry), order=entry.order, activities=activities)


def kept_parts(parts: tuple[OrderPart, ...], names: set[str]) -> tuple[OrderPart, ...]:
    return tuple(
        updated(row, after=tuple(filter(names.__contains__, row.after))) if row.after else row
        for row in parts
        if row.part in names
    )


def _without_wider_progress(entry: Entry) -> Entry:
    parts = tuple(filter(says_something, (updated(row, done=None) for row in entry.parts)))
    return Entry(updated(entry.order, done=None), parts, entry.activities)


def _by_place(
    lines: list[Line], before: dict[Place, float], standard: list[str]
) -> dict[Place, tuple[list[Work], list[Line]]]:
    """A line that names no part is spread over the parts that its work centre has now."""
    parts = list(dict.fromkeys(part for part, _ in before))
    spellings = {name_key(part): part for part in (*standard, *parts)}
    usual = parts[0] if len(parts) == 1 else WHOLE_JOB
    at_centre: dict[str, dict[str, float]] = defaultdict(dict)
    for (part, centre), hours in before.items():
        at_centre[centre][part] = hours
    placed: dict[Place, list[tuple[Line, float]]] = defaultdict(list)
    for line in lines:
        centre = line["work_centre"]
        weights = {line["part"]: 1.0} if line["part"] else at_centre[centre] or {usual: 1.0}
        total = sum(weights.values())
        for part, weight in weights.items():
            placed[spellings.setdefault(name_key(part), part), centre].append(
                (line, weight / total)
            )

    def share_of(figure: float | None, share: float) -> float | None:
        return figure if share == 1 else figure and rounded(figure * share)

    work = {}
    for place, shares in placed.items():
        # An export of progress alone leaves the hours as they are.
        unstated = all(line["hours"] is None for line, _ in shares) and place in before
        work[place] = (
            [
                (
                    before[place] / len(shares) if unstated else share_of(line["hours"], share),
                    line["done"],
                    share_of(line["remaining_hours"], share),
                )
                for line, share in shares
            ],
            [line for line, _ in shares],
        )
    return work
