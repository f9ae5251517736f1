"""Raises the lower bound step by step, and gives the master's solutions as guides."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from math import inf

import numpy as np

from capacity_model.optimise.bound.branching import Tree
from capacity_model.optimise.bound.master import Branch, Master
from capacity_model.optimise.clock import work_so_far
from capacity_model.optimise.exact import hardness
from capacity_model.optimise.incumbent import NO_HOURS, Incumbent
from capacity_model.optimise.rules.empty_plant import EmptyPlant
from capacity_model.optimise.rules.problem import Problem
from capacity_model.optimise.schedules.guides import Guide
from capacity_model.optimise.schedules.valid import Schedules, progress_in
from capacity_model.plan import HourValue, Plan
from capacity_model.plan.check import HOURS_TOLERANCE

_POOLS_PER_WINDOW = 10
# Below both, pooling costs more than it saves. The spread is a window's periods x capacities.
_SLOW_HARDNESS, _SLOW_SPREAD = 10_000, 5_000
_ROOT_TOLERANCE = 3e-4
_SLOW_ROOT, _NEAR = 2.0, 0.7  # work, and a share of the gap
_PRICE_RISES = 3
_NODES_PER_DESCENT, _NODES_PER_GUIDE = 20, 2
_MORE_LIFTS, _MOST_LIFTS = 3, 30


class Prover:
    def __init__(
        self, plant: EmptyPlant, schedules: Schedules, incumbent: Incumbent, earlier: Plan | None
    ) -> None:
        self._plant, self._schedules, self._incumbent = plant, schedules, incumbent
        problem = plant.problem
        alone = tuple(s for s in problem.strands if s.part.order not in problem.whole_orders)
        self._known = progress_in(earlier, alone) if earlier else {}
        self._master = Master(plant, schedules, self._known, _pooling(problem))
        if incumbent.plan and (orders := self._master.orders):  # so that no hours start short
            self._master.enter(Branch(), tuple(orders.ways_in(incumbent.plan)))
        self._steps = self._all_steps()
        self.is_exhausted = False

    def resume(self, hour_values: tuple[HourValue, ...]) -> None:
        """After a small change, the earlier prices prove the bound in one round."""
        capacities = self._plant.problem.capacities
        still_open = tuple(
            hour
            for hour in hour_values
            if (slot := capacities.get((hour.work_centre, hour.period))) and not slot.closed
        )
        self._incumbent.raise_bound(self._master.bound_at(hour_values), still_open)

    def prove(self, work: float) -> Guide | None:
        """Go on for this much work, or until there is a guide worth following."""
        until = work_so_far() + work
        for guide in self._steps:
            if guide or work_so_far() >= until or self._incumbent.finished:
                return guide
        self.is_exhausted = True
        return None

    def guide(self) -> Guide | None:
        """From the master as it stands."""
        return _guide_of(self._master) if self._master.value < inf else None

    def _all_steps(self) -> Iterator[Guide | None]:
        """The root; then depth first for guides and best first for the bound, in turns."""
        incumbent = self._incumbent
        while True:
            yield from self._root(master := self._master)
            if incumbent.bound == inf:
                return
            yield _guide_of(master)
            if master.pooled == 1:
                break
            self._master = Master(self._plant, self._schedules, self._known, master.pooled // 2)
        tree, lifts = Tree(master, incumbent), 0
        if tree.can_grow:
            tree.grow()  # which prices the root exactly
            yield None
        while tree.can_grow:
            for depth, _ in enumerate(islice(tree.depth_first(), _NODES_PER_DESCENT), 1):
                yield None if depth % _NODES_PER_GUIDE else _guide_of(master)
            lifts = min(_MOST_LIFTS, lifts + _MORE_LIFTS)  # later, more of the gap is in it
            for _ in range(lifts):
                if tree.can_grow:
                    tree.grow()
                    yield None

    def _root(self, master: Master) -> Iterator[Guide | None]:
        """While it is short of hours and there is no plan, their price rises.

        A slow root gives a guide as soon as a plan from it could be within the gap.
        """
        incumbent, slow_after = self._incumbent, work_so_far() + _SLOW_ROOT
        for rises in range(_PRICE_RISES + 1):
            for bound in master.bounds(_ROOT_TOLERANCE):
                if bound > incumbent.bound:
                    incumbent.raise_bound(bound, master.hour_values() if bound < inf else ())
                if bound == inf:
                    return
                is_near = master.value - bound < _NEAR * (incumbent.good_enough - bound)
                if is_near and work_so_far() > slow_after and master.pooled == 1:
                    slow_after = inf
                    yield _guide_of(master)
                yield None
            incumbent.raise_bound(0, master.hour_values())
            if master.problem.fewest_extra_hours or incumbent.plan:
                return
            if master.hours_short() <= NO_HOURS:
                return
            if rises == 0 and self._proves_shortage(master):
                return incumbent.raise_bound(inf)
            master.raise_shortage_price(10)

    def _proves_shortage(self, master: Master) -> bool:
        """Whether even a master that cares for nothing else needs hours beyond capacity."""
        problem, known = replace(master.problem, fewest_extra_hours=True), master.mean_progress()
        plant = EmptyPlant(problem, self._plant.clock, self._plant.seed)
        shortage = Master(plant, self._schedules, known, master.pooled)
        for bound in shortage.bounds(0):
            if bound > HOURS_TOLERANCE or shortage.value <= NO_HOURS:
                return bound > HOURS_TOLERANCE
        return False


def _guide_of(master: Master) -> Guide:
    declined, made = np.split(master.rounded_choices(), [len(master.problem.optional_orders)])
    lasts = ((master.late_by() > 0.5).sum(axis=1) + 1).tolist()
    finishes = dict(zip(master.problem.whole_orders, lasts, strict=True))
    return Guide(master.mean_progress(), made, declined, finishes=finishes)


def _pooling(problem: Problem) -> int:
    """How many periods to pool at first: so many that a typical window has few pools."""
    windows = [strand.shape.periods for strand in problem.strands if strand.shape.is_priced]
    pooled, window = 1, np.median(windows or [0])
    slow = hardness(problem) >= _SLOW_HARDNESS or window * len(problem.capacities) >= _SLOW_SPREAD
    while slow and not problem.whole_orders and window > _POOLS_PER_WINDOW * max(2, pooled):
        pooled *= 2
    return pooled
