"""The cells of an .ods file, in one bounded pass.

calamine tells neither errors, percentages, merged cells nor hidden rows, and refuses 36:00. It and
odfpy unfold a cell that is repeated a billion times before anyone can count it.
"""

import re
from datetime import datetime, timedelta
from functools import partial
from typing import Any

from capacity_model.tables.cells.sheet import (
    Allowance,
    From1904,
    Grid,
    Percent,
    Range,
    Tab,
    error_cell,
    unmerge,
)
from capacity_model.tables.formats.xlsx import UNCALCULATED, Attributes, Package

_CELLS = ("table-cell", "covered-table-cell")
_SPACES = {"p": "\n", "line-break": "\n", "s": " ", "tab": " "}
_DURATION = re.compile(r"(-?)P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")


def ods_tabs(package: Package) -> list[Tab]:
    reader = _Reader(package.cells)
    package.parse("content.xml", reader.start, reader.end, reader.text)
    return reader.tabs


class _Reader:
    def __init__(self, cells: Allowance) -> None:
        self.tabs: list[Tab] = []
        self._cells, self._grid = cells, Grid()
        self._merged: list[Range] = []
        self._rows = self._columns = range(1, 1)  # one element may stand for many
        self._cell: Attributes = {}
        self._pieces: list[str] = []
        self._style, self._hiding_styles = "", set[str]()
        self._row_hidden = self._in_comment = self._from_1904 = False

    def start(self, tag: str, attributes: Attributes) -> None:
        def count(what: str) -> int:
            return max(1, int(attributes.get(f"table:number-{what}", 1)))

        if tag in _CELLS:
            self._cell, self._pieces, left = attributes, [], self._columns.stop
            self._columns, top = range(left, left + count("columns-repeated")), self._rows.start
            height, width = count("rows-spanned"), count("columns-spanned")
            if height * width > 1:
                self._merged.append((top, left, top + height - 1, left + width - 1))
        elif tag in _SPACES:
            self.text(_SPACES[tag])
        elif tag == "table-row":
            self._rows = range(self._rows.stop, self._rows.stop + count("rows-repeated"))
            self._columns = range(1, 1)
            self._row_hidden = attributes.get("table:visibility", "visible") != "visible"
        elif tag == "table":
            self._grid, self._merged, self._rows = Grid(), [], range(1, 1)
            hidden = attributes.get("table:style-name") in self._hiding_styles
            load = partial(lambda grid: grid, self._grid)
            self.tabs.append(Tab(attributes.get("table:name", ""), load, hidden))
        elif tag == "annotation":
            self._in_comment = True
        elif tag == "style":
            self._style = attributes.get("style:name", "")
        elif tag == "table-properties" and attributes.get("table:display") == "false":
            self._hiding_styles.add(self._style)
        elif tag == "null-date":
            self._from_1904 = attributes.get("table:date-value", "").startswith("1904")

    def text(self, text: str) -> None:
        if not self._in_comment:
            self._pieces.append(text)

    def end(self, tag: str) -> None:
        if tag == "annotation":
            self._in_comment = False
        elif tag == "table":
            unmerge(self._grid, self._merged, self._cells)
        elif tag in _CELLS and (value := self._value()) != "":
            self._cells.spend(len(self._rows) * len(self._columns))
            self._grid.hidden_rows.update(self._rows if self._row_hidden else ())
            for row in self._rows:
                for column in self._columns:
                    self._grid.put(row, column, value)

    def _value(self) -> Any:
        cell, shown = self._cell, "".join(self._pieces).strip()
        # Programs other than LibreOffice mark no error, but show it.
        if cell.get("calcext:value-type") == "error" or (
            "table:formula" in cell and re.fullmatch(r"#\w[\w/]*[!?]|#N/A", shown)
        ):
            return error_cell(shown)
        match cell.get("office:value-type"):
            case "float" | "currency":
                return (From1904 if self._from_1904 else float)(cell["office:value"])
            case "percentage":
                return Percent(cell["office:value"])
            case "boolean":
                return cell["office:boolean-value"] == "true"
            case "date":
                return datetime.fromisoformat(cell["office:date-value"])
            case "time" if span := _DURATION.fullmatch(cell["office:time-value"]):
                days, hours, minutes, seconds = (float(n or 0) for n in span.groups()[1:])
                return (-1 if span[1] else 1) * timedelta(days, seconds, 0, 0, minutes, hours)
            case None if "table:formula" in cell and not self._pieces:
                return UNCALCULATED
        return cell.get("office:string-value") or shown
