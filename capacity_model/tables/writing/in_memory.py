"""A workbook that is saved with no temporary files, so that a full disk stops no download."""

import os
from io import BytesIO
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile

from openpyxl import Workbook
from openpyxl.drawing.spreadsheet_drawing import SpreadsheetDrawing
from openpyxl.worksheet._writer import WorksheetWriter
from openpyxl.writer.excel import ExcelWriter

from capacity_model.whole_files import write_whole


class InMemoryWorkbook(Workbook):
    def save(self, filename: Any) -> None:
        with ZipFile(content := BytesIO(), "w", ZIP_DEFLATED) as archive:
            _Writer(self, archive).write_data()
        if isinstance(filename, str | os.PathLike):
            write_whole(filename, content.getvalue())
        else:
            filename.write(content.getvalue())


class _Writer(ExcelWriter):
    _archive: ZipFile

    def write_worksheet(self, ws: Any) -> None:
        ws._drawing = SpreadsheetDrawing()
        ws._drawing.charts, ws._drawing.images = ws._charts, ws._images
        writer: Any = WorksheetWriter(ws, BytesIO())
        writer.write()
        ws._rels = writer._rels
        self._archive.writestr(ws.path.lstrip("/"), writer.read())
        self.manifest.append(ws)
