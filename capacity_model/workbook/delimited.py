"""The cells of a CSV file, in the encodings and separators that spreadsheets save."""

import codecs
import csv
import io
import re
from collections.abc import Iterator
from itertools import islice

from capacity_model.workbook.faults import Findings, Refusal
from capacity_model.workbook.grid import Allowance, Grid, grid_of
from capacity_model.workbook.limits import MOST_CELLS
from capacity_model.workbook.names import Vocabulary, tidy
from capacity_model.workbook.schema import SHEETS

NOT_A_WORKBOOK = Refusal(
    "The file is not a workbook.", "Use an .xlsx, .xlsm, .xlsb, .xls, .ods or .csv file."
)
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
_HEADERS = Vocabulary(column for sheet in SHEETS for column in sheet.columns)


def delimited_grid(content: bytes, findings: Findings) -> Grid:
    text = _decoded(content, findings).rstrip("\x1a")
    if re.search("[\x00-\x08]", text) or text.lstrip().startswith(("<", "%PDF", "{")):
        raise NOT_A_WORKBOOK
    declared = re.match(r'"?sep=(.)"?[\r\n]', text)
    separator = declared[1] if declared else max(",;\t|", key=lambda s: _headers_found(text, s))
    fields = sum(map(text.count, (separator, "\n", "\r")))
    Allowance(4 * MOST_CELLS, "cells").spend(fields)
    return grid_of(_rows(text, separator), Allowance())


def _decoded(content: bytes, findings: Findings) -> str:
    encoding = next((name for mark, name in _MARKS.items() if content.startswith(mark)), None)
    if encoding is None and b"\0" in content[:2]:
        encoding = "utf-16-be" if content[0] == 0 else "utf-16-le"
    try:
        return content.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        if encoding:
            raise NOT_A_WORKBOOK from None
    findings.notice(
        "",
        "",
        "The file does not say its encoding, and was read as Western European (Windows-1252).",
        'If accents look wrong, save it as "CSV UTF-8".',
    )
    return content.decode("cp1252", errors="replace")


def _headers_found(text: str, separator: str) -> int:
    lines = islice(text[:100_000].splitlines(), 50)
    rows = (line.split(separator)[:1000] for line in lines)
    return max((sum(bool(_HEADERS.find(tidy(cell))) for cell in row) for row in rows), default=0)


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
