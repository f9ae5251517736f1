"""Time to import an export of operations, which should grow as its rows do.

python -m benchmarks.importing
"""

import time
from dataclasses import replace
from datetime import date, timedelta

from benchmarks.markdown import print_row
from capacity_model.plant import Plant, WorkCentre
from capacity_model.tables.importing.export import open_export
from capacity_model.tables.importing.guessing import guess_mapping
from capacity_model.tables.importing.new_plant import empty_plant
from capacity_model.tables.importing.preview import preview_import

FIRST = date(2027, 1, 1)
CENTRES = tuple(WorkCentre(name=f"C{n}", employees=9, regular_hours=160) for n in range(20))
STEPS = 10


def export_of(rows: int) -> bytes:
    """No two rows are of one activity, so none is spared by adding them up."""
    lines = ["Auftrag;Vorgang;Arbeitsplatz;Sollzeit (min);Liefertermin;Status"]
    for row in range(rows):
        order, step = divmod(row, STEPS)
        due = FIRST + timedelta(days=order % 360)
        lines.append(f"FA-{order};{step}0;C{row % 20};{row % 977},5;{due:%d.%m.%Y};offen")
    return "\n".join(lines).encode("cp1252")


def timed(plant: Plant, content: bytes) -> tuple[Plant, float]:
    started = time.perf_counter()
    export = open_export(content)
    reading = preview_import(plant, export, guess_mapping(export, plant)).reading
    assert reading.plant, reading.faults
    return reading.plant, time.perf_counter() - started


def main() -> None:
    print_row(["Rows", "First import, s", "Over the same orders, s", "First, µs a row"])
    print_row(["---"] * 4)
    for rows in (5_000, 12_500, 25_000, 50_000):
        content = export_of(rows)
        plant, first = timed(replace(empty_plant(FIRST, "month"), work_centres=CENTRES), content)
        assert len(plant.activities) == rows
        _, again = timed(plant, content)
        print_row([f"{rows:,}", f"{first:.1f}", f"{again:.1f}", f"{first / rows * 1e6:.0f}"])


if __name__ == "__main__":
    main()
