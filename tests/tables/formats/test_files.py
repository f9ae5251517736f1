"""Files from other programs, files that are no workbooks, and files that are too large."""

import io
import re
from zipfile import ZIP_DEFLATED, ZipFile

import pytest

from capacity_model.tables.read import inspect_workbook, read_workbook
from tests.plants import DATA
from tests.tables.books import (
    PLANT,
    book_of,
    plant_in,
    reading_of,
    repacked,
    saved,
    the_fault,
    with_xml,
)

CONTENT = saved(book_of())
ORDERS = "sheet4.xml"
PRICE = b'<c r="G3" t="n"><v>40000</v></c>'


def test_a_path_bytes_or_a_file(tmp_path):
    path = tmp_path / "wrongly named.xls"
    path.write_bytes(CONTENT)
    with path.open("rb") as file:
        assert [read_workbook(s) for s in (path, str(path), CONTENT, file, file)] == [PLANT] * 5


def strict(name, data):
    old, new = b"schemas.openxmlformats.org/", b"purl.oclc.org/ooxml/"
    data = data.replace(old + b"spreadsheetml/2006/", new + b"spreadsheetml/")
    return name, data.replace(old + b"officeDocument/2006/", new + b"officeDocument/")


def prefixed(name, data):
    if name.startswith("xl/") and name.endswith(".xml"):
        data = re.sub(rb"<(/?)(\w+[ />])", rb"<\1x:\2", data).replace(b"xmlns=", b"xmlns:x=")
    return name, data


def backslashes(name, data):
    return name.replace("/", "\\"), data


def wrong_dimension(name, data):
    return name, re.sub(rb'<dimension ref="[^"]*"', b'<dimension ref="A1"', data)


def no_references(name, data):
    full_rows = name.endswith(("sheet1.xml", "sheet8.xml"))
    return name, re.sub(rb' r="\w+"', b"", data) if full_rows else data


@pytest.mark.parametrize("habit", [strict, prefixed, backslashes, wrong_dimension, no_references])
def test_another_program_s_habit(habit):
    changed = repacked(CONTENT, habit)
    assert plant_in(changed) == PLANT


def test_rich_text_is_read_without_its_phonetic_guide():
    rich = b"<is><r><t>40</t></r><r><t>000</t></r><rPh><t>9</t></rPh></is>"
    cell = b'<c r="G3" t="inlineStr">' + rich + b"</c>"
    assert plant_in(with_xml(CONTENT, ORDERS, PRICE, cell)) == PLANT


@pytest.mark.parametrize(
    ("cell", "price"),
    [(b'<c r="G3"><f>A9</f><v>7</v></c>', 7), (b'<c r="G3" t="str"><f>""</f><v></v></c>', None)],
)
def test_a_calculated_formula_is_its_result(cell, price):
    assert plant_in(with_xml(CONTENT, ORDERS, PRICE, cell)).orders[1].price == price


def test_a_zero_that_only_stands_in_for_a_result_is_not_trusted():
    content = with_xml(CONTENT, ORDERS, PRICE, b'<c r="G3"><f>A9</f><v>0</v></c>')
    assert "never been calculated" in the_fault(inspect_workbook(content)).problem
    calculated = with_xml(content, "workbook.xml", b'fullCalcOnLoad="1"', b"")
    assert plant_in(calculated).orders[1].price == 0


@pytest.mark.parametrize("stored", [b"NaN", b"INF"])
def test_nan_and_infinity_are_refused(stored):
    content = with_xml(CONTENT, ORDERS, b">40000<", b">" + stored + b"<")
    assert the_fault(inspect_workbook(content)).cell == "G3"


def test_formatting_down_to_the_last_row():
    row = b'<row r="%d"><c r="A%d" s="0"/><c r="B%d" s="0"/></row>'
    empty = b"".join(row % (n, n, n) for n in range(5, 1_048_577))
    assert plant_in(with_xml(CONTENT, ORDERS, b"</sheetData>", empty + b"</sheetData>")) == PLANT


