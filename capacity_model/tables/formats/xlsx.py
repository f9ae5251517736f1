"""The cells of an .xlsx or .xlsm file, from any program, in one bounded pass.

No library tells all that decides whether a cell can be trusted. openpyxl cannot open Strict Open
XML, needs a second pass to see uncalculated formulas and has no limits; calamine reads errors as
blanks. Elements are matched by local name, which makes Strict and prefixed files like the rest.
"""

import posixpath
import re
from collections.abc import Callable, Iterator
from functools import cached_property, lru_cache, partial
from typing import Any
from xml.parsers import expat
from zipfile import ZipFile

from capacity_model.tables.cells.sheet import (
    Allowance,
    Grid,
    Range,
    Tab,
    Unreadable,
    clipped,
    error_cell,
    unmerge,
)
from capacity_model.tables.faults import Refusal
from capacity_model.tables.formats.number_formats import BUILT_IN, as_shown, meaning_of
from capacity_model.tables.limits import (
    MEGABYTE,
    MOST_CELLS,
    MOST_CELLS_IN_FILE,
    MOST_CONTENT_BYTES,
)

Attributes = dict[str, str]

_TRUE = ("1", "true")
UNCALCULATED = Unreadable(
    "The formula has never been calculated.",
    "Open the workbook in Excel or LibreOffice, recalculate it and save it, or type the value.",
)
_DEEPEST = 1_000
# A run of formatted but empty rows. The row after it must say its own number.
_EMPTY_ROWS = re.compile(
    rb'(?:<row r="[^<]*+(?:(?<=/>)|(?:<c [^<]*+(?<=/>))*+</row>)(?=<row r="))++'
)
_ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")


class Package:
    """The parts of one file, and what its sheets share: strings, styles and the date system."""

    def __init__(self, archive: ZipFile) -> None:
        self._archive = archive
        self._parts = {_part_key(name): name for name in archive.namelist()}
        self._bytes = Allowance(MOST_CONTENT_BYTES, "bytes of content")
        self._elements = Allowance(4 * MOST_CELLS_IN_FILE, "XML elements")
        self._values = Allowance()
        self.cells = Allowance()
        roots = self._relations("").values()
        main = (target for kind, target in roots if kind == "officeDocument")
        self.workbook_part = next(main, "xl/workbook.xml")
        self.from_1904 = False
        self.never_calculated = False

    def tabs(self) -> list[Tab]:
        tabs = []
        for tag, attributes in self._elements_of(self.workbook_part):
            if tag == "workbookPr" and attributes.get("date1904") in _TRUE:
                self.from_1904 = True
            elif tag == "calcPr":
                self.never_calculated = attributes.get("fullCalcOnLoad") in _TRUE
            elif tag == "sheet":
                link = next(value for name, value in attributes.items() if name.endswith(":id"))
                part = self._links.get(link, ("", ""))[1]
                hidden = attributes.get("state", "visible") != "visible"
                tabs.append(Tab(attributes["name"], partial(self._grid, part), hidden))
        return tabs

    @cached_property
    def strings(self) -> list[str]:
        strings: list[str] = []
        text = _Text()

        def end(tag: str) -> None:
            text.end(tag)
            if tag == "si":
                strings.append(clipped(text.take()))

        if part := self._linked("sharedStrings"):
            self.parse(part, lambda tag, _: text.start(tag), end, text.add)
        return strings

    @cached_property
    def formats(self) -> list[str]:
        """For each cell style, what its number format makes of a number."""
        codes, formats, section = dict(BUILT_IN), [], ""
        part = self._linked("styles")
        for tag, attributes in self._elements_of(part) if part else ():
            if tag in ("numFmts", "cellStyleXfs", "cellXfs", "dxfs"):
                section = tag
            elif tag == "numFmt" and section == "numFmts":
                codes[int(attributes["numFmtId"])] = attributes.get("formatCode", "")
            elif tag == "xf" and section == "cellXfs":
                formats.append(meaning_of(codes.get(int(attributes.get("numFmtId", 0)), "")))
        return formats

    def number(self, number: float, style: int) -> Any:
        meaning = self.formats[style] if style < len(self.formats) else ""
        return as_shown(number, meaning, self.from_1904)

    @cached_property
    def _links(self) -> dict[str, tuple[str, str]]:
        return self._relations(self.workbook_part)

    def _linked(self, kind: str) -> str | None:
        parts = (part for is_a, part in self._links.values() if is_a == kind)
        return next((part for part in parts if part in self._parts), None)

    def _relations(self, part: str) -> dict[str, tuple[str, str]]:
        folder, name = posixpath.split(part)
        listing = posixpath.join(folder, "_rels", f"{name}.rels")
        return {
            link["Id"]: (
                link["Type"].rpartition("/")[2],
                _part_key(posixpath.join(folder, link["Target"].replace("\\", "/"))),
            )
            for tag, link in (self._elements_of(listing) if listing in self._parts else ())
            if tag == "Relationship"
        }

    def _grid(self, part: str) -> Grid:
        sheet = _SheetReader(self)
        self.parse(part, sheet.start, sheet.end, sheet.text.add)
        unmerge(sheet.grid, sheet.merged, self.cells)
        return sheet.grid

    def _elements_of(self, part: str) -> list[tuple[str, Attributes]]:
        elements: list[tuple[str, Attributes]] = []
        allowance = Allowance(MOST_CELLS, "styles, names and links")

        def start(tag: str, attributes: Attributes) -> None:
            allowance.spend(1)
            elements.append((tag, attributes))

        self.parse(part, start, lambda _: None, lambda _: None)
        return elements

    def parse(
        self,
        part: str,
        start: Callable[[str, Attributes], None],
        end: Callable[[str], None],
        text: Callable[[str], None],
    ) -> None:
        parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartDoctypeDeclHandler = _refuse_doctype
        parser.StartElementHandler = lambda tag, attributes: start(_local(tag), attributes)
        parser.EndElementHandler = lambda tag: end(_local(tag))
        parser.CharacterDataHandler = text
        chunks = list(self._chunks(part))[::-1]  # counting is quick, so it all comes first
        while chunks:
            parser.Parse(chunks.pop(), False)
        parser.Parse(b"", True)

    def _chunks(self, part: str) -> Iterator[bytes]:
        depth = 0
        with self._archive.open(self._parts[part]) as stream:
            while chunk := stream.read(MEGABYTE):
                chunk = _EMPTY_ROWS.sub(b"", chunk)
                self._bytes.spend(len(chunk))
                ends = chunk.count(b"</")
                self._elements.spend(starts := chunk.count(b"<") - ends)
                self._values.spend(chunk.count(b"</v>") + chunk.count(b"</is>"))
                if (depth := depth + starts - ends - chunk.count(b"/>")) > _DEEPEST:
                    raise ValueError("No spreadsheet nests its elements so deeply.")
                yield chunk


