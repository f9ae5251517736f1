"""The order in which the methods take their turns."""

from collections import deque
from dataclasses import replace
from functools import cached_property
from itertools import count, islice
from math import inf

import numpy as np

from capacity_model.check import HOURS_TOLERANCE, carried_over
from capacity_model.optimise.bound.branching import Tree
from capacity_model.optimise.bound.master import Master, within_reach
from capacity_model.optimise.clock import Clock
from capacity_model.optimise.exact import hardness, solve_exactly
from capacity_model.optimise.incumbent import ANY_PLAN, NO_HOURS, Incumbent
from capacity_model.optimise.model.empty_plant import EmptyPlant
from capacity_model.optimise.model.problem import Problem
from capacity_model.optimise.model.shapes import Floats
from capacity_model.optimise.schedules.timetable import Timetables
from capacity_model.optimise.schedules.valid import Schedules, progress_in
from capacity_model.optimise.search.backoff import backed_off
from capacity_model.optimise.search.guides import Guide, guide_of_master, guide_of_plan
from capacity_model.optimise.search.list_scheduling import listed_guides
from capacity_model.optimise.search.search import Search
from capacity_model.optimise.search.staffing import offer_staffed, restaff
from capacity_model.plan import HourValue, Plan, Result

_SMALL = 50  # the hardness up to which the MILP is quicker than any search
_MIDDLING = 3_000  # up to which it takes over from a search that has stalled
_PROVABLE = 20_000  # up to which it does so when nothing but a proof will do
_LARGE = 5_000  # the hardness from which a first plan is worth listing
_HARDNESS_PER_IDLE_TURN = 600
_HEADWAY = 0.1  # a turn that closes a smaller share of the gap is idle

_POOLS_PER_WINDOW = 12
_ROOT_TOLERANCE = 3e-4
_SHARE_OF_TIME_FOR_THE_ROOT = 0.5
_PRICE_RISES = 3

_FIRST_CHOICES = 8
_CHOICE_GAP = 1.5e-3
_TURNS_PER_CHOICE = 3
_MOST_NODES_PER_TURN = 30
_NODES_PER_DEPTH_FIRST = 20
_GUIDES_KEPT = 30
_MOST_BACKOFFS = 2
_GAP_WORTH_A_BACKOFF = 0.01  # below it, a depth-first search is quicker
_FIRST_SHAKES = 4
_SHAKES_PER_TURN = 6


