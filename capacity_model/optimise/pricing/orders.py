"""The cheapest way through each timed order at given prices, or a little less.

One dynamic programme goes through an order's parts. Its state is the period by which a part has
ended, and a stage is a cadence's walk, some activities that may pause, or a supplier. Chains that
join are priced from their leaves. Three things are relaxed, so the cost is a lower bound: a part
holds back only one of its followers, the activities beside a cadence wait for no part, and one
with no cadence has no Min intensity. Periods count from 0.
"""

from collections.abc import Sequence
from math import inf
from typing import NamedTuple

import numpy as np

from capacity_model.optimise.clock import spend
from capacity_model.optimise.compiling import compiled
from capacity_model.optimise.pricing.steps import price_steps
from capacity_model.optimise.pricing.strands import Pricer, Walked, numbered, of_like_size
from capacity_model.optimise.rules.problem import Problem, Strand
from capacity_model.optimise.rules.shapes import BoxLimit, Flags, Floats, Ints, padded

_WORTH_COMPILING = 600  # activities x periods
_WORK_PER_LEVEL, _WORK_PER_CELL = 2e-4, 1.5e-7


class Ways(NamedTuple):
    """By order, its cost (infinite with no way) and its finish. By part, whether it is made."""

    costs: Floats
    finishes: Ints
    made: Flags
    shares: Floats  # activities x periods


