"""The strands that need no pricing: the master holds their share of each period outright."""

import numpy as np

from capacity_model.optimise.model.empty_plant import EmptyPlant
from capacity_model.optimise.model.program import Indices, Program
from capacity_model.optimise.model.shapes import Floats, padded

_TOLERANCE = 1e-6


class FreeStrands:
    """Those of one activity that may pause, and whose start and finish no row watches."""

    def __init__(
        self, plant: EmptyPlant, program: Program, schedule_rows: Indices, workload_rows: Indices
    ) -> None:
        free = [
            strand
            for strand in plant.problem.strands
            if strand.shape.is_free and plant.span_rows[strand.index].max() < 0
        ]
        self.strands = [strand.index for strand in free]
        self._columns: dict[int, slice] = {}
        if not free:
            return
        self._most = padded([strand.shape.most_step[:, 0] for strand in free], 0.0)
        self._rows = padded(
            [np.hstack([workload_rows[s.slots], plant.overrun_rows[s.index]]) for s in free], 0
        )
        self._hours = padded(
            [np.insert(plant.deviations[s.index], 0, 1, axis=1) * s.hours for s in free], 0.0
        )
        first, cells = program.highs.getNumCol(), self._hours[:, :, 0] > 0
        own_rows = np.repeat(schedule_rows[self.strands], cells.sum(axis=1))[:, None]
        program.add_columns(
            np.hstack([self._rows[cells], own_rows]),
            np.hstack([-self._hours[cells], np.ones(own_rows.shape)]),
        )
        columns = np.arange(first, program.highs.getNumCol(), dtype=np.int32)
        program.set_bounds(columns, 0, self._most[cells])
        for strand in free:
            self._columns[strand.index] = slice(first, first := first + len(strand.slots))

    def __contains__(self, strand: int) -> bool:
        return strand in self._columns

    def shares(self, values: Floats) -> dict[int, Floats]:
        """By strand, for those that the LP makes any of."""
        shares = {s: values[columns, None].clip(0) for s, columns in self._columns.items()}
        return {s: each for s, each in shares.items() if each.sum() > _TOLERANCE}

    def cheapest(self, duals: Floats) -> Floats:
        """The least that each can cost at these prices: it fills its cheapest periods first."""
        if not self.strands:
            return np.zeros(0)
        prices = (duals[self._rows] * self._hours).sum(axis=2)
        order = prices.argsort(axis=1)
        done = np.minimum(np.take_along_axis(self._most, order, axis=1).cumsum(axis=1), 1)
        costs: Floats = (np.diff(done, prepend=0) * np.take_along_axis(prices, order, axis=1)).sum(
            1
        )
        return costs
