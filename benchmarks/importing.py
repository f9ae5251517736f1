"""Time and memory to import an export of operations. Both should grow as its rows do.

python -m benchmarks.importing [ROWS ...]
"""

import resource
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from datetime import date, timedelta
from multiprocessing import get_context

from benchmarks.markdown import print_row
from capacity_model.plant import Plant, WorkCentre
from capacity_model.tables.importing.export import open_export
from capacity_model.tables.importing.guessing import guess_mapping
from capacity_model.tables.importing.new_plant import empty_plant
from capacity_model.tables.importing.preview import preview_import

FIRST = date(2027, 1, 1)
CENTRES = tuple(WorkCentre(name=f"C{n}", employees=9, regular_hours=160) for n in range(20))
STEPS = 10
SIZES = (5_000, 12_500, 25_000, 50_000)
USED = "Auftrag;Vorgang;Arbeitsplatz;Sollzeit (min);Istzeit (min);Liefertermin;Status"
UNUSED = (
    "Werk;Material;Zeichnung;Revision;Disponent;Prio;Gewicht;Kosten;Lagerort;Charge;Angelegt von;"
    "Kurztext;Bemerkung"
)


def export_of(rows: int) -> bytes:
    """Of 20 full columns. No two rows are of one activity, so none is spared by adding them up."""
    lines = [f"{USED};{UNUSED}"]
    for row in range(rows):
        order, step = divmod(row, STEPS)
        due = FIRST + timedelta(days=order % 360)
        lines.append(
            f"FA-{order};{step}0;C{row % 20};{100 + row % 977},5;{0 if step else 60};"
            f"{due:%d.%m.%Y};offen;W1;M-{order};Z-{row};B;D{order % 7};{order % 5};{row % 811};"
            f"{row},25;L{row % 40};CH-{order};U{order % 9};Teil {row};ohne"
        )
    return "\n".join(lines).encode("cp1252")


def timed(plant: Plant, content: bytes) -> tuple[Plant, float]:
    started = time.process_time()
    export = open_export(content)
    reading = preview_import(plant, export, guess_mapping(export, plant)).reading
    assert reading.plant, reading.faults
    return reading.plant, time.process_time() - started


def peak_megabytes() -> float:
    per_megabyte = 1e6 if sys.platform == "darwin" else 1e3
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / per_megabyte


def measured(rows: int) -> list[str]:
    empty = replace(empty_plant(FIRST, "month"), work_centres=CENTRES)
    timed(empty, export_of(STEPS))  # which loads the libraries
    content, before = export_of(rows), peak_megabytes()
    plant, first = timed(empty, content)
    memory = peak_megabytes() - before
    assert len(plant.activities) == rows
    _, again = timed(plant, content)
    figures = f"{first:.1f}", f"{again:.1f}", f"{memory:.0f}", f"{first / rows * 1e6:.0f}"
    return [f"{rows:,}", *figures, f"{memory / rows * 1e3:.1f}"]


def main(sizes: tuple[int, ...] = SIZES) -> None:
    times = ["First import, s", "Over the same orders, s"]
    print_row(["Rows", *times, "Memory, MB", "First, µs a row", "kB a row"])
    print_row(["---"] * 6)
    # A process for each size, as its peak memory never falls.
    with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool:
        for row in pool.map(measured, sizes):
            print_row(row)


if __name__ == "__main__":
    main(tuple(map(int, sys.argv[1:])) or SIZES)
