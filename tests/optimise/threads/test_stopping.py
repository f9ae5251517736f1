"""When planning ends, as a caller sees it."""

import time

import pytest

from benchmarks.routed import routed_shop
from benchmarks.shops import shop
from capacity_model import SolveOptions, solve
from capacity_model.optimise.solve import find_plan
from capacity_model.optimise.threads.prover import Prover
from tests.plants import centre, job, plant_of


@pytest.mark.slow
@pytest.mark.parametrize("plant", [shop(43), routed_shop(3, 12)], ids=["cadence", "routed"])
def test_a_run_that_stops_paying_gives_the_same_plan_when_one_thread_is_held_up(plant, monkeypatch):
    quiet = find_plan(plant, patience=0.3)
    listen = Prover.listen

    def held_up(*arguments, **named):
        time.sleep(0.01)
        listen(*arguments, **named)

    monkeypatch.setattr(Prover, "listen", held_up)
    busy = find_plan(plant, patience=0.3)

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
