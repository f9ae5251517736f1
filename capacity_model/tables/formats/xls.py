"""The cells of an .xls file, by xlrd, which tells error cells, formats and hidden rows."""

import io
from functools import partial

import xlrd

from capacity_model.tables.cells.sheet import Allowance, Grid, Tab, error_cell, unmerge
from capacity_model.tables.formats.number_formats import BUILT_IN, as_shown, meaning_of


def xls_tabs(content: bytes) -> list[Tab]:
    book = xlrd.open_workbook(
        file_contents=content, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
    )
    codes = BUILT_IN | {key: f.format_str for key, f in book.format_map.items() if f.format_str}
    meanings = {xf.xf_index: meaning_of(codes.get(xf.format_key, "")) for xf in book.xf_list}
    load = partial(_grid, meanings, Allowance())
    return [Tab(page.name, partial(load, page), bool(page.visibility)) for page in book.sheets()]


def _grid(meanings: dict[int, str], cells: Allowance, page: xlrd.sheet.Sheet) -> Grid:
    grid = Grid(hidden_rows={row + 1 for row, about in page.rowinfo_map.items() if about.hidden})
    for number, row in enumerate(page.get_rows(), 1):
        for column, cell in enumerate(row, 1):
            value = cell.value
            if cell.ctype == xlrd.XL_CELL_ERROR:
                value = error_cell(xlrd.error_text_from_code.get(value, ""))
            elif cell.ctype == xlrd.XL_CELL_BOOLEAN:
                value = bool(value)
            elif not isinstance(value, str):
                value = as_shown(value, meanings.get(cell.xf_index, ""), page.book.datemode == 1)
            grid.put(number, column, value)
        cells.spend(len(grid.rows.get(number, ())))
    unmerge(grid, [(t + 1, le + 1, b, r) for t, b, le, r in page.merged_cells], cells)
    return grid
