"""One plant planned at several values of Gamma, and what each result proves about the others."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from capacity_model.plan import Plan, Reason, Result, SolveOptions
from capacity_model.plan.check import breaches
from capacity_model.plant import Plant
from capacity_model.reports.results.risk import DISTRIBUTIONS, Distribution, Risk, overload_risk
from capacity_model.studies.evidence import Evidence
from capacity_model.studies.sweep.gammas import full_protection
from capacity_model.studies.sweep.options import SWEEP_OPTIONS, gamma_label

_NO_GAP = 1e-9  # rounding error, as a share of the objective


@dataclass(frozen=True, kw_only=True)
class Point:
    """`risks` are those of the result's plan."""

    gamma: float
    result: Result
    risks: Mapping[Distribution, Risk] = field(default_factory=dict)

    @property
    def name(self) -> str:
        return f"Gamma {gamma_label(self.gamma)}"


@dataclass(frozen=True, kw_only=True)
class Sweep:
    """`gammas` were asked for, and `points` are those that have a result so far. Both rise."""

    gammas: tuple[float, ...]
    options: SolveOptions = SWEEP_OPTIONS
    points: tuple[Point, ...] = ()

    @property
    def planned(self) -> list[tuple[Point, Plan]]:
        return [(point, point.result.plan) for point in self.points if point.result.plan]

    @property
    def waiting(self) -> list[float]:
        return [gamma for gamma in self.gammas if self.at(gamma) is None]

    def at(self, gamma: float) -> Point | None:
        return next((point for point in self.points if point.gamma == gamma), None)


class GammaEvidence(Evidence[float]):
    """A higher Gamma only restricts. From full protection up, all values are the same problem."""

    def __init__(self, plant: Plant, options: SolveOptions) -> None:
        super().__init__()
        self._plant = plant
        self.options = options
        self._full = full_protection(plant)
        self._risks: dict[int, Mapping[Distribution, Risk]] = {}  # by the identity of a plan

    def level(self, gamma: float) -> float:
        """The lowest Gamma that asks for the same as this one."""
        return min(gamma, float(self._full))

    def plant_at(self, gamma: float) -> Plant:
        return self._plant.with_settings(gamma=gamma)

    def restricts(self, strict: float, loose: float) -> bool:
        return strict >= loose

    def fitted(self, plan: Plan, key: float) -> Plan | None:
        return None if breaches(self.plant_at(key), plan) else plan

    def ruled_out(self, source: float, proof: Result) -> Result:
        why = f"There is none at Gamma {gamma_label(source)}, which asks for less."
        return Result(status="infeasible", seconds=0, reasons=(Reason(message=why),))

    def add(self, key: float, result: Result) -> None:
        super().add(self.level(key), result)

    def add_sweep(self, sweep: Sweep) -> None:
        for point in sweep.points:
            self.add(point.gamma, point.result)
            if point.result.plan and sweep.options.seed == self.options.seed:
                self._risks[id(point.result.plan)] = point.risks

    def result(self, gamma: float) -> Result:
        """It is solved if it is within this sweep's gap."""
        best = self.best(self.level(gamma)) or Result(status="no_plan", seconds=0)
        # Even a plan that costs nothing may be too slow for an overdue order.
        if (plan := best.plan) is None or (plan.overdue_finishes and best.lower_bound is None):
            return best
        best = replace(best, lower_bound=best.lower_bound or 0.0)
        gap = best.gap_at_stake(self._plant, self.options) or 0.0
        proven = gap <= self.options.target_gap + _NO_GAP
        return replace(
            best, status="solved" if proven else "stopped", draft=best.draft and not proven
        )

    def answers(self, gamma: float) -> bool:
        """Whether planning this Gamma with these options could add nothing."""
        result = self.result(gamma)
        return is_proven(result) or (result.status == "solved" and self._tried(gamma))

    def sweep(self, gammas: tuple[float, ...]) -> Sweep:
        """With a point for each Gamma that has been tried, or that needs no trying."""
        results = {gamma: self.result(gamma) for gamma in gammas}
        points = tuple(
            Point(
                gamma=gamma,
                result=result,
                risks=self._risks_of(result.plan) if result.plan else {},
            )
            for gamma, result in results.items()
            if self._tried(gamma) or is_proven(result)
        )
        return Sweep(gammas=gammas, options=self.options, points=points)

    def _tried(self, gamma: float) -> bool:
        return self.own(self.level(gamma)) is not None

    def _risks_of(self, plan: Plan) -> Mapping[Distribution, Risk]:
        if id(plan) not in self._risks:
            self._risks[id(plan)] = {
                name: overload_risk(self._plant, plan, name, seed=self.options.seed)
                for name in DISTRIBUTIONS
            }
        return self._risks[id(plan)]


def is_proven(result: Result) -> bool:
    """The plan is the best possible, or there can be none."""
    return result.status == "infeasible" or (result.gap is not None and result.gap <= _NO_GAP)
