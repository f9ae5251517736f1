"""Every result so far, by future and by the limits on the headcount that it was planned under."""

from collections.abc import Sequence
from dataclasses import dataclass

from capacity_model.demand import overdue_orders
from capacity_model.plan import TIE, Plan, Result
from capacity_model.plant import Plant
from capacity_model.results.best_result import best_of
from capacity_model.studies.bids.futures import (
    Headcount,
    Limits,
    Won,
    chances_of,
    exactly,
    headcount_in,
    own_limits,
)

_PLANS_TO_START_FROM = 3


@dataclass(frozen=True, order=True)
class Score:
    """The lower is the better. As in a single plan, overdue orders come before money."""

    no_plan: float
    overdue_finishes: tuple[float, ...]
    objective: float

    def beats(self, other: "Score") -> bool:
        return self < Score(other.no_plan, other.overdue_finishes, other.objective * (1 - TIE))


class Evidence:
    def __init__(self, plant: Plant, weights: dict[Won, float]) -> None:
        self.plant, self.weights = plant, weights
        self.free = own_limits(plant)
        self._results: dict[Won, dict[Limits, Result]] = {won: {} for won in weights}
        self._bids = chances_of(plant)
        self._overdue = [order.name for order in overdue_orders(plant) if order.include == "yes"]

    def add(self, won: Won, limits: Limits, result: Result) -> None:
        self._results[won][limits] = best_of(self._results[won].get(limits), result)

    def result(self, won: Won, limits: Limits) -> Result | None:
        """What was found under wider limits holds too, if it has no plan or its plan fits."""
        results = self._results[won]
        if limits in results:
            return results[limits]
        for wider, result in results.items():
            fits = result.plan and _inside(exactly(headcount_in(self.plant, result.plan)), limits)
            if _inside(limits, wider) and (fits or result.status == "infeasible"):
                return result
        return None

    def results(self, limits: Limits) -> dict[Won, Result]:
        return {won: found for won in self.weights if (found := self.result(won, limits))}

    def plans(self, won: Won, but: Plan | None = None) -> Sequence[Plan]:
        """The best few, under any limits."""
        plans = {id(r.plan): r.plan for r in self._results[won].values() if r.plan}
        others = (plan for plan in plans.values() if plan is not but)
        return sorted(others, key=lambda plan: plan.rank)[:_PLANS_TO_START_FROM]

    def wishes(self, limits: Limits) -> list[tuple[float, Headcount]]:
        """The headcount that each future would choose for itself, with its weight."""
        return [
            (self.weights[won], headcount_in(self.plant, result.plan))
            for won, result in self.results(limits).items()
            if result.plan
        ]

    def proven(self, limits: Limits) -> bool:
        return all(
            result.status == "infeasible"
            or (result.status == "solved" and (result.gap or 0) < 1e-7)
            for result in self.results(limits).values()
        )

    def score(self, limits: Limits) -> Score:
        """If its results are proven, no headcount within these limits scores lower."""
        no_plan, objective, finishes = 0.0, 0.0, dict.fromkeys(self._overdue, 0.0)
        for won, weight in self.weights.items():
            result = self.result(won, limits)
            if result is None or result.plan is None:
                no_plan += weight
                continue
            objective += weight * result.plan.objective
            present = (name for name in self._overdue if name in won or name not in self._bids)
            for name, finish in zip(present, result.plan.overdue_finishes, strict=True):
                finishes[name] += weight * finish
        return Score(round(no_plan, 12), tuple(round(f, 12) for f in finishes.values()), objective)


def _inside(narrow: Limits, wide: Limits) -> bool:
    return all(a <= low and high <= b for (low, high), (a, b) in zip(narrow, wide, strict=True))
