"""Writes a plant as a workbook that is pleasant to edit and reads back as the same plant."""

import math
import os
import re
from collections.abc import Iterable, Sequence
from datetime import date
from numbers import Real
from typing import IO, Any

from openpyxl import Workbook
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.properties import PageSetupProperties
from openpyxl.worksheet.worksheet import Worksheet

from capacity_model.plant import Plant
from capacity_model.tables import schema
from capacity_model.tables.plant_sheets import table_of
from capacity_model.tables.schema import Column, Sheet
from capacity_model.tables.versions import sheet_for, sheets_used
from capacity_model.tables.writing.in_memory import InMemoryWorkbook

Target = str | os.PathLike[str] | IO[bytes]

HEADER_COLOUR = "1F3A5F"
_HEADER_FONT = Font(name="Calibri", size=11, bold=True, color="FFFFFF")
_HEADER_FILL = PatternFill("solid", fgColor=HEADER_COLOUR)
_OPTIONAL_FILL = PatternFill("solid", fgColor="56708F")
_INDENTED = Alignment(horizontal="left", indent=1)  # or text touches the figure to its left
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_LIKE_AN_ESCAPE = re.compile(r"_(?=x[0-9A-Fa-f]{4}_)")
_LONGEST_TEXT = 32_767
_SPARE_ROWS = 500  # drop-downs reach this far below the data
_DATE = "yyyy-mm-dd"
_BLANK_FORMATS = {"name": "@", "names": "@", "date": _DATE}
_NAME_LISTS = {
    "Work centre": schema.WORK_CENTRES,
    "Product": schema.PRODUCTS,
    "Order": schema.ORDERS,
}


def write_plant(target: Target, plant: Plant) -> None:
    book = empty_book()
    add_input_sheets(book, plant)
    book.save(target)


def empty_book() -> Workbook:
    book = InMemoryWorkbook()
    book.remove(book.worksheets[0])
    book.properties.creator = "ETO Capacity Planner"
    return book


def add_input_sheets(book: Workbook, plant: Plant) -> None:
    """The input sheets, with help on each header and drop-downs for choices and names."""
    for sheet in sheets_used(plant):
        add_input_sheet(book, sheet_for(plant, sheet), *table_of(plant, sheet.name))


def add_input_sheet(
    book: Workbook, sheet: Sheet, headers: list[str], rows: list[list[Any]]
) -> None:
    page = book.create_sheet(sheet.name)
    if sheet is schema.SETTINGS:
        _add_settings(page, headers, rows)
        return
    columns = [sheet.column(header) for header in headers]
    formats = [_format(column, (row[i] for row in rows)) for i, column in enumerate(columns)]
    titles = [int(h) if sheet.across == "period" and h.isdecimal() else h for h in headers]
    add_table(page, titles, rows, formats)
    page.freeze_panes = "B2"
    for index, column in enumerate(columns, 1):
        letter = get_column_letter(index)
        page.column_dimensions[letter].number_format = _BLANK_FORMATS.get(column.kind, "General")
        if not column.required:
            page.cell(1, index).fill = _OPTIONAL_FILL
        if column.kind in ("name", "names", "choice", "yes/no", "date"):
            page.cell(1, index).alignment = _header_alignment("left")
            dimension = page.column_dimensions[letter]
            dimension.width = max(dimension.width, 16 if column.kind == "name" else 13)
        _add_help(page, f"{letter}1", column)
        _add_drop_down(page, f"{letter}2:{letter}{len(rows) + _SPARE_ROWS}", column, sheet)


def put(cell: Any, value: Any) -> None:
    """Writes any value. Text stays text, even "=1+1"; NaN and infinity leave the cell blank."""
    if value is None or isinstance(value, bool | date):
        cell.value = value
    elif isinstance(value, Real):
        number = float(value)
        cell.value = value if math.isfinite(number) else None
        if math.isfinite(number) and float(f"{number:.16g}") != number:
            cell.value = repr(number)  # openpyxl would round it to 16 digits
            cell.data_type = "n"
    else:
        text = _LIKE_AN_ESCAPE.sub("_x005F_", _NOT_XML.sub("", str(value)))
        cell.value = text[:_LONGEST_TEXT]
        cell.data_type = "s"
        if text.startswith(("=", "+", "-", "@")):
            cell.quotePrefix = True  # and stays text after it is edited