class OrderPricer:
    """Its parts are numbered order by order, and so are its `activities`, by part.

    `rows` has each strand's activities. Those of a cadence come after all the others.
    """

    def __init__(self, problem: Problem) -> None:
        self.names = list(problem.whole_orders)
        self.parts = [p for name in self.names for p in problem.sequences[name]]
        self.owners = np.repeat(
            range(len(self.names)), [len(problem.sequences[n]) for n in self.names]
        )
        self._periods = periods = problem.plant.settings.periods
        parts = [problem.parts[p] for p in self.parts]
        self._windows = np.array([(part.release - 1, part.deadline - 1) for part in parts])
        self._lead_times = np.array([part.lead_time for part in parts])
        self._lay_out(problem)
        self._followers, depths = self._forest(problem)
        is_held = np.isin(range(len(parts)), self._followers)
        self._waits = np.array([part.wait for part in parts]) * is_held
        self._levels = [np.flatnonzero(depths == d) for d in range(depths.max(), -1, -1)]
        self._batches = [
            [(batch, Pricer([s.shape for s in batch])) for batch in of_like_size(paced)]
            for paced in (
                [self._paced[i] for i in level.tolist() if i in self._paced]
                for level in self._levels
            )
        ]
        self.lateness = np.zeros((len(self.names), periods))  # by the period of the finish
        for o, name in enumerate(self.names):
            if due := problem.late_costs.get(name):
                self.lateness[o] = due.cost * np.maximum(0, np.arange(periods) + 1 - due.deadline)

    def cheapest(
        self,
        prices: Floats,
        to_make: Floats,
        to_buy: Floats,
        late: Floats,
        limits: Sequence[BoxLimit],
    ) -> Ways:
        """`prices` are for whole activities, the next two by part; `late` is like `lateness`."""
        spend(_WORK_PER_LEVEL * len(self._levels) + _WORK_PER_CELL * prices.size)
        steps = compiled(price_steps) if self._most.size > _WORTH_COMPILING else price_steps
        tables = (
            self._firsts,
            prices,
            self._most,
            prices[: len(self._most)].argsort(axis=1, kind="stable"),
        )
        period, shares = np.arange(self._periods), np.zeros_like(prices)
        before, late, stages = np.zeros((len(self.parts), self._periods)), late.copy(), []
        for level, batches in zip(self._levels, self._batches, strict=True):
            windows, at = (
                self._windows[level],
                {self.parts[i]: row for row, i in enumerate(level.tolist())} if batches else {},
            )
            opening = np.where(period >= windows[:, :1], 0.0, inf)
            starts = opening + _later(before[level], self._waits[level])
            own = np.where(self._is_paced[level, None], opening, starts)
            made, begins = np.full(starts.shape, inf), np.zeros(starts.shape, int)
            steps(level, *tables, own, made, begins, windows, shares, False)
            made, lasts = _by_then(made, windows)
            walks = []
            for batch, pricer in batches:
                rows = [at[strand.part_index] for strand in batch]
                walked = self._walk(batch, pricer, prices, starts[rows], limits)
                ends, walk_lasts = _by_then(
                    self._in_all_periods(batch, walked.costs), windows[rows]
                )
                made[rows] += ends
                walks.append((batch, pricer, rows, walked, walk_lasts))
            made += to_make[level, None]
            back, backs = _by_then(_later(starts, self._lead_times[level]), windows)
            bought = back + to_buy[level, None]
            costs, followers = np.minimum(made, bought), self._followers[level]
            np.add.at(before, followers[followers >= 0], costs[followers >= 0])
            np.add.at(late, self.owners[level][followers < 0], costs[followers < 0])
            stages.append((level, made <= bought, begins, lasts, backs, walks))

        finishes = late.argmin(axis=1)
        firsts, is_made = np.zeros(len(self.parts), int), np.zeros(len(self.parts), bool)
        for level, makes, begins, lasts, backs, walks in reversed(stages):
            followers, each = self._followers[level], np.arange(len(level))
            by = firsts[followers] - self._waits[followers]
            by = np.where(followers < 0, finishes[self.owners[level]], by).clip(0)
            is_made[level], last = makes[each, by], lasts[each, by]
            windows = np.stack([np.where(is_made[level], begins[each, last], -1), last], axis=1)
            unused = np.zeros(makes.shape)
            steps(level, *tables, unused, unused, begins, windows, shares, True)
            for batch, pricer, rows, walked, walk_lasts in walks:
                releases = np.array([strand.part.release - 1 for strand in batch])
                courses, begun = pricer.traced(
                    walked, (walk_lasts[range(len(rows)), by[rows]] - releases).clip(0)
                )
                windows[rows, 0] = begun + releases
                for strand, course, row in zip(batch, courses, rows, strict=True):
                    shares[self.cells(strand)] = (
                        course[: strand.shape.periods, : strand.shape.width].T * is_made[level[row]]
                    )
            sent = backs[each, by] - self._lead_times[level]
            firsts[level] = np.where(is_made[level], windows[:, 0], sent)
        return Ways(late.min(axis=1), finishes, is_made, shares)

    def cells(self, strand: Strand) -> tuple[slice, slice]:
        """Its place in a table of activities x periods."""
        first = self.rows[strand.index]
        return np.s_[
            first : first + strand.shape.width, strand.part.release - 1 : strand.part.deadline
        ]

    def _walk(
        self,
        batch: list[Strand],
        pricer: Pricer,
        prices: Floats,
        starts: Floats,
        limits: Sequence[BoxLimit],
    ) -> Walked:
        own = padded(
            (
                row[s.part.release - 1 : s.part.deadline]
                for s, row in zip(batch, starts, strict=True)
            ),
            inf,
        )
        tariffs = padded((prices[self.cells(strand)].T for strand in batch), 0.0)
        return pricer.walked(tariffs, numbered(limits, [strand.index for strand in batch]), own)

    def _in_all_periods(self, batch: list[Strand], costs: Floats) -> Floats:
        table = np.full((len(batch), self._periods), inf)
        for strand, row, own in zip(batch, table, costs, strict=True):
            row[strand.part.release - 1 : strand.part.deadline] = own[: strand.shape.periods]
        return table

    def _lay_out(self, problem: Problem) -> None:
        """A step takes no more in a period than its centre can ever have."""
        self.strands: list[Strand] = []
        self._paced: dict[int, Strand] = {}
        counts = [0] * len(self.parts)
        for i, p in enumerate(self.parts):
            for strand in problem.strands_of.get(p, ()):
                if strand.shape.has_a_cadence and strand.shape.is_priced:
                    self._paced[i] = strand
                else:
                    self.strands.append(strand)
                    counts[i] += strand.shape.width
        self._firsts = np.cumsum([0, *counts])
        self._is_paced = np.isin(range(len(self.parts)), list(self._paced))
        steps, self.strands = self.strands, [*self.strands, *self._paced.values()]
        ends = np.cumsum([0, *(strand.shape.width for strand in self.strands)]).tolist()
        self.rows = {strand.index: first for strand, first in zip(self.strands, ends, strict=False)}
        self.size = ends[-1], self._periods
        self._most = np.zeros((self._firsts[-1], self._periods))
        for strand in steps:
            self._most[self.cells(strand)] = problem.paces(strand).T

    def _forest(self, problem: Problem) -> tuple[Ints, Ints]:
        """By part, its follower, or -1, and how many follow that. It keeps the longest chain."""
        number = {p: i for i, p in enumerate(self.parts)}
        followers, depths = [-1] * len(number), [0] * len(number)
        for i in reversed(range(len(number))):
            if after := [number[q] for q in problem.after[self.parts[i]]]:
                followers[i] = max(after, key=depths.__getitem__)
                depths[i] = depths[followers[i]] + 1
        return np.array(followers), np.array(depths)


def _later(costs: Floats, periods: Ints) -> Floats:
    """Each row so many periods later."""
    then = np.arange(costs.shape[1]) - periods[:, None]
    return np.where(then < 0, inf, np.take_along_axis(costs, then.clip(0), axis=1))


def _by_then(costs: Floats, windows: Ints) -> tuple[Floats, Ints]:
    """The least cost of ending in the window by each period, and the soonest end that has it."""
    period = np.arange(costs.shape[1])
    least = np.minimum.accumulate(np.where(period <= windows[:, 1:], costs, inf), axis=1)
    falls = least < np.pad(least[:, :-1], ((0, 0), (1, 0)), constant_values=inf)
    return least, np.maximum.accumulate(falls * period, axis=1)
