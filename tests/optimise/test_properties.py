"""The decomposition against the exact MILP, on generated plants."""

from dataclasses import fields
from functools import cache
from math import inf

import pytest

from capacity_model import SolveOptions, solve
from capacity_model.check import breaches
from tests.optimise.generated import generated_plant
from tests.optimise.methods import by_decomposition, by_milp, cheapest_schedules, treat_as_large

SEEDS = range(100)


@cache
def exact(seed):
    return by_milp(generated_plant(seed))


def a_little_above(cost):
    return cost * (1 + 1e-7) + 1e-5


@pytest.mark.parametrize("seed", SEEDS)
def test_the_optimum_lies_between_the_bound_and_every_plan(seed):
    plant, optimum = generated_plant(seed), exact(seed).objective

    record = by_decomposition(plant, seed=seed)

    assert exact(seed).bound == pytest.approx(optimum, abs=1e-5), "the checker refused the MILP"
    assert record.bound <= a_little_above(optimum)  # so it is infinite only if there is no plan
    for plan in record.offered:
        assert breaches(plant, plan) == []
        assert optimum <= a_little_above(plan.objective)


@pytest.mark.parametrize("seed", SEEDS[::2])
def test_the_tree_stays_below_the_optimum_with_no_plan_to_stop_it(seed):
    record = by_decomposition(generated_plant(seed), keeps_plans=False)

    assert record.bound <= a_little_above(exact(seed).objective)


@pytest.mark.parametrize("seed", SEEDS[1::3])
def test_a_search_then_the_milp_give_the_optimum_or_working_repairs(seed, monkeypatch):
    treat_as_large(monkeypatch)
    optimum = exact(seed).objective

    result = solve(generated_plant(seed), SolveOptions(gap=0))

    if optimum < inf:
        assert (result.status, result.objective) == ("solved", pytest.approx(optimum, abs=1e-5))
    else:
        assert result.status == "infeasible"
        assert all(reason.work_centre or reason.orders for reason in result.reasons)
        assert not any(breaches(repair.plant, repair.result.plan) for repair in result.repairs)


def test_the_pricer_never_overstates_the_cheapest_schedule():
    """The bound rests on this, and a whole plant's slack can hide a small error in it."""
    for seed in SEEDS:
        for width, priced, least in cheapest_schedules(generated_plant(seed, 8), seed):
            assert priced <= least + 1e-4 < inf, seed
            assert width > 1 or priced == pytest.approx(least, abs=1e-4), seed


def test_the_decomposition_decides_nearly_every_plant_alone():
    """A bound of 0 and no plan would pass the tests above."""
    outcomes = [(by_decomposition(generated_plant(s)), exact(s).objective) for s in SEEDS[:40]]
    possible = [(record, optimum) for record, optimum in outcomes if optimum < inf]
    impossible = [record for record, optimum in outcomes if optimum == inf]

    assert len(possible) >= 20
    assert len(impossible) >= 5
    assert sum(record.plan is None for record, _ in possible) <= 2
    assert sum(record.bound < 0.9 * optimum for record, optimum in possible) <= len(possible) / 4
    assert sum(record.bound < inf for record in impossible) <= 2


def test_the_generated_plants_vary_every_column():
    plants = [generated_plant(seed) for seed in SEEDS]
    rows = [plant.settings for plant in plants]
    for table in fields(plants[0])[1:]:
        rows += [row for plant in plants for row in getattr(plant, table.name)]
    values = {}
    for row in rows:
        for column, value in vars(row).items():
            values.setdefault(f"{type(row).__name__}.{column}", set()).add(repr(value))

    assert {column for column, seen in values.items() if len(seen) == 1} == {
        "Settings.first_period",
        "Settings.period_length",
        "Settings.currency",
        "ProductPart.product",
    }
