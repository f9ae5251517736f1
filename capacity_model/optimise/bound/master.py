"""The lower bound, by column generation: the master LP mixes each strand's schedules."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from math import inf
from typing import NamedTuple

import numpy as np

from capacity_model.optimise.bound.columns import Column, Columns
from capacity_model.optimise.bound.whole_orders import FinishLimit, Way
from capacity_model.optimise.clock import spend
from capacity_model.optimise.pricing.strands import numbered
from capacity_model.optimise.rules.empty_plant import EmptyPlant
from capacity_model.optimise.rules.problem import Problem
from capacity_model.optimise.rules.program import Indices
from capacity_model.optimise.rules.shapes import BoxLimit, Flags, Floats, Ints
from capacity_model.optimise.schedules.valid import Schedules
from capacity_model.plan import HourValue

_SMOOTHING = 0.5  # the weight of the best prices so far; raw duals swing too much to learn from
_IDLE_ROUNDS = 2  # a schedule that stays unattractive for longer only slows the LP
_IDLE_ROUNDS_IN_A_TREE = 5  # the next branch may want it
_WORTH_ADDING = 0.1  # of the best column's gain; deep in a tree, the rest only cost pivots
_MOST_OVERRUN_ROWS = 8_000
_TOLERANCE = 1e-6
_WORK_PER_ROUND, _WORK_PER_ENTRY = 6e-4, 9e-8  # besides the pivots: its columns come and go
_WORK_PER_PIVOT_ENTRY = 4.5e-9  # schedules make a dense basis


class Prices(NamedTuple):
    """Duals that the model's own columns accept, and what they are worth to it at least."""

    duals: Floats
    value: float


class Proof(NamedTuple):
    bound: float
    prices: Prices


@dataclass(frozen=True)
class Branch:
    """Some of the plans: those within these limits and box limits."""

    limits: tuple[tuple[int, float, float], ...] = ()  # a whole-number column, its least, its most
    box_limits: tuple[BoxLimit, ...] = ()
    finishes: tuple[FinishLimit, ...] = ()


