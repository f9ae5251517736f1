"""The nearest plan found so far, among those that cost no more than the cap."""

from math import inf

from capacity_model.optimise.clock import Clock
from capacity_model.optimise.incumbent import Incumbent
from capacity_model.optimise.nearest.distance import distance
from capacity_model.optimise.rules.problem import Problem
from capacity_model.plan import Plan
from capacity_model.plan.check import breaches
from capacity_model.plan.in_force import InForce
from capacity_model.plant.capacity import Slot

NO_DISTANCE = 1e-3  # hours
MARGIN = 1e-8  # of the cap, for an LP's rounding error


class NearestSoFar(Incumbent):
    """Keeps the nearest checked plan within the cap, where an incumbent keeps the cheapest."""

    def __init__(self, problem: Problem, in_force: InForce, best: Plan, allowance: float) -> None:
        super().__init__(problem, 0, Clock(inf))
        self.in_force, self.best = in_force, best
        self.distance = distance(problem, in_force, best)
        self.objective, self.bound = best.objective, problem.unavoidable
        self.cap = best.objective * (1 + allowance)
        self._finishes = best.overdue_finishes
        hours = sum(part.hours for part in problem.parts)
        hours += sum(each.committed_hours for each in problem.capacities.values())
        self.hourly_cost = (best.objective or 1) / max(1, hours)

    def offer(
        self, plan: Plan, extra_hours: dict[Slot, float] | None = None, *, ties_too: bool = False
    ) -> None:
        if plan.objective > self.cap or plan.overdue_finishes > self._finishes:
            return
        gain = self.distance - distance(self.problem, self.in_force, plan)
        better = gain > NO_DISTANCE or (gain > -NO_DISTANCE and plan.beats(self.best))
        if better and not breaches(self.problem.plant, plan):
            self.best, self.distance = plan, self.distance - gain
