"""The time limit and the Stop button."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from time import monotonic


class TimeUp(Exception):
    """The time limit has passed, or the planner has asked to stop."""


@dataclass(frozen=True)
class Clock:
    limit: float
    should_stop: Callable[[], bool] | None = None
    started: float = field(default_factory=monotonic)

    @property
    def elapsed(self) -> float:
        return monotonic() - self.started

    @property
    def remaining(self) -> float:
        return max(0.0, self.limit - self.elapsed)

    @property
    def up(self) -> bool:
        return self.remaining == 0 or (self.should_stop is not None and self.should_stop())

    def check(self) -> None:
        """Every loop that can run long calls this, so a solve unwinds from wherever it is."""
        if self.up:
            raise TimeUp

    def within(self, seconds: float) -> "Clock":
        """The same clock, but up after `seconds` more at the latest."""
        return replace(self, limit=min(self.limit, self.elapsed + seconds))
