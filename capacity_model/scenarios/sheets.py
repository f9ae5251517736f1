"""The workbook's sheets as tables to edit, with rows to add and remove."""

from collections.abc import Iterable
from functools import partial

from capacity_model import edits
from capacity_model.plant import NO_CADENCE, Plant
from capacity_model.scenarios.decisions import committed_workload_grid
from capacity_model.scenarios.grid import Column, Grid, Kind, Rows
from capacity_model.workbook import schema
from capacity_model.workbook.faults import Reading
from capacity_model.workbook.names import tidy
from capacity_model.workbook.tables import table_of, with_tables

_KINDS: dict[str, Kind] = {"name": "text", "whole": "whole", "share": "share", "period": "period"}
_CASCADES = {
    schema.ORDERS.name: edits.with_orders_renamed,
    schema.WORK_CENTRES.name: edits.with_centres_renamed,
}


def sheet_grid(plant: Plant, sheet: schema.Sheet) -> Grid:
    if sheet is schema.COMMITTED_WORKLOAD:
        return committed_workload_grid(plant)
    headers, rows = table_of(plant, sheet.name)
    across = [sheet.column(None) for _ in headers[len(sheet.columns) :]]
    return Grid(
        tuple(
            _column(header, column, _choices(plant, sheet, column))
            for header, column in zip(headers, [*sheet.columns, *across], strict=True)
        ),
        tuple(map(tuple, rows)),
        partial(_apply, sheet.name, headers),
        naming_columns=len(sheet.key),
        growable=True,
    )


def _column(title: str, column: schema.Column, choices: tuple[str, ...]) -> Column:
    kind = "choice" if choices else _KINDS.get(column.kind, "number")
    return Column(title, kind, column.guidance, choices)


def _choices(plant: Plant, sheet: schema.Sheet, column: schema.Column) -> tuple[str, ...]:
    """A column that refers to another sheet offers that sheet's names."""
    cadences = [*(row.cadence for row in plant.milestones), NO_CADENCE]
    references: dict[str, tuple[schema.Sheet, Iterable[str]]] = {
        "work_centre": (schema.WORK_CENTRES, (row.name for row in plant.work_centres)),
        "order": (schema.ORDERS, (row.name for row in plant.orders)),
        "product": (schema.PRODUCTS, (row.product for row in plant.products)),
        "cadence": (schema.CADENCE, cadences),
    }
    home, names = references.get(column.field, (sheet, ()))
    return column.choices if home is sheet else tuple(dict.fromkeys(names))


def _apply(sheet: str, headers: list[str], plant: Plant, before: Rows, after: Rows) -> Reading:
    if cascade := _CASCADES.get(sheet):
        plant = cascade(plant, _renames(before, after))
    return with_tables(plant, {sheet: (headers, after.values())})


def _renames(before: Rows, after: Rows) -> edits.Renames:
    """The names that have left the first column, each with the name that took its place."""
    remaining = {tidy(row[0]) for row in after.values() if row[0]}
    return {
        name: tidy(after[number][0] or name) if number in after else None
        for number, row in before.items()
        if row[0] and (name := tidy(row[0])) not in remaining
    }
