"""The search for a cheap plan: from a guide to walks, down to a local best, then whole people."""

from collections.abc import Callable
from functools import cached_property
from math import inf

import numpy as np

from capacity_model.optimise.clock import work_so_far
from capacity_model.optimise.incumbent import Incumbent
from capacity_model.optimise.rules.empty_plant import EmptyPlant
from capacity_model.optimise.schedules.timetable import Timetables
from capacity_model.optimise.search.aggregate.dive import dive
from capacity_model.optimise.search.aggregate.lp import AggregateLP
from capacity_model.optimise.search.guides import Guide
from capacity_model.optimise.search.local.finishing import Finisher
from capacity_model.optimise.search.local.retiming import draft_of
from capacity_model.optimise.search.local.trial import Draft, Trial, TrialProgram
from capacity_model.optimise.search.shaker import Shaker

_MANY_HEADCOUNTS = 150  # a dive over more is slow, so a rough plan is recorded first
_LARGE_MOVE = 0.002  # of all hours
_FAITHFUL = 5e-4  # a plan may cost this share more than the aggregate LP had promised
# How many people a headcount may differ from the earlier plan's, and the share that a dive then
# costs at least. The narrower, the quicker.
_RESUMPTIONS = (0, 1e-4), (1, 8e-4), (inf, 8e-4)
_IMPROVING_GAINS = 3e-3  # at most this share, as a rule
_DOUBT = 0.8  # each dive that is left out makes the next seem cheaper, as dives vary
_PAYS = 1e-4  # of the cost
_SHIFTS_PER_TURN, _WORK_PER_TURN = 10, 0.35  # at most; only the best of them gets a dive
_LUCKY = 0.5  # as a share of what the cheapest dive so far has cost


