"""The thread that raises the lower bound, and passes the master's solutions on as guides."""

from collections.abc import Callable
from dataclasses import replace
from itertools import count, islice
from math import inf

import numpy as np

from capacity_model.optimise.bound.branching import Tree
from capacity_model.optimise.bound.master import Master
from capacity_model.optimise.clock import work_so_far
from capacity_model.optimise.exact import ExactMilp, hardness
from capacity_model.optimise.incumbent import NO_HOURS
from capacity_model.optimise.rules.empty_plant import EmptyPlant
from capacity_model.optimise.rules.problem import Problem
from capacity_model.optimise.schedules.valid import progress_in
from capacity_model.optimise.search.guides import Guide, chosen_guide, guide_of_master
from capacity_model.optimise.threads.partner import Lead, Partner
from capacity_model.optimise.threads.stopping import PATIENCE_AGAIN
from capacity_model.plan import Plan, Result, plan_in
from capacity_model.plan.check import HOURS_TOLERANCE

_MIDDLING = 3_000  # the hardness up to which the MILP takes over from a tree that has stalled
_SOON_PROVEN = 300  # up to which it does not anneal first
_PROVABLE = 20_000  # up to which it does so when nothing but a proof will do
_HARDNESS_PER_IDLE_TURN = 300
_HEADWAY = 0.1  # a turn whose bound closes a smaller share of the gap is idle

_POOLS_PER_WINDOW = 10
# Below both, pooling costs more than it saves. The spread is a window's periods x capacities.
_SLOW_HARDNESS, _SLOW_SPREAD = 10_000, 5_000
_ROOT_TOLERANCE = 3e-4
_ROUGH, _ROUGH_IF_LARGE, _ROUGH_IF_SLOW = 3e-3, 9e-3, 2e-2  # likewise, for a guide
_LONG_WAIT = 0.8  # of work, for the finder's first guide
_SHARE_OF_TIME_FOR_THE_ROOT = 0.3
_PRICE_RISES = 3
_MANY_STRANDS = 300  # so many even out a rough guide

_MOST_NODES_PER_TURN = 30
_NODES_PER_DESCENT = 20
_NODES_PER_LEAD = 4
_GAP_THAT_NEEDS_A_TREE = 0.004
_NODES_PER_SPLIT = 3

_SHORTER_RUN = 0.8  # so that the finder hears of it at the end of its own
_MOST_SEARCHING = 8.0  # of work; in a longer solve it is the bound that is wanted


