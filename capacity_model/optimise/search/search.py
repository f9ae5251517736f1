"""The search for a cheap plan: from a guide to walks, down to a local best, then whole people."""

from collections.abc import Callable, Sequence
from math import inf

import numpy as np

from capacity_model.optimise.clock import work_so_far
from capacity_model.optimise.incumbent import Incumbent
from capacity_model.optimise.model.empty_plant import EmptyPlant
from capacity_model.optimise.model.shapes import Floats
from capacity_model.optimise.schedules.timetable import Timetables
from capacity_model.optimise.search.aggregate.dive import dive
from capacity_model.optimise.search.aggregate.lp import AggregateLP
from capacity_model.optimise.search.aggregate.walk_table import fits_a_table
from capacity_model.optimise.search.guides import Guide, guide_of_plan
from capacity_model.optimise.search.local.finishing import Finisher
from capacity_model.optimise.search.local.retiming import draft_of
from capacity_model.optimise.search.local.trial import Draft, Trial, TrialProgram
from capacity_model.optimise.search.shaker import Shaker
from capacity_model.plan import Plan

_MANY_HEADCOUNTS = 150  # a dive over more is slow, so a rough plan is recorded first
_LARGE_MOVE = 0.002  # of all hours
_FAITHFUL = 5e-4  # a plan may cost this share more than the aggregate LP had promised
# How many people a headcount may differ from the earlier plan's, and the share that a dive then
# costs at least. The narrower, the quicker.
_RESUMPTIONS = (0, 1e-4), (1, 8e-4), (inf, 8e-4)
_IMPROVING_GAINS = 3e-3  # at most this share, as a rule
_KICK, _KICK_ROUNDS = 3, 3  # boxes at a time
_DOUBT = 0.8  # each dive that is left out makes the next seem cheaper, as dives vary
_PAYS = 1e-4  # of the cost
_CROSS_RATE = 0.5  # the other shakes are leaps
_SHIFTS_PER_TURN, _WORK_PER_TURN = 10, 0.35  # at most; only the best of them gets a dive
_LUCKY = 0.5  # as a share of what the cheapest dive so far has cost
_COSTLY_ROUNDING = 3e-3  # of the cost


