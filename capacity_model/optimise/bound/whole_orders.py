"""The master's columns for timed orders: each is one way through a whole order.

    sum(weights of an order's ways) = 1 - declined[order]
    sum(weights of those that make a part) = made[part], for each part that may also be bought

Both rows may slip, at a high price, so that every branch has a solution.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from math import inf
from typing import NamedTuple

import numpy as np

from capacity_model.optimise.pricing.orders import OrderPricer, Ways
from capacity_model.optimise.rules.empty_plant import EmptyPlant
from capacity_model.optimise.rules.program import Indices, Program
from capacity_model.optimise.rules.shapes import SAME, BoxLimit, Floats, Ints
from capacity_model.optimise.schedules.guides import guide_of_plan
from capacity_model.plan import Plan


class FinishLimit(NamedTuple):
    """An order ends `beyond` a period, which counts from 0, or else by it."""

    order: int
    period: int
    beyond: bool


@dataclass(frozen=True, eq=False)
class Way:
    order: int
    finish: int
    cells: Ints  # of the pricer's activities x periods
    shares: Floats
    rows: Indices
    entries: Floats
    progress: Mapping[int, Floats]  # by strand, for those with a cadence that it makes


class WholeOrders:
    def __init__(self, plant: EmptyPlant, program: Program, workload_rows: Indices) -> None:
        self.problem = problem = plant.problem
        self.pricer = pricer = OrderPricer(problem)
        self.parts = np.array(pricer.parts)
        self._lateness_row = plant.lateness_row
        self._may_make = np.isin(self.parts, list(problem.strands_of))
        self._may_buy = np.array([problem.buyable(p) for p in pricer.parts])
        self.either = np.flatnonzero(self._may_make & self._may_buy)
        self._add_rows(plant, program)
        self._rows, self._overrun_rows = np.zeros((2, *pricer.size), dtype=np.int32)
        self._hours, self._overruns = np.zeros((2, *pricer.size))
        self._owners = np.zeros(pricer.size[0], dtype=int)
        number = {name: o for o, name in enumerate(pricer.names)}
        self._paced: list[list[int]] = [[] for _ in number]
        for strand in pricer.strands:
            at, o = pricer.cells(strand), number[strand.part.order]
            self._rows[at], self._hours[at] = workload_rows[strand.slots].T, strand.hours[:, None]
            self._overrun_rows[at] = plant.overrun_rows[strand.index].T
            self._overruns[at] = (plant.deviations[strand.index] * strand.hours).T
            self._owners[at[0]] = o
            self._paced[o] += [strand.index] * strand.shape.has_a_cadence

    def _add_rows(self, plant: EmptyPlant, program: Program) -> None:
        problem, pricer = self.problem, self.pricer
        declined = dict(zip(problem.optional_orders, plant.decisions.declined, strict=True))
        first = program.highs.getNumRow()
        for name in pricer.names:
            columns = np.array([declined[name]] if name in declined else [], dtype=np.int32)
            program.add_row(columns, np.ones(len(columns)), 1, 1)
        for made in plant.decisions.made[self.parts[self.either]]:
            program.add_row(np.array([made]), np.array([-1.0]), 0, 0)
        rows = np.arange(first, program.highs.getNumRow(), dtype=np.int32)
        self._order_rows, self.part_rows = np.split(rows, [len(pricer.names)])
        hours = np.array([problem.parts[p].hours for p in pricer.parts])
        self.slip_hours = 1 + np.concatenate(
            [np.bincount(pricer.owners, hours), hours[self.either]]
        )
        self.slips = np.arange(len(rows), dtype=np.int32) + program.highs.getNumCol()
        program.add_columns(rows[:, None], np.ones((len(rows), 1)))

    def price(
        self,
        duals: Floats,
        made: tuple[Floats, Floats],
        box_limits: Sequence[BoxLimit],
        finish_limits: Sequence[FinishLimit],
    ) -> tuple[Floats, Ways]:
        """By order, the least reduced cost. `made` has the least and the most of each part."""
        to_make = np.where(self._may_make & (made[1][self.parts] > 0), 0.0, inf)
        to_buy = np.where(self._may_buy & (made[0][self.parts] < 1), 0.0, inf)
        to_make[self.either] -= duals[self.part_rows]
        late = duals[self._lateness_row] * self.pricer.lateness
        for order, period, beyond in finish_limits:
            late[order, np.s_[: period + 1] if beyond else np.s_[period + 1 :]] = inf
        ways = self.pricer.cheapest(self._prices(duals), to_make, to_buy, late, box_limits)
        # An order with no way gains nothing, and is left to slip.
        return np.where(ways.costs < inf, ways.costs - duals[self._order_rows], 0.0), ways

    def gains(self, ways: Ways, duals: Floats) -> Floats:
        """By order, how much the LP with these duals wants its way."""
        count, owners = len(ways.costs), self.pricer.owners
        costs = np.bincount(self._owners, (ways.shares * self._prices(duals)).sum(axis=1), count)
        costs = (
            costs + duals[self._lateness_row] * self.pricer.lateness[range(count), ways.finishes]
        )
        made = duals[self.part_rows] * ways.made[self.either]
        gains = duals[self._order_rows] + np.bincount(owners[self.either], made, count) - costs
        return np.where(ways.costs < inf, gains, 0.0)

    def columns(self, ways: Ways, orders: Ints) -> Iterable[Way]:
        cells = np.flatnonzero(ways.shares > SAME**2)
        owners = self._owners[cells // ways.shares.shape[1]]
        cells = cells[np.argsort(owners, kind="stable")]
        ends = np.bincount(owners + 1, minlength=len(ways.costs) + 1).cumsum()
        shares = ways.shares.flat[cells]
        rows = np.stack([self._rows.flat[cells], self._overrun_rows.flat[cells]], axis=1)
        entries = -shares[:, None] * np.stack(
            [self._hours.flat[cells], self._overruns.flat[cells]], 1
        )
        makers = np.where(ways.made[self.either], self.pricer.owners[self.either], -1)
        for o in orders.tolist():
            own, finish, made = (
                np.s_[ends[o] : ends[o + 1]],
                ways.finishes[o],
                self.part_rows[makers == o],
            )
            strands = (self.problem.strands[s] for s in self._paced[o])
            courses = (
                (s.index, ways.shares[self.pricer.cells(s)].T.cumsum(axis=0)) for s in strands
            )
            yield Way(
                o,
                int(finish),
                cells[own].copy(),
                shares[own].copy(),
                np.concatenate(
                    [rows[own].ravel(), [self._lateness_row, self._order_rows[o]], made]
                ),
                np.concatenate(
                    [
                        entries[own].ravel(),
                        [-self.pricer.lateness[o, finish], 1],
                        np.ones(len(made)),
                    ]
                ),
                {s: progress for s, progress in courses if progress[-1].any()},
            )

    def ways_in(self, plan: Plan) -> Iterable[Way]:
        """Of a plan that keeps this plant's rules."""
        pricer, guide = self.pricer, guide_of_plan(plan, self.problem)
        shares = np.zeros(pricer.size)
        for strand in (s for s in pricer.strands if s.index in guide.progress):
            shares[pricer.cells(strand)] = np.diff(guide.progress[strand.index].T, prepend=0)
        on_time = (pricer.lateness == 0).sum(axis=1).tolist()
        finishes = np.array([*map(guide.finishes.get, pricer.names, on_time)]) - 1
        ways = Ways(np.zeros(len(finishes)), finishes, guide.made[self.parts], shares)
        taken = [name not in plan.declined_orders for name in pricer.names]
        return self.columns(ways, np.flatnonzero(taken))

    def shares(self, mix: Mapping[Way, float]) -> dict[int, Floats]:
        """By strand, for those that the mix makes any of."""
        table = np.zeros(self.pricer.size)
        for way, weight in mix.items():
            table.flat[way.cells] += weight * way.shares
        made = (table.sum(axis=1) > SAME).tolist()
        strands = (s for s in self.pricer.strands if made[self.pricer.rows[s.index]])
        return {strand.index: table[self.pricer.cells(strand)].T for strand in strands}

    def late_by(self, mix: Mapping[Way, float]) -> Floats:
        """Orders x periods: the weight of the ways that end after each."""
        ends = np.zeros(self.pricer.lateness.shape)
        for way, weight in mix.items():
            ends[way.order, : way.finish] += weight
        return ends

    def _prices(self, duals: Floats) -> Floats:
        return duals[self._rows] * self._hours + duals[self._overrun_rows] * self._overruns