class Prover(Partner):
    _STREAM = 1

    def solve_small(self, earlier: Plan | None) -> None:
        """The master only prices the hours."""
        self.incumbent.searched = True  # there is no search to wait for
        self.prove_root(self.master(earlier))
        if self.incumbent.bound < inf:
            self.incumbent.begin("Solving exactly")
            self._solve_exactly(self._stop_if_due, thorough=True)

    def run(self, start: Plan | Result | None) -> None:
        incumbent, size = self.incumbent, hardness(self.problem)
        earlier = plan_in(start)
        patient = self.setting.patience >= PATIENCE_AGAIN or not incumbent.gap
        for pooled in _poolings(self.problem):
            master = self.master(earlier, pooled)
            if isinstance(start, Result):
                self._resume(master, start)
            self.prove_root(master, resumed=isinstance(start, Result))
            if incumbent.finished:
                return
            tree = Tree(master, incumbent)
            self._pass_on(chosen_guide(tree, master, incumbent, lambda: self._in_a_hurry), True)
            start = None
        if self.problem.whole_orders:  # or each set of choices would need the same splits anew
            tree = Tree.over_all_choices(master, incumbent)
        wants_plans = patient and incumbent.gap and not self.problem.fewest_extra_hours
        if wants_plans and self.problem.is_routed and size > _SOON_PROVEN:
            self._anneal_for_a_while()
        # The first search often reaches the gap, and is quicker with the interpreter to itself.
        while incumbent.gap >= _GAP_THAT_NEEDS_A_TREE and not incumbent.searched and self.wait():
            pass
        provable = size <= (_PROVABLE if incumbent.gap == 0 else _MIDDLING)
        self.branch(tree, master, size / _HARDNESS_PER_IDLE_TURN if provable else inf)
        if patient and provable and not incumbent.finished:
            self._solve_exactly(self.listen, thorough=False)

    def master(self, earlier: Plan | None = None, pooled: int = 1) -> Master:
        self.incumbent.begin("Proving a lower bound")
        alone = tuple(
            s for s in self.problem.strands if s.part.order not in self.problem.whole_orders
        )
        known = progress_in(earlier, alone) if earlier else {}
        return Master(self._plant, self.schedules, known, pooled)

    def prove_root(self, master: Master, *, resumed: bool = False) -> None:
        problem, incumbent = self.problem, self.incumbent
        for rises in range(_PRICE_RISES + 1):
            for bound in master.bounds(_ROOT_TOLERANCE):
                if bound > incumbent.bound:
                    incumbent.raise_bound(bound, master.hour_values() if bound < inf else ())
                if incumbent.bound == inf:
                    return
                self._pass_on_if_near(master, bound, resumed=resumed)
                if incumbent.finished or self._in_a_hurry:
                    break
            if problem.fewest_extra_hours or master.hours_short() <= NO_HOURS:
                break
            self.listen()
            if incumbent.plan:
                break
            if rises == 0 and self._proves_shortage(master):
                incumbent.raise_bound(inf)
                break
            master.raise_shortage_price(10)
        incumbent.raise_bound(0, master.hour_values())

    def branch(self, tree: Tree, master: Master, most_idle_turns: float) -> None:
        """Go depth first for guides and best first for the bound, in turns, until that stalls."""
        incumbent, idle = self.incumbent, 0
        # The root was priced roughly, and may prove as much as its LP's value.
        rough, root = incumbent.gap < _GAP_THAT_NEEDS_A_TREE, master.value
        for turn in count(1):
            if incumbent.finished or idle >= most_idle_turns or tree.is_exhausted:
                return
            self.clock.check()
            bound = incumbent.bound
            if incumbent.searched:  # until then, the finder's need of guides comes first
                self._lift_while_it_pays(tree, master)
            guide = None
            for depth, _ in enumerate(islice(tree.depth_first(), _NODES_PER_DESCENT), 1):
                self._pass_on(guide := guide_of_master(master), depth % _NODES_PER_LEAD == 0)
                self.listen()
                if rough and incumbent.enough <= root:
                    rough = False
                    Tree.over_all_choices(master, incumbent).grow()
            if guide and depth % _NODES_PER_LEAD:
                self._pass_on(guide, follow=True)
            if rough:
                rough = False
                Tree.over_all_choices(master, incumbent).grow()
            # The longer a solve lasts, the more of the gap is in the bound.
            for _ in range(min(_MOST_NODES_PER_TURN, 2 * turn)):
                self._lift(tree, master)
            headway = incumbent.bound - bound > _HEADWAY * (incumbent.objective - bound)
            idle = 0 if headway else idle + 1

    def _lift_while_it_pays(self, tree: Tree, master: Master) -> None:
        """A split lifts the bound only once both its sides are priced."""
        incumbent = self.incumbent
        while not incumbent.finished:
            bound = incumbent.bound
            for _ in range(_NODES_PER_SPLIT):
                self._lift(tree, master)
            if incumbent.bound - bound <= _HEADWAY * (incumbent.enough - bound):
                return

    def _lift(self, tree: Tree, master: Master) -> None:
        """Work on whatever holds the bound down: the lowest node, or the untried choices."""
        self.listen()
        if tree.is_worth_growing:
            tree.grow()
        elif (
            tree.try_next_choices(self.incumbent.enough) and master.value < self.incumbent.objective
        ):
            self._pass_on(guide_of_master(master), follow=True)

    def _anneal_for_a_while(self) -> None:
        """A routed shop's bound gains little from a tree, and its plan much from a second try."""
        until, afresh = work_so_far() + _MOST_SEARCHING, self.setting.patience >= 1
        while work_so_far() < until and not self.incumbent.finished:
            self._anneal(afresh=afresh, share=_SHORTER_RUN)
            afresh = False
            self.listen(closely=True)

    def _resume(self, master: Master, start: Result) -> None:
        """After a small change, the earlier prices prove the bound in one round."""
        values = tuple(
            hour
            for hour in start.hour_values
            if (slot := self.problem.capacities.get((hour.work_centre, hour.period)))
            and not slot.closed
        )
        self.incumbent.raise_bound(master.bound_at(start.hour_values), values)

    def _proves_shortage(self, master: Master) -> bool:
        """Whether even a master that cares for nothing else needs hours beyond capacity."""
        problem, known = replace(master.problem, fewest_extra_hours=True), master.mean_progress()
        plant = EmptyPlant(problem, self.clock, self.setting.seed)
        shortage = Master(plant, self.schedules, known, master.pooled)
        for bound in shortage.bounds(0):
            if bound > HOURS_TOLERANCE or shortage.value <= NO_HOURS:
                return bound > HOURS_TOLERANCE
        return False

    def _solve_exactly(self, listen: Callable[[], None], *, thorough: bool) -> None:
        milp = ExactMilp(self.problem, self.incumbent, self.clock, self.setting.seed)
        milp.solve(thorough=thorough, listen=listen)

    def _pass_on_if_near(self, master: Master, bound: float, *, resumed: bool) -> None:
        """A rough guide from the root. The first is followed if the final one is a long way off."""
        if self.problem.is_routed:
            if self._has_led:
                return
            near, follow = _ROUGH_IF_SLOW, True
        elif len(self.problem.strands) >= _MANY_STRANDS:
            near, follow = _ROUGH_IF_LARGE, not self._has_led
        elif work_so_far() > _LONG_WAIT and not self._has_led:
            near, follow = _ROUGH_IF_SLOW, True
        else:
            near, follow = _ROUGH, resumed and not self._has_led
        if master.value - bound <= near * self.problem.at_stake(master.value):
            self._pass_on(guide_of_master(master), follow)

    def _pass_on(self, guide: Guide, follow: bool = False) -> None:
        self.guide = guide
        self.member.tell(Lead(guide, follow))

    @property
    def _in_a_hurry(self) -> bool:
        """A good plan with a weak bound is worth more than a good bound with no such plan."""
        late = work_so_far() > _SHARE_OF_TIME_FOR_THE_ROOT * self.clock.limit
        return late and not self._has_led

    @property
    def _has_led(self) -> bool:
        return self.member.has_told(lambda m: isinstance(m, Lead) and m.follow)


def _poolings(problem: Problem) -> list[int]:
    """How many periods to pool, coarsest first: so many that a typical window has few pools."""
    windows = [strand.shape.periods for strand in problem.strands if strand.shape.is_priced]
    poolings = [1]
    window = np.median(windows or [0])
    slow = hardness(problem) >= _SLOW_HARDNESS or window * len(problem.capacities) >= _SLOW_SPREAD
    while slow and not problem.whole_orders and window > _POOLS_PER_WINDOW * max(2, poolings[0]):
        poolings.insert(0, 2 * poolings[0])
    return poolings
