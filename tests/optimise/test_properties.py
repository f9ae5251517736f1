"""The decomposition against the exact MILP, on generated plants."""

from dataclasses import fields
from functools import cache
from math import inf

import pytest

from capacity_model import SolveOptions, solve
from capacity_model.optimise.solve import find_plan
from capacity_model.plan.check import breaches
from tests.optimise.generated import generated_plant, live_plant, supplied_plant
from tests.optimise.methods import (
    aggregate_and_walk_lp,
    anneal_everything,
    bound_at_random_prices,
    bound_of_tree,
    by_decomposition,
    by_milp,
    cheapest_schedules,
    price_nothing,
    treat_as_large,
)

pytestmark = pytest.mark.slow

SEEDS = range(100)


@cache
def exact(seed):
    return by_milp(generated_plant(seed))


@cache
def decomposed(make, seed):
    return by_decomposition(make(seed), seed=seed)


def a_little_above(cost):
    return cost * (1 + 1e-7) + 1e-5


@pytest.mark.parametrize("seed", SEEDS)
def test_the_optimum_lies_between_the_bound_and_every_plan(seed):
    plant, optimum = generated_plant(seed), exact(seed).objective

    incumbent = decomposed(generated_plant, seed)

    assert exact(seed).bound == pytest.approx(optimum, abs=1e-5), "the checker refused the MILP"
    assert incumbent.bound <= a_little_above(optimum)  # so it is infinite only if there is no plan
    for plan in incumbent.offered:
        assert breaches(plant, plan) == []
        assert optimum <= a_little_above(plan.objective)


@cache
def exact_live(seed):
    return by_milp(live_plant(seed))


@pytest.mark.parametrize("seed", SEEDS[:60])
def test_so_it_does_with_progress_lateness_links_and_part_timers(seed):
    plant, optimum = live_plant(seed), exact_live(seed).objective

    incumbent = decomposed(live_plant, seed)

    assert exact_live(seed).bound == pytest.approx(optimum, abs=1e-5), "the checker refused it"
    assert incumbent.bound <= a_little_above(optimum)
    assert bound_of_tree(plant, splits=15)[0] <= a_little_above(optimum)
    assert optimum <= a_little_above(incumbent.objective)
    assert incumbent.plan is None or breaches(plant, incumbent.plan) == []


def test_the_decomposition_plans_nearly_every_live_plant_well():
    optima = {s: cost for s in SEEDS[:60] if (cost := exact_live(s).objective) < inf}
    records = {seed: decomposed(live_plant, seed) for seed in optima}

    assert sum(bool(incumbent.plan and incumbent.plan.late) for incumbent in records.values()) >= 10
    assert sum(bool(incumbent.problem.links) for incumbent in records.values()) >= 10
    assert sum(records[s].objective > 1.01 * cost + 1 for s, cost in optima.items()) <= 4
    assert sum(records[s].bound < 0.9 * cost for s, cost in optima.items()) <= len(optima) / 4


@pytest.mark.parametrize("seed", SEEDS[::4])
def test_the_tree_stays_below_the_optimum_with_no_plan_to_stop_it(seed):
    incumbent = by_decomposition(generated_plant(seed), keeps_plans=False)

    assert incumbent.bound <= a_little_above(exact(seed).objective)


@pytest.mark.parametrize("seed", SEEDS[1::5])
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


def test_nor_does_it_behind_a_box_limit():
    results = [row for s in SEEDS for row in cheapest_schedules(generated_plant(s, 8), s, True)]

    assert sum(least < inf for _, _, least in results) > len(results) / 3
    assert all(priced <= least + 1e-4 for _, priced, least in results)


def test_a_deep_tree_of_choices_people_and_box_limits_stays_below_the_optimum():
    trees = {seed: bound_of_tree(generated_plant(seed), splits=40) for seed in SEEDS}

    assert sum(box_limits > 0 for _, box_limits in trees.values()) >= 10
    for seed, (bound, _) in trees.items():
        assert bound <= a_little_above(exact(seed).objective), seed


@pytest.mark.parametrize("seed", SEEDS[::3])
def test_pooled_periods_give_a_bound_and_valid_plans(seed):
    plant = generated_plant(seed)

    incumbent = by_decomposition(plant, pooled=2 + seed % 2)

    assert incumbent.bound <= a_little_above(exact(seed).objective)
    assert not any(breaches(plant, plan) for plan in incumbent.offered)


