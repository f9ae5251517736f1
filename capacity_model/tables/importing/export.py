"""The one table in another system's file, under that system's own headers."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice
from typing import Any

from capacity_model.tables.cells.kinds import NO_VALUE, is_day, is_figure, is_word
from capacity_model.tables.cells.sheet import Cells, Grid, address
from capacity_model.tables.cells.words import yes_or_no
from capacity_model.tables.faults import Finding, Findings, Refusal, WorkbookError, quoted
from capacity_model.tables.formats.opening import Source, tabs_of
from capacity_model.tables.names import name_key, tidy
from capacity_model.tables.reading.headed_rows import header_row, rows_under, warn_of_hidden
from capacity_model.wording import listed

_MOST_SHEETS = 50
_SAMPLED, _MOSTLY = 200, 0.6
BLANKS = {*NO_VALUE, "-", "–", "00000000"}


class Sample:
    """The first of a column's different cells, with how often each comes."""

    def __init__(self, counts: Counter[Any]) -> None:
        filled = (item for item in counts.items() if item[0] not in BLANKS)
        self.counts = Counter(dict(islice(filled, _SAMPLED)))
        self.dated, self.figures = self.mostly(is_day), self.mostly(is_figure)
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
        header, columns, rows = _table(grids[name], title, findings)
    except Refusal as refusal:
        findings.refused(refusal)
    if findings.faults:
        raise WorkbookError(findings.faults)
    return Export(title, header, columns, rows, tuple(grids), findings.reading(None).notices)


def _table(
    grid: Grid, title: str, findings: Findings
) -> tuple[int, dict[str, int], dict[int, Cells]]:
    header = header_row(grid)
    headers, rows = grid.rows[header], rows_under(grid, header, title)
    if not rows:
        raise Refusal("The file has no rows under its headers.", "Export it again.")
    if _are_units(*islice(rows.values(), 2)):
        units = {i: tidy(unit).strip("()[]") for i, unit in rows.pop(min(rows)).items()}
        headers = headers | {i: f"{tidy(headers.get(i, ''))} ({u})" for i, u in units.items()}
    warn_of_hidden(rows, grid, title, findings)
    names = {i: tidy(headers.get(i, ""))[:200] for i in sorted(set(headers).union(*rows.values()))}
    counts = Counter(map(name_key, names.values()))
    columns = {}
    for index, name in names.items():
        place = f"column {address(1, index)[:-1]}"
        unique = name if counts[name_key(name)] == 1 else f"{name}, {place}"
        columns[unique if name else place] = index
    return header, columns, rows


def _are_units(first: Cells, second: Cells | None = None) -> bool:
    """A row under the headers that has only short words, each above a figure."""
    return second is not None and all(
        is_word(cell) and len(cell) < 12 and index in second and is_figure(second[index])
        for index, cell in first.items()
    )
