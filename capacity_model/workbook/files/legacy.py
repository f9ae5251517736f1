"""The cells of an .xls, .xlsb or .ods file, read by calamine in a process of its own.

calamine allocates the whole rectangle around a sheet's cells, and ends the process if it cannot.
Two far-flung cells are enough for that, so it must not be the dashboard's process.
"""

import io
import pickle
import subprocess
import sys
from contextlib import suppress
from functools import partial
from pathlib import Path
from zipfile import ZipFile

from capacity_model.workbook.cells.sheet import Allowance, Grid, Tab, grid_of, unmerge
from capacity_model.workbook.faults import Refusal
from capacity_model.workbook.files.ods import Marks, marks_of
from capacity_model.workbook.limits import MEGABYTE

_MOST_MEMORY = 400 * MEGABYTE
_MOST_SECONDS = 30
_UNREADABLE = (
    "The file is damaged, or its cells are too many or too far apart for its format.",
    "Open it in a spreadsheet program and save it as .xlsx.",
)

PASSWORD = (
    "The workbook is protected by a password.",
    "Save a copy without the password, and use that.",
)


def legacy_tabs(content: bytes) -> list[Tab]:
    home = str(Path(__file__).resolve().parents[3])
    program = f"import sys; sys.path.append(sys.argv[1]); import {__name__} as m; m._answer()"
    try:
        child = subprocess.run(
            [sys.executable, "-P", "-c", program, home],
            input=content,
            capture_output=True,
            timeout=_MOST_SECONDS,
            check=True,
        )
    except subprocess.SubprocessError:
        raise Refusal(*_UNREADABLE) from None
    answer = pickle.loads(child.stdout)  # written by _answer, not by the file
    if isinstance(answer, Refusal):
        raise answer
    return [Tab(name, partial(_loaded, grid), hidden) for name, grid, hidden in answer]


def _loaded(grid: Grid) -> Grid:
    return grid


def _answer() -> None:
    from python_calamine import CalamineError, PasswordError

    with suppress(ImportError, ValueError, OSError):  # not every system can limit memory
        import resource

        resource.setrlimit(resource.RLIMIT_DATA, (_MOST_MEMORY, _MOST_MEMORY))
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    answer: object
    try:
        answer = _sheets(sys.stdin.buffer.read())
    except PasswordError:
        answer = Refusal(*PASSWORD)
    except CalamineError:
        answer = Refusal(*_UNREADABLE)
    except Refusal as refusal:
        answer = refusal
    pickle.dump(answer, sys.stdout.buffer)


def _sheets(content: bytes) -> list[tuple[str, Grid, bool]]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    cells, marks, sheets = Allowance(), _open_document_marks(content), []
    for about in book.sheets_metadata:
        if about.typ == SheetTypeEnum.WorkSheet:
            sheet = book.get_sheet_by_name(about.name)
            rows = sheet.to_python(skip_empty_area=False)
            grid = grid_of(([None if v == "" else v for v in row] for row in rows), cells)
            merged = sheet.merged_cell_ranges or ()
            unmerge(grid, [(t + 1, le + 1, b + 1, r + 1) for (t, le), (b, r) in merged], cells)
            if about.name in marks:
                marks[about.name].apply(grid, cells)
            sheets.append((about.name, grid, about.visible != SheetVisibleEnum.Visible))
    return sheets


def _open_document_marks(content: bytes) -> dict[str, Marks]:
    if not content.startswith(b"PK"):
        return {}
    archive = ZipFile(io.BytesIO(content))
    return marks_of(archive.open("content.xml")) if "content.xml" in archive.namelist() else {}
