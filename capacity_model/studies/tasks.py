"""The solver's functions as tasks for a worker process, and the wait for their answers.

Each imports the solver only when it runs, which spares the process that submits it Pyomo.
"""

from collections.abc import Callable, Iterator
from concurrent.futures import Executor, Future, as_completed
from typing import Any, Generic, TypeVar

from capacity_model.plan import Plan, Progress, Reason, Result, SolveOptions
from capacity_model.plant import Plant

K = TypeVar("K")
ShouldStop = Callable[[], bool] | None
OnProgress = Callable[[Progress], None] | None


class Pending(Generic[K]):
    """The tasks that a study has handed out, each under a key."""

    def __init__(self, executor: Executor, should_stop: Callable[[], bool] = lambda: False) -> None:
        self._executor, self._should_stop = executor, should_stop
        self._keys: dict[Future[Any], K] = {}

    @property
    def keys(self) -> list[K]:
        return list(self._keys.values())

    def submit(self, key: K, task: Callable[..., Any], *arguments: Any) -> None:
        self._keys[self._executor.submit(task, *arguments)] = key

    def arrivals(self) -> Iterator[tuple[K, Any]]:
        """Until none is left. After Stop, only the running solves still bring their best plan."""
        while self._keys:
            key = self._keys.pop(done := next(as_completed(self._keys)))
            if not (done.cancelled() or (self._should_stop() and done.exception())):
                yield key, done.result()


def solve(
    plant: Plant,
    options: SolveOptions,
    start: Plan | Result | None,
    should_stop: ShouldStop = None,
    on_progress: OnProgress = None,
) -> Result:
    from capacity_model.optimise.solve import solve

    return solve(plant, options, start=start, on_progress=on_progress, should_stop=should_stop)


def find_plan(
    plant: Plant,
    options: SolveOptions,
    start: Plan | Result | None,
    should_stop: ShouldStop = None,
    patience: float = 1.0,
    on_progress: OnProgress = None,
) -> Result:
    """`patience` counts only where the caller has stated neither a gap nor a time limit."""
    from capacity_model.optimise.solve import find_plan

    return find_plan(
        plant,
        options,
        start=start,
        on_progress=on_progress,
        should_stop=should_stop,
        patience=patience if options.may_stop_early else None,
    )


def shortages(plant: Plant, seconds: float, should_stop: ShouldStop = None) -> tuple[Reason, ...]:
    from capacity_model.optimise.repair.explain import shortages

    return shortages(plant, seconds, should_stop=should_stop)
