"""Two threads that tell each other what they find, and still do the same in every run.

A message is stamped with its sender's work so far, and is read once the reader has done that much
work and a little more. So what each knows at each step depends on no race. HiGHS and numpy let go
of the interpreter's lock, which is what lets threads use two cores.
"""

from collections.abc import Callable
from math import inf
from threading import Condition, Thread
from time import monotonic
from typing import Generic, NamedTuple, TypeVar

from capacity_model.optimise.clock import Effort, TimeUp, this_thread

T = TypeVar("T")

_INSTANT = 1e-9
_SECONDS_TO_UNWIND = 0.2


class Stamped(NamedTuple, Generic[T]):
    work: float
    sent_at: float
    message: T


class Member(Generic[T]):
    def __init__(self, changed: Condition) -> None:
        self.effort = Effort(changed)
        self.told: list[Stamped[T]] = []
        self.error: BaseException | None = None
        self.other = self
        self.done = False
        self._changed = changed
        self._read = 0  # of the other's messages
        self._waiting = False

    @property
    def silent_until(self) -> float:
        """No message of this member will bear an earlier stamp, unless the other wakes it."""
        return inf if self.done or self._waiting else self.effort.work

    def tell(self, message: T) -> None:
        with self._changed:
            self.told.append(Stamped(self.effort.work, monotonic(), message))
            if self.other._waiting:
                self.other._waiting = False
                self.other._catch_up_with(self.effort.work)
            self._changed.notify_all()

    def has_told(self, such: Callable[[T], bool]) -> bool:
        return any(such(each.message) for each in self.told)

    def listen(self, lag: float) -> list[T]:
        """The messages from over `lag` of work ago. It waits if the other is further behind."""
        due, other = self.effort.work - lag, self.other
        with self._changed:
            while True:
                other.effort.awaited = due
                if other.silent_until >= due:
                    other.effort.awaited = inf
                    return self._take(lambda work: work < due)
                self._pause()

    def wait(self) -> list[T]:
        """The next message, however far off. Nothing if the other will send no more."""
        other = self.other
        with self._changed:
            if self._read == len(other.told):
                self._waiting = True
                self._changed.notify_all()
                while self._waiting and not other.done:
                    self._pause()
            self._waiting = False
            if self._read == len(other.told):
                return []
            self._read += 1
            stamped = other.told[self._read - 1]
            self._catch_up_with(stamped.work)
            return [stamped.message]

    def run(self, task: Callable[["Member[T]"], None]) -> None:
        this_thread.effort = self.effort
        try:
            task(self)
        except TimeUp:
            pass
        except BaseException as error:
            self.error = error.with_traceback(None) if isinstance(error, MemoryError) else error
        with self._changed:
            self.done = True
            self._changed.notify_all()

    def _take(self, is_due: Callable[[float], bool]) -> list[T]:
        due = [each.message for each in self.other.told[self._read :] if is_due(each.work)]
        self._read += len(due)
        return due

    def _catch_up_with(self, work: float) -> None:
        self.effort.work = max(self.effort.work, work + _INSTANT)
        self._changed.notify_all()

    def _pause(self) -> None:
        if self.effort.halted:
            raise TimeUp
        self._changed.wait()


class Team(Generic[T]):
    """Starts both tasks, and halts them on leaving its `with` block."""

    def __init__(self, *tasks: Callable[[Member[T]], None]) -> None:
        self._changed = Condition()
        self.members = first, second = Member[T](self._changed), Member[T](self._changed)
        first.other, second.other = second, first
        self._threads = [
            Thread(target=member.run, args=(task,))
            for member, task in zip(self.members, tasks, strict=True)
        ]
        self._taken = [0, 0]

    def __enter__(self) -> "Team[T]":
        for thread in self._threads:
            thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        """One that is deep in a long step is left to unwind by itself."""
        with self._changed:
            for member in self.members:
                member.effort.halt()
            self._changed.notify_all()
        until = monotonic() + _SECONDS_TO_UNWIND
        for thread in self._threads:
            thread.join(max(0.0, until - monotonic()))

    def in_order(self, seconds: float) -> tuple[list[Stamped[T]], bool]:
        """The next messages by their stamps, and whether they are the last.

        Waits this long at most for any.
        """
        with self._changed:
            if not all(member.done for member in self.members):
                self._changed.wait(seconds)
            ended = all(member.done for member in self.members)
            complete = min(member.silent_until for member in self.members)
            ready: list[Stamped[T]] = []
            for at, member in enumerate(self.members):
                new = [each for each in member.told[self._taken[at] :] if each.work < complete]
                self._taken[at] += len(new)
                ready += new
        return sorted(ready, key=lambda each: each.work), ended

    def out_of_order(self) -> list[Stamped[T]]:
        """Those that `in_order` has not given yet."""
        return [each for at, one in enumerate(self.members) for each in one.told[self._taken[at] :]]
