"""Whole people and whole choices in the master: a tree for the bound, and a dive for a sketch."""

import heapq
from collections import deque
from dataclasses import dataclass, field
from itertools import islice
from math import ceil, floor, inf

import numpy as np

from capacity_model.optimise.headcount import WHOLE, fractional_runs
from capacity_model.optimise.master import Master

_NODE_TOLERANCE = 1e-5
_NEW_PROBES_PER_NODE = 12
_ROUNDS_PER_DIVE_STEP = 2
_WORTH_PROBING = 2e-4  # a choice whose fraction is a smaller share of all hours is just rounded

Limits = tuple[tuple[int, float, float], ...]  # column, lower, upper; later ones narrow earlier


@dataclass(order=True)
class _Node:
    bound: float
    limits: Limits = field(compare=False)
    settled: bool = field(default=False, compare=False)  # whole already: no branch can lift it


class Tree:
    """Branch and price, lowest bound first."""

    def __init__(self, master: Master, bound: float) -> None:
        self._master = master
        self._nodes = [_Node(bound, ())]
        self._rates: dict[int, tuple[float, float]] = {}  # by column: the cost of a unit down, up

    @property
    def bound(self) -> float:
        return self._nodes[0].bound

    @property
    def exhausted(self) -> bool:
        return self._nodes[0].settled

    def grow(self, enough: float) -> None:
        """Price out the lowest node, and split it. A bound of `enough` need not be bettered."""
        master, node = self._master, self._nodes[0]
        _restrict(master, node.limits)
        bound = node.bound
        for proven in master.bounds(_NODE_TOLERANCE):
            bound = max(bound, proven)
            if bound >= enough:
                heapq.heapreplace(self._nodes, _Node(bound, node.limits, settled=bound == inf))
                return
        column = self._best_column(node.limits)
        if column is None:
            heapq.heapreplace(self._nodes, _Node(bound, node.limits, settled=True))
            return
        down, up = _both_ways(node.limits, column, master.values[column])
        heapq.heapreplace(self._nodes, _Node(bound, down))
        heapq.heappush(self._nodes, _Node(bound, up))

    def _best_column(self, limits: Limits) -> int | None:
        """The fractional column that costs most whichever way it goes. Each is probed only once."""
        master = self._master
        values, cost = master.values, master.value
        employees = master.decisions.employees
        ends = [
            employees[centre, run.stop - 1] for centre, run in fractional_runs(values[employees])
        ]
        columns = [*_undecided(master), *map(int, ends)]
        for column in islice((c for c in columns if c not in self._rates), _NEW_PROBES_PER_NODE):
            down, up = (
                _probe(master, way) - cost for way in _both_ways(limits, column, values[column])
            )
            self._rates[column] = down / (values[column] % 1), up / (-values[column] % 1)

        def score(column: int) -> float:
            down, up = self._rates.get(column, (0.0, 0.0))
            least = 1e-7 * cost + WHOLE
            return float(
                max(least, down * (values[column] % 1)) * max(least, up * (-values[column] % 1))
            )

        return max(columns, key=score, default=None)


def dive(master: Master, limits: Limits = ()) -> None:
    """Leave the master at a solution in which every make-or-buy and acceptance is decided.

    The largest few go the cheaper way, the other parts' schedules adapt, and so on.
    """
    hours = _hours_by_choice(master)
    while columns := _undecided(master):
        values = master.values
        for column in columns[: ceil(len(columns) / 3)]:
            ways = _both_ways(limits, column, values[column])
            if min(values[column], 1 - values[column]) * hours[column] < _WORTH_PROBING * sum(
                hours.values()
            ):
                ways = ways[::-1] if values[column] > 0.5 else ways
                limits = next(way for way in ways if _probe(master, way) < inf)
            else:
                limits = min(ways, key=lambda way: _probe(master, way))
        _restrict(master, limits)
        deque(islice(master.bounds(_NODE_TOLERANCE), _ROUNDS_PER_DIVE_STEP), 0)


def _undecided(master: Master) -> list[int]:
    """The fractional choices, the one with most hours at stake first."""
    hours, values = _hours_by_choice(master), master.values
    stakes = {c: min(values[c], 1 - values[c]) for c in hours}
    return sorted((c for c in hours if stakes[c] > WHOLE), key=lambda c: -stakes[c] * hours[c])


def _hours_by_choice(master: Master) -> dict[int, float]:
    problem = master.problem
    parts = [part.hours for part in problem.parts]
    orders = [1 + sum(parts[p] for p in problem.parts_of_order[o]) for o in problem.optional_orders]
    return dict(zip(master.decisions.choices.tolist(), [*orders, *parts], strict=True))


def _both_ways(limits: Limits, column: int, value: float) -> tuple[Limits, Limits]:
    return (*limits, (column, -inf, floor(value))), (*limits, (column, ceil(value), inf))


def _probe(master: Master, limits: Limits) -> float:
    """The LP's cost within these limits, with no new schedules."""
    _restrict(master, limits)
    return master.program.solve()


def _restrict(master: Master, limits: Limits) -> None:
    program = master.program
    lower, upper = program.lower.copy(), program.upper.copy()
    for column, least, most in limits:
        lower[column], upper[column] = max(lower[column], least), min(upper[column], most)
    whole = np.flatnonzero(program.whole).astype(np.int32)
    program.set_bounds(whole, lower[whole], upper[whole])
