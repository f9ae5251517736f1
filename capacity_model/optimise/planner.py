"""One solve: a first plan, prices for an hour, and then the bound and the search in turns."""

from collections.abc import Callable
from copy import copy
from functools import cached_property, partial
from math import inf

from capacity_model.optimise.bound.master import within_reach
from capacity_model.optimise.bound.prover import Prover
from capacity_model.optimise.clock import Clock, spend, work_so_far
from capacity_model.optimise.exact import TINY, ExactMilp, hardness
from capacity_model.optimise.incumbent import Incumbent
from capacity_model.optimise.rules.empty_plant import EmptyPlant
from capacity_model.optimise.schedules.guides import Guide, guide_of_plan
from capacity_model.optimise.schedules.timetable import Timetables
from capacity_model.optimise.schedules.valid import Schedules
from capacity_model.optimise.search.annealing.annealer import Annealer
from capacity_model.optimise.search.list_scheduling import offer_listed
from capacity_model.optimise.search.search import Search
from capacity_model.optimise.search.sooner import brought_forward
from capacity_model.optimise.search.staffing import restaff
from capacity_model.optimise.stopping import PATIENCE_AGAIN, StopRule, never
from capacity_model.plan import Plan, Result, plan_in
from capacity_model.plan.check import carried_over

