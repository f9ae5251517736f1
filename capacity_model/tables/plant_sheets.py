"""A plant as the tables of its workbook, and back through the same checks as an upload."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from capacity_model.plant import WINDOW, Order, OrderPart, Plant, as_typed
from capacity_model.tables import schema
from capacity_model.tables.cells.sheet import Allowance, Grid, grid_of
from capacity_model.tables.cells.values import joined_names
from capacity_model.tables.faults import Findings, Reading, Refusal
from capacity_model.tables.limits import MOST_PERIODS
from capacity_model.tables.reading.assemble import assemble
from capacity_model.tables.versions import settings_used, sheet_for

PlainTable = tuple[list[str], list[list[Any]]]
EditedTable = tuple[Sequence[Any], Iterable[Sequence[Any]]]


def table_of(plant: Plant, sheet_name: str, *, all_columns: bool = False) -> PlainTable:
    """A sheet's headers and rows. A blank is None, and yes and no are words.

    Extra columns are left out, unless the plant uses them.
    """
    sheet = sheet_for(plant, schema.sheet_named(sheet_name), all_columns=all_columns)
    headers = [column.name for column in sheet.columns]
    if sheet is schema.SETTINGS:
        values = {**vars(plant.settings), "format_version": schema.FORMAT_VERSION}
        settings = schema.SETTING_ROWS if all_columns else settings_used(plant)
        return headers, [[row.name, _plain(values[row.field])] for row in settings]
    if sheet.across == "period":
        return _committed_workload(plant, headers)
    items = getattr(plant, sheet.field)
    rows = [_row(plant, item, sheet.columns) for item in items]
    if sheet.across == "work centre":
        figures = [getattr(item, sheet.column(None).field) for item in items]
        centres = _centres(plant, (name for by_centre in figures for name in by_centre))
        headers += centres
        rows = [[*row, *map(own.get, centres)] for row, own in zip(rows, figures, strict=True)]
    return headers, rows


def with_tables(plant: Plant, tables: Mapping[str, EditedTable]) -> Reading:
    """The plant with some of its tables replaced. Faults count the headers as row 1.

    A blank is None or empty text. NaN is a fault, as it is in a file.
    """
    findings = Findings()
    try:
        sheets = sheets_of(plant, tables)
        return findings.reading(assemble(sheets, findings), tables)
    except Refusal as refusal:
        return findings.refused(refusal)


def validated(plant: Plant) -> Reading:
    """The plant as its workbook would read back, which asks more of it than `solve` does."""
    return with_tables(plant, {})


def sheets_of(plant: Plant, edited: Mapping[str, EditedTable]) -> dict[str, tuple[str, Grid]]:
    cells, sheets = Allowance(), {}
    for name in dict.fromkeys([*(sheet.name for sheet in schema.SHEETS), *edited]):
        headers, rows = edited.get(schema.sheet_named(name).name) or table_of(plant, name)
        sheets[name] = name, grid_of([headers, *rows], cells, exact=True)
    return sheets


def typed_cells(plant: Plant, item: Any) -> dict[str, Any]:
    """A row's values by field, with its release and deadline as they were typed."""
    if isinstance(item, Order | OrderPart) and (item.release_date or item.deadline_date):
        return vars(item) | dict(zip(WINDOW, as_typed(plant.settings, item), strict=True))
    return vars(item)


def _row(plant: Plant, item: Any, columns: Iterable[schema.Column]) -> list[Any]:
    cells = typed_cells(plant, item)
    return [
        None if (value := cells[c.field]) is None or value == () == c.default else _plain(value)
        for c in columns
    ]


def _committed_workload(plant: Plant, headers: list[str]) -> PlainTable:
    hours: dict[tuple[str, int], float] = defaultdict(float)
    for work in plant.committed_workload:
        hours[work.work_centre, work.period] += work.hours
    periods = sorted({*plant.periods[:MOST_PERIODS], *(period for _, period in hours)})
    rows = [
        [centre, *(hours.get((centre, period)) for period in periods)]
        for centre in _centres(plant, (centre for centre, _ in hours))
    ]
    return [*headers, *map(str, periods)], rows


def _centres(plant: Plant, mentioned: Iterable[str]) -> list[str]:
    """Unknown names too, so that checking the table finds them."""
    return list(dict.fromkeys([*(centre.name for centre in plant.work_centres), *mentioned]))


def _plain(value: Any) -> Any:
    if isinstance(value, tuple):
        return joined_names(value)
    return ("yes" if value else "no") if isinstance(value, bool) else value
