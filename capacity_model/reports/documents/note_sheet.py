"""A scenario's note, on a sheet of its download that the workbook reader passes over."""

from openpyxl import Workbook
from openpyxl.styles import Alignment

from capacity_model.tables.faults import Findings, Refusal
from capacity_model.tables.formats.opening import Source, tabs_of
from capacity_model.tables.writing.write import put

_SHEET = "# Note"


def add_note(book: Workbook, note: str) -> None:
    if note:
        sheet = book.create_sheet(_SHEET)
        put(sheet["A1"], note)
        sheet["A1"].alignment = Alignment(wrap_text=True, vertical="top")
        sheet.column_dimensions["A"].width = 100


def read_note(source: Source) -> str:
    """Empty if there is none, or it cannot be read."""
    try:
        grids = [tab.load() for tab in tabs_of(source, None, Findings()) if tab.name == _SHEET]
    except Refusal:
        return ""
    rows = (row for grid in grids for row in grid.rows.values())
    return "\n".join(cell for row in rows for cell in row.values() if isinstance(cell, str))
