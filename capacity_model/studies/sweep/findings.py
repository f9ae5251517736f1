"""One plant planned at several values of Gamma, and what each result proves about the others."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from operator import attrgetter

from capacity_model.check import breaches
from capacity_model.plan import Plan, Reason, Result, SolveOptions
from capacity_model.plant import Plant
from capacity_model.results.risk import DISTRIBUTIONS, Distribution, Risk, overload_risk
from capacity_model.studies.sweep.gammas import full_protection
from capacity_model.studies.sweep.options import SWEEP_OPTIONS, gamma_label

_NO_GAP = 1e-9  # rounding error, as a share of the objective


@dataclass(frozen=True, kw_only=True)
class Point:
    """`risks` are those of the result's plan. `converged_bound` is the relaxation's optimum."""

    gamma: float
    result: Result
    converged_bound: float | None = None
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


class Evidence:
    """Every plan, bound and proof of infeasibility found for a plant, at whatever Gamma.

    A plan holds at every lower Gamma. A bound, or a proof that there is no plan, holds at every
    higher one. From full protection up, all values are the same problem. A bound holds only
    for the finishes of the overdue orders that it was found with.
    """

    def __init__(self, plant: Plant, options: SolveOptions) -> None:
        self._plant = plant
        self.options = options
        self._full = full_protection(plant)
        self._found: list[tuple[float, Result]] = []
        self._converged: dict[tuple[float, tuple[int, ...]], float] = {}  # by level and finishes
        # By the identity of a plan, which `_found` keeps alive.
        self._risks: dict[int, Mapping[Distribution, Risk]] = {}
        self._verdicts: dict[int, dict[float, bool]] = {}  # the checker's, by Gamma

    def level(self, gamma: float) -> float:
        """The lowest Gamma that asks for the same as this one."""
        return min(gamma, float(self._full))

    def plant_at(self, gamma: float) -> Plant:
        return self._plant.with_settings(gamma=gamma)

    def add(self, gamma: float, result: Result) -> None:
        self._found.append((self.level(gamma), result))

    def add_converged_bound(self, gamma: float, bound: float, start: Plan | None = None) -> None:
        self._converged[self.level(gamma), _finishes(start)] = bound

    def add_sweep(self, sweep: Sweep) -> None:
        for point in sweep.points:
            self.add(point.gamma, point.result)
            if point.converged_bound is not None:
                self.add_converged_bound(point.gamma, point.converged_bound, point.result.plan)
            if point.result.plan and sweep.options.seed == self.options.seed:
                self._risks[id(point.result.plan)] = point.risks

    def converged_bound(self, gamma: float) -> float | None:
        return self._converged.get((self.level(gamma), _finishes(self._best_plan(gamma))))

    def result(self, gamma: float) -> Result:
        """The best plan that the checker passes at this Gamma, and the highest bound."""
        level = self.level(gamma)
        own = [result for at, result in self._found if at == level]
        seconds = max((result.seconds for result in own), default=0.0)
        plan = self._best_plan(gamma)
        if plan is None:
            return replace(self._without_plan(level), seconds=seconds)
        known = [(at, _finishes(each.plan), each.lower_bound or 0.0) for at, each in self._found]
        known += [(at, finishes, bound) for (at, finishes), bound in self._converged.items()]
        bounds = [b for at, finishes, b in known if at <= level and finishes == _finishes(plan)]
        if plan.overdue_finishes and not bounds:  # even a plan that costs nothing may be too slow
            return Result(status="stopped", seconds=seconds, plan=plan)
        bound = min(max(bounds, default=0.0), plan.objective)
        proven = plan.objective - bound <= (self.options.gap + _NO_GAP) * plan.objective
        return Result(
            status="solved" if proven else "stopped",
            seconds=seconds,
            plan=plan,
            lower_bound=bound,
            hour_values=next((each.hour_values for each in own if each.hour_values), ()),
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
                converged_bound=self.converged_bound(gamma),
                risks=self._risks_of(result.plan) if result.plan else {},
            )
            for gamma, result in results.items()
            if self._tried(gamma) or is_proven(result)
        )
        return Sweep(gammas=gammas, options=self.options, points=points)

    def _best_plan(self, gamma: float) -> Plan | None:
        plans = sorted(filter(None, (each.plan for _, each in self._found)), key=attrgetter("rank"))
        return next((plan for plan in plans if self._passes(plan, self.level(gamma))), None)

    def _tried(self, gamma: float) -> bool:
        return any(at == self.level(gamma) for at, _ in self._found)

    def _passes(self, plan: Plan, level: float) -> bool:
        verdicts = self._verdicts.setdefault(id(plan), {})
        if any(at < level and not passed for at, passed in verdicts.items()):
            return False
        if level not in verdicts:
            verdicts[level] = not breaches(self.plant_at(level), plan)
        return verdicts[level]

    def _without_plan(self, level: float) -> Result:
        proofs = {at: each for at, each in self._found if each.status == "infeasible"}
        if not proofs or min(proofs) > level:
            return Result(status="no_plan", seconds=0)
        if level in proofs:
            return proofs[level]
        why = f"There is none at Gamma {gamma_label(min(proofs))}, which asks for less."
        return Result(status="infeasible", seconds=0, reasons=(Reason(message=why),))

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


def _finishes(plan: Plan | None) -> tuple[int, ...]:
    return () if plan is None else plan.overdue_finishes
