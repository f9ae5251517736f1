"""The corridor's own columns and rows: the hours done so far, summed in lanes.

A work centre's activities share one lane in each period. But a buffer must see each activity's own
progress, so up to its last buffer an activity has lanes to itself.

least_done[l] <= done[l] <= most_done[l]
least_work[l] <= done[l] - sum(done[m] for the lanes m that lead to l) <= most_work[l]
"""

import numpy as np

from capacity_model.optimise.model.empty_plant import EmptyPlant
from capacity_model.optimise.model.problem import Problem
from capacity_model.optimise.model.program import Indices, Program
from capacity_model.optimise.model.shapes import Flags, Floats, Ints

# Periods after the last buffer. In a shared lane, work that a buffer held back need not catch up.
_CATCHING_UP = 2


def add_lanes(plant: EmptyPlant, program: Program, slots: Ints) -> tuple[Ints, Indices]:
    """Each cell's lane in place of its slot, and the rows of the four walls by lane."""
    problem, shared = plant.problem, len(plant.problem.capacities)
    exposed = (cell for cells in problem.exposed_cells.values() for cell in cells)
    periods = [range(strand.shape.periods) for strand in problem.strands]
    own = sorted({(s, j, a) for s, k, a in exposed for j in periods[s][: k + 1 + _CATCHING_UP]})
    lane_of = {cell: lane for lane, cell in enumerate(own, start=shared)}
    lanes, count = slots.copy(), shared + len(own)
    slot = np.array([*range(shared), *(slots[cell] for cell in own)])
    next_slot = (slot + 1) % shared
    next_lane = next_slot.copy()
    overrun_rows, deviations = np.zeros(count, dtype=np.int32), np.zeros(count)
    for (s, k, a), lane in lane_of.items():
        lanes[s, k, a], next_lane[lane] = lane, lane_of.get((s, k + 1, a), next_slot[lane])
        overrun_rows[lane], deviations[lane] = (
            plant.overrun_rows[s][k, a],
            plant.deviations[s][k, a],
        )

    walls = program.add_empty_rows(4 * count).reshape(4, count)
    ones, goes_on = np.ones(count), next_slot % len(problem.plant.periods) > 0
    work_rows = np.stack([*walls[2:], plant.decisions.workload_rows[slot], overrun_rows])
    work = np.stack([ones, ones, -ones, -deviations])
    program.add_columns(
        np.vstack([walls[:2], work_rows, work_rows[:, next_lane]]).T,
        np.vstack([ones, ones, work, -work[:, next_lane] * goes_on]).T,
    )
    return lanes, walls


def hours_of_closed_windows(problem: Problem, made: Flags) -> Floats:
    """By shared lane, the hours of the activities that were due in earlier periods."""
    due = np.zeros(len(problem.capacities))
    for strand in problem.strands:
        due[strand.slots[-1]] += strand.hours * made[strand.part_index]
    by_centre = due.reshape(-1, len(problem.plant.periods))
    return (by_centre.cumsum(axis=1) - by_centre).ravel()
