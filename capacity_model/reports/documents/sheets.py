"""What every report's sheets are made of: tables, paragraphs and native charts, ready to print."""

from collections.abc import Sequence
from math import ceil
from typing import Any, Literal

import pandas as pd
from openpyxl import Workbook
from openpyxl.chart import BarChart, LineChart, Reference, Series
from openpyxl.chart.shapes import GraphicalProperties
from openpyxl.chart.text import RichText
from openpyxl.drawing.line import LineProperties
from openpyxl.drawing.text import CharacterProperties, Paragraph, ParagraphProperties
from openpyxl.styles import Alignment, Border, Font, Side
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.page import PageMargins
from openpyxl.worksheet.pagebreak import Break
from openpyxl.worksheet.properties import PageSetupProperties
from openpyxl.worksheet.worksheet import Worksheet
from pandas.api.types import is_numeric_dtype

from capacity_model.reports.results.formats import decimals, is_share
from capacity_model.tables.writing.write import HEADER_COLOUR, Target, add_table, put

WHOLE, SIGNED, GAP = "#,##0", "+#,##0;-#,##0;0", "0.00%"
CHART_ROWS = 15  # the rows that one chart covers

_TITLE = Font(name="Calibri", size=18, bold=True, color=HEADER_COLOUR)
_HEADING = Font(name="Calibri", size=13, bold=True, color=HEADER_COLOUR)
_BOLD = Font(name="Calibri", size=11, bold=True)
_RULE_ABOVE = Border(top=Side(style="thin"))
_LINE_POINTS, _CHARACTER_POINTS = 15, 5.4
_PRINTED_POINTS = 520, 750  # A4 less its margins
_SMALLEST_SCALE = 0.5
_MANY_COLUMNS = 12


def new_sheet(book: Workbook, name: str, *, portrait: bool = False) -> Worksheet:
    """A result sheet that prints one page wide."""
    sheet = book.create_sheet(name)
    sheet.sheet_properties.tabColor = HEADER_COLOUR
    sheet.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
    sheet.page_setup.orientation = "portrait" if portrait else "landscape"
    sheet.page_setup.paperSize = sheet.PAPERSIZE_A4
    sheet.page_setup.fitToHeight = 0
    return sheet


def add_frame(sheet: Worksheet, table: pd.DataFrame, top: int = 1, *, freeze: bool = True) -> int:
    """Write unrounded figures in the formats that the dashboard shows. Returns the last row."""
    table = table.map(_without_noise)
    rows = table.astype(object).where(table.notna() & (table != ""), None).to_numpy().tolist()
    formats = [_format(column) for _, column in table.items()]
    return add_table(sheet, list(table.columns), rows, formats, top=top, freeze=freeze)


def add_list_sheet(book: Workbook, name: str, table: pd.DataFrame) -> Worksheet:
    """A sheet of one table, to sort and filter."""
    sheet = new_sheet(book, name)
    add_frame(sheet, table)
    if len(table.columns) > _MANY_COLUMNS:
        for dimension in sheet.column_dimensions.values():
            dimension.width -= 2.5  # the air that a narrow table has room for
    sheet.auto_filter.ref = sheet.dimensions
    return sheet


def save_for_print(book: Workbook, target: Target) -> None:
    """Each table is turned and shrunk to take the fewest pages on which it can still be read."""
    for sheet in book:
        sheet.page_setup.paperSize = sheet.PAPERSIZE_A4
        sheet.page_margins = PageMargins(0.5, 0.5, 0.5, 0.7, footer=0.3)
        if sheet.oddFooter is not None:
            sheet.oddFooter.left.text, sheet.oddFooter.right.text = "&A", "&P of &N"
        if (
            sheet.sheet_view.showGridLines is not False and not sheet.row_breaks
        ):  # else its own pages
            _fit_to_pages(sheet)
    book.save(target)


def _fit_to_pages(sheet: Worksheet) -> None:
    columns = map(get_column_letter, range(1, sheet.max_column + 1))
    width = _CHARACTER_POINTS * sum(sheet.column_dimensions[letter].width for letter in columns)
    height, (short, long) = _LINE_POINTS * (sheet.max_row + 1), _PRINTED_POINTS
    upright = short / width >= _SMALLEST_SCALE and (width <= short or height * long / width > short)
    across, down = (short, long) if upright else (long, short)
    sheet.page_setup.orientation = "portrait" if upright else "landscape"
    sheet.page_setup.fitToHeight = ceil(height * min(_SMALLEST_SCALE, across / width) / down)


def mark_total(sheet: Worksheet, row: int, columns: int) -> None:
    for column in range(1, columns + 1):
        cell = sheet.cell(row, column)
        cell.font, cell.border = _BOLD, _RULE_ABOVE