class Search:
    """The aggregate LP does the work where it can. The finisher checks it, or else steps in."""

    def __init__(self, plant: EmptyPlant, timetables: Timetables, incumbent: Incumbent) -> None:
        self._problem = timetables.problem
        self._timetables = timetables
        self._incumbent = incumbent
        self._random = np.random.default_rng(plant.seed)
        self._trials = TrialProgram(plant, timetables)
        self._shaker = Shaker(self._trials, self._random)
        self._finisher = Finisher(plant, self._trials, incumbent)
        self._aggregate = AggregateLP(plant) if fits_a_table(plant.problem.strands) else None
        self._best: Draft | None = None  # with fractional headcounts, where walks move freely
        self.least_cost = self._cheapest_dive = inf
        self._belief = 1.0
        self._followed = self._let_down = False
        self._rounded: Draft | None = None  # with care
        self._polished: Trial | None = None
        self._staffed: tuple[Plan, Draft, float] | None = None  # the best plan, as a draft

    @property
    def has_aggregate(self) -> bool:
        return self._aggregate is not None

    def resume(self, guide: Guide, is_idle: Callable[[], bool]) -> None:
        """Make a plan of an earlier one if that should reach the gap, or else while `is_idle`."""
        aggregate, incumbent, draft = self._aggregate, self._incumbent, self._draft(guide)
        if aggregate is None:
            self._descend(draft)
            return
        for leeway, dive_costs in _RESUMPTIONS:
            if guide.employees is not None:
                fewest = np.maximum(guide.employees - leeway, self._trials.fewest)
                most = np.minimum(guide.employees + leeway, self._trials.most)
                draft = draft.with_headcount(fewest, most)
            aggregate.load(draft)
            if leeway < inf and aggregate.cost > incumbent.good_enough * (1 + _IMPROVING_GAINS):
                continue
            aggregate.improve(target=inf)
            if leeway == inf and aggregate.cost * (1 + dive_costs) >= incumbent.good_enough:
                aggregate.improve()
            cost, draft = aggregate.cost, aggregate.draft()
            if cost * (1 + dive_costs) < incumbent.good_enough:
                self._finish(aggregate, cutoff=incumbent.good_enough * (1 + _PAYS))
            elif leeway == inf and cost < incumbent.objective and not aggregate.is_short:
                self._keep(draft, cost)
                self._finish_while(is_idle, aggregate, cost * (1 + dive_costs))
            if incumbent.finished:
                return

    def follow(self, guide: Guide, is_idle: Callable[[], bool] = lambda: True) -> Floats:
        """Make a plan of a guide. Returns the hours its walks lacked, by centre and period."""
        short = np.zeros(self._trials.most.shape)
        if self._incumbent.finished:
            return short
        if aggregate := self._aggregate:
            aggregate.load(self._draft(guide))
            if self._followed:  # the first plan should come soon
                aggregate.improve_small()
            self._followed = True
            self._settle(
                aggregate, inf if self._incumbent.is_far_off else self._incumbent.objective
            )
            if aggregate.cost < inf and aggregate.is_short and self._incumbent.is_far_off:
                aggregate.load(self._shifted(aggregate, aggregate.draft(), aggregate.cost)[0])
            if aggregate.cost < inf and aggregate.is_short:
                short = aggregate.values[aggregate.decisions.short].reshape(short.shape)
            if self._cheapest_dive < inf and not (
                self._is_within_a_dive(aggregate.cost) or is_idle()
            ):
                self._keep(aggregate.draft(), aggregate.cost)
            else:
                self._pursue(aggregate)
        else:
            self._descend(self._draft(guide))
        return short

    def shake(self, guides: Sequence[Guide]) -> None:
        """Push the best draft out of its local best, by a kick or a crossover."""
        aggregate = self._aggregate
        if aggregate is None or self._best is None:
            return
        if self._random.random() < _CROSS_RATE:
            aggregate.load(self._shaker.crossed(self._best, guides))
        else:
            aggregate.load(self._best)
            for _ in range(_KICK_ROUNDS):
                aggregate.step(_KICK)
        self._settle(aggregate, self.least_cost)
        if aggregate.cost < self.least_cost:
            self._pursue(aggregate)

    def shift(self) -> None:
        """Likewise by moving the bulk of a few strands' work, several times over."""
        aggregate = self._aggregate
        if aggregate is None or self._best is None:
            return
        before = self.least_cost
        if polished := self._polished:  # the walk LP also moves starts and finishes
            self._polished = None
            aggregate.load(polished.draft.with_headcount(self._trials.fewest, self._trials.most))
            self._settle(aggregate, before)
            self._keep(aggregate.draft(), aggregate.cost)
            before = self.least_cost
        draft, cost = self._shifted(aggregate, self._best, before)
        if cost < before * (1 - _PAYS / 10):
            aggregate.load(draft)
            self._pursue(aggregate)

    def shake_staff(self) -> None:
        """Likewise the best plan, with most of its whole headcounts held."""
        aggregate, plan = self._aggregate, self._incumbent.plan
        if aggregate is None or plan is None:
            return
        if self._staffed is None or self._staffed[0] is not plan:
            guide = guide_of_plan(plan, self._problem)
            assert guide.employees is not None
            aggregate.load(self._draft(guide).with_headcount(guide.employees, guide.employees))
            self._staffed = plan, aggregate.draft(), min(aggregate.cost, self._incumbent.objective)
        _, draft, cost = self._staffed
        aggregate.load(self._shaker.restaffed(draft))
        if not aggregate.closes_in_on(cutoff := cost * (1 - _PAYS / 10)):
            return
        aggregate.improve(target=inf)
        dive(aggregate, 0, cutoff=cutoff)
        if aggregate.cost < cutoff and not aggregate.is_short:
            staff, cost = np.rint(aggregate.employees), aggregate.cost
            self._finisher.finish(draft := aggregate.draft().with_headcount(staff, staff))
            self._staffed = plan, draft, cost

    @property
    def people_cost_much(self) -> bool:
        """Whether it is mostly whole headcounts that keep the plan from the best draft."""
        return self._incumbent.objective > self.least_cost * (1 + _COSTLY_ROUNDING)

    @property
    def gap_is_within_a_dive(self) -> bool:
        return self._cheapest_dive < inf and self._is_within_a_dive(self.least_cost)

    def _is_within_a_dive(self, cost: float) -> bool:
        return cost + _LUCKY * self._cheapest_dive < self._incumbent.good_enough

    def dive_again(self) -> None:
        if self._aggregate and self._best:
            self._aggregate.load(self._best)
            self._aggregate.step()
            self._finish(self._aggregate, cutoff=self._incumbent.objective)

    def round_with_care(self) -> None:
        """The best draft, and after that others near it, since the outcome is much by chance."""
        aggregate, draft = self._aggregate, self._best
        if aggregate is None or draft is None:
            return
        if draft is self._rounded:
            aggregate.load(self._shaker.shifted(draft))
            if not aggregate.closes_in_on((self.least_cost + self._incumbent.objective) / 2):
                return
            aggregate.improve(target=inf)
            draft = aggregate.draft()
        if descended := self._finisher.round_with_care(draft):
            self._keep(descended.draft, descended.cost)
        self._rounded = self._best

    def cross_exactly(self, guides: Sequence[Guide]) -> None:
        """In place of the shakes, where there is no aggregate LP."""
        draft = self._finisher.best.draft if self._finisher.best else self._best
        if draft and not self._incumbent.finished:
            self._descend(self._shaker.crossed(draft, guides) if self._finisher.best else draft)

    def _settle(self, aggregate: AggregateLP, cutoff: float) -> None:
        """Half of a large move flatters a draft, so drafts are compared with those made whole."""
        aggregate.improve(target=self._incumbent.good_enough)
        large = _LARGE_MOVE * aggregate.table.hours[:, 0].sum()
        dive(aggregate, self._incumbent.good_enough, only_above=large, cutoff=cutoff)

    def _shifted(self, aggregate: AggregateLP, draft: Draft, cost: float) -> tuple[Draft, float]:
        until = work_so_far() + _WORK_PER_TURN
        for _ in range(_SHIFTS_PER_TURN):
            if work_so_far() > until:
                break
            aggregate.load(self._shaker.shifted(draft))
            if aggregate.closes_in_on(cost):
                self._settle(aggregate, cost)
                if aggregate.cost < cost:
                    cost, draft = aggregate.cost, aggregate.draft()
        return draft, cost

    def _pursue(self, aggregate: AggregateLP) -> None:
        """Keep its draft if that is the best, and finish it if it could beat the plan."""
        incumbent, cost, draft = self._incumbent, aggregate.cost, aggregate.draft()
        self._keep(draft, cost)
        if cost < inf and not aggregate.is_short:
            expected = cost + self._belief * self._cheapest_dive
            if incumbent.objective <= expected < inf:
                self._belief *= _DOUBT
                return
            self._belief = 1.0
            if incumbent.plan is None and aggregate.employees.size > _MANY_HEADCOUNTS:
                self._finisher.offer_rounded_up(self._trials.run(draft))
            if self._finish(aggregate):
                self._cheapest_dive = min(self._cheapest_dive, aggregate.cost - cost)
                return
            if self._polished and not self._let_down:
                self._let_down = True
                return
        if self._cheapest_dive == inf:  # once the aggregate LP has served, another try is quicker
            self._descend(draft)

    def _finish(self, aggregate: AggregateLP, cutoff: float = inf) -> bool:
        """Dive to a plan. Whether it is as good as the aggregate LP had promised."""
        target = self._incumbent.good_enough
        dive(aggregate, target)
        if aggregate.cost < inf and aggregate.is_short:  # by a sliver, which a person more may mend
            staff = np.rint(aggregate.employees)
            most = np.minimum(staff + 1, self._trials.most)
            aggregate.load(aggregate.draft().with_headcount(staff, most))
            aggregate.improve()
            dive(aggregate, target)
        if (promised := aggregate.cost) >= cutoff:
            return False
        staff = np.rint(aggregate.employees)
        self._polished = self._finisher.finish(aggregate.draft().with_headcount(staff, staff))
        return self._polished is not None and self._polished.cost <= promised * (1 + _FAITHFUL)

    def _finish_while(
        self, is_idle: Callable[[], bool], aggregate: AggregateLP, expected: float
    ) -> None:
        """Dive to a plan, unless a guide arrives while the gap looks out of reach."""
        incumbent = self._incumbent

        def give_up() -> bool:
            return not is_idle() and max(aggregate.cost, expected) >= incumbent.good_enough

        dive(aggregate, incumbent.good_enough, give_up=give_up)
        if not give_up():
            self._finish(aggregate, cutoff=incumbent.objective)

    def _descend(self, draft: Draft) -> None:
        if not self._incumbent.finished and (trial := self._trials.run(draft)):
            self._finisher.descend(trial)
            if best := self._finisher.best:
                self._keep(best.draft, best.cost)

    def _keep(self, draft: Draft, cost: float) -> None:
        if cost < self.least_cost:
            self._best, self.least_cost = draft, cost

    def _draft(self, guide: Guide) -> Draft:
        return draft_of(guide, self._timetables, self._trials.fewest, self._trials.most)
