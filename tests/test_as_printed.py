"""The benchmark compares like with like only if both models have the same optimum."""

import pytest

from benchmarks.as_printed import solve_as_printed
from tests.plants import centre, job, plant_of


def test_the_printed_model_gives_the_optimum_worked_out_by_hand():
    welding = centre(
        overtime_hours=20.0,
        salary=1_000.0,
        overtime_cost=10.0,
        hiring_cost=400.0,
        firing_cost=300.0,
    )
    settings = {"fixed_capacity_periods": 1, "minimum_employment_periods": 2}
    plant = plant_of(job("Tank", 310, deadline=2), periods=4, centres=[welding], settings=settings)
    reports = []

    solve_as_printed(plant, gap=0, time_limit=600, seed=0, report=reports.append)

    # One person does 240 h at most, so one is hired for periods 2 and 3: headcount 1, 2, 1, 0.
    # Payroll 4,000 + hiring 400 + firing 600 + 10 h of overtime 100.
    assert (reports[-1].objective, reports[-1].lower_bound) == pytest.approx((5_100, 5_100))
