"""The solving behind a sweep.

Every Gamma is first planned on its own. Where that leaves slack, each is then improved from its
neighbour's plan and its relaxation is run until it converges, so that less of a difference is luck.
"""

from collections.abc import Callable, Iterable
from concurrent.futures import Executor, Future, as_completed
from dataclasses import replace
from math import ceil
from typing import Any

from capacity_model.analysis.solver_tasks import converge, find_plan
from capacity_model.analysis.sweep import Evidence, Sweep, is_proven
from capacity_model.plan import Plan, Result, SolveOptions

_WORTH_A_SOLVE = 0.2  # of the time limit


def run_sweep(
    executor: Executor,
    evidence: Evidence,
    gammas: Iterable[float],
    on_change: Callable[[Sweep], None] = lambda _: None,
) -> Sweep:
    """Plan what the evidence does not answer yet. `on_change` is given the sweep as it grows."""
    work = _Sweeping(executor, evidence, gammas, on_change)
    work.plan_each()
    work.improve_from_neighbours()
    return work.sweep


def most_seconds(plans: int, options: SolveOptions, workers: int) -> float:
    """If every plan and every converged bound takes its whole time limit."""
    return options.time_limit * 2 * ceil(plans / workers)


class _Sweeping:
    def __init__(
        self,
        executor: Executor,
        evidence: Evidence,
        gammas: Iterable[float],
        on_change: Callable[[Sweep], None],
    ) -> None:
        self._executor = executor
        self._evidence = evidence
        self._options = evidence.options
        self._gammas = tuple(sorted(set(gammas)))
        self._levels = sorted({evidence.level(gamma) for gamma in self._gammas})
        self._on_change = on_change
        self._pending: dict[Future[Any], float] = {}
        self._spent: dict[float, float] = {}  # seconds of each plan's time limit
        self._report()

    def plan_each(self) -> None:
        start = None
        for level in self._levels:
            start = self._evidence.result(level).plan or start
            if not self._evidence.answers(level):
                self._submit(level, find_plan, self._options, start)
        self._collect()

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
        for level, plan in plans.items():
            if self._evidence.converged_bound(level) is None:
                self._submit(level, converge, self._options, plan)
        self._collect()

    def _improve(self, level: float, start: Plan) -> None:
        """With what is left of its time limit. A plan that was known beforehand has none left."""
        limit = self._options.time_limit
        left = limit - self._spent.get(level, limit)
        if left >= _WORTH_A_SOLVE * limit:
            self._submit(level, find_plan, replace(self._options, time_limit=left), start)

    def _submit(self, level: float, task: Callable[..., Any], *arguments: object) -> None:
        future = self._executor.submit(task, self._evidence.plant_at(level), *arguments)
        self._pending[future] = level

    def _collect(self) -> None:
        # After Stop, queued tasks are cancelled but running ones still bring their best plan.
        for future in as_completed(self._pending):
            if not future.cancelled() and (found := future.result()) is not None:
                self._take(self._pending[future], found)
                self._report()
        self._pending = {}

    def _take(self, level: float, found: Result | float) -> None:
        if not isinstance(found, Result):
            self._evidence.add_converged_bound(level, found)
            return
        self._evidence.add(level, found)
        self._spent[level] = found.seconds
        if found.status == "infeasible":
            for future, other in self._pending.items():
                if other > level:
                    future.cancel()

    def _report(self) -> None:
        self.sweep = self._evidence.sweep(self._gammas)
        self._on_change(self.sweep)
