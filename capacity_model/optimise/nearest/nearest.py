"""The search for the nearest plan: a local search, and then a small plant's MILP."""

from contextlib import suppress

import numpy as np

from capacity_model.optimise.bound.master import within_reach
from capacity_model.optimise.causes import screen
from capacity_model.optimise.clock import Clock, TimeUp
from capacity_model.optimise.exact import ExactMilp, hardness
from capacity_model.optimise.nearest.best import MARGIN, NO_DISTANCE, NearestSoFar
from capacity_model.optimise.nearest.distance import NearnessObjective
from capacity_model.optimise.nearest.search import NearSearch
from capacity_model.optimise.overdue import finishes_in
from capacity_model.optimise.rules.empty_plant import EmptyPlant
from capacity_model.optimise.rules.program import SolverFailure
from capacity_model.optimise.schedules.guides import guide_of_plan
from capacity_model.optimise.schedules.timetable import Timetables
from capacity_model.optimise.search.annealing.annealer import Annealer
from capacity_model.plan import Plan
from capacity_model.plan.in_force import InForce, carried_on
from capacity_model.plant import Plant

_TOLLS = 2, 0.3, 0.05, 0.01, 0.002  # for an hour moved, as shares of its average cost
_WORK_PER_TOLL, _WARMTH = 0.3, 0.1
_FEW_STEPS = 150  # the hardness up to which the walk LP keeps routings better than annealing
_SMALL, _MOST_NODES = 150, 200  # for the MILP


def nearest_plan(
    plant: Plant, in_force: InForce, cheapest: Plan, allowance: float, clock: Clock
) -> Plan:
    """A checked plan within the allowance of `cheapest`, which is returned if none is nearer."""
    try:
        problem, schedules, _ = screen(plant, clock, finishes_in(plant, cheapest))
    except TimeUp:
        return cheapest
    nearest, old = NearestSoFar(problem, in_force, cheapest, allowance), carried_on(in_force, plant)
    nearest.offer(old)
    # In periods that the old plan did not reach, nothing is gained by leaving people idle.
    if nearest.distance < NO_DISTANCE and len(in_force.moves) == len(problem.capacities):
        return nearest.best
    with suppress(TimeUp, SolverFailure, MemoryError):
        timetables = Timetables(problem, schedules)
        if problem.is_routed and hardness(problem) > _FEW_STEPS:
            _anneal(EmptyPlant(within_reach(problem), clock), timetables, nearest, old)
        else:
            NearSearch(EmptyPlant(problem, clock), timetables, nearest).run(old, cheapest)
        if nearest.distance >= NO_DISTANCE and hardness(problem) <= _SMALL:
            _solve_exactly(nearest, clock)
    return nearest.best


def _anneal(plant: EmptyPlant, timetables: Timetables, nearest: NearestSoFar, old: Plan) -> None:
    """From the old plan, moving an hour gets cheaper until the cap is kept.

    If it never is, it gets dearer from the cheapest plan, while that brings it nearer.
    """
    problem = timetables.problem
    annealer = Annealer(plant, timetables, nearest, chains=1)

    def comes_nearer(start: Plan, toll: float) -> bool:
        before, keep = nearest.best, (nearest.in_force, toll * nearest.hourly_cost)
        annealer.run(_WORK_PER_TOLL, _WARMTH, start, guide_of_plan(start, problem), keep)
        return nearest.best is not before

    if not any(comes_nearer(old, toll) for toll in _TOLLS):
        all(comes_nearer(nearest.best, toll) for toll in _TOLLS[::-1])


def _solve_exactly(nearest: NearestSoFar, clock: Clock) -> None:
    milp = ExactMilp(problem := nearest.problem, nearest, clock, seed=0)
    program, decisions, done = milp.program, milp.decisions, milp.done
    objective = NearnessObjective(program, problem, decisions)
    beyond = objective.cap_cost()
    program.set_bounds(np.array([beyond], dtype=np.int32), 0, 0)
    objective.set_cap(nearest.cap * (1 - MARGIN * (nearest.best.objective < nearest.cap)))
    objective.measure(nearest.in_force, done, [True] * len(done))
    objective.set_price(nearest.hourly_cost)
    program.highs.setOptionValue("mip_max_nodes", _MOST_NODES)
    program.run()
    if program.highs.getSolution().value_valid:
        values = program.values()
        nearest.offer_solution(values, decisions, [values[columns] for columns in done])
