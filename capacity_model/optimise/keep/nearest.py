"""The search for the nearest plan: a local search from either end, or a small plant's MILP."""

from contextlib import suppress
from math import inf

import numpy as np

from capacity_model.capacity import Slot
from capacity_model.check import breaches
from capacity_model.in_force import InForce, carried_on
from capacity_model.optimise.causes import screen
from capacity_model.optimise.clock import Clock, TimeUp
from capacity_model.optimise.exact import hardness
from capacity_model.optimise.incumbent import Incumbent
from capacity_model.optimise.keep.distance import NearnessObjective, distance
from capacity_model.optimise.model.empty_plant import EmptyPlant
from capacity_model.optimise.model.models import exact_model
from capacity_model.optimise.model.positions import decisions_in
from capacity_model.optimise.model.problem import Problem
from capacity_model.optimise.model.program import Program, SolverFailure
from capacity_model.optimise.overdue import finishes_in
from capacity_model.optimise.schedules.timetable import Timetables
from capacity_model.optimise.search.guides import guide_of_plan
from capacity_model.optimise.search.local.descent import Descent
from capacity_model.optimise.search.local.retiming import draft_of
from capacity_model.optimise.search.local.rounding import round_headcount
from capacity_model.optimise.search.local.trial import Draft, Trial, TrialProgram
from capacity_model.plan import Plan
from capacity_model.plant import Plant

_PRICES = (0.5, 0.15, 0.05, 0.01)  # of an hour moved, as shares of an hour's average cost
_PATIENCE = 12
_MOST_TRIALS = 250  # from either end; with more, keeping takes longer than planning afresh
_SMALL, _MOST_NODES = 150, 200  # for the MILP
_NO_DISTANCE = 1e-3  # hours
_MARGIN = 1e-8  # of the cap, for the LP's rounding error


def nearest_plan(
    plant: Plant, in_force: InForce, cheapest: Plan, allowance: float, clock: Clock
) -> Plan:
    """A checked plan within the allowance of `cheapest`, which is returned if none is nearer."""
    try:
        problem, schedules, _ = screen(plant, clock, finishes_in(plant, cheapest))
    except TimeUp:
        return cheapest
    nearest, old = _Nearest(problem, in_force, cheapest, allowance), carried_on(in_force, plant)
    nearest.offer(old)
    # In periods that the old plan did not reach, nothing is gained by leaving people idle.
    if nearest.distance < _NO_DISTANCE and len(in_force.moves) == len(problem.capacities):
        return nearest.best
    with suppress(TimeUp, SolverFailure, MemoryError):
        trials = _NearTrials(EmptyPlant(problem, clock), Timetables(problem, schedules), nearest)
        trials.search_from(old, _PRICES)
        if nearest.best is cheapest:
            trials.search_from(cheapest, _PRICES[-1:], staffed=True)
        if nearest.distance >= _NO_DISTANCE and hardness(problem) <= _SMALL:
            _solve_exactly(nearest, clock)
    return nearest.best


class _Nearest(Incumbent):
    """Keeps the nearest checked plan within the cap, where an incumbent keeps the cheapest."""

    def __init__(self, problem: Problem, in_force: InForce, best: Plan, allowance: float) -> None:
        super().__init__(problem, 0, Clock(inf))
        self.in_force, self.best = in_force, best
        self.distance = distance(problem, in_force, best)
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
        better = gain > _NO_DISTANCE or (gain > -_NO_DISTANCE and plan.beats(self.best))
        if better and not breaches(self.problem.plant, plan):
            self.best, self.distance = plan, self.distance - gain


class _NearTrials(TrialProgram):
    """The local search's LP, whose cost is now the distance and what is spent beyond the cap."""

    def __init__(self, plant: EmptyPlant, timetables: Timetables, nearest: _Nearest) -> None:
        super().__init__(plant, timetables)
        self._nearest, self._trials_left = nearest, 0
        self._objective = NearnessObjective(self.program, self.problem, self.decisions)
        self._beyond = self._objective.cap_cost(with_lateness=False)
        so_far = [not strand.shape.is_free for strand in self.problem.strands]
        self._objective.measure(nearest.in_force, self.done, so_far)

    def run(self, draft: Draft, below: float = inf) -> Trial | None:
        self._load(draft)
        self._trials_left -= 1
        self._objective.set_cap(self._nearest.cap * (1 - _MARGIN) - draft.lateness(self.problem))
        cost = self.program.solve(below)
        return Trial(draft, cost, *self.program.solution()) if cost < below else None

    def search_from(self, plan: Plan, prices: tuple[float, ...], *, staffed: bool = False) -> None:
        """Moving an hour gets cheaper until the cap is kept, so the best bargains come first."""
        guide, self._trials_left = guide_of_plan(plan, self.problem), _MOST_TRIALS
        draft = draft_of(guide, self.timetables, self.fewest, self.most)
        if staffed and guide.employees is not None:
            draft = draft.with_headcount(guide.employees, guide.employees)
        for price in prices:
            self._objective.set_price(price * self._nearest.hourly_cost)
            if (trial := self.run(draft)) is None:
                return
            self._descend(descent := Descent(self, trial))
            draft = descent.trial.draft
            if self._fits(descent.trial) or price == prices[-1]:
                round_headcount(descent, 0)
                self._descend(descent)
                if self._fits(descent.trial):
                    done = [self.hours_done(descent.trial, s.index) for s in self.problem.strands]
                    self._nearest.offer_solution(descent.trial.values, self.decisions, done)
                    return

    def _descend(self, descent: Descent) -> None:
        for _ in descent.steps(_PATIENCE):
            if self._trials_left <= 0:
                return

    def _fits(self, trial: Trial) -> bool:
        beyond = trial.values[self._beyond] * self.program.unit
        return beyond <= self._nearest.cap * _MARGIN / 2 and not self.is_short(trial)


def _solve_exactly(nearest: _Nearest, clock: Clock) -> None:
    problem = nearest.problem
    program = Program(exact_model(problem, clock), clock, integer=True)
    decisions = decisions_in(program, problem)
    done = [
        program.columns(program.model.strand[s.index].done.values()).reshape(s.slots.shape)
        for s in problem.strands
    ]
    objective = NearnessObjective(program, problem, decisions)
    beyond = objective.cap_cost(with_lateness=True)
    program.set_bounds(np.array([beyond], dtype=np.int32), 0, 0)
    objective.set_cap(nearest.cap * (1 - _MARGIN * (nearest.best.objective < nearest.cap)))
    objective.measure(nearest.in_force, done, [True] * len(done))
    objective.set_price(nearest.hourly_cost)
    program.highs.setOptionValue("mip_feasibility_tolerance", 1e-8)
    program.highs.setOptionValue("mip_max_nodes", _MOST_NODES)
    program.run()
    if program.highs.getSolution().value_valid:
        values = program.values()
        nearest.offer_solution(values, decisions, [values[columns] for columns in done])
