"""Small changes to a plant. None is validated here.

An override that no longer overrides anything is dropped, so that taking a decision back by hand
gives the very same plant, and with it the saved plan.
"""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from capacity_model.demand import parts_of
from capacity_model.plant import (
    WINDOW,
    CalendarEntry,
    CommittedWork,
    OrderActivity,
    OrderPart,
    Plant,
    Subcontract,
    with_window,
)

Renames = Mapping[str, str | None]  # new names by old name; None removes


def with_part(plant: Plant, order: str, part: str, **changes: Any) -> Plant:
    """A `release` or `deadline` may be a period or a date."""
    names = {"order": order, "part": part}
    if window := {key: changes.pop(key) for key in WINDOW if key in changes}:
        rows = (row for row in plant.order_parts if (row.order, row.part) == (order, part))
        moved = with_window(plant.settings, next(rows, OrderPart(order=order, part=part)), **window)
        changes = vars(moved) | changes
    return replace(plant, order_parts=_overridden(plant.order_parts, OrderPart, names, changes))


def with_activity(plant: Plant, order: str, part: str, work_centre: str, **changes: Any) -> Plant:
    names = {"order": order, "part": part, "work_centre": work_centre}
    return replace(plant, activities=_overridden(plant.activities, OrderActivity, names, changes))


def with_calendar(plant: Plant, work_centre: str, period: int, **changes: Any) -> Plant:
    """Changes that one period, and leaves any row for several as it is."""
    names = {"work_centre": work_centre, "period": period, "until": None}
    return replace(plant, calendar=_overridden(plant.calendar, CalendarEntry, names, changes))


def with_committed_hours(plant: Plant, work_centre: str, period: int, hours: float | None) -> Plant:
    slot = work_centre, period
    rows = [row for row in plant.committed_workload if (row.work_centre, row.period) != slot]
    if hours:
        rows.append(CommittedWork(work_centre=work_centre, period=period, hours=hours))
    return replace(plant, committed_workload=tuple(rows))


def with_share(plant: Plant, position: int, work_centre: str, share: float | None) -> Plant:
    """`position` counts through the milestones of all cadences."""
    milestones = list(plant.milestones)
    shares = {**milestones[position].shares, work_centre: share}
    given = {centre: value for centre, value in shares.items() if value is not None}
    milestones[position] = replace(milestones[position], shares=given)
    return replace(plant, milestones=tuple(milestones))


def with_all_subcontracting(plant: Plant, choice: Subcontract) -> Plant:
    """The same choice for every part that has a price."""
    allowed = tuple(replace(row, subcontract="allowed") for row in plant.order_parts)
    for part in parts_of(replace(plant, order_parts=allowed), excluded_too=True):
        if part.price is not None:
            plant = with_part(plant, part.order, part.name, subcontract=choice)
    return plant


def with_orders_renamed(plant: Plant, renames: Renames) -> Plant:
    """Rename or remove orders, in every table that mentions them."""
    return replace(
        plant,
        orders=_renamed(plant.orders, "name", renames),
        order_parts=_renamed(plant.order_parts, "order", renames),
        activities=_renamed(plant.activities, "order", renames),
    )


def with_centres_renamed(plant: Plant, renames: Renames) -> Plant:
    """Rename or remove work centres, in every table that mentions them."""

    def by_centre(values: Mapping[str, float]) -> dict[str, float]:
        return {new: value for old, value in values.items() if (new := renames.get(old, old))}

    milestones = (replace(row, shares=by_centre(row.shares)) for row in plant.milestones)
    return replace(
        plant,
        work_centres=_renamed(plant.work_centres, "name", renames),
        products=tuple(replace(row, hours=by_centre(row.hours)) for row in plant.products),
        activities=_renamed(plant.activities, "work_centre", renames),
        committed_workload=_renamed(plant.committed_workload, "work_centre", renames),
        milestones=tuple(milestones),
        calendar=_renamed(plant.calendar, "work_centre", renames),
        holidays=_renamed(plant.holidays, "work_centre", renames),
    )


def with_parts_renamed(plant: Plant, order: str, renames: Renames) -> Plant:
    """Rename or remove one order's parts, in Order parts, its After, and Activities."""

    def followed(rows: tuple[Any, ...]) -> tuple[Any, ...]:
        return tuple(
            changed
            for row in rows
            for changed in (_renamed((row,), "part", renames) if row.order == order else (row,))
        )

    parts = (
        replace(row, after=links_renamed(row.after, renames))
        if row.order == order and row.after
        else row
        for row in followed(plant.order_parts)
    )
    return replace(plant, order_parts=tuple(parts), activities=followed(plant.activities))


def links_renamed(after: tuple[str, ...], renames: Renames) -> tuple[str, ...]:
    return tuple(filter(None, (renames.get(name, name) for name in after)))


def _overridden(
    rows: tuple[Any, ...],
    kind: type,
    names: Mapping[str, Any],
    changes: Mapping[str, Any],
) -> tuple[Any, ...]:
    blank = kind(**names)
    matches = (at for at, row in enumerate(rows) if names.items() <= vars(row).items())
    at = next(matches, len(rows))
    changed = replace(rows[at] if at < len(rows) else blank, **changes)
    return (*rows[:at], *([] if changed == blank else [changed]), *rows[at + 1 :])


def _renamed(rows: tuple[Any, ...], field: str, renames: Renames) -> tuple[Any, ...]:
    return tuple(
        replace(row, **{field: renames[name]}) if name in renames else row
        for row in rows
        if renames.get(name := getattr(row, field), "") is not None
    )