class Master:
    def __init__(
        self,
        plant: EmptyPlant,
        schedules: Schedules,
        known: Mapping[int, Floats],
        pooled: int = 1,
    ) -> None:
        """`known` holds schedules to start from, by strand.

        Each `pooled` periods in a row share their hours. Above 1, that is a weaker relaxation, but
        on a long horizon it converges many times sooner.
        """
        self.plant = plant
        self.problem = problem = plant.problem
        self.pooled = pooled
        self.program = program = plant.copy()
        program.highs.setOptionValue("presolve", "off")
        program.work_per_entry = _WORK_PER_PIVOT_ENTRY
        self.decisions = plant.decisions
        self.shortage_price = problem.shortage_price

        # The last LP's solution. Its value estimates the bound from above.
        self.value = inf
        self.values = self.duals = np.zeros(0)
        self.mix: dict[Column | Way, float] = {}
        self.best_prices = Prices(self.duals, -inf)
        self._converged = False
        self._earlier: Proof | None = None  # to go on from, at the root

        self._parts = np.array([strand.part_index for strand in problem.strands], dtype=np.intp)
        self._pools = _pools(problem, pooled)
        self._columns = Columns(plant, program, self._pool_rows())
        self.orders = orders = self._columns.orders
        self._elastic, self._elastic_hours = self.decisions.short, np.ones(len(problem.capacities))
        if orders:
            self._elastic = np.concatenate([self._elastic, orders.slips])
            self._elastic_hours = np.concatenate([self._elastic_hours, orders.slip_hours])
            self.raise_shortage_price(1)
        first = {
            s.index: schedules.nearest(s, known[s.index])
            if s.index in known
            else schedules.steady(s)
            for s in self._columns.priced
        }
        self._columns.add(Column(s, np.diff(each, axis=0, prepend=0)) for s, each in first.items())
        self.enter(Branch())

    def enter(self, branch: Branch, columns: tuple[Column | Way, ...] = ()) -> None:
        """Keep to a branch. `columns` must leave each limited strand a schedule."""
        program, made = self.program, self.decisions.made
        lower, upper = program.lower.copy(), program.upper.copy()
        lower[made] = self.problem.must_make
        for column, least, most in branch.limits:
            lower[column], upper[column] = max(lower[column], least), min(upper[column], most)
        whole = np.flatnonzero(program.whole).astype(np.int32)
        program.set_bounds(whole, lower[whole], upper[whole])
        self._least_made, self._most_made = lower[made], upper[made]
        out = dict(zip(self.problem.optional_orders, self.decisions.declined, strict=True))
        taken = [
            (1 - upper[out[o]], 1 - lower[out[o]]) if o in out else (1, 1)
            for o in self.problem.whole_orders
        ]
        self._taken, self.branch, self._earlier = np.transpose(taken), branch, None
        self._columns.add(columns)
        self._columns.keep_to(branch.box_limits, branch.finishes)

    def bounds(self, tolerance: float, start: Proof | None = None) -> Iterator[float]:
        """The best proven bound after each round, until it is within `tolerance` of the LP.

        At any such prices, their value plus each part's least reduced cost is a bound. A mix of
        prices is worth at least the mix of their values. `start` is that of a wider branch.
        """
        if self._solve() == inf:
            yield inf
            return
        best, centre = start or self._earlier or Proof(-inf, Prices(self.duals, self.value))
        self.best_prices, self._earlier = centre, None
        while True:
            trial = Prices(
                _SMOOTHING * centre.duals + (1 - _SMOOTHING) * self.duals,
                _SMOOTHING * centre.value + (1 - _SMOOTHING) * self.value,
            )
            change, wanted = self._price(trial.duals)
            if trial.value + change > best:
                best, self.best_prices = trial.value + change, trial
            exhausted = not wanted and centre.duals is self.duals
            if not wanted:
                centre = Prices(self.duals, self.value)
            else:
                centre = trial if self.best_prices is trial else centre
                self._columns.drop_idle(_IDLE_ROUNDS_IN_A_TREE if start else _IDLE_ROUNDS)
                self._columns.add(wanted)
                self._solve(primal=True)
            close = self.value - best <= tolerance * self.problem.at_stake(self.value) + _TOLERANCE
            self._converged = exhausted or self.value - best <= _TOLERANCE * (1 + abs(self.value))
            yield best
            if exhausted or close:
                return

    def bound_at(self, hour_values: Iterable[HourValue]) -> float:
        """The bound that an earlier solve's prices prove for this plant, in one round.

        A market in which hours can be bought and sold at those prices makes them the LP's duals.
        """
        if self._solve() == inf:
            return inf
        program, rows = self.program, self.decisions.workload_rows
        values = {(hour.work_centre, hour.period): hour.value for hour in hour_values}
        capacities = self.problem.capacities
        asked = [values.get(slot, 0) + c.centre.processing_cost for slot, c in capacities.items()]
        market = np.arange(len(rows), dtype=np.int32) + program.highs.getNumCol()
        program.add_columns(rows[:, None], np.ones((len(rows), 1)))
        program.set_costs(market, asked)
        most = 1 + sum(strand.total_hours for strand in self.problem.strands)
        program.set_bounds(market, -most, most)
        value = program.solve()
        found = program.solution()
        traded, profits, duals = found.values, found.reduced_costs, found.duals
        program.delete_columns(market)
        prices = Prices(duals, float(value - traded[market] @ profits[market]))
        self._earlier = Proof(prices.value + self._price(duals)[0], prices)
        return self._earlier.bound

    def mean_progress(self) -> dict[int, Floats]:
        """By strand, for those that the LP makes any of. A pool's work is spread evenly."""
        total = self._columns.free.shares(self.values)
        total |= self.orders.shares(self._ways) if self.orders else {}
        for column, weight in self.mix.items():
            if weight > _TOLERANCE and isinstance(column, Column):
                total[column.strand] = total.get(column.strand, 0) + weight * column.shares
        for s, shares in total.items() if self.pooled > 1 else ():
            part, is_open = self.problem.strands[s].part, self.problem.strands[s].shape.is_open
            pools = self._pools[part.release - 1 : part.deadline]
            together = (pools[:, None] == pools).astype(float)
            total[s] = is_open * (together @ shares) / np.maximum(together @ is_open, 1)
        return {s: shares.cumsum(axis=0) / shares.sum(axis=0) for s, shares in total.items()}

    def rounded_choices(self) -> Flags:
        """The whole choices nearest to the LP's, in the order of `decisions.choices`."""
        made, declined = self.problem.allowed(
            self.values[self.decisions.made] > 0.5, self.values[self.decisions.declined] > 0.5
        )
        return np.concatenate([declined, made])

    def hour_values(self) -> tuple[HourValue, ...]:
        """By the LP's duals once they are final, and else by those that proved the bound."""
        duals = self.duals if self._converged else self.best_prices.duals
        prices = duals[self.decisions.workload_rows].tolist()
        return tuple(
            HourValue(*slot, max(0.0, price - capacity.centre.processing_cost))
            for (slot, capacity), price in zip(self.problem.capacities.items(), prices, strict=True)
            if not capacity.closed
        )

    def hours_short(self) -> float:
        return float(self.values[self._elastic] @ self._elastic_hours)

    def raise_shortage_price(self, factor: float) -> None:
        self.shortage_price *= factor
        self.program.set_costs(self._elastic, self.shortage_price * self._elastic_hours)

    def late_by(self) -> Floats:
        """Whole orders x periods: how much of each the LP finishes after that period."""
        return self.orders.late_by(self._ways) if self.orders else np.zeros((0, 0))

    @property
    def _ways(self) -> dict[Way, float]:
        return {way: weight for way, weight in self.mix.items() if isinstance(way, Way)}

    def _solve(self, *, primal: bool = False) -> float:
        spend(_WORK_PER_ROUND + _WORK_PER_ENTRY * self.program.highs.getNumNz())
        self.value = self.program.solve(primal=primal)
        if self.value < inf:
            found = self.program.solution()
            self.values, self.duals = found.values, found.duals
            self.mix = self._columns.mix(self.values)
        return self.value

    def _price(self, duals: Floats) -> tuple[float, list[Column | Way]]:
        """The least that schedules add to the value of `duals`, and those that the LP wants."""
        reduced = np.zeros(len(self._parts))
        wanted: list[tuple[float, Column | Way]] = []
        branch = self.branch
        for batch in self._columns.batches:
            self.program.clock.check()
            strands, prices, rows = batch.strands, batch.prices(duals), batch.schedule_rows
            shares = batch.pricer.cheapest(prices, numbered(branch.box_limits, strands.tolist()))
            reduced[strands] = batch.costs(shares, duals) - duals[rows]
            now = batch.costs(shares, self.duals) - self.duals[rows]
            gains = now * self._most_made[self._parts[strands]] < -_TOLERANCE - 1e-10 * self.value
            for s, own, gain in zip(
                strands[gains].tolist(), shares[gains], -now[gains], strict=True
            ):
                shape = self.problem.strands[s].shape
                wanted.append((gain, Column(s, own[: shape.periods, : shape.width].copy())))
        change = np.bincount(self._parts, reduced, len(self.problem.parts))
        least = float(np.minimum(change * self._least_made, change * self._most_made).sum())
        if orders := self.orders:
            made = self._least_made, self._most_made
            least_by_order, ways = orders.price(duals, made, branch.box_limits, branch.finishes)
            least += float(np.minimum(*(least_by_order * self._taken)).sum())
            gains = orders.gains(ways, self.duals) * self._taken[1]
            at = np.flatnonzero(gains > _TOLERANCE + 1e-10 * self.value)
            wanted += zip(gains[at], orders.columns(ways, at), strict=True)
        best = max((gain for gain, _ in wanted), default=0.0) * bool(branch.box_limits)
        return least, [column for gain, column in wanted if gain >= _WORTH_ADDING * best]

    def _pool_rows(self) -> Indices:
        """Let hours move freely between a period and the first of its pool, whose row it gets."""
        rows = self.decisions.workload_rows.reshape(self.decisions.employees.shape)
        first = rows[:, self._pools]
        pairs = np.stack([rows[rows != first], first[rows != first]], axis=1)
        if pairs.size:
            both_ways = np.vstack([pairs, pairs[:, ::-1]])
            self.program.add_columns(both_ways, np.tile([1.0, -1.0], (len(both_ways), 1)))
        return first.ravel()


def within_reach(problem: Problem) -> Problem:
    """Where a row for every overrun would swamp the master, it leaves the buffer out."""
    rows = sum(map(len, problem.exposed_cells.values()))
    return problem if rows <= _MOST_OVERRUN_ROWS else replace(problem, buffered=False)


def _pools(problem: Problem, pooled: int) -> Ints:
    """For each period, the first of its pool. None straddles the end of the fixed periods."""
    settings = problem.plant.settings
    period = np.arange(settings.periods)
    return np.maximum(0, period - (period - settings.fixed_capacity_periods) % pooled)
