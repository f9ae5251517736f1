"""The cheapest headcounts for a schedule that is settled.

With the load known, a centre's cost is convex in its headcount, and the rules limit only
differences of the hires and releases so far. So once paid hours are priced along the chord between
two whole headcounts, an LP's optimum is whole. Only loans, which tie the centres together, can
leave a fraction, and then a small MILP decides.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import combinations, product
from math import inf

import numpy as np

from capacity_model.optimise.clock import Clock
from capacity_model.optimise.incumbent import Incumbent
from capacity_model.optimise.rules.capacity_rules import paid_hours
from capacity_model.optimise.rules.empty_plant import EmptyPlant
from capacity_model.optimise.rules.headcounts import fractional_runs
from capacity_model.optimise.rules.problem import Problem
from capacity_model.optimise.rules.program import Indices, Program
from capacity_model.optimise.rules.shapes import Flags, Floats
from capacity_model.plan.costing import loads_of, recosted
from capacity_model.plant import People
from capacity_model.plant.capacity import Slot
from capacity_model.plant.sources import PAID_SOURCES, REGULAR, SOURCES, Source

_NOISE_HOURS = 1e-5
_MOST_NODES = 50
_PER_MOVE = 1e-5  # of HiGHS's unit of money: where headcounts tie, the fewest moves win


def cheapest_headcounts(plant: EmptyPlant, loads: Floats) -> dict[Slot, People] | None:
    """`loads` are by slot, committed hours included. None if no headcount can carry them."""
    problem, decisions, program = plant.problem, plant.decisions, plant.copy()
    model, employees = program.model, decisions.employees.ravel()
    program.clock = Clock(inf)  # a plan is staffed even once time is up
    loads = np.maximum(loads - _NOISE_HOURS, 0)
    borrowed = np.array([each.most_borrowed for each in problem.capacities.values()])
    needed = np.ceil(_people_for(problem, np.maximum(loads - borrowed, 0), SOURCES)[0])
    fewest = np.maximum(program.lower[employees], needed)
    if (fewest > program.upper[employees]).any():
        return None
    program.set_bounds(employees, fewest, program.upper[employees])
    program.set_bounds(decisions.short, 0, 0)
    program.set_row_bounds(decisions.workload_rows, loads, loads)
    _add_chords(program, problem, employees, loads)
    moves = program.columns([*model.hired.values(), *model.fired.values()])
    program.set_costs(moves, program.costs[moves] + _PER_MOVE * program.unit)
    if program.solve() == inf:
        return None
    if fractional_runs(program.values()[decisions.employees]):
        program.set_whole(employees, True)
        program.highs.setOptionValue("mip_rel_gap", 0.0)
        program.highs.setOptionValue("mip_max_nodes", _MOST_NODES)
        program.run()
        if not program.highs.getSolution().value_valid:
            return None
    return problem.headcounts(program.values()[employees])


def _people_for(
    problem: Problem, loads: Floats, sources: Sequence[Source]
) -> tuple[Floats, Floats]:
    """The `employees` that carry the loads with these sources alone, and the hours of each."""
    each, anyway = np.zeros((2, len(loads)))
    for source in sources:
        hours = each if source.per_employee else anyway
        hours += [source.hours(capacity) for capacity in problem.capacities.values()]
    count = np.divide(loads - anyway, each, out=0 * loads, where=each > 0)
    return count - problem.part_time, each


def _add_chords(program: Program, problem: Problem, employees: Indices, loads: Floats) -> None:
    """With one person too few for some sources, the others and loans supply that person's share."""
    model, slots = program.model, list(problem.capacities)
    borrowed = defaultdict(list)
    for row, period in product(problem.plant.shared_people, problem.plant.periods):
        lent = model.lent[row.from_centre, row.to_centre, period]
        borrowed[row.to_centre, period].append((lent, row.efficiency))
    offered = [s for s in PAID_SOURCES if len(model.component(s.name))]
    for size in range(len(offered) + bool(borrowed)):
        for first in combinations(offered, size):
            count, each = _people_for(problem, loads, (REGULAR, *first))
            enough = np.ceil(count)
            last_hours = (count - enough + 1) * each
            for at in np.flatnonzero(enough > program.lower[employees]).tolist():
                paid = paid_hours(model, slots[at])
                terms = [(paid[source], 1.0) for source in paid if source not in first]
                terms += [
                    *borrowed.get(slots[at], ()),
                    (model.employees[slots[at]], last_hours[at]),
                ]
                variables, factors = zip(*terms, strict=True)
                least = last_hours[at] * enough[at]
                program.add_row(program.columns(variables), np.array(factors), least)


def hours_by_slot(problem: Problem, done: Mapping[int, Floats]) -> Floats:
    """From the hours done so far, by strand."""
    loads = np.zeros(len(problem.capacities))
    for s, hours in done.items():
        loads[problem.strands[s].slots] += np.diff(hours, axis=0, prepend=0)
    return loads


def offer_staffed(
    plant: EmptyPlant, incumbent: Incumbent, done: Sequence[Floats], made: Flags, declined: Flags
) -> None:
    """Offer these hours done so far, by strand, with the cheapest headcounts that carry them."""
    problem = plant.problem
    loads = hours_by_slot(
        problem, {s.index: done[s.index] for s in problem.strands if made[s.part_index]}
    )
    loads += [each.committed_hours for each in problem.capacities.values()]
    if employees := cheapest_headcounts(plant, loads):
        incumbent.offer_work(done, made, declined, employees)


def restaff(plant: EmptyPlant, incumbent: Incumbent) -> None:
    """Give the incumbent's plan the cheapest headcounts, and of those the steadiest."""
    if (plan := incumbent.plan) is None:
        return
    loads = loads_of(plant.problem.capacities, plan.schedule)
    employees = cheapest_headcounts(plant, np.array(list(loads.values()), dtype=float))
    if employees and employees != plan.employees:
        incumbent.offer(recosted(plant.problem.plant, plan, employees), ties_too=True)
