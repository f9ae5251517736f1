"""Optima that were proven or published elsewhere."""

import highspy
import pytest

from capacity_model import SolveOptions, read_workbook, solve
from capacity_model.optimise.export import export_model
from tests.optimise.methods import by_decomposition
from tests.plants import DATA, centre, job, plant_of

EXACT = SolveOptions(gap=0)
SMALL_PLANTS = {
    "small-plant-1": 60_939,
    "small-plant-2": 156_419,
    "small-plant-3": 91_066,
    "small-plant-4": 85_772,
    "small-plant-5": 83_176,
    "small-plant-optional-orders": 119_201.89,
    "live-plant-1": 167_511.56,
    "live-plant-2": 63_853,
    "live-plant-3": 155_797.65,
    "live-plant-4": 125_983.80,
    "live-plant-5": 109_720.02,
}


def small_plant(name):
    return read_workbook(DATA / f"{name}.xlsx")


def to_the_cent(amount):
    return pytest.approx(amount, abs=0.01)


@pytest.mark.parametrize(("name", "optimum"), SMALL_PLANTS.items())
def test_a_small_plant(name, optimum):
    result = solve(small_plant(name), EXACT)

    assert (result.status, result.gap) == ("solved", 0)
    assert result.objective == to_the_cent(optimum)


@pytest.mark.parametrize(("name", "optimum"), SMALL_PLANTS.items())
@pytest.mark.long
def test_the_decomposition_brackets_a_small_plant(name, optimum):
    incumbent = by_decomposition(small_plant(name))

    assert incumbent.plan is not None
    assert 0 < incumbent.bound <= optimum + 0.01
    assert incumbent.objective >= optimum - 0.01


@pytest.mark.parametrize(
    ("load", "hours_each", "staff", "salary", "hiring", "firing", "optimum"),
    [
        ([10, 9, 11], 1, 0, 5, 4, 6, 199),
        ([60, 70, 50, 65, 75], 1, 50, 10_000, 4_000, 2_000, 3_420_000),
        ([80_000, 50_000, 120_000, 150_000], 1_000, 100, 2_000, 100, 500, 835_000),
    ],
    ids=["HDU online judge 1158", "bus drivers", "confectioner"],
)
def test_a_workforce_problem(load, hours_each, staff, salary, hiring, firing, optimum):
    rates = {"salary": salary, "hiring_cost": hiring, "firing_cost": firing}
    plant = plant_of(
        periods=len(load),
        centres=[centre(employees=staff, regular_hours=hours_each, **rates)],
        committed=load,
        settings={"fixed_capacity_periods": 0},
    )

    assert solve(plant, EXACT).total_cost == to_the_cent(optimum)


@pytest.mark.parametrize(("gamma", "accepted"), [(0, 41), (2, 30)])
def test_the_robust_knapsack(gamma, accepted):
    prices, hours, overruns = [10, 7, 5, 8, 11], [2, 3, 1, 4, 5], [1, 2, 1, 1, 3]
    items = [
        job(f"Item {price}", h, activity={"deviation": over / h}, include="auto", price=price)
        for price, h, over in zip(prices, hours, overruns, strict=True)
    ]
    plant = plant_of(
        *items, periods=1, centres=[centre(regular_hours=15)], settings={"gamma": gamma}
    )

    result = solve(plant, EXACT)

    assert sum(prices) - sum(order.price for order in result.plan.declined) == accepted
    assert (result.total_cost, result.gap) == (0, 0)


def read_back(plant, path):
    export_model(plant, path)
    highs = highspy.Highs()
    highs.silent()
    highs.setOptionValue("threads", 1)
    highs.setOptionValue("mip_rel_gap", 0.0)
    assert highs.readModel(str(path)) == highspy.HighsStatus.kOk
    highs.run()
    return highs


@pytest.mark.parametrize("ending", ["mps", "lp"])
@pytest.mark.parametrize("name", ["small-plant-1", "small-plant-optional-orders", "live-plant-2"])
def test_an_exported_model_has_the_known_optimum(name, ending, tmp_path):
    highs = read_back(small_plant(name), tmp_path / f"model.{ending}")

    assert highs.getObjectiveValue() == to_the_cent(SMALL_PLANTS[name])


def test_an_export_finishes_an_overdue_order_as_early_as_the_plan(tmp_path):
    # 20 h of overtime at 15, though the next period is idle.
    welding = centre(overtime_hours=25, overtime_cost=15)
    plant = plant_of(job("Pump", 120, 1, 0), periods=2, centres=[welding])

    assert read_back(plant, tmp_path / "model.mps").getObjectiveValue() == pytest.approx(300)


@pytest.mark.parametrize("file", ["modèle 1.mps", "model.lp", "MODEL.MPS", "MODEL.LP"])
def test_an_export_takes_any_names_and_names_its_rows_after_the_rules(file, tmp_path):
    # 120 h at 2, at a centre whose name would break either format.
    name = "Weld: a + b <= 1\nEND"
    welding = centre(name, overtime_hours=20, processing_cost=2)
    plant = plant_of(job("* 1e5", {name: 120}), periods=1, centres=[welding])

    highs = read_back(plant, tmp_path / file)

    assert highs.getObjectiveValue() == pytest.approx(240)
    assert any(row.startswith("overtime_limit") for row in highs.getLp().row_names_)


@pytest.mark.parametrize("ending", ["mps", "lp"])
def test_an_impossible_plant_is_exported_as_one(ending, tmp_path):
    highs = read_back(plant_of(job("Tank", 120), periods=1), tmp_path / f"model.{ending}")

    assert highs.getModelStatus() == highspy.HighsModelStatus.kInfeasible
