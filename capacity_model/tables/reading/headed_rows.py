"""Finds a table's headers and rows on a sheet, in the same way for our workbook and any export."""

from collections.abc import Callable, Collection
from itertools import islice, pairwise

from capacity_model.tables.cells.kinds import is_word
from capacity_model.tables.cells.sheet import Cells, Grid
from capacity_model.tables.faults import Findings, Refusal
from capacity_model.tables.limits import MOST_COLUMNS
from capacity_model.wording import listed

_MOST_TITLE_ROWS = 50

Recogniser = Callable[[Cells], set[str]]  # the columns that a row's cells name


def header_row(grid: Grid, recognised: Recogniser = lambda cells: set()) -> int:
    """The row that names the most columns, or else the first that is about as wide as the table."""
    top = dict(islice(sorted(grid.rows.items()), _MOST_TITLE_ROWS))
    if grid.exact or not top:
        return 1
    # A lone match may be the title.
    best = max(top, key=lambda number: (len(recognised(top[number])), len(top[number]) > 1))
    if not (found := recognised(top[best])):
        return _first_wide(top)
    # Headers merged over two rows repeat in the lower one, which has the detail.
    while recognised(dict(grid.rows[best].items() & grid.rows.get(best + 1, {}).items())) == found:
        best += 1
        found = recognised(grid.rows[best])
    return best


def rows_under(grid: Grid, header: int, title: str) -> dict[int, Cells]:
    """Without repeated headers, and the dashes that a database's query tool prints under them."""
    if len(set().union(*grid.rows.values())) > MOST_COLUMNS:
        problem = f"{title or 'The table'} has more than {MOST_COLUMNS:,} filled columns"
        raise Refusal(f"{problem}, which is the limit.", "Leave out what planning does not need.")
    return {
        number: cells
        for number, cells in sorted(grid.rows.items())
        if number > header and cells != grid.rows.get(header)
        if grid.exact
        or not all(isinstance(c, str) and not c.strip("-=+: ") for c in cells.values())
    }


def warn_of_hidden(rows: Collection[int], grid: Grid, title: str, findings: Findings) -> None:
    if hidden := [str(number) for number in rows if number in grid.hidden_rows]:
        problem = f"Hidden or filtered rows count like any other: {listed(hidden, most=5)}."
        findings.warn(title, "", problem, "Delete them if they should not.")


def _first_wide(top: dict[int, Cells]) -> int:
    """A title with its date is passed over."""
    usual = sorted(map(len, top.values()))[len(top) // 2]
    wide = [number for number, cells in top.items() if len(cells) >= max(2, 0.75 * usual)] or [*top]
    for number, following in pairwise(wide[:4]):
        below = top[following].values()
        if not (len(top[number]) < len(below) and all(map(is_word, below)) and len(wide) > 2):
            return number
    return wide[0]
