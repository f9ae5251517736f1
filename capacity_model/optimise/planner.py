"""One solve: a first plan, prices for an hour, and then the bound and the search in turns."""

from collections.abc import Callable
from contextlib import suppress
from copy import copy
from functools import cached_property, partial
from math import inf

from capacity_model.optimise.bound.master import within_reach
from capacity_model.optimise.bound.prover import Prover
from capacity_model.optimise.clock import Clock, TimeUp, spend, work_so_far
from capacity_model.optimise.exact import TINY, ExactMilp, hardness
from capacity_model.optimise.incumbent import Incumbent
from capacity_model.optimise.rules.empty_plant import EmptyPlant
from capacity_model.optimise.rules.program import SolverFailure
from capacity_model.optimise.schedules.guides import Guide
from capacity_model.optimise.schedules.timetable import Timetables
from capacity_model.optimise.schedules.valid import Schedules
from capacity_model.optimise.search.list_scheduling import offer_listed
from capacity_model.optimise.search.routed import RoutedSearch
from capacity_model.optimise.search.search import Search
from capacity_model.optimise.search.sooner import brought_forward
from capacity_model.optimise.search.staffing import restaff
from capacity_model.optimise.stopping import PATIENCE_AGAIN, StopRule, never
from capacity_model.plan import Plan, Result, plan_in
from capacity_model.plan.check import carried_over

# All work is in the seconds of clock.Effort.
_WORK_FOR_PRICES, _SHARE_OF_TIME_FOR_PRICES = 8.0, 0.3
_WORK_PER_TURN, _WORK_TO_BEGIN = 0.15, 0.005
_MOST_LISTED = 5_000  # strands; with more, compiling the annealer is quicker
# The MILP runs beside the turns up to these hardnesses: with a gap, and when none is allowed.
_WORK_BEFORE_MILP, _MIDDLING, _PROVABLE = 0.4, 1_500, 20_000
_PROVING, _PROVING_IF_ROUTED = 0.75, 0.25  # shares of the work
_PAYS, _HEADWAY = 2e-5, 0.1  # shares of the cost, and of what the bound still lacks
_MOST_TIDYING = 4  # rounds, as each of its two steps can leave the other something to do
_MOST_ROWS_AFTER_TIME = 8_000  # a larger draft would take seconds past its limit


