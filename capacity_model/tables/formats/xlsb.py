"""The cells of an .xlsb file: the parts of an .xlsx file, as the records of [MS-XLSB].

calamine and pyxlsb tell neither merged cells nor formats, and calamine reads errors as blanks.
"""

from collections.abc import Iterator
from functools import cached_property, partial
from struct import pack, unpack, unpack_from
from typing import Any

from capacity_model.tables.cells.sheet import Grid, Tab, clipped, error_cell, unmerge
from capacity_model.tables.formats.number_formats import BUILT_IN, meaning_of
from capacity_model.tables.formats.xlsx import Package

_ROW, _RK, _SHARED_TEXT, _RICH_TEXT = 0, 2, 7, 62
_ERROR, _BOOLEAN, _REAL, _TEXT = (3, 11), (4, 10), (5, 9), (6, 8)  # typed, and a formula's result
_CELLS = {*range(2, 12), _RICH_TEXT}
_STRING, _FORMAT, _STYLE, _CELL_STYLES, _PROPERTIES, _SHEET, _MERGED = (
    19, 44, 47, 617, 153, 156, 176,
)  # fmt: skip
_HIDDEN = 0x10


class BinaryPackage(Package):
    def tabs(self) -> list[Tab]:
        tabs = []
        for kind, data in self._records(self.workbook_part):
            if kind == _PROPERTIES:
                self.from_1904 = bool(data[0] & 1)
            elif kind == _SHEET and (link := _text(data, 8)) in self._links:
                load = partial(self._grid, self._links[link][1])
                tabs.append(Tab(_text(data, 12 + 2 * len(link)), load, hidden=bool(data[0])))
        return tabs

    @cached_property
    def strings(self) -> list[str]:
        records = self._records(self._linked("sharedStrings"))
        return [clipped(_text(data, 1)) for kind, data in records if kind == _STRING]

    @cached_property
    def formats(self) -> list[str]:
        codes, formats = dict(BUILT_IN), list[str]()
        for kind, data in self._records(self._linked("styles")):
            if kind == _FORMAT:
                codes[unpack_from("<H", data)[0]] = _text(data, 2)
            elif kind == _CELL_STYLES:
                formats.clear()  # those so far were named styles
            elif kind == _STYLE:
                formats.append(meaning_of(codes.get(unpack_from("<H", data, 2)[0], "")))
        return formats

    def _grid(self, part: str) -> Grid:
        grid, merged, row = Grid(), [], 0
        for kind, data in self._records(part):
            if kind == _ROW:
                row = unpack_from("<I", data)[0] + 1
                if data[11] & _HIDDEN:
                    grid.hidden_rows.add(row)
            elif kind in _CELLS:
                self.cells.spend(1)
                column, style = unpack_from("<II", data)
                grid.put(row, column + 1, self._value(kind, data, style & 0xFFFFFF))
            elif kind == _MERGED:
                top, bottom, left, right = (index + 1 for index in unpack_from("<4I", data))
                merged.append((top, left, bottom, right))
        unmerge(grid, merged, self.cells)
        return grid

    def _value(self, kind: int, data: bytes, style: int) -> Any:
        if kind == _SHARED_TEXT:
            return self.strings[unpack_from("<I", data, 8)[0]]
        if kind in _REAL:
            return self.number(unpack_from("<d", data, 8)[0], style)
        if kind == _RK:  # 30 bits of an integer or of a double, perhaps times 100
            (bits,) = unpack_from("<i", data, 8)
            number = bits >> 2 if bits & 2 else unpack("<d", pack("<ii", 0, bits & ~3))[0]
            return self.number(number / (100 if bits & 1 else 1), style)
        if kind in _BOOLEAN:
            return bool(data[8])
        return error_cell() if kind in _ERROR else _text(data, 8 if kind in _TEXT else 9)

    def _records(self, part: str | None) -> Iterator[tuple[int, bytes]]:
        if part is None:
            return
        self._bytes.spend(self._archive.getinfo(self._parts[part]).file_size)
        content, at = self._archive.read(self._parts[part]), 0
        while at < len(content):
            self._elements.spend(1)
            kind, at = _seven_bits_a_byte(content, at)
            size, at = _seven_bits_a_byte(content, at)
            yield kind, content[at : (at := at + size)]


def _seven_bits_a_byte(content: bytes, at: int) -> tuple[int, int]:
    number = 0
    for place in range(4):
        number |= (content[at + place] & 0x7F) << 7 * place
        if content[at + place] < 0x80:
            break
    return number, at + place + 1


def _text(data: bytes, at: int) -> str:
    (length,) = unpack_from("<I", data, at)
    return data[at + 4 : at + 4 + 2 * length].decode("utf-16-le", "replace")
