import os
import signal

import pytest

from capacity_model.jobs.runner import JobRunner
from capacity_model.plan import SolveOptions
from capacity_model.store.background.plan import Planning
from capacity_model.store.samples import add_case_study
from tests.jobs.functions import until_stopped
from tests.plants import centre, job, plant_of
from tests.waiting import wait_until

PLANT = plant_of(job("A", 80), periods=2, centres=[centre(processing_cost=10)])
OPTIONS = SolveOptions()
ENDLESS = SolveOptions(gap=0, time_limit=600)  # for the case study


@pytest.fixture
def planning(pool, store):
    jobs = JobRunner(pool)
    yield Planning(store, jobs)
    jobs.stop_all()


@pytest.fixture
def solves(pool, monkeypatch):
    """The keyword arguments of everything that is handed to the pool."""
    calls, submit = [], pool.submit

    def recording(function, *args, **kwargs):
        calls.append(kwargs)
        return submit(function, *args, **kwargs)

    monkeypatch.setattr(pool, "submit", recording)
    return calls


@pytest.fixture
def busy_core(pool):
    task = pool.submit(until_stopped)
    yield task
    task.stop()


def test_an_unchanged_plant_is_never_solved_twice(planning, store, busy_core, solves):
    first, twin = store.create("First", PLANT), store.create("Twin", PLANT)
    running = planning.start(first, OPTIONS)
    assert planning.start(twin, OPTIONS) is running
    busy_core.stop()
    assert running.wait(60)

    assert planning.start(twin, OPTIONS) is None
    assert store.result(twin).total_cost == pytest.approx(800)
    assert len(solves) == 1


def test_a_variant_starts_from_the_result_of_its_origin(planning, store, solves):
    base = store.create("Base", PLANT)
    variant = store.create("Variant", PLANT.with_order("A", deadline=2), copied_from=base.id)

    for scenario in (base, variant):
        assert planning.start(scenario, OPTIONS).wait(60)

    assert [call["start"] for call in solves] == [None, store.result(base)]


def test_planning_a_newer_version_stops_the_older_quietly(planning, store, busy_core):
    scenario = store.create("Base", PLANT)
    older = planning.start(scenario, OPTIONS)

    edited = store.update(scenario, PLANT.with_order("A", deadline=2), "Deadline")
    newer = planning.start(edited, OPTIONS)

    assert older.wait(60) and not newer.finished
    assert store.incidents(scenario.id) == []


def test_stop_keeps_the_best_plan_so_far_and_planning_can_go_on(planning, store):
    scenario = add_case_study(store)
    running = planning.start(scenario, ENDLESS)
    (task,) = wait_until(lambda: running.running_tasks)
    wait_until(lambda: task.progress and task.progress.objective)

    running.stop()

    assert running.wait(60)
    assert store.result(scenario).status == "stopped"
    assert store.result(scenario).total_cost >= 29_031_387  # a proven bound
    assert planning.start(scenario, ENDLESS) is not None


@pytest.mark.slow
def test_a_worker_killed_in_mid_solve_loses_nothing_and_the_page_says_so(
    planning, store, dashboard
):
    small, large = store.create("Small", PLANT), add_case_study(store)
    assert planning.start(small, OPTIONS).wait(60)
    running = planning.start(large, ENDLESS)
    (task,) = wait_until(lambda: running.running_tasks)
    wait_until(lambda: task.progress)

    os.kill(task.process_id, signal.SIGKILL)

    assert running.wait(60)
    page = dashboard("Overview").set("selectbox", "Scenario", large.id)
    assert "process ended unexpectedly" in page.text
    assert page.scenario == large
    assert "unexpectedly" not in page.click("Dismiss").text
    assert store.result(small).total_cost == pytest.approx(800)
    another = store.create("Another", PLANT.with_order("A", deadline=2))
    assert planning.start(another, OPTIONS).wait(60)
    assert store.result(another).total_cost == pytest.approx(800)


def test_a_scenario_plans_itself_once_and_not_again_after_stop(planning, store, busy_core, solves):
    scenario = store.create("Base", PLANT)
    planning.follow(scenario, OPTIONS)
    (running := planning.running(scenario)).stop()
    assert running.wait(60)

    planning.follow(scenario, OPTIONS)

    assert planning.running(scenario) is None and store.incidents(scenario.id)
    busy_core.stop()
    assert planning.start(scenario, OPTIONS).wait(60) and store.result(scenario).plan


def test_a_cancelled_change_is_planned_when_it_comes_back_and_a_baseline_is_not_cancelled(
    planning, store, busy_core
):
    base = store.create("Base", PLANT)
    planning.follow(base, OPTIONS, baseline=True)
    first = store.update(base, PLANT.with_settings(gamma=1), "Gamma 1")
    planning.follow(first, OPTIONS)
    cancelled = planning.running(first)
    second = store.update(first, PLANT.with_settings(gamma=2), "Gamma 2")
    planning.follow(second, OPTIONS)
    assert cancelled.wait(60)

    planning.follow(store.undo(second), OPTIONS)

    assert planning.running(first) and planning.running(base)
