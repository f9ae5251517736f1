"""Time and memory to read large workbooks, and to refuse those past the limits (Linux).

python benchmarks/reading.py
"""

import io
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import repeat
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile

from capacity_model.locations import CASE_STUDY
from capacity_model.plant import Order, OrderActivity, Plant, Settings, WorkCentre
from capacity_model.tables.read import inspect_workbook, read_workbook

HERE = Path(__file__).resolve().parent
SHEET, END = "xl/worksheets/sheet5.xml", b"</sheetData>"  # the case study's Orders


def written(plant: Plant) -> bytes:
    from capacity_model.tables.writing.write import (
        write_plant,  # not on the measured process's bill
    )

    file = io.BytesIO()
    write_plant(file, plant)
    return file.getvalue()


def large_plant() -> Plant:
    centres = [WorkCentre(name=f"C{n}", employees=9, regular_hours=40) for n in range(50)]
    orders = [Order(name=f"J{n}", release=1, deadline=156) for n in range(500)]
    activities = (
        OrderActivity(order=order.name, part="Body", work_centre=centre.name, hours=10)
        for order in orders
        for centre in centres
    )
    plant = Plant(settings=Settings(periods=156), work_centres=tuple(centres))
    return replace(plant, orders=tuple(orders), activities=tuple(activities))


def padded(source: Path, part: str, before: bytes, pieces: Iterable[bytes]) -> bytes:
    """A copy of a workbook with more XML in one part."""
    file = io.BytesIO()
    with ZipFile(source) as old, ZipFile(file, "w", ZIP_DEFLATED) as new:
        for name in old.namelist():
            with new.open(name, "w") as target:
                content = old.read(name)
                at = content.index(before) if name == part else len(content)
                target.writelines([content[:at]])
                target.writelines(pieces if name == part else [])
                target.writelines([content[at:]])
    return file.getvalue()


def cases() -> Iterator[tuple[str, bytes]]:
    def orders_with(pieces: Iterable[bytes]) -> bytes:
        return padded(CASE_STUDY, SHEET, END, pieces)

    yield "the case study", CASE_STUDY.read_bytes()
    yield "ten times the case study", (HERE / "data" / "case-study-x10.xlsx").read_bytes()
    yield "25,000 activities, 50 centres, 156 periods", written(large_plant())
    row = b'<row r="#">' + b'<c r="A#" s="1"/>' * 8 + b"</row>"
    rows = (row.replace(b"#", b"%d" % number) for number in range(99, 1_048_577))
    yield "eight columns formatted to the last row", orders_with(rows)
    yield "Periods = 1e9", written(read_workbook(CASE_STUDY).with_settings(periods=10**9))
    yield "unpacks to 1 GB", orders_with(repeat(b" " * 10**6, 1000))
    yield "390 MB of spaces", orders_with(repeat(b" " * 10**6, 390))
    yield "10 million empty elements", orders_with(repeat(b"<c/>" * 1000, 10_000))
    yield "elements nested 10 million deep", orders_with(repeat(b"<a>" * 1000, 10_000))
    yield "2 million cells", orders_with(repeat(b"<row><c><v>1</v></c></row>" * 1000, 2000))
    entities = [b'<!DOCTYPE a [<!ENTITY b "bb"><!ENTITY c "&b;&b;">]>']
    yield "XML entities", padded(CASE_STUDY, SHEET, b"<worksheet", entities)
    yield "CSV of 40 MB", b"Order,Release,Deadline\n" + b"A,1,2\n" * 6_600_000
    far = (
        b'<table:table-row table:number-rows-repeated="1000000"><table:table-cell '
        b'table:number-columns-repeated="16000" office:value-type="float" office:value="1"/>'
        b"</table:table-row>"
    )
    ods = HERE.parent / "tests" / "data" / "libreoffice.ods"
    yield ".ods of 16 billion cells", padded(ods, "content.xml", b"</table:table>", [far])


def measure(path: str) -> None:
    started = time.process_time()
    reading = inspect_workbook(path)
    seconds = time.process_time() - started
    # getrusage would count the memory of the parent that this process was forked from.
    peak = int(Path("/proc/self/status").read_text().partition("VmHWM:")[2].split()[0])
    outcome = reading.faults[-1].problem if reading.faults else "read"
    print(f"{seconds:6.2f} s {peak / 1000:4.0f} MB  {outcome[:70]}")


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "workbook"
        for name, content in cases():
            path.write_bytes(content)
            print(f"{name:44}", end="", flush=True)
            subprocess.run([sys.executable, __file__, path], check=True)


if __name__ == "__main__":
    measure(sys.argv[1]) if sys.argv[1:] else main()
