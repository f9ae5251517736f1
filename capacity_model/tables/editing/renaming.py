"""A name that is changed or removed in one table is changed or removed wherever it is used."""

from collections import defaultdict
from collections.abc import Sequence

from capacity_model.plant import Plant, edits
from capacity_model.tables import schema
from capacity_model.tables.cells.values import joined_names, split_names
from capacity_model.tables.editing.grid import Row, Rows
from capacity_model.tables.names import tidy


def with_renames_followed(
    sheet: schema.Sheet, fields: Sequence[str], plant: Plant, before: Rows, after: Rows
) -> tuple[Plant, Rows]:
    """The plant's other tables, and the edited rows, whose first columns are `fields`."""
    if sheet is schema.ORDERS:
        return edits.with_orders_renamed(plant, _renames(before, after)), after
    if sheet is schema.WORK_CENTRES:
        return edits.with_centres_renamed(plant, _renames(before, after)), after
    if sheet is schema.PRODUCTS:
        return _standard_parts(fields, plant, _part_renames(before, after), after)
    if sheet is schema.ACTIVITIES:
        return _one_off_parts(plant, _part_renames(before, after)), after
    return plant, after


def _standard_parts(
    fields: Sequence[str], plant: Plant, renames: dict[str, edits.Renames], rows: Rows
) -> tuple[Plant, Rows]:
    for order in plant.orders:
        if order.product in renames:
            plant = edits.with_parts_renamed(plant, order.name, renames[order.product])
    if "after" not in fields:
        return plant, rows
    at = fields.index("after")

    def relinked(row: Row) -> Row:
        if not (row[at] and row[0] in renames):
            return row
        links = edits.links_renamed(split_names(row[at]), renames[row[0]])
        return *row[:at], joined_names(links) if links else None, *row[at + 1 :]

    return plant, {number: relinked(row) for number, row in rows.items()}


def _one_off_parts(plant: Plant, renames: dict[str, edits.Renames]) -> Plant:
    """A product's part outlives its rows in Activities."""
    standard = {(row.product, row.part) for row in plant.products}
    for order in plant.orders:
        parts = renames.get(order.name, {})
        if own := {old: new for old, new in parts.items() if (order.product, old) not in standard}:
            plant = edits.with_parts_renamed(plant, order.name, own)
    return plant


def _part_renames(before: Rows, after: Rows) -> dict[str, edits.Renames]:
    """By the product or order in the first column, for the parts in the second."""

    def by_owner(rows: Rows) -> dict[str, dict[int, Row]]:
        parts: dict[str, dict[int, Row]] = defaultdict(dict)
        for number, row in rows.items():
            parts[row[0]][number] = row[1:]
        return parts

    now = by_owner(after)
    found = {owner: _renames(rows, now[owner]) for owner, rows in by_owner(before).items()}
    return {owner: renames for owner, renames in found.items() if renames}


def _renames(before: Rows, after: Rows) -> edits.Renames:
    """The names that have left the first column, each with the name that took its place."""
    remaining = {tidy(row[0]) for row in after.values() if row[0]}
    return {
        name: tidy(after[number][0] or name) if number in after else None
        for number, row in before.items()
        if row[0] and (name := tidy(row[0])) not in remaining
    }
