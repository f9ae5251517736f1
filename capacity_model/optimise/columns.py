"""The master's columns: each is one schedule of one strand."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from math import inf

import numpy as np

from capacity_model.optimise.pricing import Pricer
from capacity_model.optimise.problem import Problem, Strand
from capacity_model.optimise.program import Indices, Program
from capacity_model.optimise.shapes import Fence, Floats, Ints, Shape

_PRICING_CELLS = 2_000_000  # strands x periods² x boxes priced at once, to cap the memory
_TOLERANCE = 1e-6


@dataclass(frozen=True, eq=False)
class Column:
    strand: int
    shares: Floats  # periods x activities

    @cached_property
    def progress(self) -> Floats:
        return self.shares.cumsum(axis=0)


@dataclass(frozen=True, eq=False)
class Batch:
    """Strands of one shape. The last four arrays are strands x periods x activities."""

    pricer: Pricer
    strands: Ints
    schedule_rows: Indices
    hours: Floats
    overruns: Floats  # 0 where no buffer covers the cell
    workload_rows: Indices
    overrun_rows: Indices

    def prices(self, duals: Floats) -> Floats:
        return duals[self.workload_rows] * self.hours + duals[self.overrun_rows] * self.overruns


class Columns:
    """Those that are in the LP, after its own."""

    def __init__(self, problem: Problem, program: Program, workload_rows: Indices) -> None:
        self.batches = list(_batches(problem, program, workload_rows))
        self._strands = problem.strands
        self._program = program
        self._first = program.highs.getNumCol()
        self._home = {s: (b, i) for b in self.batches for i, s in enumerate(b.strands.tolist())}
        self._columns: list[Column] = []
        self._idle = np.zeros(0, dtype=np.intp)
        self._barred = np.zeros(0, dtype=bool)

    def add(self, columns: Iterable[Column]) -> None:
        present, by_batch = set(self._columns), defaultdict(list)
        for column in columns:
            if column not in present:
                by_batch[self._home[column.strand][0]].append(column)
        for batch, new in by_batch.items():
            at = [self._home[column.strand][1] for column in new]
            shares = np.array([column.shares for column in new])
            rows = batch.workload_rows[at], batch.overrun_rows[at], batch.schedule_rows[at]
            values = -shares * batch.hours[at], -shares * batch.overruns[at], np.ones(len(new))
            self._program.add_columns(
                np.hstack([block.reshape(len(new), -1) for block in rows]),
                np.hstack([block.reshape(len(new), -1) for block in values]),
            )
            self._columns += new
        more = 0, len(self._columns) - len(self._idle)
        self._idle, self._barred = np.pad(self._idle, more), np.pad(self._barred, more)

    def keep_to(self, fences: Sequence[Fence]) -> None:
        """Bar the columns that cross a fence, and admit the rest."""
        by_strand = defaultdict(list)
        for fence in fences:
            by_strand[fence.strand].append(fence)
        self._barred[:] = [
            column.strand in by_strand
            and not all(
                fence.allows(self._strands[column.strand].shape, column.progress)
                for fence in by_strand[column.strand]
            )
            for column in self._columns
        ]
        positions = np.arange(len(self._columns), dtype=np.int32) + self._first
        self._program.set_bounds(positions, 0, np.where(self._barred, 0, inf))

    def mix(self, values: Floats) -> dict[Column, float]:
        """The weights in a solution of the LP as it stands."""
        weights = values[self._first :]
        return {self._columns[j]: weights[j] for j in np.flatnonzero(weights > 0).tolist()}

    def drop_idle(self, rounds: int) -> None:
        """Call this straight after a solve. Only columns outside the basis go."""
        reduced = self._program.reduced_costs()[self._first :]
        unwanted = np.where(self._barred, np.abs(reduced), reduced) > _TOLERANCE
        self._idle = np.where(unwanted, self._idle + 1, 0)
        keep = self._idle <= rounds
        keep[: len(self._strands)] = True  # a first schedule each, so that any part can be made
        if not keep.all():
            self._program.delete_columns(np.flatnonzero(~keep) + self._first)
            self._idle, self._barred = self._idle[keep], self._barred[keep]
            self._columns = [self._columns[j] for j in np.flatnonzero(keep).tolist()]


def _batches(problem: Problem, program: Program, workload_rows: Indices) -> Iterator[Batch]:
    alike: dict[Shape, list[Strand]] = defaultdict(list)
    for strand in problem.strands:
        alike[strand.shape].append(strand)
    overrun, schedule_rows = program.model.overrun, program.rows(program.model.schedules.values())
    covered = defaultdict(list)
    for (s, k, a), row in zip(overrun, program.rows(overrun.values()), strict=True):
        covered[s].append((k, a, row))

    for shape, members in alike.items():
        program.clock.check()
        pricer = Pricer(shape)
        size = max(1, _PRICING_CELLS // (shape.periods**2 * len(pricer.floor)))
        for start in range(0, len(members), size):
            strands = members[start : start + size]
            rows = workload_rows[np.array([strand.slots for strand in strands])]
            overruns, overrun_rows = np.zeros(rows.shape), np.zeros_like(rows)
            for i, strand in enumerate(strands):
                for k, a, row in covered[strand.index]:
                    overruns[i, k, a] = strand.hours[a] * strand.activities[a].deviation
                    overrun_rows[i, k, a] = row
            hours = np.array([strand.hours for strand in strands])[:, None]
            at = np.array([strand.index for strand in strands])
            yield Batch(pricer, at, schedule_rows[at], hours, overruns, rows, overrun_rows)
