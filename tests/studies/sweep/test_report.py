from io import BytesIO

import pytest
from openpyxl import load_workbook

from capacity_model.plan import Result
from capacity_model.studies.sweep.report import write_sweep
from tests.buffered import evidence_of, swept, tank_plant, tank_sweep


def written(plant, sweep, *appetite):
    write_sweep(file := BytesIO(), plant, sweep, *appetite)
    return load_workbook(file)


def column(sheet, header):
    (cells,) = [cells for first, *cells in sheet.iter_cols() if first.value == header]
    return [cell.value for cell in cells]


def test_the_download_holds_the_advice_and_every_figure():
    book = written(tank_plant(), tank_sweep(slack=150), "uniform", 0.3)

    assert book["Summary"]["A2"].value.startswith("Gamma 0.5 gives the cheapest plan")
    assert len(book["Summary"]._charts) == 5
    assert column(book["Costs"], "Gamma") == [0, 0.2, 0.5, 1]
    assert column(book["Costs"], "Extra cost") == [0, 100, 200, None]
    assert column(book["Costs"], "Outcome")[-1] == "no plan possible"
    # The plan of 80 h under each distribution: the closed forms.
    assert column(book["Risk"], "Any overload")[2::3] == pytest.approx(
        [0.25, 0.691, 0.661], abs=0.015
    )
    assert column(book["Capacity"], "Buffer") == [0, 0, 9, 0, 20, 0]


def test_a_name_stays_text():
    plant = tank_plant("=1+1")

    cell = written(plant, swept(plant, [0]))["Risk by activity"]["C2"]

    assert (cell.value, cell.data_type) == ("=1+1", "s")


def test_a_sweep_with_no_plan_can_be_written():
    sweep = evidence_of({1: Result(status="infeasible", seconds=1)}).sweep((0, 1))

    book = written(tank_plant(), sweep)

    assert column(book["Costs"], "Outcome") == ["not planned yet", "no plan possible"]
