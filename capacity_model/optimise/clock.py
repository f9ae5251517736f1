"""The time limit, the Stop button, and the count of work that stands in for time."""

import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from time import monotonic

_SECONDS_BETWEEN_LOOKS, _SECONDS_TO_UNWIND = 0.01, 0.2


class TimeUp(Exception):
    """The time limit has passed, or the planner has asked to stop."""


@dataclass
class Effort:
    """One thread's work so far, in about the seconds that it takes a laptop.

    Work is counted from pivots and table sizes, so unlike time it is the same in every run.
    """

    work: float = 0.0
    halted: bool = False
    interrupt: Callable[[], object] | None = None  # ends the HiGHS run in hand
    parent: "Effort | None" = None

    @property
    def is_over(self) -> bool:
        return self.halted or (self.parent is not None and self.parent.is_over)


class _ThisThread(threading.local):
    effort: Effort | None = None  # None on the caller's own thread


this_thread = _ThisThread()


def spend(work: float) -> None:
    if effort := this_thread.effort:
        effort.work += work


def work_so_far() -> float:
    return this_thread.effort.work if this_thread.effort else 0.0


@dataclass(frozen=True)
class Clock:
    limit: float
    should_stop: Callable[[], bool] | None = None  # is called on the caller's own thread only
    started: float = field(default_factory=monotonic)

    @property
    def elapsed(self) -> float:
        return monotonic() - self.started

    @property
    def remaining(self) -> float:
        return max(0.0, self.limit - self.elapsed)

    @property
    def up(self) -> bool:
        if effort := this_thread.effort:
            return effort.is_over or self.remaining == 0
        return self.remaining == 0 or (self.should_stop is not None and self.should_stop())

    def check(self) -> None:
        """Every loop that can run long calls this, so a solve unwinds from wherever it is."""
        if self.up:
            raise TimeUp

    def within(self, seconds: float) -> "Clock":
        """The same clock, but up after `seconds` more at the latest."""
        return replace(self, limit=min(self.limit, self.elapsed + seconds))

    def run(self, task: Callable[[], None], meanwhile: Callable[[], None]) -> None:
        """On a thread of its own, so that time can be up while it is deep in a long step."""
        self.check()
        with beside(task) as running:
            while wait([running], _SECONDS_BETWEEN_LOOKS).not_done:
                meanwhile()
                self.check()
        running.result()


@contextmanager
def beside(task: Callable[[], None]) -> Iterator[Future[None]]:
    """Run it on another thread, with its own count of work, and halt it on leaving."""
    effort = Effort(parent=this_thread.effort)
    thread = ThreadPoolExecutor(1, initializer=lambda: setattr(this_thread, "effort", effort))
    running = thread.submit(task)
    thread.shutdown(wait=False)
    try:
        yield running
    finally:
        effort.halted = True
        if interrupt := effort.interrupt:
            interrupt()
        wait([running], _SECONDS_TO_UNWIND)
