from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pytest

from capacity_model.plan import SolveOptions
from capacity_model.studies.compare.findings import Alternative
from capacity_model.studies.compare.solving import settle
from tests.planned import checked_plan, rush_and_relaxed, rush_plant, solved


class CountingExecutor(ThreadPoolExecutor):
    submitted = 0

    def submit(self, *arguments):
        self.submitted += 1
        return super().submit(*arguments)


@pytest.fixture
def executor():
    with CountingExecutor(max_workers=1) as one_solve_at_a_time:
        yield one_solve_at_a_time


def test_equal_plants_are_planned_once(executor):
    twins = [Alternative("One", rush_plant()), Alternative("Two", rush_plant())]

    settled = settle(executor, twins, SolveOptions(gap=0))

    assert [(one.name, round(one.result.total_cost)) for one in settled] == [
        ("One", 2200),
        ("Two", 2200),
    ]
    assert executor.submitted == 1


def test_proven_plans_need_no_solving(executor):
    settled = settle(executor, rush_and_relaxed(), SolveOptions(), refine=True)

    assert settled == rush_and_relaxed()
    assert executor.submitted == 0


def test_a_looser_scenario_never_stays_dearer_than_a_stricter_one(executor):
    rush, relaxed = rush_and_relaxed(slacks=(100, 0))
    wasteful = checked_plan(relaxed.plant, [("Tank", "Welding", [0, 120])])  # 20 h of overtime
    heard = []

    _, after = settle(
        executor,
        [rush, replace(relaxed, result=solved(wasteful, slack=1000))],
        SolveOptions(),
        on_change=heard.append,
    )

    assert after.result.total_cost == pytest.approx(2000)
    assert after in heard


def test_refine_closes_the_gaps_of_small_plants(executor):
    settled = settle(executor, rush_and_relaxed(slacks=(5, 5)), SolveOptions(gap=0.4), refine=True)

    assert [one.result.lower_bound for one in settled] == pytest.approx([2200, 2000])
