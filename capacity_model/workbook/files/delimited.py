"""The cells of a CSV file, in the encodings and separators that spreadsheets save."""

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from functools import partial
from itertools import islice
from statistics import mode

from capacity_model.workbook.cells.sheet import Allowance, Grid, grid_of
from capacity_model.workbook.faults import Findings, Refusal
from capacity_model.workbook.limits import MOST_CELLS, MOST_COLUMNS
from capacity_model.workbook.names import Vocabulary, tidy
from capacity_model.workbook.schema import SHEETS

NOT_A_WORKBOOK = (
    "The file is not a workbook.",
    "Use an .xlsx, .xlsm, .xlsb, .xls, .ods or .csv file.",
)
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
# Bytes that Windows-1252 lacks, or more accents in a row than its languages have.
_NOT_WESTERN = re.compile(rb"[\x81\x8d\x8f\x90\x9d]|[\x80-\x9f\xa1-\xff]{4}")
_CONTROL = re.compile("[\x00-\x08]")
_FENCE = re.compile(r"\A```\w*|(?<=\n)```\s*\Z")  # around a table that was copied from a chat
_MOST_TITLE_LINES = 50
_HEADERS = Vocabulary(column for sheet in SHEETS for column in sheet.columns)


def delimited_grid(content: bytes, findings: Findings) -> Grid:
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
    declared = re.match(r'"?sep=(.)"?[\r\n]', text)
    separator = declared[1] if declared else max(",;\t|`~^", key=partial(_fit, text))
    fields = sum(map(text.count, (separator, "\n", "\r")))
    Allowance(4 * MOST_CELLS, "cells").spend(fields)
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
    encoding = next((name for mark, name in _MARKS.items() if content.startswith(mark)), None)
    if encoding is None and b"\0" in content[:2]:
        encoding = "utf-16-be" if content[0] == 0 else "utf-16-le"
    try:
        return content.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if b"\0" in content and not encoding:
            raise Refusal(*NOT_A_WORKBOOK) from None
        if encoding or _mostly_utf8(content):
            line = content.count(b"\n", 0, error.start) + 1
            raise Refusal(
                f"Line {line:,} is damaged, or is in another encoding than the rest of the file.",
                'Retype its accented letters, and save the file as "CSV UTF-8".',
            ) from None
    if foreign := _NOT_WESTERN.search(content):
        line = content.count(b"\n", 0, foreign.start()) + 1
        raise Refusal(
            f"The file does not say its encoding, and line {line:,} is not Western European.",
            'Save it as "CSV UTF-8", or as .xlsx.',
        )
    findings.notice(
        "",
        "",
        "The file does not say its encoding, and was read as Western European (Windows-1252).",
        'If accents look wrong, save it as "CSV UTF-8".',
    )
    return content.decode("cp1252")


def _mostly_utf8(content: bytes) -> bool:
    text = content.decode(errors="replace")
    faulty = text.count("\ufffd")
    accented = len(text) - len(text.encode("ascii", errors="ignore")) - faulty
    return accented >= faulty


def _fit(text: str, separator: str) -> tuple[int, int, int, int]:
    """By our headers and, for another system's, by how many lines it splits alike."""
    lines = [*islice(text[:100_000].splitlines(), _MOST_TITLE_LINES)]
    widths = [re.sub('"[^"]*"', "", line).count(separator) for line in lines]
    alike, usual = max(
        ((n, width) for width, n in Counter(widths).items() if width), default=(0, 0)
    )
    found = [_count_headers(line.split(separator)) for line in lines]
    # One alone may be a title, such as "Date, 4 January".
    sure = (n for n, width in zip(found, widths, strict=True) if n > 1 or width >= usual > 1)
    return max(sure, default=0), alike, max(found, default=0), usual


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
