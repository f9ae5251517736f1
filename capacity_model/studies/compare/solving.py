"""The solving that makes a comparison fair.

Two plans found apart may differ by luck. So each is improved from the other's schedule, and a
plan that suits another alternative is offered to it.
"""

from collections.abc import Callable, Sequence
from concurrent.futures import CancelledError, Executor
from contextlib import suppress
from dataclasses import replace
from math import ceil

from capacity_model.plan import Result, SolveOptions
from capacity_model.plan.best_result import has_slack
from capacity_model.studies.compare.findings import Alternative
from capacity_model.studies.evidence import AnyPlants
from capacity_model.studies.tasks import Pending, find_plan, solve


def settle(
    executor: Executor,
    alternatives: Sequence[Alternative],
    options: SolveOptions,
    *,
    refine: bool = False,
    on_change: Callable[[Alternative], None] = lambda _: None,
) -> list[Alternative]:
    """Plan what has no plan, and improve the rest. No plan gets worse.

    `refine` first gives each plan the whole time limit. `on_change` hears of every improvement.
    """
    work = _Settlement(executor, alternatives, on_change)
    with suppress(CancelledError):  # an executor that has been stopped takes no more tasks
        work.plan_missing(options)
        if refine:
            work.refine(replace(options, gap=0, seed=(options.seed + 1) % 2**31))
        work.improve_from_each_other(options)
    work.share_plans()
    return work.alternatives


def most_seconds(alternatives: int, options: SolveOptions, workers: int) -> float:
    """How long `settle` takes without `refine` if every task runs to its time limit."""
    plans, improvements = alternatives, 2 * (alternatives - 1)
    return (ceil(plans / workers) + ceil(improvements / workers)) * options.seconds


class _Settlement:
    def __init__(
        self,
        executor: Executor,
        alternatives: Sequence[Alternative],
        on_change: Callable[[Alternative], None],
    ) -> None:
        self.alternatives = list(alternatives)
        self._on_change = on_change
        self._pending = Pending[int](executor)
        self._evidence = AnyPlants((one.plant, one.result) for one in alternatives)
        plants = [one.plant for one in alternatives]
        # Alternatives with equal plants share the work of the first of them.
        self._first_alike = [plants.index(plant) for plant in plants]

    def plan_missing(self, options: SolveOptions) -> None:
        start = next((one.plan for one in self.alternatives if one.plan), None)
        for at, one in self._distinct():
            if one.result is None or one.result.status == "no_plan":
                self._pending.submit(at, solve, one.plant, options, start)
        self._collect()

    def refine(self, options: SolveOptions) -> None:
        for at, one in self._distinct():
            if has_slack(one.result):
                self._pending.submit(at, find_plan, one.plant, options, one.plan)
        self._collect()

    def improve_from_each_other(self, options: SolveOptions) -> None:
        planned = [(at, one) for at, one in self._distinct() if one.plan]
        if len(planned) < 2 or not any(has_slack(one.result) for _, one in planned):
            return
        baseline, *others = planned
        for other in others:
            for (at, one), (_, source) in ((other, baseline), (baseline, other)):
                if has_slack(one.result):
                    self._pending.submit(at, find_plan, one.plant, options, source.plan)
        self._collect()

    def share_plans(self) -> None:
        """A plan for a stricter alternative is also a plan for a looser one."""
        for at, _ in self._distinct():
            self._take(at, self._evidence.best(at))

    def _distinct(self) -> list[tuple[int, Alternative]]:
        return [(at, self.alternatives[at]) for at in dict.fromkeys(self._first_alike)]

    def _collect(self) -> None:
        for at, result in self._pending.arrivals():
            self._evidence.add(at, result)
            self._take(at, self._evidence.own(at))

    def _take(self, at: int, result: Result | None) -> None:
        if result == self.alternatives[at].result:
            return
        one = replace(self.alternatives[at], result=result)
        for position, first in enumerate(self._first_alike):
            if first == at:
                self.alternatives[position] = replace(one, name=self.alternatives[position].name)
        self._on_change(one)
