"""Branch and price: a tree over whole choices, whole people and boxes that lifts the bound."""

import heapq
from collections.abc import Iterator
from dataclasses import dataclass, field
from math import inf
from typing import NamedTuple

from capacity_model.optimise.bound.columns import Column
from capacity_model.optimise.bound.master import Branch, Master, Prices, Proof
from capacity_model.optimise.bound.splits import Splitter
from capacity_model.optimise.bound.whole_orders import Way
from capacity_model.optimise.incumbent import Incumbent

_DEPTH_FIRST_CEILING = 0.4  # a depth-first search turns back once it has used this share of the gap
_WIDEST_GAP = 0.05  # that those are shares of


class _Precision(NamedTuple):
    """What may lie between a node's LP and its bound: the larger of these two shares."""

    of_cost: float
    of_gap: float


_ROUGH, _EXACT = _Precision(5e-4, 0.12), _Precision(1e-7, 0.01)  # a guide needs only the first


@dataclass(frozen=True, order=True)
class _Node:
    bound: float
    branch: Branch = field(compare=False)
    prices: Prices = field(compare=False)  # its parent's, as are the columns
    columns: tuple[Column | Way, ...] = field(default=(), compare=False)
    settled: bool = field(default=False, compare=False)  # nothing in it is worth splitting


class Tree:
    """Every step leaves the master at its node."""

    def __init__(self, master: Master, incumbent: Incumbent) -> None:
        self._master = master
        self._incumbent = incumbent
        self._splitter = Splitter(master)
        self._nodes = [_Node(incumbent.bound, Branch(), master.best_prices)]  # a heap

    @property
    def can_grow(self) -> bool:
        """Whether splitting the lowest node could lift the bound, and there is need to."""
        return not self._nodes[0].settled and self._nodes[0].bound < self._incumbent.enough

    def grow(self) -> None:
        """Split the lowest node, which is what lifts the bound."""
        self._split(self._nodes[0])

    def depth_first(self) -> Iterator[None]:
        """From the lowest open node down the likelier sides, towards a solution that is a plan.

        Pauses at each node that is cheap enough to go on from.
        """
        sides = heapq.nsmallest(1, (node for node in self._nodes if not node.settled))
        ceiling = self._incumbent.bound / (1 - _DEPTH_FIRST_CEILING * self._gap)
        while sides and sides[0].bound < ceiling and not self._incumbent.finished:
            children = self._split(sides.pop(0), _ROUGH)
            if self._master.value <= ceiling:
                sides = children
                yield

    def _split(self, node: _Node, precision: _Precision = _EXACT) -> list[_Node]:
        """Price it out, and put its two sides in its place. The likelier one comes first."""
        master, bound, children = self._master, node.bound, []
        master.enter(node.branch, node.columns)
        tolerance = max(precision.of_cost, precision.of_gap * self._gap)
        for bound in master.bounds(tolerance, Proof(node.bound, node.prices)):
            if bound >= self._incumbent.objective:
                break
        if bound < self._incumbent.objective and (sides := self._splitter.sides(node.branch)):
            children = [_Node(bound, side, master.best_prices, (*master.mix,)) for side in sides]
        elif bound < self._incumbent.objective and precision == _ROUGH:
            return self._split(node)  # or its rough bound would be final
        self._nodes = [other for other in self._nodes if other is not node]
        self._nodes += children or [_Node(bound, node.branch, node.prices, settled=True)]
        heapq.heapify(self._nodes)
        self._incumbent.raise_bound(self._nodes[0].bound)
        return children

    @property
    def _gap(self) -> float:
        gap = self._incumbent.proven_gap if self._incumbent.plan else inf
        return min(max(gap, 0.0), _WIDEST_GAP)