class Planner:
    def __init__(
        self, problem: Problem, schedules: Schedules, incumbent: Incumbent, clock: Clock, seed: int
    ) -> None:
        self.hour_values: tuple[HourValue, ...] = ()
        self._problem = problem
        self._schedules = schedules
        self._incumbent = incumbent
        self._clock = clock
        self._seed = seed
        self._listed: Guide | None = None
        self._guides: deque[Guide] = deque(maxlen=_GUIDES_KEPT)

    def run(self, start: Plan | Result | None = None, most_idle_turns: float = inf) -> None:
        """Fill the incumbent, until it is finished or TimeUp is raised."""
        problem, incumbent, size = self._problem, self._incumbent, hardness(self._problem)
        earlier = start.plan if isinstance(start, Result) else start
        if earlier and (plan := carried_over(problem.plant, earlier)):
            incumbent.offer(plan)
        if incumbent.finished:
            return
        if size <= _SMALL:
            self.prove_bound(self.master(earlier))
            if incumbent.bound < inf:
                self._solve_exactly(thorough=True)
            return

        if incumbent.plan is None and (
            size > _LARGE or problem.timed_orders or incumbent.gap == ANY_PLAN
        ):
            self.list_plans()
            if incumbent.finished:
                return
        provable = size <= (_PROVABLE if incumbent.gap == 0 else _MIDDLING)
        idle_turns = min(most_idle_turns, size / _HARDNESS_PER_IDLE_TURN if provable else inf)
        for pooled in _poolings(problem):
            master = (
                self._resumed(start, earlier, pooled)
                if earlier
                else self.master(incumbent.plan, pooled)
            )
            if not incumbent.finished:
                self.prove_bound(master)
            self.search(master, idle_turns if pooled == 1 else 0)
            if incumbent.finished:
                return
            start = earlier = None
        if provable:
            self._solve_exactly(thorough=False)

    def list_plans(self) -> None:
        """A valid plan comes first."""
        problem, incumbent, best = self._problem, self._incumbent, None
        incumbent.begin("Finding a first plan")
        for guide in listed_guides(self._timetables):
            before = incumbent.objective
            if len(guide.progress) == sum(guide.made[s.part_index] for s in problem.strands):
                done = [guide.progress.get(s.index, 0) * s.hours for s in problem.strands]
                offer_staffed(self._search_plant, incumbent, done, guide.made, guide.declined)
            best = guide if best is None or incumbent.objective < before else best
            if incumbent.plan and (incumbent.finished or not problem.timed_orders):
                break
        if best and problem.timed_orders:
            self._guides.append(best)
            self._listed = best

    def restaff(self) -> None:
        if self._incumbent.plan:
            restaff(self._search_plant, self._incumbent)

    def master(self, earlier: Plan | None = None, pooled: int = 1) -> Master:
        self._incumbent.begin("Proving a lower bound")
        known = progress_in(earlier, self._problem.strands) if earlier else {}
        return Master(self._plant, self._schedules, known, pooled)

    def prove_bound(self, master: Master) -> None:
        problem, incumbent = self._problem, self._incumbent
        for rises in range(_PRICE_RISES + 1):
            for bound in master.bounds(_ROOT_TOLERANCE):
                incumbent.raise_bound(bound)
                if incumbent.bound == inf:
                    return
                if master.value - bound <= 10 * _ROOT_TOLERANCE * master.value:
                    self._keep_guide(master)
                if incumbent.finished or self._in_a_hurry:
                    break
            if problem.fewest_extra_hours or master.hours_short() <= NO_HOURS or incumbent.plan:
                break
            if rises == 0 and self._proves_shortage(master):
                incumbent.raise_bound(inf)
                break
            master.raise_shortage_price(10)
        self.hour_values = master.hour_values()

    def search(self, master: Master, idle_turns: float) -> None:
        """Find a plan, then let the tree and the search take turns until both stall."""
        incumbent = self._incumbent
        if incumbent.finished:
            return
        incumbent.begin("Searching for a plan")
        tree = Tree(master, incumbent)
        if self._listed and not master.problem.watching:  # its guides ignore the links
            self._search.follow(self._listed)
        short = self._search.follow(self._choose(tree, master))

        incumbent.begin("Improving the plan")
        self._back_off(master, short)
        self._search.shake(self._guides, _FIRST_SHAKES)
        idle = 0
        for turn in count(1):
            if incumbent.finished or idle >= idle_turns:
                return
            self._clock.check()
            gap = incumbent.objective - incumbent.bound
            self._take_turn(tree, master, turn)
            idle = 0 if incumbent.objective - incumbent.bound < (1 - _HEADWAY) * gap else idle + 1

    def _resumed(self, start: Plan | Result | None, earlier: Plan, pooled: int) -> Master:
        """After a small change, the earlier prices prove the bound and the earlier walks hold."""
        incumbent, master = self._incumbent, self.master(earlier, pooled)
        if isinstance(start, Result):
            incumbent.raise_bound(master.bound_at(start.hour_values))
            self.hour_values = tuple(
                hour
                for hour in start.hour_values
                if (slot := self._problem.capacities.get((hour.work_centre, hour.period)))
                and not slot.closed
            )
        if not incumbent.finished:
            master.learn(self._search.resume(guide_of_plan(earlier, self._problem)))
        return master

    def _choose(self, tree: Tree, master: Master) -> Guide:
        """The guide of the best choices among the LP's, rounded, and the chooser's first few."""
        incumbent = self._incumbent
        tree.try_choices(master.rounded_choices(), enough=0 if self._in_a_hurry else inf)
        cost, guide = master.value, self._keep_guide(master)
        for _ in range(_FIRST_CHOICES):
            close = cost * (1 - _CHOICE_GAP)
            if incumbent.finished or incumbent.bound >= close or self._in_a_hurry:
                break
            if not tree.try_next_choices(enough=close):
                break
            if master.value < cost:
                cost, guide = master.value, self._keep_guide(master)
        return guide

    def _back_off(self, master: Master, short: Floats) -> None:
        """While guides leave the walks short of hours, aim for an ever fuller plant."""
        incumbent, problem, clock = self._incumbent, self._problem, self._clock
        for _ in range(_MOST_BACKOFFS):
            close = incumbent.bound >= incumbent.objective * (1 - _GAP_WORTH_A_BACKOFF)
            if incumbent.finished or close or not short.any():
                return
            problem = backed_off(problem, short)
            aside = Incumbent(problem, incumbent.gap, clock)
            other = Planner(problem, self._schedules, aside, clock, self._seed)
            fuller = Master(other._plant, self._schedules, master.mean_progress(), master.pooled)
            aside.raise_bound(max(fuller.bounds(_CHOICE_GAP)))
            self._guides.append(other._choose(Tree(fuller, aside), fuller))
            short = self._search.follow(self._guides[-1])

    def _take_turn(self, tree: Tree, master: Master, turn: int) -> None:
        incumbent, search = self._incumbent, self._search
        if turn % _TURNS_PER_CHOICE == 0 or not tree.can_grow:
            tried = tree.try_next_choices(incumbent.enough)
            if tried and master.value < incumbent.objective:
                search.follow(self._keep_guide(master))
        guides = [
            self._keep_guide(master) for _ in islice(tree.depth_first(), _NODES_PER_DEPTH_FIRST)
        ]
        if guides:
            search.follow(guides[-1])
        if not search.shake(self._guides, _SHAKES_PER_TURN):
            search.cross_exactly(self._guides)
        # The longer a solve lasts, the more of the gap is in the bound.
        for _ in range(min(_MOST_NODES_PER_TURN, 2 * turn)):
            if tree.can_grow:
                tree.grow()

    def _proves_shortage(self, master: Master) -> bool:
        """Whether even a master that cares for nothing else needs hours beyond capacity."""
        problem, known = replace(master.problem, fewest_extra_hours=True), master.mean_progress()
        shortage = Master(
            EmptyPlant(problem, self._clock, self._seed), self._schedules, known, master.pooled
        )
        for bound in shortage.bounds(0):
            if bound > HOURS_TOLERANCE or shortage.value <= NO_HOURS:
                return bound > HOURS_TOLERANCE
        return False

    def _solve_exactly(self, *, thorough: bool) -> None:
        self._incumbent.begin("Solving exactly")
        solve_exactly(self._problem, self._incumbent, self._clock, self._seed, thorough=thorough)

    def _keep_guide(self, master: Master) -> Guide:
        self._guides.append(guide_of_master(master))
        return self._guides[-1]

    @property
    def _in_a_hurry(self) -> bool:
        """A plan with a weak bound is worth more than a good bound with no plan."""
        late = self._clock.elapsed > _SHARE_OF_TIME_FOR_THE_ROOT * self._clock.limit
        return late and self._incumbent.plan is None

    @cached_property
    def _search(self) -> Search:
        return Search(self._search_plant, self._timetables, self._incumbent)

    @cached_property
    def _plant(self) -> EmptyPlant:
        problem = within_reach(self._problem)
        if problem.timed_orders and problem.watching:
            return EmptyPlant(problem, self._clock, self._seed)
        return self._search_plant

    @cached_property
    def _search_plant(self) -> EmptyPlant:
        """The search keeps links and finishes by its windows, and needs no rows for them."""
        return EmptyPlant(replace(self._problem, watching=False), self._clock, self._seed)

    @cached_property
    def _timetables(self) -> Timetables:
        return Timetables(self._problem, self._schedules)


def _poolings(problem: Problem) -> list[int]:
    """How many periods to pool, coarsest first: so many that a typical window has few pools."""
    windows = [strand.shape.periods for strand in problem.strands]
    poolings = [1]
    while windows and np.median(windows) > _POOLS_PER_WINDOW * poolings[0]:
        poolings.insert(0, 2 * poolings[0])
    return poolings
