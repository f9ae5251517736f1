"""The strands that need no pricing: the master holds their share of each period outright."""

import numpy as np

from capacity_model.optimise.rules.empty_plant import EmptyPlant
from capacity_model.optimise.rules.problem import Strand
from capacity_model.optimise.rules.program import Indices, Program
from capacity_model.optimise.rules.shapes import Floats, padded

_TOLERANCE = 1e-6


class FreeStrands:
    """Those of one activity that may pause.

    Also those too long to price. Each of their activities then counts as free, a relaxation.
    """

    def __init__(
        self,
        plant: EmptyPlant,
        program: Program,
        strands: list[Strand],
        schedule_rows: Indices,
        workload_rows: Indices,
    ) -> None:
        free = [strand for strand in strands if strand.shape.is_free or not strand.shape.is_priced]
        self._columns: dict[int, Indices] = {}  # periods x activities
        if not free:
            return
        activities = [(strand, a) for strand in free for a in range(strand.shape.width)]
        most = padded([s.shape.most_step[:, a] for s, a in activities], 0.0)
        rows = padded(
            [
                np.stack([workload_rows[s.slots[:, a]], plant.overrun_rows[s.index][:, a]], axis=1)
                for s, a in activities
            ],
            0,
        )
        hours = padded(
            [
                np.insert(plant.deviations[s.index][:, [a]], 0, 1, axis=1) * s.hours[a]
                for s, a in activities
            ],
            0.0,
        )
        sum_rows = [
            schedule_rows[s.index] if a == 0 else add_schedule_row(plant, program, s)
            for s, a in activities
        ]
        first, cells = program.highs.getNumCol(), hours[:, :, 0] > 0
        own_rows = np.repeat(sum_rows, cells.sum(axis=1))[:, None]
        program.add_columns(
            np.hstack([rows[cells], own_rows]),
            np.hstack([-hours[cells], np.ones(own_rows.shape)]),
        )
        columns = np.arange(first, program.highs.getNumCol(), dtype=np.int32)
        program.set_bounds(columns, 0, most[cells])
        ends = np.cumsum([strand.slots.size for strand in free])
        for strand, own in zip(free, np.split(columns, ends[:-1]), strict=True):
            self._columns[strand.index] = own.reshape(strand.shape.width, -1).T

    def __contains__(self, strand: int) -> bool:
        return strand in self._columns

    def shares(self, values: Floats) -> dict[int, Floats]:
        """By strand, for those that the LP makes any of."""
        shares = {s: values[columns].clip(0) for s, columns in self._columns.items()}
        return {s: each for s, each in shares.items() if each.sum(axis=0).min() > _TOLERANCE}


def add_schedule_row(plant: EmptyPlant, program: Program, strand: Strand) -> int:
    """sum(weights of a strand's schedules) = made[its part]"""
    program.add_row(plant.decisions.made[[strand.part_index]], np.array([-1.0]), 0, 0)
    return int(program.highs.getNumRow()) - 1
