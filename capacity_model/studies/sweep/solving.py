"""The solving behind a sweep.

The values are planned in rising order, each starting from a plan for a lower one. Where that leaves
slack, each is then improved from its neighbour's plan, so that less of a difference is luck.
"""

from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import CancelledError, Executor
from contextlib import suppress
from dataclasses import replace
from math import ceil

from capacity_model.plan import Plan, Result, SolveOptions
from capacity_model.studies.sweep.findings import GammaEvidence, Sweep, is_proven
from capacity_model.studies.tasks import Pending, find_plan

_SECOND_CHANCE = 0.25  # of the time limit, for a plan whose first solve used it all


def run_sweep(
    executor: Executor,
    evidence: GammaEvidence,
    gammas: Iterable[float],
    on_change: Callable[[Sweep], None] = lambda _: None,
    *,
    workers: int = 1,
) -> Sweep:
    """Plan what the evidence does not answer yet. `on_change` is given the sweep as it grows."""
    work = _Sweeping(executor, evidence, gammas, on_change)
    work.plan_each(workers)
    work.improve_from_neighbours()
    return work.sweep


def most_seconds(plans: int, options: SolveOptions, workers: int) -> float:
    """If every plan takes its whole time limit."""
    return options.seconds * (1 + _SECOND_CHANCE) * ceil(plans / workers)


class _Sweeping:
    def __init__(
        self,
        executor: Executor,
        evidence: GammaEvidence,
        gammas: Iterable[float],
        on_change: Callable[[Sweep], None],
    ) -> None:
        self._evidence = evidence
        self._options = evidence.options
        self._gammas = tuple(sorted(set(gammas)))
        self._levels = sorted({evidence.level(gamma) for gamma in self._gammas})
        self._on_change = on_change
        self._pending = Pending[float](executor)
        self._spent: dict[float, float] = {}  # seconds of each plan's time limit
        self._report()

    def plan_each(self, lanes: int) -> None:
        """The values are dealt into lanes, so that no start depends on which solve ends first."""
        wanted = [level for level in self._levels if not self._evidence.answers(level)]
        following = dict(zip(wanted, wanted[lanes:], strict=False))
        known = {level: self._evidence.result(level).plan for level in self._levels}
        for level in wanted[:lanes]:
            below = (plan for at, plan in reversed(known.items()) if plan and at <= level)
            self._submit(level, self._options, next(below, None))
        for level, found in self._arrivals():
            above = following.get(level)
            if above is not None and self._evidence.result(above).status != "infeasible":
                with suppress(CancelledError):  # after Stop, the other lanes still bring a plan
                    self._submit(above, self._options, known[above] or found.plan)

    def improve_from_neighbours(self) -> None:
        results = {level: self._evidence.result(level) for level in self._levels}
        plans = {level: result.plan for level, result in results.items() if result.plan}
        if len(plans) < 2 or all(is_proven(results[level]) for level in plans):
            return
        rising = list(plans)
        # Each starts from the one below it, and the lowest from the one above.
        for level, neighbour in zip(rising, [rising[1], *rising], strict=False):
            if not is_proven(results[level]) and plans[neighbour] is not plans[level]:
                self._improve(level, plans[neighbour])
        for _ in self._arrivals():
            pass

    def _improve(self, level: float, start: Plan) -> None:
        """With what is left of its time limit. A plan that was known beforehand is left alone."""
        if level in self._spent:
            limit = self._options.seconds
            left = max(limit - self._spent[level], _SECOND_CHANCE * limit)
            self._submit(level, replace(self._options, time_limit=left), start)

    def _submit(self, level: float, options: SolveOptions, start: Plan | None) -> None:
        self._pending.submit(level, find_plan, self._evidence.plant_at(level), options, start)

    def _arrivals(self) -> Iterator[tuple[float, Result]]:
        """Record and report each task's answer, until none is pending."""
        for level, found in self._pending.arrivals():
            self._evidence.add(level, found)
            self._spent[level] = found.seconds
            yield level, found
            self._report()

    def _report(self) -> None:
        self.sweep = self._evidence.sweep(self._gammas)
        self._on_change(self.sweep)
