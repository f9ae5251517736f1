"""What calamine does not tell of an .ods file: merged cells, hidden rows and error cells."""

from collections import defaultdict
from dataclasses import dataclass, field
from typing import IO
from xml.parsers import expat

from capacity_model.workbook.cells.sheet import Allowance, Grid, Range, error_cell, unmerge


@dataclass
class Marks:
    merged: list[Range] = field(default_factory=list)
    hidden: list[range] = field(default_factory=list)
    errors: list[tuple[int, int]] = field(default_factory=list)

    def apply(self, grid: Grid, cells: Allowance) -> None:
        for row, column in self.errors:
            grid.put(row, column, error_cell())
        grid.hidden_rows = {row for rows in self.hidden for row in rows if row in grid.rows}
        unmerge(grid, self.merged, cells)


def marks_of(content: IO[bytes]) -> dict[str, Marks]:
    """By sheet name."""
    scan = _Scan()
    parser = expat.ParserCreate()
    parser.StartElementHandler = scan.start
    parser.ParseFile(content)
    return scan.sheets


class _Scan:
    def __init__(self) -> None:
        self.sheets: dict[str, Marks] = defaultdict(Marks)
        self._marks = Marks()
        self._rows = range(1, 1)  # one element may stand for many rows or columns
        self._column = 1

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        def count(what: str) -> int:
            return int(attributes.get(f"table:number-{what}", 1))

        if tag == "table:table":
            self._marks, self._rows = self.sheets[attributes.get("table:name", "")], range(1, 1)
        elif tag == "table:table-row":
            self._rows = range(self._rows.stop, self._rows.stop + count("rows-repeated"))
            self._column = 1
            if attributes.get("table:visibility", "visible") != "visible":
                self._marks.hidden.append(self._rows)
        elif tag in ("table:table-cell", "table:covered-table-cell"):
            top, left = self._rows.start, self._column
            height, width = count("rows-spanned"), count("columns-spanned")
            if height * width > 1:
                self._marks.merged.append((top, left, top + height - 1, left + width - 1))
            if attributes.get("calcext:value-type") == "error":
                self._marks.errors.append((top, left))
            self._column += count("columns-repeated")