# All work is in the seconds of clock.Effort.
_WORK_FOR_PRICES, _SHARE_OF_TIME_FOR_PRICES = 8.0, 0.3
_WORK_PER_TURN, _WORK_TO_BEGIN = 0.15, 0.005
_WORK_OF_A_SKETCH, _WORK_PER_RUN, _WORK_PER_FEW_STEPS, _WORK_PER_MANY_STEPS = (
    0.15,
    2.0,
    0.01,
    2.5e-4,
)
_WARMTH_AGAIN, _REHEAT = 0.2, 0.5
_MOST_LISTED = 5_000  # strands; with more, compiling the annealer is quicker
# The MILP runs beside the turns up to these hardnesses: with a gap, and when none is allowed.
_WORK_BEFORE_MILP, _MIDDLING, _PROVABLE = 1.0, 1_500, 20_000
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
        self._guide: Guide | None = None  # the master's latest
        # The work that the bound has had beyond its share.
        self._lead = 0.0 if self._problem.is_routed else -_WORK_TO_BEGIN
        self._has_stopped = False

    def run(
        self, start: Plan | Result | None = None, rule: StopRule = never, patience: float = 1.0
    ) -> None:
        """Fill the incumbent until it is finished or the rule says stop, or else raise TimeUp."""
        incumbent, self._earlier, self._patience = self._incumbent, plan_in(start), patience
        if self._earlier and (plan := carried_over(self._problem.plant, self._earlier)):
            incumbent.offer(plan)
        if incumbent.finished:
            return
        if incumbent.plan:
            incumbent.report()
        # The thread may be left to unwind by itself, so it fills a copy.
        helper = copy(self)
        helper._incumbent = found = copy(incumbent)
        try:
            self._clock.run(lambda: helper._plan(start, rule), found.report)
        finally:
            vars(incumbent).update(vars(found))
            if "_plant" in vars(helper):
                self._plant = helper._plant

    def tidy_up(self) -> None:
        """The cheapest and steadiest headcounts, and no work that waits beside idle people."""
        incumbent = self._incumbent
        if incumbent.plan is None:
            return
        small = len(incumbent.plan.schedule) <= _MOST_ROWS_AFTER_TIME
        restaff(self._plant, incumbent)
        for _ in range(int(small) if self._clock.up else _MOST_TIDYING):
            plan = incumbent.plan
            if plan is None or (sooner := brought_forward(incumbent.problem.plant, plan)) is plan:
                return
            incumbent.offer(sooner, ties_too=True)
            if incumbent.plan is plan:
                return
            restaff(self._plant, incumbent)

    def _plan(self, start: Plan | Result | None, rule: StopRule) -> None:
        incumbent, problem, size = self._incumbent, self._problem, hardness(self._problem)
        if size <= TINY or not problem.strands:
            self._price(inf)
            incumbent.begin("Solving exactly")
            self._solve_exactly()
            return
        if isinstance(start, Result) and start.hour_values:
            self._prover.resume(start.hour_values)
        self._adapt()
        # A study has many such solves, and is content with the earlier prices' bound.
        content = self._patience < PATIENCE_AGAIN and incumbent.hour_values
        if content and not problem.is_routed and rule(incumbent, work_so_far()):
            return
        for step in self._list, self._sketch, self._search_from_prices:
            if not incumbent.finished:
                step()
        incumbent.begin("Improving the plan")
        provable = size <= (_MIDDLING if incumbent.gap else _PROVABLE)
        if provable and self._patience >= PATIENCE_AGAIN and self._improve(rule, _WORK_BEFORE_MILP):
            self._solve_exactly(partial(self._improve, rule))
        self._improve(rule, inf)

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
        search = self._anneal if self._problem.is_routed else self._search.shake
        proves = self._lead < 0 and not self._prover.is_exhausted
        work, cost, bound = work_so_far(), incumbent.objective, incumbent.bound
        spend(_WORK_TO_BEGIN)
        (self._prove if proves else search)()
        pays = incumbent.objective < cost * (1 - _PAYS)
        if not (pays or incumbent.bound - bound > _HEADWAY * (incumbent.enough - bound)):
            share = _PROVING_IF_ROUTED if self._problem.is_routed else _PROVING
            self._lead += (work_so_far() - work) * (proves - share)

    def _adapt(self) -> None:
        if self._earlier:
            self._incumbent.begin("Adapting the earlier plan")
            guide = guide_of_plan(self._earlier, self._problem)
            if self._problem.is_routed:
                self._annealer.run(_WORK_OF_A_SKETCH, _WARMTH_AGAIN, self._earlier, guide)
            else:
                self._search.follow(guide, adapting=True)

    def _list(self) -> None:
        if not self._incumbent.plan and len(self._problem.strands) <= _MOST_LISTED:
            self._incumbent.begin("Finding a first plan")
            offer_listed(self._plant, self._timetables, self._incumbent)

    def _sketch(self) -> None:
        if self._problem.is_routed and not self._earlier:
            self._incumbent.begin("Searching for a plan")
            self._annealer.run(_WORK_OF_A_SKETCH)

    def _search_from_prices(self) -> None:
        incumbent, routed = self._incumbent, self._problem.is_routed
        work = _WORK_FOR_PRICES * (self._patience**2 if routed else 1)
        if not (routed and incumbent.hour_values):
            self._guide = self._price(min(work, _SHARE_OF_TIME_FOR_PRICES * self._clock.limit))
        if not incumbent.finished:
            incumbent.begin("Searching for a plan")
            if routed:
                self._anneal(afresh=not self._earlier)
            elif self._guide:
                self._search.follow(self._guide)

    def _price(self, work: float) -> Guide | None:
        self._incumbent.begin("Proving a lower bound")
        return self._prover.prove(work) or self._prover.guide()

    def _prove(self) -> None:
        if guide := self._prover.prove(_WORK_PER_TURN):
            self._guide = guide
            if not self._problem.is_routed:
                self._search.follow(guide)

    def _anneal(self, *, afresh: bool = False) -> None:
        """From the best plan, unless `afresh`. A larger shop takes longer."""
        problem, plan = self._problem, None if afresh else self._incumbent.plan
        steps = sum(strand.shape.width for strand in problem.strands)
        work = max(min(_WORK_PER_RUN, _WORK_PER_FEW_STEPS * steps), _WORK_PER_MANY_STEPS * steps)
        guide = guide_of_plan(plan, problem) if plan else self._guide
        self._annealer.run(work * self._patience**1.5, _REHEAT if plan else 1.0, plan, guide)
        self._refine()

    def _refine(self) -> None:
        """The annealer gives a cadence one course for each length. The walk LP has them all."""
        plan, problem = self._incumbent.plan, self._problem
        shapes = [strand.shape for strand in problem.strands]
        rigid = any(s.has_a_cadence if plan else not s.is_free for s in shapes)
        if self._incumbent.finished or not rigid:
            return
        if guide := guide_of_plan(plan, problem) if plan else self._guide:
            self._search.follow(guide)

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
    def _search(self) -> Search:
        return Search(self._plant, self._timetables, self._incumbent)

    @cached_property
    def _annealer(self) -> Annealer:
        chains = 2 if self._patience >= PATIENCE_AGAIN else 1  # a study has a solve on each core
        return Annealer(self._plant, self._timetables, self._incumbent, chains)
