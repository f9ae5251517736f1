"""The one table in another system's file, under that system's own headers."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property
from itertools import islice, pairwise
from typing import Any

from capacity_model.tables.cells.dates import date_readings
from capacity_model.tables.cells.sheet import Cells, Grid, address
from capacity_model.tables.cells.words import yes_or_no
from capacity_model.tables.faults import Finding, Findings, Refusal, WorkbookError, quoted
from capacity_model.tables.formats.opening import Source, tabs_of
from capacity_model.tables.limits import MOST_COLUMNS
from capacity_model.tables.names import name_key, tidy
from capacity_model.tables.reading.layout import is_figure
from capacity_model.wording import listed

_MOST_TITLE_ROWS = 50
_MOST_SHEETS = 50
_SAMPLED, _MOSTLY = 200, 0.6
NULLS = {"NULL", "null"}
BLANKS = {*NULLS, "-", "–", "00.00.0000", "00/00/0000", "0000-00-00", "00000000"}


class Sample:
    """The first of a column's different cells, with how often each comes."""

    def __init__(self, counts: Counter[Any]) -> None:
        filled = (item for item in counts.items() if item[0] not in BLANKS)
        self.counts = Counter(dict(islice(filled, _SAMPLED)))
        self.dated, self.figures = self.mostly(_is_day), self.mostly(is_figure)
        self.flags = all(yes_or_no(cell) is not None for cell in self.counts)

    def mostly(self, test: Callable[[Any], object]) -> bool:
        total = self.counts.total()
        spare = (1 - _MOSTLY) * total + 1e-9
        for value, count in self.counts.items():
            if not test(value) and (spare := spare - count) < 0:
                return False
        return total > 0


@dataclass(frozen=True, eq=False)
class Export:
    sheet: str  # empty where the file has only one
    header_row: int
    columns: dict[str, int]  # by header, each of which is unique
    rows: dict[int, Cells]  # by the file's own row numbers
    sheets: tuple[str, ...] = ()  # all that have a table
    notices: tuple[Finding, ...] = ()
    _samples: dict[str, Sample] = field(default_factory=dict, init=False, repr=False)

    def header_like(self, text: str) -> str | None:
        return text if text in self.columns else self._by_key.get(name_key(tidy(text)))

    def counts(self, header: str) -> Counter[Any]:
        """Of a column's different cells, as they first come."""
        index = self.columns[header]
        return Counter([cells[index] for cells in self.rows.values() if index in cells])

    def sample(self, header: str) -> Sample:
        if header not in self._samples:
            self._samples[header] = Sample(self.counts(header))
        return self._samples[header]

    def header_cell(self, header: str) -> str:
        return address(self.header_row, self.columns[header])

    @cached_property
    def _by_key(self) -> dict[str, str]:
        return {name_key(header): header for header in self.columns}


def open_export(source: Source, file_name: str | None = None, sheet: str | None = None) -> Export:
    """Of several sheets, the one named, or else the fullest. Raises WorkbookError."""
    findings = Findings()
    try:
        tabs = tabs_of(source, file_name, findings)
        visible = [tab for tab in tabs if not tab.hidden or tab.name == sheet] or tabs
        grids = {t.name: grid for t in visible[:_MOST_SHEETS] if len((grid := t.load()).rows) > 1}
        if not grids:
            raise Refusal("The file has no rows under its headers.", "Export it again.")
        fullest = max(grids, key=lambda name: sum(map(len, grids[name].rows.values())))
        name = sheet if sheet is not None and sheet in grids else fullest
        title = name if len(grids) > 1 else ""
        if title and name != sheet:
            findings.notice(title, "", f"Of {listed(map(quoted, grids), 5)}, this sheet was read.")
        header_row, columns, rows = _table(grids[name], title, findings)
    except Refusal as refusal:
        findings.refused(refusal)
    if findings.faults:
        raise WorkbookError(findings.faults)
    return Export(title, header_row, columns, rows, tuple(grids), findings.reading(None).notices)


def _table(
    grid: Grid, title: str, findings: Findings
) -> tuple[int, dict[str, int], dict[int, Cells]]:
    filled = set().union(*grid.rows.values())
    if len(filled) > MOST_COLUMNS:
        problem = f"The table has more than {MOST_COLUMNS:,} filled columns, which is the limit."
        raise Refusal(problem, "Export fewer columns.")
    header_row = _header_row(grid)
    headers = grid.rows[header_row]
    rows = {
        number: cells
        for number, cells in sorted(grid.rows.items())
        if number > header_row and cells != headers and not _is_a_rule(cells)
    }
    if not rows:
        raise Refusal("The file has no rows under its headers.", "Export it again.")
    if _are_units(*islice(rows.values(), 2)):
        units = {i: tidy(unit).strip("()[]") for i, unit in rows.pop(min(rows)).items()}
        headers = headers | {i: f"{tidy(headers.get(i, ''))} ({u})" for i, u in units.items()}
    if hidden := [str(number) for number in rows if number in grid.hidden_rows]:
        problem = f"Hidden or filtered rows count like any other: {listed(hidden, most=5)}."
        findings.warn(title, "", problem, "Delete them if they should not.")
    names = {i: tidy(headers.get(i, ""))[:200] for i in sorted(set(headers).union(*rows.values()))}
    counts = Counter(map(name_key, names.values()))
    columns = {}
    for index, name in names.items():
        place = f"column {address(1, index)[:-1]}"
        unique = name if counts[name_key(name)] == 1 else f"{name}, {place}"
        columns[unique if name else place] = index
    return header_row, columns, rows


def _header_row(grid: Grid) -> int:
    """The first row that is about as wide as the table, and is not a title with its date."""
    top = dict(islice(sorted(grid.rows.items()), _MOST_TITLE_ROWS))
    widths = sorted(map(len, top.values()))
    usual = widths[len(widths) // 2]
    wide = [number for number, cells in top.items() if len(cells) >= max(2, 0.75 * usual)]
    wide = wide or list(top)
    for number, following in pairwise(wide[:4]):
        cells, below = top[number], top[following]
        if len(cells) < len(below) and all(map(_is_word, below.values())) and len(wide) > 2:
            continue
        return number
    return wide[0]


def _are_units(first: Cells, second: Cells | None = None) -> bool:
    """A row under the headers that has only short words, each above a figure."""
    return second is not None and all(
        _is_word(cell) and len(cell) < 12 and index in second and is_figure(second[index])
        for index, cell in first.items()
    )


def _is_a_rule(cells: Cells) -> bool:
    """The dashes that a database's query tool prints under the headers."""
    return all(isinstance(cell, str) and not cell.strip("-=+: ") for cell in cells.values())


def _is_day(value: Any) -> bool:
    return isinstance(value, date) or (isinstance(value, str) and bool(date_readings(tidy(value))))


def _is_word(value: Any) -> bool:
    return isinstance(value, str) and not is_figure(value) and not date_readings(tidy(value))
