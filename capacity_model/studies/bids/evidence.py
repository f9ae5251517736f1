"""Every result so far, by future and by the limits on the headcount that it was planned under."""

from collections.abc import Sequence
from dataclasses import dataclass

from capacity_model.plan import TIE, Plan, Result
from capacity_model.plant import Plant
from capacity_model.plant.demand import overdue_orders
from capacity_model.studies.bids.futures import (
    Headcount,
    Limits,
    Won,
    chances_of,
    exactly,
    headcount_in,
    own_limits,
)
from capacity_model.studies.evidence import Evidence

_PLANS_TO_START_FROM = 3


@dataclass(frozen=True, order=True)
class Score:
    """The lower is the better. As in a single plan, overdue orders come before money."""

    no_plan: float
    overdue_finishes: tuple[float, ...]
    objective: float

    def beats(self, other: "Score") -> bool:
        return self < Score(other.no_plan, other.overdue_finishes, other.objective * (1 - TIE))


class _Future(Evidence[Limits]):
    """One future, under different limits on the headcount. A plan costs the same under all."""

    def __init__(self, plant: Plant) -> None:
        super().__init__()
        self._plant = plant

    def restricts(self, strict: Limits, loose: Limits) -> bool:
        return all(
            a <= low and high <= b for (low, high), (a, b) in zip(strict, loose, strict=True)
        )

    def fitted(self, plan: Plan, key: Limits) -> Plan | None:
        return plan if self.restricts(exactly(headcount_in(self._plant, plan)), key) else None

    def ruled_out(self, source: Limits, proof: Result) -> Result:
        return proof

    def needs_solving(self, limits: Limits) -> bool:
        """Not if wider limits have no plan, or one that fits."""
        return not any(
            at == limits
            or (
                self.restricts(limits, at)
                and (
                    self.fitted(found.plan, limits) if found.plan else found.status == "infeasible"
                )
            )
            for at, found in self.found
        )


class Futures:
    def __init__(self, plant: Plant, weights: dict[Won, float]) -> None:
        self.plant, self.weights = plant, weights
        self.free = own_limits(plant)
        self._futures = {won: _Future(plant) for won in weights}
        self._bids = chances_of(plant)
        self._overdue = [order.name for order in overdue_orders(plant) if order.include == "yes"]

    def add(self, won: Won, limits: Limits, result: Result) -> None:
        self._futures[won].add(limits, result)

    def result(self, won: Won, limits: Limits) -> Result | None:
        future = self._futures[won]
        return None if future.needs_solving(limits) else future.best(limits)

    def results(self, limits: Limits) -> dict[Won, Result]:
        return {won: found for won in self.weights if (found := self.result(won, limits))}

    def plans(self, won: Won, but: Plan | None = None) -> Sequence[Plan]:
        """The best few, under any limits."""
        plans = {id(r.plan): r.plan for _, r in self._futures[won].found if r.plan}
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
