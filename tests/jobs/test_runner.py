from math import sqrt

import pytest

from capacity_model.jobs.pool import WorkerPool
from capacity_model.jobs.runner import JobRunner
from tests.jobs.functions import until_stopped
from tests.waiting import wait_until


@pytest.fixture
def jobs():
    with WorkerPool(1, preload=()) as pool:
        runner = JobRunner(pool)
        yield runner
        runner.stop_all()


def endless_study(job):
    tasks = [job.submit(sqrt, 4), job.submit(until_stopped), job.submit(sqrt, 9)]
    for task in tasks:
        job.publish(task.result())


def test_a_study_maps_over_the_pool(jobs):
    job = jobs.start("roots", lambda job: sum(job.map(sqrt, [1, 4, 9])))
    assert job.wait(60)
    assert (job.result, job.error) == (6, None)
    assert jobs.latest("roots") is job
    assert jobs.running("roots") is None


def test_a_stopped_study_keeps_what_it_has_and_drops_what_is_queued(jobs):
    job = jobs.start("study", endless_study)
    wait_until(lambda: job.published and any(task.progress for task in job.running_tasks))
    assert job.published == (2,)

    job.stop()

    assert job.wait(60)
    assert (job.published, job.error) == ((2, "best so far"), None)


def test_one_key_has_one_job_and_another_waits_for_a_core(jobs):
    job = jobs.start("study", endless_study)
    wait_until(lambda: job.published and job.running_tasks)
    assert jobs.start("study", endless_study) is job

    other = jobs.start("other", lambda job: job.submit(sqrt, 25).result())
    wait_until(lambda: other.queued)
    job.stop()

    assert other.wait(60)
    assert other.result == 5


def test_a_failure_is_kept_and_frees_the_cores(jobs):
    def failing(job):
        job.submit(until_stopped)
        raise KeyError("PJ99")

    job = jobs.start("failing", failing)
    assert job.wait(60)
    assert isinstance(job.error, KeyError)
    assert jobs.start("next", lambda job: job.submit(sqrt, 1).result()).wait(60)
