"""What the results of related plants prove about one another. Every study shares them this way.

A plan holds for any plant in which the checker passes it. A bound, or a proof that there is no
plan, holds for every plant that only restricts its own. A bound passes only between plans that
finish the overdue orders in the same periods.
"""

from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Hashable, Iterable
from functools import reduce
from typing import Generic, TypeVar

from capacity_model.plan import Plan, Result
from capacity_model.plan.best_result import best_of, is_draft, without_locks
from capacity_model.plan.check import carried_over
from capacity_model.plant import Plant
from capacity_model.studies.strictness import only_stricter

K = TypeVar("K", bound=Hashable)


class Evidence(ABC, Generic[K]):
    """A study says how its plants are related. A key names one: a Gamma, say, or a deadline."""

    def __init__(self) -> None:
        self.found: list[tuple[K, Result]] = []
        self._best: dict[K, Result | None] = {}
        # By the identity of a plan, which `found` keeps alive, so that it is checked only once.
        self._fits: dict[int, dict[K, Plan | None]] = defaultdict(dict)

    @abstractmethod
    def restricts(self, strict: K, loose: K) -> bool:
        """True must be a proof that each plan of `strict` suits `loose`, at no more cost."""

    @abstractmethod
    def fitted(self, plan: Plan, key: K) -> Plan | None:
        """Another plant's plan as one of this plant, if it keeps its rules."""

    def worth_fitting(self, plan: Plan, source: K, key: K, best: Plan | None) -> bool:
        """As long as a plan costs the same in every plant, only a better one is."""
        return best is None or plan.beats(best)

    def ruled_out(self, source: K, proof: Result) -> Result:
        """For a plant that restricts an impossible one, whose reasons need not be its own."""
        return Result(status="infeasible", seconds=0)

    def add(self, key: K, result: Result) -> None:
        self.found.append((key, without_locks(result)))
        self._best.clear()

    def own(self, key: K) -> Result | None:
        """From this plant's own solves alone."""
        results = [result for at, result in self.found if at == key]
        return reduce(best_of, results) if results else None

    def best(self, key: K) -> Result | None:
        """The best plan and the highest bound that hold for this plant. None: nothing is known."""
        if key not in self._best:
            own = self.own(key)
            plan = self._best_plan(key, own.plan if own else None)
            self._best[key] = self._proven(key, own, plan) if plan else self._unplanned(key, own)
        return self._best[key]

    def _best_plan(self, key: K, best: Plan | None) -> Plan | None:
        others = [(at, result.plan) for at, result in self.found if result.plan and at != key]
        for source, plan in sorted(others, key=lambda other: other[1].rank):
            fitted = self.worth_fitting(plan, source, key, best) and self._fitted(plan, key)
            if fitted and (best is None or fitted.beats(best)):
                best = fitted
        return best

    def _fitted(self, plan: Plan, key: K) -> Plan | None:
        fits = self._fits[id(plan)]
        if key not in fits:
            hopeless = any(not fit and self.restricts(key, at) for at, fit in fits.items())
            fits[key] = None if hopeless else self.fitted(plan, key)
        return fits[key]

    def _proven(self, key: K, own: Result | None, plan: Plan) -> Result:
        proofs = [
            result
            for at, result in self.found
            if result.lower_bound is not None
            and (result.plan.overdue_finishes if result.plan else ()) == plan.overdue_finishes
            and (at == key or self.restricts(key, at))
        ]
        bound = max((result.lower_bound or 0.0 for result in proofs), default=None)
        solved = any(r.status == "solved" and r.plan and not r.plan.beats(plan) for r in proofs)
        return Result(
            status="solved" if solved else "stopped",
            seconds=own.seconds if own else 0.0,
            plan=plan,
            lower_bound=None if bound is None else min(bound, plan.objective),
            hour_values=own.hour_values if own else (),
            draft=not solved and is_draft([own] if own and own.plan else self._all_results()),
        )

    def _all_results(self) -> list[Result]:
        return [result for _, result in self.found]

    def _unplanned(self, key: K, own: Result | None) -> Result | None:
        if own is not None and own.status == "infeasible":
            return own
        for at, result in self.found:
            if result.status == "infeasible" and self.restricts(key, at):
                return self.ruled_out(at, result)
        return own


class AnyPlants(Evidence[int]):
    """Plants that may differ in any way, by their position."""

    def __init__(self, known: Iterable[tuple[Plant, Result | None]]) -> None:
        super().__init__()
        self._plants: list[Plant] = []
        self._stricter: dict[tuple[int, int], bool] = {}
        for at, (plant, result) in enumerate(known):
            self._plants.append(plant)
            if result is not None:
                self.add(at, result)

    def restricts(self, strict: int, loose: int) -> bool:
        if (strict, loose) not in self._stricter:
            self._stricter[strict, loose] = only_stricter(self._plants[strict], self._plants[loose])
        return self._stricter[strict, loose]

    def fitted(self, plan: Plan, key: int) -> Plan | None:
        return carried_over(self._plants[key], plan)

    def worth_fitting(self, plan: Plan, source: int, key: int, best: Plan | None) -> bool:
        return True  # the rates may differ


def with_others(plant: Plant, result: Result, others: Iterable[tuple[Plant, Result]]) -> Result:
    """A plant's result, with whatever the results of other plants add to it."""
    return AnyPlants([(plant, result), *others]).best(0) or result
