"""Branch and price: a tree over whole choices, whole people and boxes that lifts the bound."""

import heapq
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from math import inf

from capacity_model.optimise.bound.choices import Chooser
from capacity_model.optimise.bound.columns import Column
from capacity_model.optimise.bound.master import Branch, Master, Prices
from capacity_model.optimise.bound.splits import Split, Splitter
from capacity_model.optimise.bound.whole_orders import Way
from capacity_model.optimise.incumbent import Incumbent
from capacity_model.optimise.rules.shapes import Flags

_CHOICE_TOLERANCE = 3e-4
_SHARE_OF_GAP_TOLERATED = 0.01  # between a node's LP and its bound
# At a small gap that tolerance is slow to reach, and a guide does as well with a rough one.
_SMALL_GAP, _ROUGH_TOLERANCE = 0.006, 5e-4
_DEPTH_FIRST_CEILING = 0.4  # a depth-first search turns back once it has used this share of the gap
_GAP_WITHOUT_A_PLAN = 0.05
_GAP_BEFORE_THE_SEARCH = 0.005


@dataclass(frozen=True)
class _Parent:
    """What a node starts from."""

    value: float
    prices: Prices
    columns: tuple[Column | Way, ...]
    split: Split | None = None


@dataclass(frozen=True, order=True)
class _Node:
    bound: float
    branch: Branch = field(compare=False)
    parent: _Parent | None = field(default=None, compare=False)
    settled: bool = field(default=False, compare=False)  # nothing in it is worth splitting


class Tree:
    """Each set of choices that is tried is a root. Every step leaves the master at its node."""

    def __init__(self, master: Master, incumbent: Incumbent) -> None:
        self._master = master
        self._incumbent = incumbent
        self._splitter = Splitter(master)
        self._nodes = [_Node(inf, Branch(), settled=True)]  # a heap
        self._untried_bound = incumbent.bound  # of all sets of choices that are not a root yet
        self._more_to_try, self._has_asked = True, False  # the chooser
        self._tried: list[Flags] = []  # that the chooser has not heard of

    @classmethod
    def over_all_choices(cls, master: Master, incumbent: Incumbent) -> "Tree":
        """With one root, in which choices may be fractions. What it proves holds for them all."""
        tree = cls(master, incumbent)
        tree._nodes = [_Node(incumbent.bound, Branch())]
        tree._untried_bound, tree._more_to_try = inf, False
        return tree

    @property
    def can_grow(self) -> bool:
        """Whether splitting the lowest node could lift the bound, and there is need to."""
        lowest = self._nodes[0]
        return not lowest.settled and lowest.bound < min(
            self._untried_bound, self._incumbent.enough
        )

    @property
    def is_worth_growing(self) -> bool:
        """Also a little past the untried choices: its nodes yield the cuts that lift those."""
        lowest, enough = self._nodes[0], self._incumbent.enough
        ahead = self._untried_bound * (1 + _CHOICE_TOLERANCE * self._has_asked)
        return not lowest.settled and lowest.bound < min(ahead, enough)

    @property
    def is_exhausted(self) -> bool:
        untried = self._more_to_try and self._untried_bound < self._incumbent.enough
        return not untried and not self.can_grow

    def try_choices(self, choices: Flags, enough: float) -> None:
        """Make them a root. A bound of `enough` need not be bettered."""
        columns = self._master.decisions.choices.tolist()
        limits = tuple((column, x, x) for column, x in zip(columns, choices.tolist(), strict=True))
        root = _Node(self._untried_bound, Branch(limits))
        heapq.heappush(self._nodes, self._priced_out(root, _CHOICE_TOLERANCE, enough))
        self._tried.append(choices)
        self._report()

    def try_next_choices(self, enough: float) -> bool:
        """Whether there were any left that might cost less than `enough`."""
        if not self._more_to_try or self._untried_bound >= enough:
            return False
        while self._tried:
            self._chooser.rule_out(self._tried.pop())
        choices, self._has_asked = self._chooser.propose(), True
        self._untried_bound = max(self._untried_bound, self._chooser.bound)
        self._more_to_try = choices is not None
        self._report()
        if choices is not None:
            self.try_choices(choices, enough)
        return choices is not None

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
            children = self._split(sides.pop(0), roughly=self._gap < _SMALL_GAP)
            if self._master.value <= ceiling:
                sides = children
                yield

    def _split(self, node: _Node, *, roughly: bool = False) -> list[_Node]:
        """Price it out, and put its two sides in its place. The likelier one comes first.

        Rough prices hide what a split gains, so nothing is learnt from them.
        """
        tolerance = _ROUGH_TOLERANCE if roughly else _SHARE_OF_GAP_TOLERATED * self._gap + 1e-7
        priced, children = self._priced_out(node, tolerance, self._incumbent.objective), []
        if node.parent and node.parent.split and not roughly:
            self._splitter.learn(node.parent.split, node.parent.value)
        if priced.parent and (found := self._splitter.best(node.branch, by_size=roughly)):
            parent = replace(priced.parent, split=None if roughly else found[0])
            children = [_Node(priced.bound, side, parent) for side in found[1]]
        elif priced.parent and roughly:  # or its rough bound would be final
            return self._split(node)
        self._nodes = [other for other in self._nodes if other is not node]
        self._nodes += children or [_Node(priced.bound, node.branch, settled=True)]
        heapq.heapify(self._nodes)
        self._report()
        return children

    def _priced_out(self, node: _Node, tolerance: float, enough: float) -> _Node:
        master, bound, parent = self._master, node.bound, node.parent
        master.enter(node.branch, parent.columns if parent else ())
        for proven in master.bounds(tolerance, parent.prices if parent else None):
            if (bound := max(bound, proven)) >= enough:
                break
        if bound >= self._incumbent.objective:
            return _Node(bound, node.branch, settled=True)
        return _Node(bound, node.branch, _Parent(master.value, master.best_prices, (*master.mix,)))

    def _report(self) -> None:
        self._incumbent.raise_bound(min(self._untried_bound, self._nodes[0].bound))

    @property
    def _gap(self) -> float:
        incumbent = self._incumbent
        if incumbent.plan and not incumbent.searched:  # a listed plan says little
            return _GAP_BEFORE_THE_SEARCH
        gap = incumbent.proven_gap if incumbent.plan else inf
        return min(max(gap, 0.0), _GAP_WITHOUT_A_PLAN)

    @cached_property
    def _chooser(self) -> Chooser:
        return Chooser(self._master)
