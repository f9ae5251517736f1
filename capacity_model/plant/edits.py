"""Small changes to a plant. None is validated here.

An override that no longer overrides anything is dropped, so that taking a decision back by hand
gives the very same plant, and with it the saved plan.
"""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from capacity_model.plant import (
    WINDOW,
    CalendarEntry,
    CommittedWork,
    OrderActivity,
    OrderPart,
    Plant,
    When,
    with_window,
)
from capacity_model.plant.capacity import capacities_of, expected_work
from capacity_model.plant.demand import optional_orders, parts_of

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


def with_expected_work_committed(plant: Plant, chances: Mapping[str, float]) -> Plant:
    """So that it stays the same whatever is then done to the orders.

    An order is booked in full, unless it has a share in `chances`.
    """
    if not plant.settings.usual_load:
        return plant
    hours = expected_work(plant, capacities_of(plant), chances)
    for row in plant.committed_workload:
        hours[row.work_centre, row.period] = hours.get((row.work_centre, row.period), 0) + row.hours
    rows = (CommittedWork(work_centre=at, period=t, hours=h) for (at, t), h in hours.items())
    return replace(plant, committed_workload=tuple(rows)).with_settings(usual_load=0.0)


def with_share(plant: Plant, position: int, work_centre: str, share: float | None) -> Plant:
    """`position` counts through the milestones of all cadences."""
    milestones = list(plant.milestones)
    shares = {**milestones[position].shares, work_centre: share}
    given = {centre: value for centre, value in shares.items() if value is not None}
    milestones[position] = replace(milestones[position], shares=given)
    return replace(plant, milestones=tuple(milestones))


def buyable_parts(plant: Plant) -> list[tuple[str, str]]:
    """Those that a plan may make or buy, as it likes."""
    parts = parts_of(plant, excluded_too=True)
    return [part.key for part in parts if part.price is not None and not part.must_buy]


def with_subcontracting(plant: Plant, allowed: bool, like: Plant) -> Plant:
    """Allowed for the parts that `like` may buy or, if it may buy none, for all with a price.

    A part that must be bought is as good as ordered, and stays so.
    """
    keys = buyable_parts(plant)
    if allowed:
        unforbidden = tuple(
            replace(row, subcontract="allowed") if row.subcontract == "never" else row
            for row in plant.order_parts
        )
        priced, before = buyable_parts(replace(plant, order_parts=unforbidden)), buyable_parts(like)
        keys = [key for key in priced if key in before] or priced
    for key in keys:
        plant = with_part(plant, *key, subcontract="allowed" if allowed else "never")
    return plant


def has_overtime(plant: Plant) -> bool:
    return any(capacity.overtime_hours for capacity in capacities_of(plant).values())


def with_overtime(plant: Plant, allowed: bool, like: Plant) -> Plant:
    """Allowed where and when `like` has it or, if it has none, at every work centre."""
    barred = {row.name for row in like.work_centres if not row.overtime_allowed}
    barred = barred if has_overtime(like) else set()
    centres = (
        replace(row, overtime_allowed=allowed and row.name not in barred)
        for row in plant.work_centres
    )
    before = {(row.work_centre, row.periods): row.overtime_hours for row in like.calendar}

    def switched(row: CalendarEntry) -> CalendarEntry:
        if row.overtime_hours is None:
            return row
        hours = before.get((row.work_centre, row.periods)) or row.overtime_hours
        return replace(row, overtime_hours=hours if allowed else 0.0)

    calendar = tuple(map(switched, plant.calendar))
    return replace(plant, work_centres=tuple(centres), calendar=calendar)


def steady_share(plant: Plant) -> float | None:
    """The Min intensity that all work centres have, or None if they differ."""
    first, *others = {centre.min_intensity for centre in plant.work_centres}
    return None if others else first


def with_steady_share(plant: Plant, share: float) -> Plant:
    centres = (replace(centre, min_intensity=share) for centre in plant.work_centres)
    return replace(plant, work_centres=tuple(centres))


def with_inclusion(plant: Plant, included: Mapping[str, bool], like: Plant) -> Plant:
    """An order that comes back is optional again if it is so in `like`."""
    optional = optional_orders(like)
    for name, planned in included.items():
        include = "no" if not planned else "auto" if name in optional else "yes"
        plant = plant.with_order(name, include=include)
    return plant


def without_chances(plant: Plant) -> Plant:
    """The plant as the solver sees it: it has the same plans."""
    if all(order.win_chance is None for order in plant.orders):
        return plant
    return replace(plant, orders=tuple(replace(row, win_chance=None) for row in plant.orders))


def with_chances(plant: Plant, like: Plant) -> Plant:
    chances = {order.name: order.win_chance for order in like.orders}
    orders = (replace(row, win_chance=chances.get(row.name)) for row in plant.orders)
    return replace(plant, orders=tuple(orders))


def with_order_window(plant: Plant, name: str, **window: When) -> Plant:
    """A `release` or `deadline` may be a period or a date."""
    orders = (
        with_window(plant.settings, row, **window) if row.name == name else row
        for row in plant.orders
    )
    return replace(plant, orders=tuple(orders))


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
        shared_people=_renamed(
            _renamed(plant.shared_people, "from_centre", renames), "to_centre", renames
        ),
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
