"""The lower bound, by column generation: the master LP mixes each strand's schedules."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from math import inf

import numpy as np

from capacity_model.optimise.clock import Clock
from capacity_model.optimise.decisions import decisions_in
from capacity_model.optimise.models import master_model
from capacity_model.optimise.pricing import Pricer
from capacity_model.optimise.problem import Problem, Strand
from capacity_model.optimise.program import Indices, Program
from capacity_model.optimise.schedules import Schedules
from capacity_model.optimise.shapes import Floats, Ints, Shape

_PRIMAL_SIMPLEX, _DUAL_SIMPLEX = 4, 1
_SMOOTHING = 0.5  # the weight of the best prices so far; raw duals swing too much to learn from
_IDLE_ROUNDS = 4  # a schedule that stays unattractive for longer only slows the LP
_PRICING_CELLS = 2_000_000  # strands x periods² x boxes priced at once, to cap the memory
_TOLERANCE = 1e-6


@dataclass(frozen=True)
class _Batch:
    """Strands of one shape. The last three arrays are strands x periods x activities."""

    pricer: Pricer
    strands: Ints
    hours: Floats
    overruns: Floats  # 0 where no buffer covers the cell
    workload_rows: Indices
    overrun_rows: Indices

    def prices(self, duals: Floats) -> Floats:
        return duals[self.workload_rows] * self.hours + duals[self.overrun_rows] * self.overruns


class Master:
    def __init__(
        self,
        problem: Problem,
        schedules: Schedules,
        clock: Clock,
        known: Mapping[int, Floats],
        seed: int = 0,
    ) -> None:
        """`known` holds schedules to start from, by strand."""
        self.problem = problem
        self.program = program = Program(master_model(problem, clock), clock, seed=seed)
        program.highs.setOptionValue("presolve", "off")
        self.decisions = decisions_in(program, problem)
        self.value = inf  # of the last LP: an estimate from above of the bound
        self.values = self.duals = np.zeros(0)
        self._first_column = len(program.costs)
        self._schedule_rows = program.rows(program.model.schedules.values())
        self._parts = np.array([strand.part_index for strand in problem.strands], dtype=np.intp)
        self._batches = list(self._batched())
        self._owners = np.zeros(0, dtype=np.intp)
        self._idle = np.zeros(0, dtype=np.intp)
        self._shares: list[Floats] = []
        for batch in self._batches:
            strands = [problem.strands[s] for s in batch.strands]
            start = [
                schedules.nearest(s, known[s.index]) if s.index in known else schedules.steady(s)
                for s in strands
            ]
            self._add(batch, np.diff(start, axis=1, prepend=0), np.arange(len(strands)))

    def solve(self) -> float:
        """The LP over the schedules found so far."""
        self.value = self.program.solve()
        self.program.highs.setOptionValue("simplex_strategy", _DUAL_SIMPLEX)
        if self.value < inf:
            self.values, self.duals = self.program.values(), self.program.row_duals()
        return self.value

    def bounds(self, tolerance: float) -> Iterator[float]:
        """The best proven bound after each round, until it is within `tolerance` of the LP.

        For any duals that the LP's own columns accept, their value plus each part's most negative
        reduced cost is a bound. A mix of such duals is worth at least the mix of their values.
        """
        if self.solve() == inf:
            yield inf
            return
        best, centre, centre_value = -inf, self.duals, self.value
        while True:
            duals = _SMOOTHING * centre + (1 - _SMOOTHING) * self.duals
            value = _SMOOTHING * centre_value + (1 - _SMOOTHING) * self.value
            change, wanted = self._price(duals)
            exhausted = not wanted and centre is self.duals
            if not wanted:
                centre, centre_value = self.duals, self.value
            else:
                if value + change > best:
                    centre, centre_value = duals, value
                self._drop_idle()
                for batch, shares, chosen in wanted:
                    self._add(batch, shares, chosen)
                self.program.highs.setOptionValue("simplex_strategy", _PRIMAL_SIMPLEX)
                self.solve()
            best = max(best, value + change)
            yield best
            if exhausted or self.value - best <= tolerance * abs(self.value) + _TOLERANCE:
                return

    def mean_progress(self) -> dict[int, Floats]:
        """By strand, for those that the LP makes at least in part."""
        weights = self.values[self._first_column :]
        total: dict[int, Floats] = {}
        for j in np.flatnonzero(weights > _TOLERANCE):
            owner = int(self._owners[j])
            total[owner] = total.get(owner, 0) + weights[j] * self._shares[j]
        return {s: shares.cumsum(axis=0) / shares.sum(axis=0) for s, shares in total.items()}

    def hours_short(self) -> float:
        return float(self.values[self.decisions.short].sum())

    def _price(self, duals: Floats) -> tuple[float, list[tuple[_Batch, Floats, Ints]]]:
        """The most that new schedules can change the cost at `duals`, and those the LP wants."""
        reduced, wanted = np.zeros(len(self._parts)), []
        for batch in self._batches:
            self.program.clock.check()
            prices, rows = batch.prices(duals), self._schedule_rows[batch.strands]
            shares = batch.pricer.cheapest(prices)
            reduced[batch.strands] = (shares * prices).sum(axis=(1, 2)) - duals[rows]
            now = (shares * batch.prices(self.duals)).sum(axis=(1, 2)) - self.duals[rows]
            chosen = np.flatnonzero(now < -_TOLERANCE - 1e-10 * abs(self.value))
            if chosen.size:
                wanted.append((batch, shares, chosen))
        return float(np.minimum(np.bincount(self._parts, reduced), 0).sum()), wanted

    def _add(self, batch: _Batch, shares: Floats, chosen: Ints) -> None:
        count, shares, strands = len(chosen), shares[chosen], batch.strands[chosen]
        rows = [
            batch.workload_rows[chosen],
            batch.overrun_rows[chosen],
            self._schedule_rows[strands],
        ]
        values = [-shares * batch.hours[chosen], -shares * batch.overruns[chosen], np.ones(count)]
        self.program.add_columns(
            np.hstack([block.reshape(count, -1) for block in rows]),
            np.hstack([block.reshape(count, -1) for block in values]),
        )
        self._owners = np.concatenate([self._owners, strands])
        self._idle = np.concatenate([self._idle, np.zeros(count, dtype=np.intp)])
        self._shares += list(shares)

    def _drop_idle(self) -> None:
        unwanted = self.program.reduced_costs()[self._first_column :] > _TOLERANCE
        self._idle = np.where(unwanted, self._idle + 1, 0)
        drop = self._idle > _IDLE_ROUNDS
        # Each strand keeps its first schedule, so that any part can still be made in any branch.
        drop[: len(self._parts)] = False
        if drop.any():
            self.program.delete_columns(np.flatnonzero(drop) + self._first_column)
            self._owners, self._idle = self._owners[~drop], self._idle[~drop]
            self._shares = [
                shares for shares, gone in zip(self._shares, drop, strict=True) if not gone
            ]

    def _batched(self) -> Iterator[_Batch]:
        alike: dict[Shape, list[Strand]] = defaultdict(list)
        for strand in self.problem.strands:
            alike[strand.shape].append(strand)
        overrun = self.program.model.overrun
        covered = defaultdict(list)
        for (s, k, a), row in zip(overrun, self.program.rows(overrun.values()), strict=True):
            covered[s].append((k, a, row))

        for shape, members in alike.items():
            self.program.clock.check()
            pricer = Pricer(shape)
            size = max(1, _PRICING_CELLS // (shape.periods**2 * len(pricer.floor)))
            for start in range(0, len(members), size):
                strands = members[start : start + size]
                workload_rows = self.decisions.workload_rows[np.array([s.slots for s in strands])]
                overruns, overrun_rows = np.zeros(workload_rows.shape), np.zeros_like(workload_rows)
                for i, strand in enumerate(strands):
                    for k, a, row in covered[strand.index]:
                        overruns[i, k, a] = strand.hours[a] * strand.activities[a].deviation
                        overrun_rows[i, k, a] = row
                hours = np.array([strand.hours for strand in strands])[:, None]
                indices = np.array([strand.index for strand in strands])
                yield _Batch(pricer, indices, hours, overruns, workload_rows, overrun_rows)
