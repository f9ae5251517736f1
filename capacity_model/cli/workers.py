"""A study of many plans, run from the command line."""

from collections.abc import Callable
from typing import Any

from capacity_model.cli.terminal import progress_bar, stop_on_interrupt, warn
from capacity_model.jobs.pool import WorkerLostError, WorkerPool, cores
from capacity_model.jobs.runner import Job, JobRunner
from capacity_model.plan import Progress, Result

NOT_STARTED = Result(status="no_plan", seconds=0.0)
_POLL_SECONDS = 0.1


def run_on_workers(
    study: Callable[[Job, int], object],
    *,
    plans: int,
    most_seconds: Callable[[int], float],
    stage: Callable[[Any], str],
) -> Any:
    """What the study published last, under a bar of the time that it may take.

    `study` and `most_seconds` are given the number of workers, and `stage` what was published.
    """
    workers = min(cores(), plans)
    with (
        stop_on_interrupt() as should_stop,
        WorkerPool(workers) as pool,
        progress_bar(most_seconds(workers)) as on_progress,
    ):
        job = JobRunner(pool).start("study", lambda job: study(job, workers))
        while not job.wait(_POLL_SECONDS):
            if should_stop() and not job.should_stop():
                job.stop()
            if on_progress and job.published:
                on_progress(Progress(stage=stage(job.published[-1]), seconds=job.seconds))
    if isinstance(job.error, WorkerLostError):
        warn("A solver process ended unexpectedly, so this is what was known by then.")
    elif job.error is not None:
        raise job.error
    return job.published[-1]