class Planner:
    def __init__(self, incumbent: Incumbent, schedules: Schedules, clock: Clock, seed: int) -> None:
        self._problem, self._incumbent = incumbent.problem, incumbent
        self._timetables = Timetables(incumbent.problem, schedules)
        self._clock, self._seed = clock, seed
        self._earlier: Plan | None = None
        self._patience = 1.0
        # The work that the bound has had beyond its share.
        self._lead = 0.0 if self._problem.is_routed else -_WORK_TO_BEGIN
        self._has_stopped = False

    def run(
        self, start: Plan | Result | None = None, rule: StopRule = never, patience: float = 1.0
    ) -> Incumbent:
        """Until it is finished, the rule says stop or time is up. With a plan, nothing fails.

        The thread may be left to unwind by itself, so the outcome is a copy of what it has found.
        """
        incumbent, self._earlier, self._patience = self._incumbent, plan_in(start), patience
        if self._earlier and (plan := carried_over(self._problem.plant, self._earlier)):
            incumbent.offer(plan)
        if not incumbent.finished:
            if incumbent.plan:
                incumbent.report()
            try:
                with suppress(TimeUp):
                    self._clock.run(lambda: self._plan(start, rule), incumbent.report)
            except (SolverFailure, MemoryError):
                if incumbent.plan is None:
                    raise
        return copy(incumbent)

    def tidy_up(self, found: Incumbent) -> None:
        """The cheapest and steadiest headcounts, and no work that waits beside idle people."""
        if found.plan is None:
            return
        small = len(found.plan.schedule) <= _MOST_ROWS_AFTER_TIME
        restaff(self._plant, found)
        for _ in range(int(small) if self._clock.up else _MOST_TIDYING):
            if (sooner := brought_forward(self._problem.plant, plan := found.plan)) is not plan:
                found.offer(sooner, ties_too=True)
            if found.plan is plan:
                return
            restaff(self._plant, found)

    def _plan(self, start: Plan | Result | None, rule: StopRule) -> None:
        incumbent, problem, size = self._incumbent, self._problem, hardness(self._problem)
        if size <= TINY or not problem.strands:
            self._price(inf)
            incumbent.begin("Solving exactly")
            self._solve_exactly()
            return
        if isinstance(start, Result) and start.hour_values:
            self._prover.resume(start.hour_values)
        if self._earlier and not incumbent.finished:
            incumbent.begin("Adapting the earlier plan")
            self._search.adapt(self._earlier)
        # A study has many such solves, and is content with the earlier prices' bound.
        content = self._patience < PATIENCE_AGAIN and incumbent.hour_values
        if content and not problem.is_routed and rule(incumbent, work_so_far()):
            return
        if not (incumbent.plan or incumbent.finished) and len(problem.strands) <= _MOST_LISTED:
            incumbent.begin("Finding a first plan")
            offer_listed(self._plant, self._timetables, incumbent)
        if not incumbent.finished:
            self._search_from_prices()
        incumbent.begin("Improving the plan")
        provable = size <= (_MIDDLING if incumbent.gap else _PROVABLE)
        if provable and self._patience >= PATIENCE_AGAIN and self._improve(rule, _WORK_BEFORE_MILP):
            self._solve_exactly(partial(self._improve, rule))
        self._improve(rule, inf)

    def _search_from_prices(self) -> None:
        incumbent, routed = self._incumbent, self._problem.is_routed
        if isinstance(self._search, RoutedSearch) and not self._earlier:
            incumbent.begin("Searching for a plan")
            self._search.sketch()
        work, guide = _WORK_FOR_PRICES * (self._patience**2 if routed else 1), None
        if not (incumbent.finished or (routed and incumbent.hour_values)):
            guide = self._price(min(work, _SHARE_OF_TIME_FOR_PRICES * self._clock.limit))
        incumbent.begin("Searching for a plan")
        if guide and not incumbent.finished:
            self._search.follow(guide)
        if routed and not incumbent.finished:
            self._search.take_a_turn()

    def _improve(self, rule: StopRule, until: float) -> bool:
        """Take turns until that much work is done. Whether there is reason to go on."""
        while not self._has_stopped and work_so_far() < until:
            self._has_stopped = self._incumbent.finished or rule(self._incumbent, work_so_far())
            if not self._has_stopped:
                self._take_a_turn()
        return not (self._has_stopped or self._incumbent.finished)

    def _take_a_turn(self) -> None:
        """The method that has had the least of its share goes next. Work that pays is free."""
        self._clock.check()
        incumbent = self._incumbent
        proves = self._lead < 0 and not self._prover.is_exhausted
        work, cost, bound = work_so_far(), incumbent.objective, incumbent.bound
        spend(_WORK_TO_BEGIN)
        if not proves:
            self._search.take_a_turn()
        elif guide := self._prover.prove(_WORK_PER_TURN):
            self._search.follow(guide)
        pays = incumbent.objective < cost * (1 - _PAYS)
        if not (pays or incumbent.bound - bound > _HEADWAY * (incumbent.enough - bound)):
            share = _PROVING_IF_ROUTED if self._problem.is_routed else _PROVING
            self._lead += (work_so_far() - work) * (proves - share)

    def _price(self, work: float) -> Guide | None:
        self._incumbent.begin("Proving a lower bound")
        return self._prover.prove(work) or self._prover.guide()

    def _solve_exactly(self, meanwhile: Callable[[float], bool] | None = None) -> None:
        if self._incumbent.bound < inf:
            milp = ExactMilp(self._problem, self._incumbent, self._clock, self._seed)
            milp.solve(meanwhile)

    @cached_property
    def _plant(self) -> EmptyPlant:
        problem = within_reach(self._problem) if self._problem.is_routed else self._problem
        return EmptyPlant(problem, self._clock, self._seed)

    @cached_property
    def _prover(self) -> Prover:
        return Prover(self._plant, self._timetables.schedules, self._incumbent, self._earlier)

    @cached_property
    def _search(self) -> Search | RoutedSearch:
        if self._problem.is_routed:
            return RoutedSearch(self._plant, self._timetables, self._incumbent, self._patience)
        return Search(self._plant, self._timetables, self._incumbent)