class Page:
    """A sheet that is read from the top down, like a memo. `row` is the next free one."""

    def __init__(self, sheet: Worksheet, title: str, widths: Sequence[int]) -> None:
        self.sheet = sheet
        self.row = 1
        self._widths = widths
        sheet.sheet_view.showGridLines = False
        self._line(title, _TITLE, 2 * _LINE_POINTS, scale=1.8)

    def heading(self, text: str) -> None:
        self.row += 1
        self._line(text, _HEADING, _LINE_POINTS + 5)

    def paragraph(self, text: str, *, bold: bool = False) -> None:
        self._line(text, _BOLD if bold else None, _LINE_POINTS)

    def figure(self, name: str, *values: float | None, number_format: str = WHOLE) -> None:
        put(cell := self.sheet.cell(self.row, 1), name)
        cell.alignment = Alignment("left", indent=1)  # as in a table
        for column, value in enumerate(values, 2):
            put(cell := self.sheet.cell(self.row, column), value)
            cell.number_format = number_format
        self.row += 1

    def table(self, table: pd.DataFrame) -> range:
        """Returns the rows of the table's body. Text wraps, since the page's widths are set."""
        orientation = self.sheet.page_setup.orientation  # a table would turn the page sideways
        body = range(self.row + 1, add_frame(self.sheet, table, self.row, freeze=False) + 1)
        self.sheet.page_setup.orientation = orientation
        for row in body:
            lines = 1
            for column, width in enumerate(self._widths, 1):
                cell = self.sheet.cell(row, column)
                side, indent = cell.alignment.horizontal, cell.alignment.indent
                cell.alignment = Alignment(side, "top", wrap_text=True, indent=indent)
                if cell.data_type == "s":
                    lines = max(lines, ceil(len(str(cell.value)) / width))
            self.sheet.row_dimensions[row].height = lines * _LINE_POINTS
        self.row = body.stop
        self._set_widths()
        return body

    def new_page(self) -> None:
        self.sheet.row_breaks.append(Break(id=self.row - 1))

    def chart(self, chart: Any) -> None:
        chart.width = sum(self._widths) * 0.19  # centimetres to a character
        self.sheet.add_chart(chart, f"A{self.row + 1}")
        self.row += CHART_ROWS + 1

    def _line(self, text: str, font: Font | None, points: int, scale: float = 1) -> None:
        put(cell := self.sheet.cell(self.row, 1), text)
        cell.alignment = Alignment(vertical="top", wrap_text=True)
        if font:
            cell.font = font
        self.sheet.merge_cells(None, self.row, 1, self.row, len(self._widths))
        # Excel does not fit the height of a merged row to its text.
        lines = ceil(scale * len(text) / sum(self._widths))
        self.sheet.row_dimensions[self.row].height = lines * points + 3
        self.row += 1
        self._set_widths()

    def _set_widths(self) -> None:
        for letter, width in zip("ABCDEFGHIJKL", self._widths, strict=False):
            self.sheet.column_dimensions[letter].width = width


class ChartData:
    """The figures behind native charts, on a sheet that is hidden so that it does not print."""

    def __init__(self, book: Workbook) -> None:
        self._sheet = new_sheet(book, "Chart data")
        self._sheet.sheet_state = "hidden"
        self._top = 1

    def chart(
        self,
        title: str,
        unit: str,
        table: pd.DataFrame,
        colours: Sequence[str],
        kind: Literal["stacked", "clustered", "lines"] = "stacked",
        *,
        lines_from: int | None = None,
    ) -> Any:
        """The first column runs across, and each other is a series; from `lines_from`, a line."""
        put(cell := self._sheet.cell(self._top, 1), title)
        cell.font = _HEADING
        top = self._top + 1
        last = add_frame(self._sheet, table, top, freeze=False)
        self._top = last + 2

        bars = BarChart(grouping="stacked", overlap=100) if kind == "stacked" else BarChart()
        bars.gapWidth = 40
        lines = LineChart()
        for position, colour in enumerate(colours):
            values = Reference(self._sheet, position + 2, top, position + 2, last)
            series: Any = Series(values, title_from_data=True)
            if kind == "lines" or (lines_from is not None and position >= lines_from):
                series.graphicalProperties.line = LineProperties(solidFill=colour[1:], w=22_000)
                series.smooth, series.marker.symbol = False, "none" if last > top + 1 else "dash"
                lines.append(series)
            else:
                series.graphicalProperties.solidFill = colour[1:]
                series.invertIfNegative = False
                bars.append(series)
        for part in (bars, lines):
            part.set_categories(Reference(self._sheet, 1, top + 1, 1, last))
        chart: Any = lines if kind == "lines" else bars
        if chart is bars and lines.series:
            chart += lines
        return _styled(chart, title, str(table.columns[0]), unit)


def _styled(chart: Any, title: str, x_title: str, y_title: str) -> Any:
    chart.title, chart.x_axis.title = title, x_title
    chart.y_axis.title = "".join(filter(str.isprintable, y_title))
    for text, size in ((chart.title, 1200), (chart.x_axis.title, 900), (chart.y_axis.title, 900)):
        text.overlay = False
        text.tx.rich.p[0].pPr = ParagraphProperties(defRPr=CharacterProperties(sz=size))
    for axis in (chart.x_axis, chart.y_axis):
        axis.delete = False
        axis.txPr = RichText(p=[Paragraph(ParagraphProperties(defRPr=CharacterProperties(sz=900)))])
    chart.x_axis.tickLblPos = "low"
    chart.y_axis.number_format = WHOLE
    chart.y_axis.majorGridlines.spPr = GraphicalProperties(ln=LineProperties(solidFill="DDDDDD"))
    chart.legend.position = "b"
    chart.roundedCorners = chart.visible_cells_only = False
    chart.height = 7.5
    return chart


def _without_noise(value: Any) -> Any:
    """Rounding error below zero would print as "-0"."""
    return 0.0 if isinstance(value, float) and abs(value) < 1e-6 else value


def _format(column: pd.Series) -> str | None:
    if is_share(column):
        return "0.0%"
    if not is_numeric_dtype(column):
        return None
    return "#,##0.00" if decimals(column) else WHOLE
