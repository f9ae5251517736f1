"""How much of the format a plant uses. A planner who needs none of version 2 meets none of it."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from capacity_model.plant import ALL_CENTRES, Plant
from capacity_model.workbook import schema
from capacity_model.workbook.names import name_key
from capacity_model.workbook.schema import Column, Sheet


def version_of(plant: Plant) -> int:
    """The oldest Format version that holds the plant. An older release refuses a newer one."""
    sheets = [sheet_for(plant, sheet) for sheet in sheets_used(plant)]
    columns = [*settings_used(plant), *(column for sheet in sheets for column in sheet.columns)]
    return max(
        2 if _has_later_values(plant) else 1,
        *(sheet.since for sheet in sheets),
        *(column.since for column in columns),
    )


def sheets_used(plant: Plant) -> list[Sheet]:
    return [sheet for sheet in schema.SHEETS if sheet.since == 1 or getattr(plant, sheet.field)]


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
    return column.since == 1 or any(getattr(row, column.field) != column.default for row in rows)


def _apart_from(centres: set[str], column: Column) -> Column:
    if column.since == 1 or name_key(column.name) not in centres:
        return column
    free = (alias for alias in column.aliases if name_key(alias) not in centres)
    return replace(column, name=next(free, f"{column.name}:"))


def _has_later_values(plant: Plant) -> bool:
    """In the columns of version 1: a part-timer, a deadline that has passed, a row for All."""
    staffed: list[Any] = [*plant.work_centres, *plant.calendar]
    headcounts = (
        n for row in staffed for n in (row.employees, row.min_employees, row.max_employees)
    )
    deadlines = [*(o.deadline for o in plant.orders), *(p.deadline for p in plant.order_parts)]
    centres = {centre.name for centre in plant.work_centres}
    return (
        any(count % 1 for count in headcounts if count)
        or any(deadline is not None and deadline < 1 for deadline in deadlines)
        or ALL_CENTRES in {row.work_centre for row in plant.calendar} - centres
    )