def add_table(
    sheet: Worksheet,
    headers: Sequence[Any],
    rows: Iterable[Sequence[Any]],
    formats: Sequence[str | None] = (),
    *,
    top: int = 1,
    left: int = 1,
    freeze: bool = True,
) -> int:
    """Writes a styled table, with an Excel number format for each column; returns its last row."""
    rows = list(rows)
    for offset, header in enumerate(headers):
        values = [row[offset] if offset < len(row) else None for row in rows]
        number_format = formats[offset] if offset < len(formats) else None
        cell = sheet.cell(top, left + offset)
        put(cell, header)
        cell.font, cell.fill = _HEADER_FONT, _HEADER_FILL
        textual = any(isinstance(value, str) for value in values)
        cell.alignment = _header_alignment("left" if textual else "right")
        for number, value in enumerate(values, top + 1):
            if value is not None:
                cell = sheet.cell(number, left + offset)
                put(cell, value)
                if number_format:
                    cell.number_format = number_format
                if isinstance(value, str):
                    cell.alignment = _INDENTED
        _widen(sheet, left + offset, header, values)
    sheet.row_dimensions[top].height = 32
    sheet.page_setup.orientation, sheet.page_setup.fitToHeight = "landscape", 0
    sheet.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
    if freeze:
        sheet.freeze_panes = f"A{top + 1}"
        sheet.print_title_rows = f"{top}:{top}"
    return top + len(rows)


def _header_alignment(side: str) -> Alignment:
    return Alignment(horizontal=side, vertical="center", wrap_text=True, indent=int(side == "left"))


def _widen(sheet: Worksheet, index: int, header: Any, values: list[Any]) -> None:
    texts = (f"{v:,.2f}" if isinstance(v, float) else str(v) for v in values if v is not None)
    words = str(header).split()
    needed = max(7, len(str(header)) // 2 + 1, *map(len, words), *map(len, texts))
    letter = get_column_letter(index)
    before = sheet.column_dimensions[letter].width if letter in sheet.column_dimensions else 0
    sheet.column_dimensions[letter].width = max(before, min(needed + 4, 70))


def _format(column: Column, values: Iterable[Any]) -> str | None:
    """As few decimals as show the figures; a format never changes what is stored."""
    if column.kind not in ("share", "hours", "money"):
        return _BLANK_FORMATS.get(column.kind)
    scale = 100 if column.kind == "share" else 1
    figures = [value * scale for value in values if isinstance(value, int | float)]
    places = next((p for p in (0, 1) if all(abs(f - round(f, p)) < 1e-9 for f in figures)), 2)
    decimals = f".{'0' * places}" if places else ""
    return f"0{decimals}%" if column.kind == "share" else f"#,##0{decimals}"


def _add_settings(page: Worksheet, headers: list[str], rows: list[list[Any]]) -> None:
    by_name = {column.name: column for column in schema.SETTING_ROWS}
    columns = [by_name[name] for name, _ in rows]
    pairs = zip(rows, columns, strict=True)
    add_table(page, [*headers, "# Meaning"], [[*row, column.guidance] for row, column in pairs])
    page.column_dimensions["B"].width = 14
    page.column_dimensions["C"].width = 130
    for number, column in enumerate(columns, 2):
        page.cell(number, 2).number_format = _format(column, ()) or "General"
        page.cell(number, 2).alignment = _INDENTED
        _add_drop_down(page, f"B{number}", column, schema.SETTINGS)


def _add_help(page: Worksheet, cell: str, column: Column) -> None:
    prompt = column.guidance[:255]  # Excel calls a file with a longer one damaged
    page.add_data_validation(DataValidation(sqref=cell, prompt=prompt, showInputMessage=True))


def _add_drop_down(page: Worksheet, cells: str, column: Column, sheet: Sheet) -> None:
    home = _NAME_LISTS.get(column.name)
    if column.choices:
        source = f'"{",".join(column.choices)}"'
    elif home and home.name != sheet.name:
        source = f"OFFSET('{home.name}'!$A$2,0,0,MAX(1,COUNTA('{home.name}'!$A:$A)-1),1)"
    else:
        return
    page.add_data_validation(DataValidation(type="list", formula1=source, sqref=cells))