def test_the_aggregate_relaxes_the_walk_lp_only_slightly():
    rows = [row for seed in SEEDS for row in aggregate_and_walk_lp(generated_plant(seed, 8), seed)]

    assert len(rows) > 100
    assert all(relaxed <= a_little_above(cost) for relaxed, cost, _ in rows)
    assert sum(relaxed >= 0.999 * cost for relaxed, cost, _ in rows) > 0.8 * len(rows)


def test_a_dive_ends_at_possible_walks_and_whole_people():
    runs = [list(aggregate_and_walk_lp(generated_plant(seed, 8), seed)) for seed in range(150)]
    pairs = [(run[0][2], run[1][2]) for run in runs if len(run) == 2]

    assert sum(loaded.walks != dived.walks for loaded, dived in pairs) >= 10
    for _, dived in pairs:
        assert all(walk.possible for walk in dived.walks)
        assert dived.fewest == pytest.approx(dived.fewest.round(), abs=1e-5)


def test_annealing_alone_finds_plans_with_a_cadence_too(monkeypatch):
    anneal_everything(monkeypatch)
    seeds = [seed for seed in SEEDS[:25] if exact(seed).objective < inf]

    records = {seed: by_decomposition(generated_plant(seed)) for seed in seeds}

    assert sum(incumbent.plan is None for incumbent in records.values()) <= 1 < len(seeds)
    for seed, incumbent in records.items():
        assert incumbent.bound <= a_little_above(exact(seed).objective), seed
        assert not any(breaches(generated_plant(seed), plan) for plan in incumbent.offered), seed


def test_strands_too_long_to_price_still_give_a_bound(monkeypatch):
    price_nothing(monkeypatch)
    cases = [(generated_plant(s), exact(s)) for s in SEEDS[:40]]
    cases += [(live_plant(s), exact_live(s)) for s in SEEDS[:20]]

    pairs = [(bound_of_tree(plant, splits=10)[0], best.objective) for plant, best in cases]

    assert all(bound <= a_little_above(optimum) for bound, optimum in pairs)
    assert sum(0.9 * optimum < bound < inf for bound, optimum in pairs) >= 15


def test_any_earlier_prices_give_a_bound():
    for seed in SEEDS:
        bound = bound_at_random_prices(generated_plant(seed), seed)
        assert bound is None or bound <= a_little_above(exact(seed).objective), seed


@pytest.mark.parametrize("seed", SEEDS[:20])
def test_a_start_from_a_similar_plant_gives_the_same_optimum(seed, monkeypatch):
    plant, optimum = generated_plant(seed), exact(seed).objective
    start = find_plan(plant.with_settings(gamma=0, minimum_employment_periods=0))
    treat_as_large(monkeypatch)

    result = find_plan(plant, SolveOptions(gap=0), start=start)

    assert (result.objective if result.plan else inf) == pytest.approx(optimum, abs=1e-5)


def test_the_decomposition_decides_nearly_every_plant_alone():
    """A bound of 0 and no plan would pass the tests above."""
    outcomes = [(decomposed(generated_plant, s), exact(s).objective) for s in SEEDS[:40]]
    possible = [(incumbent, optimum) for incumbent, optimum in outcomes if optimum < inf]
    impossible = [incumbent for incumbent, optimum in outcomes if optimum == inf]

    assert len(possible) >= 20
    assert len(impossible) >= 5
    assert sum(incumbent.plan is None for incumbent, _ in possible) <= 2
    assert (
        sum(incumbent.bound < 0.9 * optimum for incumbent, optimum in possible) <= len(possible) / 4
    )
    assert sum(incumbent.bound < inf for incumbent in impossible) <= 2


def test_the_generated_plants_vary_every_column():
    plants = [
        plant(seed) for seed in SEEDS for plant in (generated_plant, live_plant, supplied_plant)
    ]
    rows = [plant.settings for plant in plants]
    for table in fields(plants[0])[1:]:
        rows += [row for plant in plants for row in getattr(plant, table.name)]
    values = {}
    for row in rows:
        for column, value in vars(row).items():
            values.setdefault(f"{type(row).__name__}.{column}", set()).add(repr(value))

    # Imported is no rule. Locks and the further sources of hours have plants of their own.
    elsewhere = ("imported", "locked", "usual_load", "agency_hours", "agency_cost")
    assert {c for c, seen in values.items() if len(seen) == 1 and not c.endswith(elsewhere)} == {
        *(f"{row}.{end}_date" for row in ("Order", "OrderPart") for end in ("release", "deadline")),
        "Settings.period_length",
        "Settings.currency",
        "Settings.start_day",
        "ProductPart.product",
    }
