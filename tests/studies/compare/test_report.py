from dataclasses import replace
from io import BytesIO

import pytest
from openpyxl import load_workbook

from capacity_model.studies.compare.findings import Alternative
from capacity_model.studies.compare.report import write_comparison
from tests.planned import AWKWARD_NAMES, rush_and_relaxed, workshop


def written(alternatives):
    write_comparison(file := BytesIO(), alternatives)
    return load_workbook(file)


def test_the_verdict_the_figures_and_the_differences_are_all_there():
    book = written(rush_and_relaxed())
    summary = list(book["Summary"].values)

    assert summary[1][0] == "Relaxed costs 200 less than Rush."
    assert [row[1:] for row in summary if row[0] == "Total cost"] == [(2200, 2000), (0, -200)]
    assert list(book["Input differences"].values)[1:] == [
        ("Relaxed", "Orders", "Tank: deadline 1 → 2")
    ]
    assert list(book["Workload"].values) == [
        ("Work centre", "Period", "Rush", "Relaxed"),
        ("Welding", 1, 120, 60),
        ("Welding", 2, 0, 60),
    ]


def test_six_scenarios_may_have_any_names():
    book = written([Alternative(name, *workshop()) for name in AWKWARD_NAMES])

    assert list(book["Parts bought"].values) == [
        ("Order and part", *AWKWARD_NAMES),
        ("Coil, Body", *[900] * 6),
    ]
    assert not [cell for sheet in book for row in sheet for cell in row if cell.data_type == "f"]


@pytest.mark.parametrize("unplanned", [0, 1])
def test_a_scenario_with_no_plan_is_named(unplanned):
    alternatives = rush_and_relaxed()
    alternatives[unplanned] = lacking = replace(alternatives[unplanned], result=None)

    assert (
        written(alternatives)["Summary"]["A2"].value == f"{lacking.name} has not been planned yet."
    )


def test_rounding_error_is_no_difference_and_finishes_are_listed():
    rush, relaxed = rush_and_relaxed()
    plan = relaxed.plan
    noisy = replace(plan, costs=replace(plan.costs, payroll=2000.01, hiring=-1e-9))

    book = written([rush, replace(relaxed, result=replace(relaxed.result, plan=noisy))])

    rows = list(book["Summary"].values)
    assert [row[2] for row in rows if row[0] in ("Payroll", "Hiring")] == [2000.01, 0, 0, 0]
    assert list(book["Finishes"].values)[1] == ("Tank", "1 (due 1): on time", "2 (due 2): on time")
