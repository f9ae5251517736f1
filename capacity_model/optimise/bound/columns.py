"""The master's columns: each is one schedule of one strand, or one way through an order."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from math import inf

import numpy as np

from capacity_model.optimise.bound.free_strands import FreeStrands, add_schedule_row
from capacity_model.optimise.bound.whole_orders import FinishLimit, Way, WholeOrders
from capacity_model.optimise.pricing.strands import Pricer, of_like_size
from capacity_model.optimise.rules.empty_plant import EmptyPlant
from capacity_model.optimise.rules.problem import Strand
from capacity_model.optimise.rules.program import Indices, Program
from capacity_model.optimise.rules.shapes import BoxLimit, Floats, Ints, padded

_TOLERANCE = 1e-6


@dataclass(frozen=True, eq=False)
class Column:
    strand: int
    shares: Floats  # periods x activities

    @cached_property
    def progress(self) -> dict[int, Floats]:
        return {self.strand: self.shares.cumsum(axis=0)}


@dataclass(frozen=True, eq=False)
class Batch:
    """From `hours` on, the arrays are strands x periods x activities, padded with zeros."""

    pricer: Pricer
    strands: Ints
    schedule_rows: Indices
    hours: Floats
    overruns: Floats  # 0 where no buffer covers the cell
    workload_rows: Indices
    overrun_rows: Indices

    def costs(self, shares: Floats, duals: Floats) -> Floats:
        """By strand, what these schedules cost at these prices."""
        costs: Floats = (shares * self.prices(duals)).sum(axis=(1, 2))
        return costs

    def prices(self, duals: Floats) -> Floats:
        return duals[self.workload_rows] * self.hours + duals[self.overrun_rows] * self.overruns


class Columns:
    """Those that are in the LP, after its own."""

    def __init__(self, plant: EmptyPlant, program: Program, workload_rows: Indices) -> None:
        problem, self._strands = plant.problem, plant.problem.strands
        self.orders = WholeOrders(plant, program, workload_rows) if problem.whole_orders else None
        alone = [s for s in self._strands if s.part.order not in problem.whole_orders]
        schedule_rows = np.zeros(len(self._strands), dtype=np.int32)
        schedule_rows[[s.index for s in alone]] = [
            add_schedule_row(plant, program, s) for s in alone
        ]
        self.free = FreeStrands(plant, program, alone, schedule_rows, workload_rows)
        self.priced = [strand for strand in alone if strand.index not in self.free]
        self.batches = list(_batches(plant, self.priced, schedule_rows, workload_rows))
        self._program = program
        self._first = program.highs.getNumCol()
        self._home = {s: (b, i) for b in self.batches for i, s in enumerate(b.strands.tolist())}
        self._columns: list[Column | Way] = []
        self._idle = np.zeros(0, dtype=np.intp)
        self._barred = np.zeros(0, dtype=bool)

    def add(self, columns: Iterable[Column | Way]) -> None:
        present, by_batch, ways = set(self._columns), defaultdict(list), []
        for column in (each for each in columns if each not in present):
            if isinstance(column, Way):
                ways.append(column)
            else:
                by_batch[self._home[column.strand][0]].append(column)
        for batch, new in by_batch.items():
            at = [self._home[column.strand][1] for column in new]
            shares = padded([*(column.shares for column in new), batch.hours[0]], 0.0)[:-1]
            rows = [batch.workload_rows[at], batch.overrun_rows[at], batch.schedule_rows[at]]
            values = [-shares * batch.hours[at], -shares * batch.overruns[at], np.ones(len(new))]
            self._program.add_columns(
                np.hstack([block.reshape(len(new), -1) for block in rows]),
                np.hstack([block.reshape(len(new), -1) for block in values]),
            )
            self._columns += new
        if ways:
            entries = padded((way.entries for way in ways), 0.0)
            self._program.add_columns(padded((way.rows for way in ways), 0), entries)
            self._columns += ways
        more = 0, len(self._columns) - len(self._idle)
        self._idle, self._barred = np.pad(self._idle, more), np.pad(self._barred, more)

    def keep_to(self, box_limits: Sequence[BoxLimit], finishes: Sequence[FinishLimit]) -> None:
        """Bar the columns that cross a limit, and admit the rest."""
        by_strand = defaultdict(list)
        for box_limit in box_limits:
            by_strand[box_limit.strand].append(box_limit)

        def crosses(column: Column | Way) -> bool:
            if isinstance(column, Way) and any(
                order == column.order and (column.finish > period) != beyond
                for order, period, beyond in finishes
            ):
                return True
            return bool(box_limits) and not all(
                box_limit.allows(self._strands[s].shape, progress)
                for s, progress in column.progress.items()
                for box_limit in by_strand.get(s, ())
            )

        self._barred[:] = [*map(crosses, self._columns)]
        positions = np.arange(len(self._columns), dtype=np.int32) + self._first
        self._program.set_bounds(positions, 0, np.where(self._barred, 0, inf))

    def mix(self, values: Floats) -> dict[Column | Way, float]:
        """The weights in a solution of the LP as it stands."""
        weights = values[self._first :]
        return {self._columns[j]: weights[j] for j in np.flatnonzero(weights > 0).tolist()}

    def drop_idle(self, rounds: int) -> None:
        """Call this straight after a solve. Only columns outside the basis go."""
        reduced = self._program.solution().reduced_costs[self._first :]
        unwanted = np.where(self._barred, np.abs(reduced), reduced) > _TOLERANCE
        self._idle = np.where(unwanted, self._idle + 1, 0)
        keep = self._idle <= rounds
        keep[: len(self.priced)] = True  # a first schedule each, so that any part can be made
        if not keep.all():
            self._program.delete_columns(np.flatnonzero(~keep) + self._first)
            self._idle, self._barred = self._idle[keep], self._barred[keep]
            self._columns = [self._columns[j] for j in np.flatnonzero(keep).tolist()]


def _batches(
    plant: EmptyPlant, priced: Sequence[Strand], schedule_rows: Indices, workload_rows: Indices
) -> Iterator[Batch]:
    for strands in of_like_size(priced):
        plant.clock.check()
        at = np.array([strand.index for strand in strands])
        hours = padded((np.broadcast_to(s.hours, s.slots.shape) for s in strands), 0.0)
        yield Batch(
            Pricer([strand.shape for strand in strands]),
            at,
            schedule_rows[at],
            hours,
            hours * padded((plant.deviations[s] for s in at), 0.0),
            padded((workload_rows[strand.slots] for strand in strands), 0),
            padded((plant.overrun_rows[s] for s in at), 0),
        )