# These three are books.CLEAN with Products!A2:A3 and Orders!C2:C3 merged and Orders' row 3 hidden,
# saved by LibreOffice.
@pytest.mark.parametrize("suffix", ["xlsx", "xls", "ods"])
def test_libreoffice(suffix):
    reading = inspect_workbook(DATA / f"libreoffice.{suffix}")
    notices = " ".join(map(str, reading.notices)).lower()
    assert reading.plant == PLANT
    assert "hidden" in notices


def ods_with(old, new):
    return with_xml((DATA / "libreoffice.ods").read_bytes(), "content.xml", old, new)


def test_an_error_cell_in_an_ods_file():
    price = b'office:value-type="float" office:value="40000" calcext:value-type="float"'
    error = b'office:value-type="string" office:string-value="" calcext:value-type="error"'
    fault = the_fault(inspect_workbook(ods_with(price, error)))
    assert (fault.sheet, fault.cell) == ("Orders", "G3")


def test_a_small_ods_file_that_repeats_a_cell_without_end():
    row = (
        b'<table:table-row table:number-rows-repeated="1000000"><table:table-cell '
        b'table:number-columns-repeated="16000" office:value-type="float" office:value="1"/>'
        b"</table:table-row></table:table>"
    )
    assert "2,000,000" in the_fault(inspect_workbook(ods_with(b"</table:table>", row))).problem


def zipped(name, *pieces):
    file = io.BytesIO()
    with (
        ZipFile(file, "w", ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open(name, "w") as to,
    ):
        for piece in pieces:
            to.write(piece)
    return file.getvalue()


ENTITIES = b'<!DOCTYPE a [<!ENTITY b "bb"><!ENTITY c "&b;&b;">]><worksheet'
REFUSED = {
    "empty": (lambda: b"", "empty"),
    "picture": (lambda: b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "not a workbook"),
    "web page": (lambda: b"<html><table></table></html>", "not a workbook"),
    "letter": (lambda: b"Dear planner,\nhere it is.", "not a planning workbook"),
    "other zip": (lambda: zipped("word/document.xml", b"<a/>"), "not a workbook"),
    "cut short": (lambda: CONTENT[:3000], "damaged"),
    "broken sheet": (lambda: with_xml(CONTENT, ORDERS, b"</sheetData>", b""), "damaged"),
    "broken xls": (lambda: (DATA / "libreoffice.xls").read_bytes()[:2000], "damaged"),
    "password": (lambda: b"\xd0\xcf\x11\xe0" + "EncryptedPackage".encode("utf-16-le"), "password"),
    "large": (lambda: bytes(50_000_001), "more than 50 MB"),
    "zip bomb": (lambda: zipped("a.xml", *[bytes(1_000_000)] * 401), "more than 400 MB"),
    "XML bomb": (lambda: with_xml(CONTENT, ORDERS, b"<worksheet", ENTITIES), "entities"),
    "cells": (lambda: b"Order,Release\n" + b"1,1\n" * 1_000_000, "2,000,000 cells"),
    "columns": (lambda: b"Order,Release,Deadline" + b",1" * 1000, "1,000 filled columns"),
}


@pytest.mark.parametrize(("content", "words"), REFUSED.values(), ids=REFUSED)
def test_a_file_is_refused_with_its_cause(content, words):
    assert words in the_fault(inspect_workbook(content(), base=PLANT)).problem


def test_a_missing_file_and_a_folder(tmp_path):
    assert '"plan.xlsx" cannot be opened' in str(
        the_fault(inspect_workbook(tmp_path / "plan.xlsx"))
    )
    assert "cannot be opened" in str(the_fault(inspect_workbook(tmp_path)))


def test_few_rows_that_multiply_into_too_many_activities():
    sheets = {
        "Products": [["Product", "Part", "Cutting"], *(["Tank", n, 1] for n in range(400))],
        "Orders": [
            ["Order", "Product", "Release", "Deadline"],
            *([n, "Tank", 1, 1] for n in range(300)),
        ],
        "Order parts": None,
        "Activities": None,
    }
    assert "120,000 activities" in the_fault(reading_of(sheets=sheets)).problem  # 400 * 300


def test_reading_stops_at_a_thousand_faults():
    reading = inspect_workbook(b"Order,Release,Deadline\n" + b"A,x,y\n" * 5000, base=PLANT)
    assert len(reading.faults) == 1001
    assert "stopped after 1,000" in reading.faults[-1].problem
