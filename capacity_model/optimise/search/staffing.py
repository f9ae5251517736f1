"""The cheapest headcounts for a schedule that is settled.

With the load known, a centre's cost is convex in its headcount, and the rules limit only
differences of the hires and releases so far. So once overtime is priced along the chord between two
whole headcounts, an LP's optimum is whole.
"""

from collections.abc import Sequence
from math import inf

import numpy as np

from capacity_model.optimise.clock import Clock
from capacity_model.optimise.incumbent import Incumbent
from capacity_model.optimise.rules.empty_plant import EmptyPlant
from capacity_model.optimise.rules.shapes import Flags, Floats
from capacity_model.plan.costing import loads_of, recosted
from capacity_model.plant import People
from capacity_model.plant.capacity import Slot

_NOISE_HOURS = 1e-5
_PER_MOVE = 1e-5  # of HiGHS's unit of money: where headcounts tie, the fewest moves win


def cheapest_headcounts(plant: EmptyPlant, loads: Floats) -> dict[Slot, People] | None:
    """`loads` are by slot, committed hours included. None if no headcount can carry them."""
    problem, decisions, program = plant.problem, plant.decisions, plant.copy()
    model, employees = program.model, decisions.employees.ravel()
    program.clock = Clock(inf)  # a plan is staffed even once time is up
    regular, overtime = np.array(
        [(each.regular_hours, each.overtime_hours) for each in problem.capacities.values()]
    ).T
    loads = np.maximum(loads - _NOISE_HOURS, 0)

    def people_for(hours_each: Floats) -> Floats:
        return np.divide(loads, hours_each, out=0 * loads, where=hours_each > 0) - problem.part_time

    fewest = np.maximum(program.lower[employees], np.ceil(people_for(regular + overtime)))
    if (fewest > program.upper[employees]).any():
        return None
    program.set_bounds(employees, fewest, program.upper[employees])
    program.set_bounds(decisions.short, 0, 0)
    program.set_row_bounds(decisions.workload_rows, loads, loads)
    enough = np.ceil(people_for(regular))
    last_hours = (people_for(regular) - enough + 1) * regular  # the last person's share of the load
    program.add_rows(
        np.stack([program.columns(model.overtime.values()), employees], axis=1),
        np.stack([np.ones(len(loads)), last_hours], axis=1),
        last_hours * enough,
    )
    moves = program.columns([*model.hired.values(), *model.fired.values()])
    program.set_costs(moves, program.costs[moves] + _PER_MOVE * program.unit)
    if program.solve() == inf:
        return None
    return problem.headcounts(program.values()[employees])


def offer_staffed(
    plant: EmptyPlant, incumbent: Incumbent, done: Sequence[Floats], made: Flags, declined: Flags
) -> None:
    """Offer these hours done so far, by strand, with the cheapest headcounts that carry them."""
    problem = plant.problem
    loads = np.array([each.committed_hours for each in problem.capacities.values()], dtype=float)
    for strand in problem.strands:
        if made[strand.part_index]:
            loads[strand.slots] += np.diff(done[strand.index], axis=0, prepend=0)
    if employees := cheapest_headcounts(plant, loads):
        incumbent.offer_work(done, made, declined, employees)


def restaff(plant: EmptyPlant, incumbent: Incumbent) -> None:
    """Give the incumbent's plan the cheapest headcounts, and of those the steadiest."""
    if (plan := incumbent.plan) is None:
        return
    loads = loads_of(plant.problem.capacities, plan.schedule)
    employees = cheapest_headcounts(plant, np.array(list(loads.values()), dtype=float))
    if employees and employees != {(r.work_centre, r.period): r.employees for r in plan.workforce}:
        incumbent.offer(recosted(plant.problem.plant, plan, employees), ties_too=True)
