"""A study of many plans, run from the command line."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from capacity_model.cli.terminal import progress_bar, stop_on_interrupt
from capacity_model.plan import Progress

if TYPE_CHECKING:
    from capacity_model.jobs.runner import Job

_POLL_SECONDS = 0.1


def finished_job(
    study: Callable[["Job"], object], workers: int, watch: Callable[["Job"], object]
) -> "Job":
    """Once the study has ended, failed or been stopped by Ctrl+C. `watch` is called meanwhile."""
    from capacity_model.jobs.pool import WorkerPool
    from capacity_model.jobs.runner import JobRunner

    with stop_on_interrupt() as should_stop, WorkerPool(workers) as pool:
        job = JobRunner(pool).start("study", study)
        while not job.wait(_POLL_SECONDS):
            if should_stop() and not job.should_stop():
                job.stop()
            watch(job)
    return job


def run_on_workers(
    study: Callable[["Job", int], object],
    *,
    plans: int,
    most_seconds: Callable[[int], float],
    stage: Callable[[Any], str],
) -> Any:
    """What the study published last, under a bar of the time that it may take.

    `study` and `most_seconds` are given the number of workers, and `stage` what was published.
    """
    from capacity_model.jobs.pool import cores

    workers = min(cores(), plans)
    with progress_bar(most_seconds(workers)) as on_progress:

        def watch(job: "Job") -> None:
            if on_progress and job.published:
                on_progress(Progress(stage=stage(job.published[-1]), seconds=job.seconds))

        job = finished_job(lambda job: study(job, workers), workers, watch)
    if job.error is not None:
        raise job.error
    return job.published[-1]
