"""How much of the format a plant uses. A planner who needs no extra column meets none."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from capacity_model.plant import Plant
from capacity_model.tables import schema
from capacity_model.tables.names import name_key
from capacity_model.tables.schema import Column, Sheet


def sheets_used(plant: Plant) -> list[Sheet]:
    return [sheet for sheet in schema.SHEETS if not sheet.extra or getattr(plant, sheet.field)]


def settings_used(plant: Plant) -> list[Column]:
    return [row for row in schema.SETTING_ROWS if _is_used(row, [plant.settings])]


def sheet_for(plant: Plant, sheet: Sheet, *, all_columns: bool = False) -> Sheet:
    """With the columns that the plant uses, each under a header that no work centre has."""
    if sheet is schema.SETTINGS:
        return sheet
    rows = getattr(plant, sheet.field)
    taken = {name_key(centre.name) for centre in plant.work_centres} if sheet.across else set()
    columns = tuple(
        _apart_from(taken, column)
        for column in sheet.columns
        if all_columns or _is_used(column, rows)
    )
    return sheet if columns == sheet.columns else replace(sheet, columns=columns)


def _is_used(column: Column, rows: Iterable[Any]) -> bool:
    return not column.extra or any(getattr(row, column.field) != column.default for row in rows)


def _apart_from(centres: set[str], column: Column) -> Column:
    if column.required or name_key(column.name) not in centres:
        return column
    free = (alias for alias in column.aliases if name_key(alias) not in centres)
    return replace(column, name=next(free, f"{column.name}:"))
