"""The earliest finishes of the overdue orders that have no Late cost, the oldest first."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from math import inf

import numpy as np

from capacity_model.optimise.causes import screen
from capacity_model.optimise.clock import Clock, TimeUp
from capacity_model.optimise.incumbent import ANY_PLAN, Incumbent
from capacity_model.optimise.planner import Planner
from capacity_model.optimise.rules.problem import Problem
from capacity_model.optimise.rules.program import SolverFailure
from capacity_model.optimise.schedules.timetable import Timetables
from capacity_model.optimise.stopping import StopRule, never
from capacity_model.plan import Plan
from capacity_model.plan.check import HOURS_TOLERANCE
from capacity_model.plant import Plant
from capacity_model.plant.demand import overdue_orders

_SHARE_OF_TIME = 0.5
_WORK_FOR_ONE_TRY = 2.0


@dataclass(frozen=True)
class Finishes:
    """`plan` keeps them. `proven`: none can be sooner, or with no plan, that there is none."""

    periods: Mapping[str, int]
    plan: Plan | None
    proven: bool


def finishes_in(plant: Plant, plan: Plan) -> dict[str, int]:
    overdue = {order.name for order in overdue_orders(plant)}
    return {order.order: order.finish for order in plan.late if order.order in overdue}


def earliest_finishes(timetables: Timetables, clock: Clock, start: Plan | None = None) -> Finishes:
    """Each is found by bisection, between what the hours allow and what some plan does."""
    problem, plant = timetables.problem, timetables.problem.plant
    names = [order.name for order in overdue_orders(plant)]
    shared, proven = clock.within(_SHARE_OF_TIME * clock.limit), True

    def tried(finishes: Mapping[str, int], start: Plan | None) -> Incumbent:
        taken = plant
        for name in finishes.keys() & problem.optional_orders:
            taken = taken.with_order(name, include="yes")
        return _any_plan(taken, finishes, start, shared, lambda _, work: work > _WORK_FOR_ONE_TRY)

    hoped: dict[str, int] = {}
    for name in names:
        hoped[name] = _lower_limit(timetables, hoped, name)
    if plan := tried(hoped, start).plan:  # as a rule they are not in each other's way
        return Finishes(hoped, plan, True)
    anyhow = _any_plan(plant, {}, start, clock)
    if (plan := anyhow.plan) is None:
        return Finishes({}, None, anyhow.bound == inf)

    settled: dict[str, int] = {}
    for name in names:
        low = period = _lower_limit(timetables, settled, name)
        high = finishes_in(plant, plan).get(name, plant.settings.periods + 1)
        while low < high and not shared.up:
            if (incumbent := tried(settled | {name: period}, plan)).plan:
                plan, high = incumbent.plan, finishes_in(plant, incumbent.plan)[name]
            else:
                low, proven = period + 1, proven and incumbent.bound == inf
            period = low + (high - low) // 3
        proven &= low >= high
        if high in plant.periods:  # or it is optional, and cannot be taken at all
            settled[name] = high
    return Finishes(settled, plan, proven)


def _any_plan(
    plant: Plant,
    finishes: Mapping[str, int],
    start: Plan | None,
    clock: Clock,
    rule: StopRule = never,
) -> Incumbent:
    incumbent = None
    with suppress(TimeUp, SolverFailure):
        problem, schedules, causes = screen(plant, clock, finishes)
        incumbent = Incumbent(problem, ANY_PLAN, clock)
        if causes:
            incumbent.raise_bound(inf)
        else:
            incumbent = Planner(incumbent, schedules, clock, seed=0).run(start, rule)
    return incumbent or Incumbent(Problem(plant, {}, (), (), {}), ANY_PLAN, clock)


def _lower_limit(timetables: Timetables, finishes: Mapping[str, int], order: str) -> int:
    """The first finish that its own parts allow, and the hours at each centre that it visits."""
    problem, last = timetables.problem, timetables.problem.plant.settings.periods
    if not all(map(problem.obtainable, problem.parts_of_order[order])):
        return last
    finish = max(window.last for window in timetables.soonest(order).values())
    while finish < last and _overloaded(problem, {**finishes, order: finish}):
        finish += 1
    return min(finish, last)


def _overloaded(problem: Problem, finishes: Mapping[str, int]) -> bool:
    """Whether more hours are due by some period than a centre can have worked by then."""
    due = np.zeros(len(problem.capacities))
    for strand in problem.strands:
        part = strand.part
        taken = part.order in finishes or part.order not in problem.optional_orders
        if taken and not problem.buyable(strand.part_index):
            last = min(part.deadline, finishes.get(part.order, part.deadline))
            due[strand.slots[max(0, last - part.release)]] += strand.hours
    excess = (due - problem.room).reshape(-1, problem.plant.settings.periods).cumsum(axis=1)
    return bool(excess.max() > HOURS_TOLERANCE * problem.plant.settings.periods)
