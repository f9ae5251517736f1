"""One order's work, replaced by an export's. What the planner set on its parts stays."""

from collections import defaultdict
from dataclasses import dataclass, replace

from capacity_model.plant import Order, OrderActivity, OrderPart, ProductPart
from capacity_model.plant.demand import given
from capacity_model.tables.importing.lines import Line
from capacity_model.tables.names import name_key
from capacity_model.tables.reading.repeats import rounded, total_work

WHOLE_JOB = "Job"  # takes the hours of a work centre that none of an order's parts has
Place = tuple[str, str]  # part and work centre


@dataclass(frozen=True)
class Entry:
    """An order with its own rows in the other tables."""

    order: Order
    parts: tuple[OrderPart, ...] = ()
    activities: tuple[OrderActivity, ...] = ()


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
    entry: Entry,
    standard: list[ProductPart],
    lines: list[Line],
    outside: list[str],
    *,
    progress: bool,
    status: bool,
) -> Entry:
    """The `outside` parts stay though they have no hours.

    With `progress`, the export says what is done, and a blank means not started. With `status`
    alone, it says only what is finished.
    """
    before = planned_hours(entry, standard)
    rows = {(row.part, row.work_centre): row for row in entry.activities}
    order, activities = entry.order, {}
    for place, work in _by_place(lines, before, [p.part for p in standard]).items():
        hours, done, left = total_work(work)
        row = rows.get(place) or OrderActivity(
            order=order.name, part=place[0], work_centre=place[1]
        )
        if not progress and done is None and left is None:
            # Hours that were left of another total say nothing now.
            done, left = row.done, row.remaining_hours if hours == before.get(place) else None
            if status and (done == 1 or left == 0):  # it is open again
                done = left = None
        if hours or left:
            activities[place] = replace(row, hours=hours, done=done, remaining_hours=left)
    # The product stays, for its prices and links, but none of its hours do.
    for part in standard:
        for centre in part.hours:
            none = OrderActivity(order=order.name, part=part.part, work_centre=centre, hours=0.0)
            activities.setdefault((part.part, centre), none)
    worked = {part for (part, _), row in activities.items() if row.hours or row.remaining_hours}
    parts = kept_parts(entry.parts, worked.union(outside))
    ordered = {place: activities[place] for place in (*rows, *activities) if place in activities}
    changed = Entry(order, parts, tuple(ordered.values()))
    return _without_wider_progress(changed) if progress else changed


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
        replace(row, after=tuple(filter(names.__contains__, row.after))) if row.after else row
        for row in parts
        if row.part in names
    )


def _without_wider_progress(entry: Entry) -> Entry:
    cleared = (replace(row, done=None) for row in entry.parts)
    parts = tuple(row for row in cleared if row != OrderPart(order=row.order, part=row.part))
    return replace(entry, order=replace(entry.order, done=None), parts=parts)


def _by_place(
    lines: list[Line], before: dict[Place, float], standard: list[str]
) -> dict[Place, list[tuple[float | None, float | None, float | None]]]:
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
        return figure and rounded(figure * share)

    work = {}
    for place, shares in placed.items():
        # An export of progress alone leaves the hours as they are.
        unstated = all(line["hours"] is None for line, _ in shares) and place in before
        work[place] = [
            (
                before[place] / len(shares) if unstated else share_of(line["hours"], share),
                line["done"],
                share_of(line["remaining_hours"], share),
            )
            for line, share in shares
        ]
    return work