class _Text:
    """Gathers a value or a rich string, leaving out phonetic guides."""

    def __init__(self) -> None:
        self._pieces: list[str] = []
        self._wanted = self._phonetic = False

    def start(self, tag: str) -> None:
        self._phonetic |= tag == "rPh"
        self._wanted = tag in ("t", "v") and not self._phonetic

    def end(self, tag: str) -> None:
        self._phonetic &= tag != "rPh"
        self._wanted = False

    def add(self, text: str) -> None:
        if self._wanted:
            self._pieces.append(text)

    def take(self) -> str:
        text, self._pieces = "".join(self._pieces), []
        return _ESCAPE.sub(lambda match: chr(int(match[1], 16)), text) if "_x" in text else text


class _SheetReader:
    def __init__(self, package: Package) -> None:
        self.grid = Grid()
        self.merged: list[Range] = []
        self.text = _Text()
        self._package = package
        self._row = self._column = 0
        self._cell: Attributes = {}
        self._formula = self._stored = False

    def start(self, tag: str, attributes: Attributes) -> None:
        if tag == "c":
            self._cell, self._formula, self._stored = attributes, False, False
            if "r" in attributes:
                self._row, self._column = _position(attributes["r"])
            else:
                self._column += 1
        elif tag == "row":
            self._row, self._column = int(attributes.get("r", self._row + 1)), 0
            if attributes.get("hidden") in _TRUE:
                self.grid.hidden_rows.add(self._row)
        elif tag == "f":
            self._formula = True
        elif tag == "mergeCell":
            first, _, last = attributes["ref"].partition(":")
            self.merged.append((*_position(first), *_position(last or first)))
        else:
            self._stored |= tag in ("v", "is")
            self.text.start(tag)

    def end(self, tag: str) -> None:
        if tag != "c":
            self.text.end(tag)
        elif (value := self._value(self.text.take())) is not None:
            self._package.cells.spend(1)
            self.grid.put(self._row, self._column, value)

    def _value(self, text: str) -> Any:
        kind = self._cell.get("t", "n")
        if self._formula and self._lacks_result(text, kind):
            return UNCALCULATED
        if not text:
            return None
        if kind == "s":
            return self._package.strings[int(text)]
        if kind == "b":
            return text in _TRUE
        if kind == "e":
            return error_cell(text)
        try:
            number = float(text) if kind == "n" else None
        except ValueError:
            return text
        return text if number is None else self._package.number(number, int(self._cell.get("s", 0)))

    def _lacks_result(self, text: str, kind: str) -> bool:
        if not text:
            return not (self._stored and kind in ("str", "inlineStr"))
        # Some libraries store 0 for every formula, and ask Excel to calculate on opening.
        return text == "0" and self._package.never_calculated


def _position(reference: str) -> tuple[int, int]:
    letters = reference.rstrip("0123456789")
    return int(reference[len(letters) :]), _column_number(letters)


@lru_cache(maxsize=1024)
def _column_number(letters: str) -> int:
    number = 0
    for letter in letters.strip("$").upper()[:4]:
        number = number * 26 + ord(letter) - ord("A") + 1
    return number


@lru_cache(maxsize=256)
def _local(tag: str) -> str:
    return tag.rpartition(":")[2]


def _part_key(name: str) -> str:
    return posixpath.normpath(name.replace("\\", "/")).lstrip("/").lower()


def _refuse_doctype(*_: object) -> None:
    raise Refusal(
        "The file declares XML entities, which no spreadsheet program writes.",
        "Copy the tables into a new workbook and save it as .xlsx.",
    )
