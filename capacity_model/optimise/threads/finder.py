"""The thread that finds plans: a first one at once, then better ones by several methods in turn."""

from collections.abc import Callable, Iterable
from functools import cached_property
from itertools import count

from capacity_model.optimise.clock import spend, work_so_far
from capacity_model.optimise.exact import hardness
from capacity_model.optimise.incumbent import ANY_PLAN
from capacity_model.optimise.schedules.timetable import Timetables
from capacity_model.optimise.search.guides import Guide, guide_of_plan
from capacity_model.optimise.search.improver import Improver
from capacity_model.optimise.search.list_scheduling import listed_guides
from capacity_model.optimise.search.search import Search
from capacity_model.optimise.search.staffing import offer_staffed
from capacity_model.optimise.threads.partner import WORK_PER_TURN, Message, Partner
from capacity_model.plan import Plan, Result, plan_in

# Up to this hardness a guide is soon there as a rule, and listing would only hold it up.
_QUICK_ROOT, _WORK_BEFORE_LISTING = 15_000, 0.5
_MOST_LISTED = 5_000  # strands; with more, compiling the annealer is quicker
_WORK_OF_A_SKETCH, _WARMTH_AGAIN, _WORK_FOR_PRICES = 0.15, 0.2, 4.0
_PAYS = 2e-5  # of the cost

Method = Callable[[], object]


class Finder(Partner):
    def run(self, start: Plan | Result | None) -> None:
        if self.problem.is_routed:
            self._plan_routings(plan_in(start))
        else:
            self._plan_walks(start)

    def _hear(self, messages: list[Message]) -> None:
        super()._hear(messages)
        self._stop_if_due()

    def _plan_routings(self, earlier: Plan | None) -> None:
        """A short run while the prices of an hour are awaited, and then long ones."""
        incumbent, problem = self.incumbent, self.problem
        if not (incumbent.plan or len(problem.strands) > _MOST_LISTED):
            self._list_plans()  # it need not wait for the compiler
        if not incumbent.finished:
            incumbent.begin("Adapting the earlier plan" if earlier else "Searching for a plan")
            guide = guide_of_plan(earlier, problem) if earlier else None
            self.listen(closely=True)
            self._annealer.run(_WORK_OF_A_SKETCH, _WARMTH_AGAIN if earlier else 1.0, earlier, guide)
        waited = work_so_far() + _WORK_FOR_PRICES * self.setting.patience**2
        while not (self.lead or incumbent.finished) and work_so_far() < waited:
            spend(WORK_PER_TURN)
            self.listen(closely=True)
        for turn in count():
            if incumbent.finished:
                return
            self._anneal(afresh=not (turn or earlier))
            self._refine()
            incumbent.searched = True
            incumbent.begin("Improving the plan")
            self.listen(closely=True)

    def _refine(self) -> None:
        """The annealer gives a cadence one course for each length. The walk LP has them all."""
        plan, problem = self.incumbent.plan, self.problem
        shapes = [strand.shape for strand in problem.strands]
        rigid = any(s.has_a_cadence if plan else not s.is_free for s in shapes)
        if self.incumbent.finished or not rigid:
            return
        search = self._search
        if plan and (staff := (guide := guide_of_plan(plan, problem)).employees) is not None:
            search.finisher.finish(search.draft_of(guide).with_headcount(staff, staff))
        elif self.guide:
            search.finisher.round_with_care(search.draft_of(self.guide))

    def _plan_walks(self, start: Plan | Result | None) -> None:
        incumbent = self.incumbent
        if earlier := plan_in(start):
            while not (incumbent.hour_values or incumbent.finished or self.lead) and self.wait():
                pass
            incumbent.begin("Adapting the earlier plan")
            if not incumbent.finished:
                self._search.resume(guide_of_plan(earlier, self.problem), self._is_idle)
        quick = hardness(self.problem) <= _QUICK_ROOT
        if quick and incumbent.gap < ANY_PLAN:
            while not self.lead and work_so_far() < _WORK_BEFORE_LISTING and self.wait():
                pass
        listed = None if incumbent.plan or self.lead else self._list_plans()
        if incumbent.finished:
            return
        search = self._search
        while not self.lead and not incumbent.finished and self.wait():
            pass
        incumbent.begin("Searching for a plan")
        if guide := self.lead or listed:
            self.lead = None
            search.follow(guide)
        if incumbent.plan is None and listed is None and not incumbent.finished:
            self._list_plans()
        incumbent.searched = True
        incumbent.begin("Improving the plan")
        if self.guide:
            self._take_turns()

    def _is_idle(self) -> bool:
        self.listen(closely=not self.incumbent.searched)
        return self.lead is None

    def _list_plans(self) -> Guide | None:
        """A valid plan comes first. Returns the guide of the best."""
        problem, incumbent, best = self.problem, self.incumbent, None
        incumbent.begin("Finding a first plan")
        for guide in listed_guides(self._timetables):
            before = incumbent.objective
            if len(guide.progress) == sum(guide.made[s.part_index] for s in problem.strands):
                done = [guide.progress.get(s.index, 0) * s.hours for s in problem.strands]
                offer_staffed(self._plant, incumbent, done, guide.made, guide.declined)
            best = guide if best is None or incumbent.objective < before else best
            if incumbent.plan:
                break
        return best

    def _take_turns(self) -> None:
        """The method that has had the least work goes next. Work that pays is not counted."""
        incumbent, search, shares = self.incumbent, self._search, self._methods()
        spent = dict.fromkeys(shares, 0.0)
        while not incumbent.finished:
            self.clock.check()
            self.listen()
            method = min(self._worth_a_turn(shares), key=spent.__getitem__)
            work, before = work_so_far(), (incumbent.objective, search.least_cost)
            spend(WORK_PER_TURN)
            method()
            after = incumbent.objective, search.least_cost
            if not any(now < then * (1 - _PAYS) for now, then in zip(after, before, strict=True)):
                spent[method] += (work_so_far() - work) / shares[method]

    def _worth_a_turn(self, methods: Iterable[Method]) -> list[Method]:
        """Near the gap, another dive or a deeper guide is the likeliest to reach it."""
        improver = self._improver
        ready: dict[Method, bool] = {self._follow: self.lead is not None}
        ready[improver.dive_again] = improver.gap_is_within_a_dive
        if self.lead and not self.incumbent.is_far_off:
            methods = list(ready)
        else:
            ready[improver.round_with_care] = improver.people_cost_much
        return [method for method in methods if ready.get(method, True)]

    def _methods(self) -> dict[Method, float]:
        """With each one's share of the work."""
        improver = self._improver
        return {
            self._follow: 3,
            improver.dive_again: 12,
            improver.round_with_care: 3,
            improver.shift: 4,
            improver.shake_staff: 3,
        }

    def _follow(self) -> None:
        if guide := self.lead:
            self.lead = None
            self._search.follow(guide, self._is_idle)

    @cached_property
    def _improver(self) -> Improver:
        return Improver(self._search)

    @cached_property
    def _search(self) -> Search:
        return Search(self._plant, self._timetables, self.incumbent, self.listen)

    @cached_property
    def _timetables(self) -> Timetables:
        return Timetables(self.problem, self.schedules)
