"""When planning ends, as a caller sees it."""

import time
from random import Random

import pytest

from benchmarks.routed import routed_shop
from benchmarks.shops import shop
from capacity_model import SolveOptions, solve
from capacity_model.optimise.clock import spend
from capacity_model.optimise.solve import find_plan
from tests.optimise.methods import bounds_at_guides
from tests.plants import centre, job, plant_of


@pytest.mark.slow
@pytest.mark.parametrize(
    ("plant", "held_up"),
    [(shop(10), "planner"), (shop(10), "exact"), (routed_shop(3, 12), "search.annealing.annealer")],
)
def test_the_plan_is_the_same_whichever_thread_is_held_up(plant, held_up, monkeypatch):
    quiet, dice = find_plan(plant, patience=0.5), Random(0)

    def tardy(work):
        time.sleep(dice.choice([0.05, *[0] * 20]))
        spend(work)

    monkeypatch.setattr(f"capacity_model.optimise.{held_up}.spend", tardy)
    busy = find_plan(plant, patience=0.5)

    assert (quiet.status, quiet.draft) == ("stopped", False)
    assert (busy.plan, busy.lower_bound) == (quiet.plan, quiet.lower_bound)


def test_a_plan_that_stop_ended_is_a_draft():
    seen = []

    result = solve(
        routed_shop(3, 12),
        on_progress=lambda progress: seen.append(progress.objective),
        should_stop=lambda: any(seen),
    )

    assert (result.status, result.draft) == ("stopped", True)


def test_a_stated_gap_is_of_the_whole_cost_and_the_usual_one_of_the_avoidable_too():
    # Of 1,000,000 in payroll, 0.5% hides the 200 that the start pays for overtime.
    welding = centre(salary=500_000, overtime_hours=100, overtime_cost=2)
    plant = plant_of(job("Tank", 200, 1, 2), periods=2, centres=[welding])
    rushed = solve(plant.with_order("Tank", deadline=1)).plan

    assert rushed.objective == 1_000_200
    assert solve(plant, start=rushed).objective == 1_000_000
    assert solve(plant, SolveOptions(gap=0.005), start=rushed).status == "solved"


def test_a_slow_root_gives_a_guide_early_and_can_then_go_on():
    early, final = bounds_at_guides(shop(10), gap=0.05)

    assert 0.95 * final < early < final
