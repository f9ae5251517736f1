"""The cells of a CSV file, in the encodings and separators that spreadsheets save."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from itertools import islice
from statistics import mode

from capacity_model.tables.cells.sheet import Allowance, Grid, grid_of
from capacity_model.tables.faults import Findings, Refusal
from capacity_model.tables.limits import MOST_CELLS_IN_FILE, MOST_COLUMNS
from capacity_model.tables.names import Vocabulary, tidy
from capacity_model.tables.schema import SHEETS

NOT_A_WORKBOOK = (
    "The file is not a workbook.",
    "Use an .xlsx, .xlsm, .xlsb, .xls, .ods or .csv file.",
)
_SEPARATORS = list(",;\t|`~^")
_CONTROL = re.compile("[\x00-\x08]")
_FENCE = re.compile(r"\A```\w*|(?<=\n)```\s*\Z")  # around a table that was copied from a chat
_MOST_TITLE_LINES = 50
_HEADERS = Vocabulary(column for sheet in SHEETS for column in sheet.columns)


def delimited_grid(content: bytes, findings: Findings) -> Grid:
    from clevercsv import Sniffer  # slow to import, and most files are workbooks

    text = _decoded(content, findings).rstrip("\x1a")
    controls = len(_CONTROL.findall(text, endpos=100_000))
    if 100 * controls > min(len(text), 100_000) or text.lstrip().startswith(("<", "%PDF", "{")):
        raise Refusal(*NOT_A_WORKBOOK)
    if control := _CONTROL.search(text):
        line = text.count("\n", 0, control.start()) + 1
        raise Refusal(
            f"Line {line:,} has a control character, so the file may be damaged.",
            "Export it again, or retype that line.",
        )
    text = _FENCE.sub("", text)
    sample = "\n".join(text[:20_000].splitlines()[: 2 * _MOST_TITLE_LINES])
    dialect = Sniffer().detect(sample, delimiters=_SEPARATORS)
    if dialect is None:
        raise Refusal(
            "It is not clear what separates the file's columns.",
            "Use the same separator in every line, or save the table as .xlsx.",
        )
    separator = dialect.delimiter or "\0"  # one column
    fields = text.count(separator) + max(text.count("\n"), text.count("\r"))
    Allowance(MOST_CELLS_IN_FILE, "cells").spend(fields)
    grid = grid_of(_rows(text, separator), Allowance())
    _check_widths(grid, text, separator, findings)
    return grid


def _check_widths(grid: Grid, text: str, separator: str, findings: Findings) -> None:
    """An unquoted 40,000 is two cells, and shifts the rest of its row under the wrong headers."""
    top = list(islice(grid.rows, _MOST_TITLE_LINES))
    header_row = max(top, key=lambda row: _count_headers(grid.rows[row].values()), default=0)
    known = _count_headers(grid.rows.get(header_row, {}).values())
    widths = [len(row) for row in _rows(text, separator)]
    if top and known < 2:  # another system's: the first row of words that is as wide as most
        usual = mode(widths[row - 1] for row in reversed(top))
        wide = (row for row in top if widths[row - 1] == usual > 1)
        worded = (r for r in wide if not any(tidy(c)[:1].isdigit() for c in grid.rows[r].values()))
        header_row = next(worded, header_row if known else 0)
    if not header_row:
        return
    for number in grid.rows:
        if number > header_row and widths[number - 1] > widths[header_row - 1]:
            findings.fault(
                "",
                "",
                f"Row {number:,} has more cells than the row of headers.",
                f"Put quotation marks around a value that has {separator!r} in it.",
            )


def _decoded(content: bytes, findings: Findings) -> str:
    import chardet

    found = chardet.detect(
        content, max_bytes=len(content), encoding_era=chardet.EncodingEra.MODERN_WEB
    )
    if (encoding := found["encoding"]) is None:
        raise Refusal(*NOT_A_WORKBOOK)
    if not (content.isascii() or encoding.lower().startswith("utf")):
        problem = f"The file does not say its encoding, and was read as {encoding}."
        findings.notice("", "", problem, 'If letters look wrong, save it as "CSV UTF-8".')
    try:
        return content.decode(encoding)
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise Refusal(
            f"Line {line:,} is damaged, or is in another encoding than the rest of the file.",
            'Retype its accented letters, and save the file as "CSV UTF-8".',
        ) from None


def _count_headers(cells: Iterable[object]) -> int:
    return sum(bool(_HEADERS.find(tidy(cell))) for cell in islice(cells, MOST_COLUMNS))


def _rows(text: str, separator: str) -> Iterator[list[str]]:
    source = io.StringIO(text, newline="")
    reader = csv.reader(source, delimiter=separator, skipinitialspace=True, strict=True)
    try:
        for row in reader:
            yield [_unwrapped(cell) for cell in row]
    except csv.Error:
        raise Refusal(
            f"Line {reader.line_num:,} cannot be split into cells: a quotation mark is astray.",
            "Close or remove the quotation mark, or save the table as .xlsx.",
        ) from None


def _unwrapped(cell: str) -> str:
    """Exports write ="007" to keep Excel from dropping the zeros."""
    return cell[2:-1] if cell.startswith('="') and cell.endswith('"') else cell
