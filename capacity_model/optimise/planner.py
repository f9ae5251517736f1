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
from capacity_model.optimise.incumbent import ANY_PLAN, NO_HOURS, Record
from capacity_model.optimise.model.empty_plant import EmptyPlant
from capacity_model.optimise.model.problem import Problem
from capacity_model.optimise.model.shapes import Floats
from capacity_model.optimise.schedules.timetable import Timetables
from capacity_model.optimise.schedules.valid import Schedules, progress_in
from capacity_model.optimise.search.backoff import with_margins
from capacity_model.optimise.search.guides import Sketch, sketch_of_master, sketch_of_plan
from capacity_model.optimise.search.list_scheduling import listed_sketches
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
_NODES_PER_PLUNGE = 20
_SKETCHES_KEPT = 30
_MOST_MARGINS = 2
_GAP_WORTH_A_MARGIN = 0.01  # below it, a plunge is quicker
_FIRST_SHAKES = 4
_SHAKES_PER_TURN = 6


class Planner:
    def __init__(
        self, problem: Problem, schedules: Schedules, record: Record, clock: Clock, seed: int
    ) -> None:
        self.hour_values: tuple[HourValue, ...] = ()
        self._problem = problem
        self._schedules = schedules
        self._record = record
        self._clock = clock
        self._seed = seed
        self._listed: Sketch | None = None
        self._sketches: deque[Sketch] = deque(maxlen=_SKETCHES_KEPT)

    def run(self, start: Plan | Result | None = None, most_idle_turns: float = inf) -> None:
        """Fill the record, until it is finished or TimeUp is raised."""
        problem, record, size = self._problem, self._record, hardness(self._problem)
        earlier = start.plan if isinstance(start, Result) else start
        if earlier and (plan := carried_over(problem.plant, earlier)):
            record.offer(plan)
        if record.finished:
            return
        if size <= _SMALL:
            self.prove_bound(self.master(earlier))
            if record.bound < inf:
                self._solve_exactly(thorough=True)
            return

        if record.plan is None and (
            size > _LARGE or problem.timed_orders or record.gap == ANY_PLAN
        ):
            self.list_plans()
            if record.finished:
                return
        provable = size <= (_PROVABLE if record.gap == 0 else _MIDDLING)
        idle_turns = min(most_idle_turns, size / _HARDNESS_PER_IDLE_TURN if provable else inf)
        for pooled in _poolings(problem):
            master = (
                self._resumed(start, earlier, pooled)
                if earlier
                else self.master(record.plan, pooled)
            )
            if not record.finished:
                self.prove_bound(master)
            self.search(master, idle_turns if pooled == 1 else 0)
            if record.finished:
                return
            start = earlier = None
        if provable:
            self._solve_exactly(thorough=False)

    def list_plans(self) -> None:
        """A valid plan comes first."""
        problem, record, best = self._problem, self._record, None
        record.begin("Finding a first plan")
        for sketch in listed_sketches(self._timetables):
            before = record.objective
            if len(sketch.progress) == sum(sketch.made[s.part_index] for s in problem.strands):
                done = [sketch.progress.get(s.index, 0) * s.hours for s in problem.strands]
                offer_staffed(self._search_plant, record, done, sketch.made, sketch.declined)
            best = sketch if best is None or record.objective < before else best
            if record.plan and (record.finished or not problem.timed_orders):
                break
        if best and problem.timed_orders:
            self._sketches.append(best)
            self._listed = best

    def restaff(self) -> None:
        if self._record.plan:
            restaff(self._search_plant, self._record)

    def master(self, earlier: Plan | None = None, pooled: int = 1) -> Master:
        self._record.begin("Proving a lower bound")
        known = progress_in(earlier, self._problem.strands) if earlier else {}
        return Master(self._plant, self._schedules, known, pooled)

    def prove_bound(self, master: Master) -> None:
        problem, record = self._problem, self._record
        for rises in range(_PRICE_RISES + 1):
            for bound in master.bounds(_ROOT_TOLERANCE):
                record.raise_bound(bound)
                if record.bound == inf:
                    return
                if master.value - bound <= 10 * _ROOT_TOLERANCE * master.value:
                    self._keep_sketch(master)
                if record.finished or self._in_a_hurry:
                    break
            if problem.fewest_extra_hours or master.hours_short() <= NO_HOURS or record.plan:
                break
            if rises == 0 and self._proves_shortage(master):
                record.raise_bound(inf)
                break
            master.raise_shortage_price(10)
        self.hour_values = master.hour_values()

    def search(self, master: Master, idle_turns: float) -> None:
        """Find a plan, then let the tree and the search take turns until both stall."""
        record = self._record
        if record.finished:
            return
        record.begin("Searching for a plan")
        tree = Tree(master, record)
        if self._listed and not master.problem.watching:  # its sketches ignore the links
            self._search.follow(self._listed)
        short = self._search.follow(self._choose(tree, master))

        record.begin("Improving the plan")
        self._leave_margins(master, short)
        self._search.shake(self._sketches, _FIRST_SHAKES)
        idle = 0
        for turn in count(1):
            if record.finished or idle >= idle_turns:
                return
            self._clock.check()
            gap = record.objective - record.bound
            self._take_turn(tree, master, turn)
            idle = 0 if record.objective - record.bound < (1 - _HEADWAY) * gap else idle + 1

    def _resumed(self, start: Plan | Result | None, earlier: Plan, pooled: int) -> Master:
        """After a small change, the earlier prices prove the bound and the earlier walks hold."""
        record, master = self._record, self.master(earlier, pooled)
        if isinstance(start, Result):
            record.raise_bound(master.bound_at(start.hour_values))
            self.hour_values = tuple(
                hour
                for hour in start.hour_values
                if (slot := self._problem.capacities.get((hour.work_centre, hour.period)))
                and not slot.closed
            )
        if not record.finished:
            master.learn(self._search.resume(sketch_of_plan(earlier, self._problem)))
        return master

    def _choose(self, tree: Tree, master: Master) -> Sketch:
        """The sketch of the best choices among the LP's, rounded, and the chooser's first few."""
        record = self._record
        tree.try_choices(master.rounded_choices(), enough=0 if self._in_a_hurry else inf)
        cost, sketch = master.value, self._keep_sketch(master)
        for _ in range(_FIRST_CHOICES):
            close = cost * (1 - _CHOICE_GAP)
            if record.finished or record.bound >= close or self._in_a_hurry:
                break
            if not tree.try_next_choices(enough=close):
                break
            if master.value < cost:
                cost, sketch = master.value, self._keep_sketch(master)
        return sketch

    def _leave_margins(self, master: Master, short: Floats) -> None:
        """While sketches leave the walks short of hours, sketch for an ever fuller plant."""
        record, problem, clock = self._record, self._problem, self._clock
        for _ in range(_MOST_MARGINS):
            close = record.bound >= record.objective * (1 - _GAP_WORTH_A_MARGIN)
            if record.finished or close or not short.any():
                return
            problem = with_margins(problem, short)
            aside = Record(problem, record.gap, clock)
            other = Planner(problem, self._schedules, aside, clock, self._seed)
            fuller = Master(other._plant, self._schedules, master.mean_progress(), master.pooled)
            aside.raise_bound(max(fuller.bounds(_CHOICE_GAP)))
            self._sketches.append(other._choose(Tree(fuller, aside), fuller))
            short = self._search.follow(self._sketches[-1])

    def _take_turn(self, tree: Tree, master: Master, turn: int) -> None:
        record, search = self._record, self._search
        if turn % _TURNS_PER_CHOICE == 0 or not tree.can_grow:
            tried = tree.try_next_choices(record.enough)
            if tried and master.value < record.objective:
                search.follow(self._keep_sketch(master))
        sketches = [self._keep_sketch(master) for _ in islice(tree.plunge(), _NODES_PER_PLUNGE)]
        if sketches:
            search.follow(sketches[-1])
        if not search.shake(self._sketches, _SHAKES_PER_TURN):
            search.cross_exactly(self._sketches)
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
        self._record.begin("Solving exactly")
        solve_exactly(self._problem, self._record, self._clock, self._seed, thorough=thorough)

    def _keep_sketch(self, master: Master) -> Sketch:
        self._sketches.append(sketch_of_master(master))
        return self._sketches[-1]

    @property
    def _in_a_hurry(self) -> bool:
        """A plan with a weak bound is worth more than a good bound with no plan."""
        late = self._clock.elapsed > _SHARE_OF_TIME_FOR_THE_ROOT * self._clock.limit
        return late and self._record.plan is None

    @cached_property
    def _search(self) -> Search:
        return Search(self._search_plant, self._timetables, self._record)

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
