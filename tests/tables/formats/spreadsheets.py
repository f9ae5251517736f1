"""One small sheet in each kind of workbook, built without the product."""

import io
from dataclasses import dataclass
from struct import pack
from zipfile import ZipFile

import openpyxl
import xlwt
from openpyxl.utils.datetime import CALENDAR_MAC_1904

ERROR = "#DIV/0!"


@dataclass(frozen=True)
class Shown:
    """A number with an Excel format, and the same as OpenDocument's attributes."""

    number: float
    code: str
    ods: str


def cells(rows):
    return ((r, c, v) for r, row in enumerate(rows) for c, v in enumerate(row) if v is not None)


def zipped(parts):
    with ZipFile(file := io.BytesIO(), "w") as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return file.getvalue()


# With `merged`, A2:A3 is one cell and row 3 is hidden.
def xlsx(name, rows, *, from_1904=False, merged=False):
    book = openpyxl.Workbook()
    book.active.title = name
    if from_1904:
        book.epoch = CALENDAR_MAC_1904
    for r, c, value in cells(rows):
        cell = book.active.cell(r + 1, c + 1, getattr(value, "number", value))
        cell.number_format = getattr(value, "code", "General")
    if merged:
        book.active.merge_cells("A2:A3")
        book.active.row_dimensions[3].hidden = True
    book.save(file := io.BytesIO())
    return file.getvalue()


def xls(name, rows, *, from_1904=False, merged=False):
    book = xlwt.Workbook()
    book.dates_1904, page = from_1904, book.add_sheet(name)
    for r, c, value in cells(rows):
        if value == ERROR:
            page.row(r).set_cell_error(c, ERROR)
        else:
            style = xlwt.easyxf(num_format_str=getattr(value, "code", "General"))
            page.write(r, c, getattr(value, "number", value), style)
    if merged:
        page.merge(1, 2, 0, 0)
        page.row(2).hidden = True
    book.save(file := io.BytesIO())
    return file.getvalue()


def xlsb(name, rows, *, from_1904=False, merged=False):
    def record(kind, data=b""):
        head = [kind] if kind < 128 else [kind & 127 | 128, kind >> 7]
        return bytes([*head, len(data)]) + data

    def text(words):
        return pack("<I", len(words)) + words.encode("utf-16-le")

    def links(**targets):
        each = (f'<Relationship Id="{k}" Type="/{k}" Target="{v}"/>' for k, v in targets.items())
        return f"<Relationships>{''.join(each)}</Relationships>"

    codes = ["General", *(v.code for _, _, v in cells(rows) if isinstance(v, Shown))]
    styles = [record(44, pack("<H", 164 + n) + text(code)) for n, code in enumerate(codes)]
    styles += [record(617), *(record(47, pack("<HH12x", 0, 164 + n)) for n in range(len(codes)))]
    page = []
    for r, row in enumerate(rows):
        page.append(record(0, pack("<I7xB5x", r, 0x10 * (merged and r == 2))))
        for _, c, value in cells([row]):
            place = pack("<II", c, codes.index(getattr(value, "code", "General")))
            if value == ERROR:
                page.append(record(11, place + b"\x07"))
            elif isinstance(value, str):
                page.append(record(6, place + text(value)))
            elif isinstance(value, int):
                page.append(record(2, place + pack("<i", value << 2 | 2)))
            else:
                page.append(record(5, place + pack("<d", getattr(value, "number", value))))
    book = record(153, pack("<I8x", from_1904)) + record(156, bytes(8) + text("s") + text(name))
    return zipped(
        {
            "_rels/.rels": links(officeDocument="xl/workbook.bin"),
            "xl/_rels/workbook.bin.rels": links(s="sheet.bin", styles="styles.bin"),
            "xl/workbook.bin": book,
            "xl/styles.bin": b"".join(styles),
            "xl/sheet.bin": b"".join(page) + merged * record(176, pack("<4I", 1, 2, 0, 0)),
        }
    )


def ods(name, rows, *, from_1904=False, merged=False):
    def cell(value, spans):
        kind, text = 'office:value-type="string"', value
        if value is None:
            return "<table:covered-table-cell/>"
        if value == ERROR:
            kind += ' table:formula="of:=1/0"'
        elif not isinstance(value, str):
            kind = getattr(value, "ods", f'office:value-type="float" office:value="{value}"')
            text = "as it is shown"
        comment = "<office:annotation><text:p>Ask Jo</text:p></office:annotation>"
        kind += spans * ' table:number-rows-spanned="2"'
        return f"<table:table-cell {kind}>{comment}<text:p>{text}</text:p></table:table-cell>"

    body = from_1904 * '<table:null-date table:date-value="1904-01-01"/>'
    body += f'<table:table table:name="{name}">'
    for r, row in enumerate(rows):
        hidden = (merged and r == 2) * ' table:visibility="collapse"'
        line = "".join(cell(v, merged and (r, c) == (1, 0)) for c, v in enumerate(row))
        body += f"<table:table-row{hidden}>{line}</table:table-row>"
    content = f"<office:spreadsheet>{body}</table:table></office:spreadsheet>"
    return zipped({"META-INF/manifest.xml": "<manifest/>", "content.xml": content})


def csv(name, rows):
    return "\n".join(",".join(str(value or "") for value in row) for row in rows).encode()


WORKBOOKS = [xlsx, xls, xlsb, ods]
