"""Background jobs. Each is a coordinator function in a thread, which hands solves to the pool.

Jobs belong to the server, not to a browser tab, so they go on when the tab closes.
"""

import logging
import time
from collections.abc import Callable, Hashable
from concurrent.futures import CancelledError, Executor
from threading import Event, Lock, Thread
from typing import Any, TypeVar

from capacity_model.jobs.pool import Task, WorkerLostError, WorkerPool, stop_all

T = TypeVar("T")

_FINISHED_JOBS_KEPT = 20

log = logging.getLogger(__name__)


class Job(Executor):
    """What a coordinator is given: an executor whose tasks all stop when the job is stopped.

    After Stop, running solves return their best plan so far; queued tasks, and `submit`, raise
    `CancelledError`, which the coordinator may leave uncaught.
    """

    def __init__(self, pool: WorkerPool, permitted: Callable[[], bool]) -> None:
        self.published: tuple[Any, ...] = ()
        self.result: Any = None  # what the coordinator returned
        self.error: Exception | None = None
        self._pool = pool
        self._permitted = permitted
        self._tasks: list[Task[Any]] = []
        self._lock = Lock()
        self._stopping = Event()
        self._finished = Event()
        self._started_at = time.monotonic()

    def submit(self, fn: Callable[..., T], /, *args: Any, **kwargs: Any) -> Task[T]:
        with self._lock:
            if self.should_stop():
                raise CancelledError
            self._tasks.append(task := self._pool.submit(fn, *args, **kwargs))
        return task

    def publish(self, partial_result: object) -> None:
        """Add to `published`, which pages show while the job goes on."""
        with self._lock:
            self.published = (*self.published, partial_result)

    def stop(self) -> None:
        if not self._permitted():
            return
        with self._lock:
            self._stopping.set()
        stop_all(self._tasks)

    def should_stop(self) -> bool:
        return self._stopping.is_set()

    def wait(self, timeout: float | None = None) -> bool:
        """True once the job has finished; False if the time ran out first."""
        return self._finished.wait(timeout)

    @property
    def finished(self) -> bool:
        return self._finished.is_set()

    @property
    def running_tasks(self) -> list[Task[Any]]:
        return [task for task in self._tasks if task.running()]

    @property
    def queued(self) -> bool:
        """Nothing of this job has started, because other jobs hold every core."""
        return bool(self._tasks) and not any(task.running() or task.done() for task in self._tasks)

    @property
    def seconds(self) -> float:
        return time.monotonic() - self._started_at

    def _run(self, coordinator: Callable[["Job"], object]) -> None:
        try:
            self.result = coordinator(self)
        except Exception as error:
            if not (self.should_stop() and isinstance(error, CancelledError | WorkerLostError)):
                log.exception("A background job failed.")
                self.error = error
        finally:
            stop_all(self._tasks)
            self._tasks = []
            self._finished.set()


class JobRunner:
    """Jobs by key, so that every tab that asks for the same thing shares one job.

    `permitted` is asked in the caller's thread at each start and stop, and itself says why not.
    """

    def __init__(self, pool: WorkerPool, permitted: Callable[[], bool] = lambda: True) -> None:
        self._pool = pool
        self._permitted = permitted
        self._jobs: dict[Hashable, Job] = {}
        self._lock = Lock()

    def start(self, key: Hashable, coordinator: Callable[[Job], object]) -> Job:
        """Run `coordinator(job)` in the background, unless the key's job is still running.

        A caller who is not permitted gets a job that has finished, with nothing done.
        """
        if not self._permitted():
            refused = Job(self._pool, self._permitted)
            refused._finished.set()
            return refused
        with self._lock:
            if running := self.running(key):
                return running
            self._jobs.pop(key, None)
            finished = [old for old, job in self._jobs.items() if job.finished]
            for old in finished[:-_FINISHED_JOBS_KEPT]:
                del self._jobs[old]
            self._jobs[key] = job = Job(self._pool, self._permitted)
        Thread(target=job._run, args=(coordinator,), daemon=True).start()
        return job

    def latest(self, key: Hashable) -> Job | None:
        """The key's job, running or lately finished."""
        return self._jobs.get(key)

    def running(self, key: Hashable) -> Job | None:
        job = self.latest(key)
        return None if job is None or job.finished else job

    def stop_all(self) -> None:
        """Stop every job, and wait until each has saved what it has."""
        jobs = list(self._jobs.values())
        for job in jobs:
            job.stop()
        for job in jobs:
            job.wait()
