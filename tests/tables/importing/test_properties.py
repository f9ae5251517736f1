"""Any cells under any mapping: a plant whose hours are accounted for, or a fault with a cure."""

from dataclasses import replace
from datetime import date, time
from random import Random

import pytest

from capacity_model.plant.demand import hours_by_centre
from capacity_model.tables.cells.sheet import Percent, error_cell
from capacity_model.tables.importing.export import Export
from capacity_model.tables.importing.fields import FIELDS
from capacity_model.tables.importing.mapping import ExportMapping, from_json, to_json
from capacity_model.tables.importing.preview import preview_import
from capacity_model.tables.importing.routing import KEEPS
from tests.tables.importing.test_preview import PLANT

ODD = [0, -1, 1e300, 2.5, 46400, 20271345, True, time(1, 30), date(1, 1, 1), date(2199, 1, 1)]
ODD += ["Total", "All", "=1+1", "W99", "0000-W01", "KW 53", "1,250", "3/4/27", "Past due", "-"]
ODD += ["P999999999", "x" * 300, "Q1 2027", Percent(0.5), error_cell()]
USUAL = {
    "Order": ["A", "b", "C", "D"],
    "Part": ["Shell", "Legs", "Frame"],
    "Work centre": ["Saw", "weld"],
    "Product": ["Tank"],
    "Status": ["Open", "Open", "Closed"],
    **dict.fromkeys(["Unit", "Setup unit"], ("h", "min")),
    **dict.fromkeys(["Outside", "Fixed time", "Finished"], ("no", "no", "yes")),
    "Outline": ["1", "1.1", "2"],
    "period": [1, 3, 6, date(2026, 12, 9), "2027-02-10", "W12", "Mar 2027"],
    "share": [0.25, 1],
}


@pytest.mark.parametrize("kind", FIELDS)
def test_any_export_gives_a_plant_or_a_fault(kind):
    random, imported = Random(kind), 0
    for _ in range(150):
        columns = [
            c for at, c in enumerate(FIELDS[kind]) if random.random() < (0.95 if at < 5 else 0.2)
        ]
        rows = {
            number: {
                index: random.choice(ODD if random.random() < 0.06 else usual)
                for index, c in enumerate(columns, 1)
                if (usual := USUAL.get(c.name) or USUAL.get(c.kind, [1, 8, 30]))
                and random.random() < 0.95
            }
            for number in range(2, random.randint(3, 6))
        }
        export = Export("", 1, {c.name: index for index, c in enumerate(columns, 1)}, rows)
        mapping = ExportMapping(kind=kind, columns={c.name: c.name for c in columns})
        plant = (
            PLANT
            if random.random() < 0.8
            else replace(PLANT, settings=replace(PLANT.settings, first_period=None))
        )

        preview = preview_import(plant, export, mapping, "all", leave_out=True)

        assert all(fault.cure for fault in preview.reading.faults)
        assert (preview.reading.plant is None) == bool(preview.reading.faults)
        if after := preview.reading.plant:
            imported += 1
            assert from_json(to_json(preview.mapping)) == preview.mapping
            keeps = any(KEEPS in line.left_out or line["blank"] for line in preview.lines)
            if kind == "operations" and "Hours" in mapping.columns and not keeps:
                changes = preview.changes
                planned = hours_by_centre(
                    after, {*changes.new, *changes.changed, *changes.unchanged}
                )
                assert sum(planned.values()) == pytest.approx(
                    sum(row.taken for row in preview.hours)
                )
    assert imported > 30
