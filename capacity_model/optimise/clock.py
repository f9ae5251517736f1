"""The time limit, the Stop button, and the count of work that stands in for time."""

import threading
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from math import inf
from time import monotonic


class TimeUp(Exception):
    """The time limit has passed, or the planner has asked to stop."""


class Effort:
    """One thread's work so far, in about the seconds that it takes a laptop.

    Work is counted from pivots and table sizes, so unlike time it is the same in every run.
    """

    def __init__(self, changed: threading.Condition) -> None:
        self.work = 0.0
        self.awaited = inf  # another thread waits for this much
        self.halted = False
        self.interrupt: Callable[[], object] | None = None  # ends the HiGHS run in hand
        self._changed = changed

    def spend(self, work: float) -> None:
        self.work += work
        if self.work >= self.awaited:
            with self._changed:
                self.awaited = inf
                self._changed.notify_all()

    def halt(self) -> None:
        self.halted = True
        if interrupt := self.interrupt:
            interrupt()


class _ThisThread(threading.local):
    effort: Effort | None = None  # None on the caller's own thread


this_thread = _ThisThread()


def spend(work: float) -> None:
    if effort := this_thread.effort:
        effort.spend(work)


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
            return effort.halted or self.remaining == 0
        return self.remaining == 0 or (self.should_stop is not None and self.should_stop())

    def check(self) -> None:
        """Every loop that can run long calls this, so a solve unwinds from wherever it is."""
        if self.up:
            raise TimeUp

    def within(self, seconds: float) -> "Clock":
        """The same clock, but up after `seconds` more at the latest."""
        return replace(self, limit=min(self.limit, self.elapsed + seconds))
