"""Ways out of the search's local best, in the aggregate LP. Each call is one turn."""

from math import inf

import numpy as np

from capacity_model.optimise.search.aggregate.dive import dive
from capacity_model.optimise.search.guides import guide_of_plan
from capacity_model.optimise.search.local.trial import Draft
from capacity_model.optimise.search.search import Search
from capacity_model.plan import Plan

_PAYS = 1e-5  # of the cost
_COSTLY_ROUNDING = 3e-3  # likewise


class Improver:
    def __init__(self, search: Search) -> None:
        self._search = search
        self._aggregate = search.aggregate
        self._incumbent = search.incumbent
        self._shaker = search.shaker
        self._rounded: Draft | None = None  # with care
        self._staffed: tuple[Plan, Draft, float] | None = None  # the best plan, as a draft

    def shift(self) -> None:
        """Push the best draft out of its local best, by moving the bulk of a few strands' work."""
        search, aggregate = self._search, self._aggregate
        if search.best is None:
            return
        if polished := search.polished:  # the walk LP also moves starts and finishes
            search.polished = None
            aggregate.load(polished.draft.with_headcount(search.trials.fewest, search.trials.most))
            search.settle(aggregate, search.least_cost)
            if aggregate.cost < search.least_cost * (1 - _PAYS):
                search.pursue(aggregate)
                return
        draft, cost = search.shifted(aggregate, search.best, search.least_cost)
        if cost < search.least_cost * (1 - _PAYS):
            aggregate.load(draft)
            search.pursue(aggregate)

    def shake_staff(self) -> None:
        """Likewise the best plan, with most of its whole headcounts held."""
        search, aggregate, plan = self._search, self._aggregate, self._incumbent.plan
        if plan is None:
            return
        if self._staffed is None or self._staffed[0] is not plan:
            guide = guide_of_plan(plan, search.trials.problem)
            assert guide.employees is not None
            aggregate.load(search.draft_of(guide).with_headcount(guide.employees, guide.employees))
            self._staffed = plan, aggregate.draft(), min(aggregate.cost, self._incumbent.objective)
        _, draft, cost = self._staffed
        aggregate.load(self._shaker.restaffed(draft))
        if not aggregate.closes_in_on(cutoff := cost * (1 - _PAYS)):
            return
        aggregate.improve(target=inf)
        dive(aggregate, 0, cutoff=cutoff)
        if aggregate.cost < cutoff and not aggregate.is_short:
            staff, cost = np.rint(aggregate.employees), aggregate.cost
            search.finisher.finish(draft := aggregate.draft().with_headcount(staff, staff))
            self._staffed = plan, draft, cost

    @property
    def gap_is_within_a_dive(self) -> bool:
        return self._search.is_within_a_dive(self._search.least_cost)

    def dive_again(self) -> None:
        if best := self._search.best:
            self._aggregate.load(best)
            self._aggregate.step()
            self._search.finish(self._aggregate, cutoff=self._incumbent.objective)

    @property
    def people_cost_much(self) -> bool:
        """Whether it is mostly whole headcounts that keep the plan from the best draft."""
        return self._incumbent.objective > self._search.least_cost * (1 + _COSTLY_ROUNDING)

    def round_with_care(self) -> None:
        """The best draft, and after that others near it, since the outcome is much by chance."""
        search, aggregate, draft = self._search, self._aggregate, self._search.best
        if draft is None:
            return
        if draft is self._rounded:
            aggregate.load(self._shaker.shifted(draft))
            if not aggregate.closes_in_on((search.least_cost + self._incumbent.objective) / 2):
                return
            aggregate.improve(target=inf)
            draft = aggregate.draft()
        if descended := search.finisher.round_with_care(draft):
            search.keep(descended.draft, descended.cost)
        self._rounded = search.best
