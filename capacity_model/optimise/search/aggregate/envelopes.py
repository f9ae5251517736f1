"""The aggregate LP's own columns and rows: the hours done so far, summed in groups.

A work centre's activities share one group in each period. But a buffer must see each activity's own
progress, so up to its last buffer an activity has groups to itself.

least_done[l] <= done[l] <= most_done[l]
least_work[l] <= done[l] - sum(done[m] for the groups m that lead to l) <= most_work[l]
"""

import numpy as np

from capacity_model.optimise.rules.empty_plant import EmptyPlant
from capacity_model.optimise.rules.problem import Problem
from capacity_model.optimise.rules.program import Indices, Program
from capacity_model.optimise.rules.shapes import Flags, Floats, Ints

# Periods after the last buffer. In a shared group, work that a buffer held back need not catch up.
_CATCHING_UP = 2


def add_groups(plant: EmptyPlant, program: Program, slots: Ints) -> tuple[Ints, Indices]:
    """Each cell's group in place of its slot, and the rows of the four limits by group."""
    problem, shared = plant.problem, len(plant.problem.capacities)
    exposed = (cell for cells in problem.exposed_cells.values() for cell in cells)
    periods = [range(strand.shape.periods) for strand in problem.strands]
    own = sorted({(s, j, a) for s, k, a in exposed for j in periods[s][: k + 1 + _CATCHING_UP]})
    group_of = {cell: group for group, cell in enumerate(own, start=shared)}
    groups, count = slots.copy(), shared + len(own)
    slot = np.array([*range(shared), *(slots[cell] for cell in own)])
    next_slot = (slot + 1) % shared
    next_group = next_slot.copy()
    overrun_rows, deviations = np.zeros(count, dtype=np.int32), np.zeros(count)
    for (s, k, a), group in group_of.items():
        groups[s, k, a], next_group[group] = group, group_of.get((s, k + 1, a), next_slot[group])
        overrun_rows[group], deviations[group] = (
            plant.overrun_rows[s][k, a],
            plant.deviations[s][k, a],
        )

    envelope = program.add_empty_rows(4 * count).reshape(4, count)
    ones, goes_on = np.ones(count), next_slot % len(problem.plant.periods) > 0
    work_rows = np.stack([*envelope[2:], plant.decisions.workload_rows[slot], overrun_rows])
    work = np.stack([ones, ones, -ones, -deviations])
    program.add_columns(
        np.vstack([envelope[:2], work_rows, work_rows[:, next_group]]).T,
        np.vstack([ones, ones, work, -work[:, next_group] * goes_on]).T,
    )
    return groups, envelope


def hours_of_closed_windows(problem: Problem, made: Flags) -> Floats:
    """By shared group, the hours of the activities that were due in earlier periods."""
    due = np.zeros(len(problem.capacities))
    for strand in problem.strands:
        due[strand.slots[-1]] += strand.hours * made[strand.part_index]
    by_centre = due.reshape(-1, len(problem.plant.periods))
    return (by_centre.cumsum(axis=1) - by_centre).ravel()