class Search:
    """The aggregate LP does the work, and the finisher checks it."""

    def __init__(
        self,
        plant: EmptyPlant,
        timetables: Timetables,
        incumbent: Incumbent,
        listen: Callable[[], None],
    ) -> None:
        self._listen = listen
        self.incumbent = incumbent
        self.trials = TrialProgram(plant, timetables)
        self.shaker = Shaker(self.trials, np.random.default_rng([plant.seed, 0]))
        self.finisher = Finisher(plant, self.trials, incumbent)
        self._plant = plant
        self.best: Draft | None = None  # with fractional headcounts, where walks move freely
        self.least_cost = self._cheapest_dive = inf
        self._belief = 1.0
        self._let_down = False
        self.polished: Trial | None = None  # the latest plan from a dive

    @cached_property
    def aggregate(self) -> AggregateLP:
        return AggregateLP(self._plant)

    def resume(self, guide: Guide, is_idle: Callable[[], bool]) -> None:
        """Make a plan of an earlier one if that should reach the gap, or else while `is_idle`."""
        aggregate, incumbent, draft = self.aggregate, self.incumbent, self.draft_of(guide)
        for leeway, dive_costs in _RESUMPTIONS:
            if guide.employees is not None:
                fewest = np.maximum(guide.employees - leeway, self.trials.fewest)
                most = np.minimum(guide.employees + leeway, self.trials.most)
                draft = draft.with_headcount(fewest, most)
            aggregate.load(draft)
            if leeway < inf and aggregate.cost > incumbent.good_enough * (1 + _IMPROVING_GAINS):
                continue
            aggregate.improve(target=inf)
            if leeway == inf and aggregate.cost * (1 + dive_costs) >= incumbent.good_enough:
                aggregate.improve()
            cost, draft = aggregate.cost, aggregate.draft()
            if cost * (1 + dive_costs) < incumbent.good_enough:
                self.finish(aggregate, cutoff=incumbent.good_enough * (1 + _PAYS))
            elif leeway == inf and cost < incumbent.objective and not aggregate.is_short:
                self.keep(draft, cost)
                self._finish_while(is_idle, aggregate, cost * (1 + dive_costs))
            if incumbent.finished:
                return

    def follow(self, guide: Guide, is_idle: Callable[[], bool] = lambda: True) -> None:
        """Make a plan of a guide."""
        if self.incumbent.finished:
            return
        aggregate = self.aggregate
        aggregate.load(self.draft_of(guide))
        self.settle(aggregate, inf if self.incumbent.is_far_off else self.incumbent.objective)
        if aggregate.cost < inf and aggregate.is_short and self.incumbent.is_far_off:
            aggregate.load(self.shifted(aggregate, aggregate.draft(), aggregate.cost)[0])
        if self._cheapest_dive < inf and not (self.is_within_a_dive(aggregate.cost) or is_idle()):
            self.keep(aggregate.draft(), aggregate.cost)
        else:
            self.pursue(aggregate)

    def is_within_a_dive(self, cost: float) -> bool:
        """Whether a lucky dive from this cost would reach the gap."""
        return cost + _LUCKY * self._cheapest_dive < self.incumbent.good_enough

    def settle(self, aggregate: AggregateLP, cutoff: float) -> None:
        """Half of a large move flatters a draft, so drafts are compared with those made whole."""
        if self.trials.is_large:  # its bound rises meanwhile, which may spare it the detours
            aggregate.improve(target=inf)
            self._listen()
        aggregate.improve(target=self.incumbent.good_enough)
        large = _LARGE_MOVE * aggregate.table.hours[:, 0].sum()
        dive(aggregate, self.incumbent.good_enough, only_above=large, cutoff=cutoff)

    def shifted(self, aggregate: AggregateLP, draft: Draft, cost: float) -> tuple[Draft, float]:
        until = work_so_far() + _WORK_PER_TURN
        for _ in range(_SHIFTS_PER_TURN):
            if work_so_far() > until:
                break
            aggregate.load(self.shaker.shifted(draft))
            if aggregate.closes_in_on(cost):
                self.settle(aggregate, cost)
                if aggregate.cost < cost:
                    cost, draft = aggregate.cost, aggregate.draft()
        return draft, cost

    def pursue(self, aggregate: AggregateLP) -> None:
        """Keep its draft if that is the best, and finish it if it could beat the plan."""
        incumbent, cost, draft = self.incumbent, aggregate.cost, aggregate.draft()
        self.keep(draft, cost)
        if cost < inf and not aggregate.is_short:
            expected = cost + self._belief * self._cheapest_dive
            if incumbent.objective <= expected < inf:
                self._belief *= _DOUBT
                return
            self._belief = 1.0
            if incumbent.plan is None and aggregate.employees.size > _MANY_HEADCOUNTS:
                self.finisher.offer_rounded_up(self.trials.run(draft))
            if self.finish(aggregate):
                self._cheapest_dive = min(self._cheapest_dive, aggregate.cost - cost)
                return
            if self.polished and not self._let_down:
                self._let_down = True
                return
        if self._cheapest_dive == inf:  # once the aggregate LP has served, another try is quicker
            self.finisher.round_with_care(draft)

    def finish(self, aggregate: AggregateLP, cutoff: float = inf) -> bool:
        """Dive to a plan. Whether it is as good as the aggregate LP had promised."""
        if not self.incumbent.searched:  # the first guide may have come before the bound
            self._listen()
        target = self.incumbent.good_enough
        dive(aggregate, target, cutoff=cutoff * (1 + _PAYS))
        if aggregate.cost < cutoff == inf and aggregate.is_short:  # a person more may mend a sliver
            staff = np.rint(aggregate.employees)
            most = np.minimum(staff + 1, self.trials.most)
            aggregate.load(aggregate.draft().with_headcount(staff, most))
            aggregate.improve()
            dive(aggregate, target)
        if (promised := aggregate.cost) >= cutoff:
            return False
        staff = np.rint(aggregate.employees)
        draft = aggregate.draft().with_headcount(staff, staff)
        if self.trials.is_large:
            self._listen()
            if promised <= self.incumbent.good_enough:  # so it needs no polish
                self.finisher.offer_piecemeal(draft)
            if self.incumbent.finished:
                return True
        self.polished = self.finisher.finish(draft)
        return self.polished is not None and self.polished.cost <= promised * (1 + _FAITHFUL)

    def _finish_while(
        self, is_idle: Callable[[], bool], aggregate: AggregateLP, expected: float
    ) -> None:
        """Dive to a plan, unless a guide arrives while the gap looks out of reach."""
        incumbent = self.incumbent

        def give_up() -> bool:
            return not is_idle() and max(aggregate.cost, expected) >= incumbent.good_enough

        dive(aggregate, incumbent.good_enough, give_up=give_up)
        if not give_up():
            self.finish(aggregate, cutoff=incumbent.objective)

    def keep(self, draft: Draft, cost: float) -> None:
        if cost < self.least_cost:
            self.best, self.least_cost = draft, cost

    def draft_of(self, guide: Guide) -> Draft:
        return draft_of(guide, self.trials.timetables, self.trials.fewest, self.trials.most)
