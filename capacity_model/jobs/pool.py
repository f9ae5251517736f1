"""An executor over long-lived worker processes, with progress coming back and Stop going in.

`ProcessPoolExecutor` will not do: under Streamlit it runs `app.py` again in each child, one dead
worker breaks the whole pool, and its workers outlive a parent that is killed. loky 3.7 mends
only the first, and neither can stop one running function, which every edit during planning needs.
"""

import os
import pickle
import subprocess
import sys
from collections.abc import Callable, Sequence
from concurrent.futures import Executor, Future
from contextlib import suppress
from queue import LifoQueue, SimpleQueue
from threading import Lock, Thread, Timer
from typing import Any, TypeVar

from capacity_model.jobs.worker import Channel, hooks_taken
from capacity_model.locations import PACKAGE

T = TypeVar("T")

SOLVER = "capacity_model.optimise.solve"
STOP_GRACE_SECONDS = 5.0
_STARTED_AHEAD = 4  # an idle worker holds 100 MB, so a large machine starts the rest on demand
_ONE_THREAD = dict.fromkeys(
    ["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"], "1"
)


class WorkerLostError(RuntimeError):
    """The worker process ended before its function did: it crashed, or was killed."""


def cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


class Task(Future[T]):
    """A future that also tells how far its function has come, and can stop it."""

    def __init__(self, call: bytes, grace: float) -> None:
        super().__init__()
        self.progress: Any = None  # the last value that the function gave to `on_progress`
        self.process_id: int | None = None
        self._call = call
        self._grace = grace
        self._stopping = False
        self._worker: _Worker | None = None
        self._handover = Lock()

    def stop(self) -> None:
        """Cancel if still queued. Otherwise ask the function to return, and kill it if it won't."""
        if self.cancel():
            return
        with self._handover:
            self._stopping = True
            self._ask_to_stop()

    def _ask_to_stop(self) -> None:
        if self._worker is not None:
            self._worker.send("stop")
            fallback = Timer(self._grace, self._kill)
            fallback.daemon = True
            fallback.start()

    def _kill(self) -> None:
        with self._handover:
            if self._worker is not None:
                self._worker.kill()

    def _run_on(self, worker: "_Worker") -> tuple[str, Any]:
        try:
            with self._handover:
                self.process_id = worker.start()
                self._worker = worker
                worker.send("run", self._call)
                if self._stopping:
                    self._ask_to_stop()
            while (reply := worker.receive())[0] == "progress":
                self.progress = reply[1]
        except Exception as error:
            worker.close()
            reply = "error", error
        with self._handover:
            self._worker = None
        return reply


class WorkerPool(Executor):
    """Runs module-level functions, one to a process, and queues those for which no core is free.

    A function with a parameter named `on_progress` or `should_stop` is given it by the worker.
    """

    def __init__(self, size: int | None = None, preload: Sequence[str] = (SOLVER,)) -> None:
        self.size = size or cores()
        self._workers = [_Worker(preload) for _ in range(self.size)]
        self._idle: LifoQueue[_Worker] = LifoQueue()  # the one used last is the warmest
        self._queue: SimpleQueue[Task[Any] | None] = SimpleQueue()
        self._unfinished: set[Task[Any]] = set()
        self._closed = False
        for worker in self._workers:
            self._idle.put(worker)
        for worker in self._workers[-_STARTED_AHEAD:]:
            worker.start()
        self._threads = [Thread(target=self._serve, daemon=True) for _ in self._workers]
        for thread in self._threads:
            thread.start()

    def submit(self, fn: Callable[..., T], /, *args: Any, **kwargs: Any) -> Task[T]:
        if self._closed:
            raise RuntimeError("The worker pool has been shut down.")
        grace = STOP_GRACE_SECONDS if "should_stop" in hooks_taken(fn) else 0.0
        task: Task[T] = Task(pickle.dumps((fn, args, kwargs)), grace)
        self._unfinished.add(task)
        task.add_done_callback(lambda _: self._unfinished.discard(task))
        self._queue.put(task)
        return task

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        """With `cancel_futures`, running functions are stopped too."""
        self._closed = True
        if cancel_futures:
            stop_all(list(self._unfinished))
        for _ in self._threads:
            self._queue.put(None)
        if wait:
            for thread in self._threads:
                thread.join()

    def __exit__(self, error_type: object, *_: object) -> None:
        self.shutdown(cancel_futures=error_type is not None)

    def _serve(self) -> None:
        while (task := self._queue.get()) is not None:
            if not task.set_running_or_notify_cancel():
                continue
            worker = self._idle.get()
            kind, value = task._run_on(worker)
            self._idle.put(worker)
            if kind == "result":
                task.set_result(value)
            else:
                task.set_exception(value)
        self._idle.get().close()


def stop_all(tasks: Sequence[Task[Any]]) -> None:
    """The queued ones go first, or they would take the workers that the others give up."""
    for task in [task for task in tasks if not task.cancel()]:
        task.stop()


class _Worker:
    """The parent's end of one worker process, which is started again if it has died."""

    def __init__(self, preload: Sequence[str]) -> None:
        self._command = [sys.executable, "-P", "-m", "capacity_model.jobs.worker", *preload]
        self._process: subprocess.Popen[bytes] | None = None

    def start(self) -> int:
        if self._process is None or self._process.poll() is not None:
            self.close()
            # The worker imports what the parent can, whether or not the package is installed.
            path = os.pathsep.join([*filter(None, sys.path), str(PACKAGE.parent)])
            self._process = subprocess.Popen(
                self._command,
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                env={**os.environ, **_ONE_THREAD, "PYTHONPATH": path},
                start_new_session=True,
            )
            assert self._process.stdin and self._process.stdout
            self._requests, self._replies = Channel(self._process.stdin), self._process.stdout
        return self._process.pid

    def send(self, kind: str, value: object = None) -> None:
        with suppress(OSError, ValueError):  # `receive` reports a dead worker
            self._requests.send(kind, value)

    def receive(self) -> tuple[str, Any]:
        try:
            return pickle.load(self._replies)
        except (EOFError, OSError, pickle.UnpicklingError):
            raise WorkerLostError("The worker process ended unexpectedly.") from None

    def kill(self) -> None:
        if process := self._process:
            process.kill()
            process.wait()

    def close(self) -> None:
        self.kill()
        if self._process is not None:
            for pipe in filter(None, [self._process.stdin, self._process.stdout]):
                with suppress(OSError):
                    pipe.close()
        self._process = None
