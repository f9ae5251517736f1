"""Opens a file as the kind that its bytes say it is, whatever its name."""

import io
import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import IO
from zipfile import ZIP_DEFLATED, ZIP_STORED, ZipFile

from capacity_model.tables.cells.sheet import Grid, Tab
from capacity_model.tables.faults import Findings, Refusal, quoted
from capacity_model.tables.formats.delimited import NOT_A_WORKBOOK, delimited_grid
from capacity_model.tables.formats.ods import ods_tabs
from capacity_model.tables.formats.projects import refuse_project_file
from capacity_model.tables.formats.xls import xls_tabs
from capacity_model.tables.formats.xlsb import BinaryPackage
from capacity_model.tables.formats.xlsx import Package
from capacity_model.tables.limits import (
    MEGABYTE,
    MOST_FILE_BYTES,
    MOST_UNPACKED_BYTES,
)

Source = str | os.PathLike[str] | bytes | IO[bytes]

_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"  # .xls, and any workbook that Excel has encrypted
_MOST_PARTS = 10_000
_PASSWORD = (
    "The workbook is protected by a password.",
    "Save a copy without the password, and use that.",
)


def tabs_of(source: Source, file_name: str | None, findings: Findings) -> list[Tab]:
    content = _content(source)
    refuse_project_file(content, content.startswith(_COMPOUND_FILE))
    if content.startswith((b"PK", _COMPOUND_FILE)):
        with _damage_refused():
            tabs = _zipped_tabs(content) if content.startswith(b"PK") else _compound_tabs(content)
        return [replace(tab, load=partial(_guarded, tab)) for tab in tabs]
    grid = delimited_grid(content, findings)
    path = source if isinstance(source, str | os.PathLike) else getattr(source, "name", "")
    return [Tab(Path(file_name or str(path)).stem, lambda: grid)]


def _content(source: Source) -> bytes:
    try:
        if isinstance(source, str | os.PathLike):
            with Path(source).open("rb") as file:
                content = file.read(MOST_FILE_BYTES + 1)
        elif isinstance(source, bytes | bytearray | memoryview):
            content = bytes(source)
        else:
            if source.seekable():
                source.seek(0)
            content = source.read(MOST_FILE_BYTES + 1)
    except OSError as error:
        name = Path(error.filename).name if error.filename else "The file"
        raise Refusal(
            f"{quoted(name)} cannot be opened: {error.strerror or error}.",
            "Check its name and folder, and close it in other programs.",
        ) from None
    if not content:
        raise Refusal("The file is empty.", "Save the workbook again.")
    _check_size("is", len(content), MOST_FILE_BYTES)
    return content


def _compound_tabs(content: bytes) -> list[Tab]:
    if "EncryptedPackage".encode("utf-16-le") in content:
        raise Refusal(*_PASSWORD)
    try:
        return xls_tabs(content)
    except Exception as error:
        if "encrypted" in str(error):  # xlrd has one class for all its errors
            raise Refusal(*_PASSWORD) from None
        raise


def _zipped_tabs(content: bytes) -> list[Tab]:
    if content.count(b"PK\x01\x02") > _MOST_PARTS:
        raise Refusal(*NOT_A_WORKBOOK)
    archive = ZipFile(io.BytesIO(content))
    parts = archive.infolist()
    # zipfile never unpacks more than a part declares, and these two methods go piece by piece.
    unpacked = sum(part.file_size for part in parts)
    _check_size("unpacks to", unpacked, MOST_UNPACKED_BYTES)
    if any(part.compress_type not in (ZIP_STORED, ZIP_DEFLATED) for part in parts):
        raise Refusal(*NOT_A_WORKBOOK)
    if any(part.flag_bits & 1 for part in parts):
        raise Refusal(*_PASSWORD)
    package = Package(archive)
    if "content.xml" in archive.namelist():
        if b"encryption-data" in archive.read("META-INF/manifest.xml"):
            raise Refusal(*_PASSWORD)
        return ods_tabs(package)
    return (BinaryPackage(archive) if package.workbook_part.endswith(".bin") else package).tabs()


def _guarded(tab: Tab) -> Grid:
    with _damage_refused():
        return tab.load()


@contextmanager
def _damage_refused() -> Iterator[None]:
    try:
        yield
    except Refusal:
        raise
    except Exception as error:  # damage surfaces from zipfile, zlib, expat and xlrd in many forms
        raise Refusal(
            "The file is damaged, or is not a workbook.",
            "Open it in a spreadsheet program and save it as .xlsx.",
        ) from error


def _check_size(verb: str, size: int, most: int) -> None:
    if size > most:
        raise Refusal(
            f"The file {verb} more than {most // MEGABYTE} MB, which is the limit.",
            "Copy only the planning tables into a new workbook.",
        )
