"""The master's columns: each is one schedule of one strand."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from math import inf

import numpy as np

from capacity_model.optimise.bound.free_strands import FreeStrands, add_schedule_row
from capacity_model.optimise.pricing.strands import Pricer, pricing_cells
from capacity_model.optimise.rules.empty_plant import EmptyPlant
from capacity_model.optimise.rules.problem import Strand
from capacity_model.optimise.rules.program import Indices, Program
from capacity_model.optimise.rules.shapes import SAME, BoxLimit, Flags, Floats, Ints, Shape, padded

_PRICING_CELLS, _PRICED_STRANDS = 2_000_000, 50  # at once, to cap the memory
_PADDING_CELLS = 150_000  # take about as long as one more batch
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
    """From `hours` on, the arrays are strands x periods x activities, padded with zeros."""

    pricer: Pricer
    strands: Ints
    schedule_rows: Indices
    hours: Floats
    overruns: Floats  # 0 where no buffer covers the cell
    workload_rows: Indices
    overrun_rows: Indices
    span_rows: Indices | None  # strands x periods x 2, as in the empty plant; None if all are -1

    def costs(self, shares: Floats, duals: Floats) -> Floats:
        """By strand, what these schedules cost at these prices."""
        costs: Floats = (shares * self.prices(duals)).sum(axis=(1, 2))
        if (prices := self.span_prices(duals)) is not None:
            costs += (spans_in(shares) * prices).sum(axis=(1, 2))
        return costs

    def span_prices(self, duals: Floats) -> Floats | None:
        rows = self.span_rows
        return None if rows is None else np.where(rows < 0, 0, np.maximum(duals[rows], 0))

    def prices(self, duals: Floats) -> Floats:
        return duals[self.workload_rows] * self.hours + duals[self.overrun_rows] * self.overruns


def spans_in(shares: Floats) -> Flags:
    """With periods x 2 as the last axes: whether it has begun, and whether it has work after."""
    worked = (shares > SAME).any(axis=-1)
    so_far = worked.cumsum(axis=-1)
    return np.stack([so_far > 0, so_far < so_far[..., -1:]], axis=-1)


class Columns:
    """Those that are in the LP, after its own."""

    def __init__(self, plant: EmptyPlant, program: Program, workload_rows: Indices) -> None:
        self._strands = plant.problem.strands
        rows = [add_schedule_row(plant, program, strand) for strand in self._strands]
        schedule_rows = np.array(rows, dtype=np.int32)
        self.free = FreeStrands(plant, program, schedule_rows, workload_rows)
        self.priced = [strand for strand in self._strands if strand.index not in self.free]
        self.batches = list(_batches(plant, self.priced, schedule_rows, workload_rows))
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
            shares = padded([*(column.shares for column in new), batch.hours[0]], 0.0)[:-1]
            rows = [batch.workload_rows[at], batch.overrun_rows[at], batch.schedule_rows[at]]
            values = [-shares * batch.hours[at], -shares * batch.overruns[at], np.ones(len(new))]
            if batch.span_rows is not None:
                rows.append(batch.span_rows[at])
                values.append(-1.0 * (spans_in(shares) & (batch.span_rows[at] >= 0)))
            self._program.add_columns(
                np.hstack([block.reshape(len(new), -1) for block in rows]),
                np.hstack([block.reshape(len(new), -1) for block in values]),
            )
            self._columns += new
        more = 0, len(self._columns) - len(self._idle)
        self._idle, self._barred = np.pad(self._idle, more), np.pad(self._barred, more)

    def keep_to(self, box_limits: Sequence[BoxLimit]) -> None:
        """Bar the columns that cross a box limit, and admit the rest."""
        by_strand = defaultdict(list)
        for box_limit in box_limits:
            by_strand[box_limit.strand].append(box_limit)
        self._barred[:] = [
            column.strand in by_strand
            and not all(
                box_limit.allows(self._strands[column.strand].shape, column.progress)
                for box_limit in by_strand[column.strand]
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
    for strands in _of_like_size(priced):
        plant.clock.check()
        at = np.array([strand.index for strand in strands])
        hours = padded((np.broadcast_to(s.hours, s.slots.shape) for s in strands), 0.0)
        span_rows = padded((plant.span_rows[s] for s in at), -1)
        yield Batch(
            Pricer([strand.shape for strand in strands]),
            at,
            schedule_rows[at],
            hours,
            hours * padded((plant.deviations[s] for s in at), 0.0),
            padded((workload_rows[strand.slots] for strand in strands), 0),
            padded((plant.overrun_rows[s] for s in at), 0),
            span_rows if span_rows.max() >= 0 else None,
        )


def _of_like_size(strands: Sequence[Strand]) -> Iterator[list[Strand]]:
    """A batch has a fixed cost, so a rare shape joins larger ones if little of it is padding."""
    alike: dict[Shape, list[Strand]] = defaultdict(list)
    for strand in strands:
        alike[strand.shape].append(strand)
    sizes = {shape: (shape.periods, len(shape.boxes[0]), shape.width) for shape in alike}
    batch: list[Strand] = []
    size: tuple[int, ...] = (0, 0, 0)
    used = 0
    for shape in sorted(alike, key=sizes.__getitem__, reverse=True):
        for strand in alike[shape]:
            joint = tuple(map(max, size, sizes[shape]))
            used += (own := pricing_cells(*sizes[shape]))
            cells = (len(batch) + 1) * pricing_cells(*joint)
            full = cells > _PRICING_CELLS or len(batch) == _PRICED_STRANDS
            if batch and (full or cells - used > _PADDING_CELLS):
                yield batch
                batch, joint, used = [], sizes[shape], own
            batch.append(strand)
            size = joint
    if batch:
        yield batch
