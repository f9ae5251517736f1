"""A window for each part that keeps its links and its order's finish.

Once each link has its dividing period and each order its finish, only windows are left, and those
the search already keeps.
"""

from collections.abc import Mapping
from functools import cached_property
from typing import NamedTuple

import numpy as np

from capacity_model.optimise.rules.problem import Problem
from capacity_model.optimise.rules.shapes import EPSILON, Flags, Floats
from capacity_model.optimise.schedules.valid import Schedules


class Window(NamedTuple):
    first: int
    last: int


Windows = dict[int, Window]  # by part


class Timetables:
    """`made` is by part. One that is not made is bought. None: whichever is quicker."""

    def __init__(self, problem: Problem, schedules: Schedules) -> None:
        self.problem = problem
        self.schedules = schedules
        self.before, self.after, self.sequences = problem.before, problem.after, problem.sequences
        self._lasts: dict[tuple[int, int], int] = {}
        self._firsts: dict[tuple[int, int], int] = {}

    def hurry(self, order: str, made: Flags) -> None:
        """Sets the order's `made` to the choices with which it ends soonest."""
        for p, (first, last) in self.soonest(order).items():
            made[p] = not (self.problem.buyable(p) and self._last(p, first, False) == last)

    def soonest(self, order: str, made: Flags | None = None) -> Windows:
        """Each part as early as it can be, up to one that would end past its deadline."""
        windows: Windows = {}
        for p in self.sequences[order]:
            first = self.first_after(p, windows)
            windows[p] = Window(
                first, min(self._last(p, first, way) for way in self._ways(p, made))
            )
            if windows[p].last > self.problem.parts[p].deadline:
                break
        return windows

    def overruns(self, windows: Windows) -> bool:
        return any(last > self.problem.parts[p].deadline for p, (_, last) in windows.items())

    def latest(self, order: str, made: Flags | None, ends: Mapping[int, int]) -> Windows:
        """Each part as late as it can be, if some must end by these periods."""
        parts, windows = self.problem.parts, Windows()
        for p in reversed(self.sequences[order]):
            last = min(parts[p].deadline, ends.get(p, parts[p].deadline))
            last = min([last, *(windows[q].first - parts[q].wait for q in self.after[p])])
            windows[p] = Window(max(self._first(p, last, way) for way in self._ways(p, made)), last)
        return windows

    def first_after(self, p: int, windows: Windows) -> int:
        part = self.problem.parts[p]
        return max([part.release, *(windows[b].last + part.wait for b in self.before[p])])

    def fitted(
        self,
        order: str,
        made: Flags,
        finish: int,
        lasts: Mapping[int, int],
    ) -> Windows | None:
        """The widest windows with about this finish, and these last periods before each link.

        None if `made` cannot fit.
        """
        parts, soonest = self.problem.parts, self.soonest(order, made)
        if self.overruns(soonest):
            return None
        due = self.problem.late_costs.get(order)
        finish = max(finish, due.deadline) if due else self.problem.plant.settings.periods
        finish = max(finish, *(window.last for window in soonest.values()))
        limits = dict.fromkeys(soonest, finish)
        latest, windows = self.latest(order, made, limits), Windows()
        for p in soonest:
            first = self.first_after(p, windows)
            least = self._last(p, first, made[p])
            windows[p] = Window(first, min(max(lasts.get(p, finish), least), latest[p].last))
        for p, (first, _) in windows.items():
            links = (windows[q].first - parts[q].wait for q in self.after[p])
            windows[p] = Window(first, min(finish, parts[p].deadline, *links))
        return windows

    def evenly(self, order: str, made: Flags) -> Windows | None:
        """On time if it can be, with the slack shared out along each chain."""
        soonest = self.soonest(order, made)
        if self.overruns(soonest):
            return None
        due, start = self.problem.late_costs.get(order), min(w.first for w in soonest.values())
        finish = due.deadline if due else max(self.problem.parts[p].deadline for p in soonest)
        finish = max(finish, *(window.last for window in soonest.values()))
        lasts = {}
        for p, (_, latest) in self.latest(order, made, dict.fromkeys(soonest, finish)).items():
            head, tail = soonest[p].last - start + 1, finish - latest + 1
            lasts[p] = round(soonest[p].last + (latest - soonest[p].last) * head / (head + tail))
        return self.fitted(order, made, finish, lasts)

    def _ways(self, p: int, made: Flags | None) -> list[bool]:
        if made is not None:
            return [made[p]]
        return [True] * (p in self.problem.strands_of) + [False] * self.problem.buyable(p)

    def _last(self, p: int, first: int, made: bool) -> int:
        """The soonest. Past its deadline if there is none."""
        if not made:
            return first + self.problem.parts[p].lead_time
        if (p, first) not in self._lasts:
            part = self.problem.parts[p]
            last = first + _periods_needed(self._paces[p][first - part.release :]) - 1
            while last <= part.deadline and not self._has_a_schedule(p, first, last):
                last += 1
            self._lasts[p, first] = last
        return self._lasts[p, first]

    def _first(self, p: int, last: int, made: bool) -> int:
        """The latest."""
        if not made:
            return last - self.problem.parts[p].lead_time
        if (p, last) not in self._firsts:
            part = self.problem.parts[p]
            paces = self._paces[p][: max(0, last - part.release + 1)]
            first = last - _periods_needed(paces[::-1]) + 1
            while first >= part.release and not self._has_a_schedule(p, first, last):
                first -= 1
            self._firsts[p, last] = first
        return self._firsts[p, last]

    def _has_a_schedule(self, p: int, first: int, last: int) -> bool:
        return all(
            strand.shape.is_free or self.schedules.exists(strand.within(first, last))
            for strand in self.problem.strands_of[p]
        )

    @cached_property
    def _paces(self) -> dict[int, Floats]:
        """By part, periods x activities: the largest share that it can do alone in the plant."""
        problem = self.problem
        return {
            p: np.hstack([problem.paces(s) for s in strands])
            for p, strands in problem.strands_of.items()
        }


def _periods_needed(paces: Floats) -> int:
    """One more than there are, if they are not enough."""
    return 1 + int((paces.cumsum(axis=0) < 1 - EPSILON).any(axis=1).sum())
