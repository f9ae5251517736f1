import pytest

from capacity_model.jobs.runner import JobRunner
from capacity_model.plan import SolveOptions
from capacity_model.store.background.sweep import Sweeps
from capacity_model.store.scenarios import Store
from capacity_model.studies.sweep import solving
from tests.buffered import EXACT, plan_until_stopped, tank_plant, tank_result
from tests.waiting import wait_until


@pytest.fixture
def sweeps_of(store, pool):
    jobs = JobRunner(pool)
    yield lambda scenario: Sweeps(store, jobs, scenario)
    jobs.stop_all()


def finished(sweeps, gammas, options=EXACT):
    job = sweeps.start(gammas, options)
    assert job.wait(60) and job.error is None
    return sweeps.saved()


def test_a_sweep_survives_a_restart_and_a_change_of_gamma_but_no_other_edit(store, pool, sweeps_of):
    scenario = store.create("Tank", tank_plant())
    sweep = finished(sweeps_of(scenario), [0, 0.5, 1])
    assert [plan.objective for _, plan in sweep.planned] == pytest.approx([2000, 2200])

    def after_restart(plant):
        return Sweeps(Store(), JobRunner(pool), store.create("Later", plant)).saved()

    assert after_restart(tank_plant().with_settings(gamma=0.5)) == sweep
    assert after_restart(tank_plant().with_work_centre("Welding", deviation=0.4)) is None


def test_stop_keeps_what_was_found_and_the_next_run_goes_on(store, sweeps_of, monkeypatch):
    sweeps = sweeps_of(store.create("Tank", tank_plant()))
    with monkeypatch.context() as patch:
        patch.setattr(solving, "find_plan", plan_until_stopped)
        job = sweeps.start([0, 0.2, 0.5], EXACT)
        wait_until(lambda: any(task.progress == 0.2 for task in job.running_tasks))
        job.stop()
        assert job.wait(60) and job.error is None

    assert [plan.objective for _, plan in sweeps.saved().planned] == [2000, 2100]
    assert sweeps.saved().waiting == [0.5]
    assert finished(sweeps, [0, 0.2, 0.5]).waiting == []


def test_a_cheaper_plan_found_later_for_a_scenario_joins_the_sweep(store, sweeps_of):
    scenario = store.create("Tank", tank_plant(), result=tank_result(80, slack=200))
    sweeps = sweeps_of(scenario)
    assert finished(sweeps, [0], SolveOptions(gap=0.1)).at(0).result.objective == 2200

    store.save_result(tank_plant(), tank_result(100))

    point = sweeps.saved().at(0)
    assert point.result.objective == 2000
    assert point.risks["uniform"].probability == pytest.approx(0.5, abs=0.015)
