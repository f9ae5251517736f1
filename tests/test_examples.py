"""The programs in examples/, on a plant that is small enough to plan by hand."""

import runpy
import signal
import sys
from pathlib import Path

import pytest

from capacity_model import write_workbook
from tests.plants import centre, job, plant_of

EXAMPLES = Path(__file__).parent.parent / "examples"
# 120 h take one salary and 20 h of overtime, 1,200; or else a second salary, 2,000.
WELDING = centre(overtime_hours=25, salary=1000, overtime_cost=10)
BUSY = plant_of(
    job("Tank", 120), periods=1, centres=[WELDING], settings={"fixed_capacity_periods": 0}
)
CASES = {
    "plan_a_workbook": (BUSY, "Total cost 1,200"),
    "try_a_what_if": (BUSY, "Without overtime: +800"),
    "watch_and_stop": (BUSY, "Ended as solved, at a cost of 1,200"),
    "repair_a_plant": (plant_of(job("Tank", 120), periods=2), "Welding is 20 h short"),
    "list_the_faults": (BUSY.with_work_centre("Welding", salary=-1), "Work centres"),
}


@pytest.mark.parametrize("example", sorted(EXAMPLES.glob("*.py")), ids=lambda path: path.stem)
def test_an_example_runs(example, tmp_path, monkeypatch, capsys):
    plant, expected = CASES[example.stem]
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "argv", [example.name, "plant.xlsx"])
    monkeypatch.setattr(signal, "signal", lambda *_: None)  # Ctrl+C stays pytest's
    write_workbook("plant.xlsx", plant)

    runpy.run_path(str(example))

    assert expected in capsys.readouterr().out
