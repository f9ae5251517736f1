"""The workbook's sheets as tables to edit, with rows to add and remove."""

from collections.abc import Iterable
from functools import partial

from capacity_model.plant import ALL_CENTRES, NO_CADENCE, Plant
from capacity_model.tables import schema
from capacity_model.tables.editing.decisions import committed_workload_grid
from capacity_model.tables.editing.grid import Column, Grid, Kind, Rows, window_column
from capacity_model.tables.editing.renaming import with_renames_followed
from capacity_model.tables.faults import Reading
from capacity_model.tables.plant_sheets import table_of, with_tables
from capacity_model.tables.versions import sheet_for

_KINDS: dict[str, Kind] = {
    "name": "text",
    "names": "names",
    "whole": "whole",
    "share": "share",
    "period": "period",
    "date": "date",
}


def sheet_grid(plant: Plant, sheet: schema.Sheet, *, all_columns: bool = False) -> Grid:
    if sheet is schema.COMMITTED_WORKLOAD:
        return committed_workload_grid(plant)
    headers, rows = table_of(plant, sheet.name, all_columns=all_columns)
    own = sheet_for(plant, sheet, all_columns=all_columns).columns
    columns = [*own, *(sheet.column(None) for _ in headers[len(own) :])]
    return Grid(
        tuple(
            _column(plant, header, column, _choices(plant, sheet, column))
            for header, column in zip(headers, columns, strict=True)
        ),
        tuple(map(tuple, rows)),
        partial(_apply, sheet, headers, [column.field for column in own]),
        naming_columns=sum(column.field in sheet.key for column in own),
        growable=True,
    )


def _column(plant: Plant, title: str, column: schema.Column, choices: tuple[str, ...]) -> Column:
    kind = "choice" if choices else _KINDS.get(column.kind, "number")
    shown = Column(title, kind, column.guidance, choices, read_as=column)
    return window_column(plant, column.field, shown)


def _choices(plant: Plant, sheet: schema.Sheet, column: schema.Column) -> tuple[str, ...]:
    """A column that refers to another sheet offers that sheet's names."""
    cadences = [*(row.cadence for row in plant.milestones), NO_CADENCE]
    centres = [row.name for row in plant.work_centres]
    if sheet in (schema.CALENDAR, schema.HOLIDAYS):
        centres.append(ALL_CENTRES)
    references: dict[str, tuple[schema.Sheet, Iterable[str]]] = {
        "work_centre": (schema.WORK_CENTRES, centres),
        "from_centre": (schema.WORK_CENTRES, centres),
        "to_centre": (schema.WORK_CENTRES, centres),
        "order": (schema.ORDERS, (row.name for row in plant.orders)),
        "product": (schema.PRODUCTS, (row.product for row in plant.products)),
        "cadence": (schema.CADENCE, cadences),
    }
    home, names = references.get(column.field, (sheet, ()))
    return column.choices if home is sheet else tuple(dict.fromkeys(names))


def _apply(
    sheet: schema.Sheet,
    headers: list[str],
    fields: list[str],
    plant: Plant,
    before: Rows,
    after: Rows,
) -> Reading:
    plant, after = with_renames_followed(sheet, fields, plant, before, after)
    return with_tables(plant, {sheet.name: (headers, after.values())})
