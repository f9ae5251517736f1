"""The search for a cheap plan: from a guide to walks, down to a local best, then whole people."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from math import inf

import numpy as np

from capacity_model.optimise.incumbent import Incumbent
from capacity_model.optimise.model.empty_plant import EmptyPlant
from capacity_model.optimise.model.shapes import Floats
from capacity_model.optimise.schedules.timetable import Timetables, Windows
from capacity_model.optimise.search.aggregate.dive import dive
from capacity_model.optimise.search.aggregate.lp import AggregateLP
from capacity_model.optimise.search.aggregate.walk_table import fits_a_table
from capacity_model.optimise.search.guides import Guide, guide_of_plan
from capacity_model.optimise.search.local.finishing import Finisher
from capacity_model.optimise.search.local.retiming import draft_of, retimed, windows_for
from capacity_model.optimise.search.local.trial import Draft, TrialProgram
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
_FLIP_RATE = _STAFFED_CROSS_RATE = 0.2  # of the shakes of a plan with whole people
_FEWER_RATE = 0.6
_CROSS_RATE = 0.5  # the other shakes are leaps
_SHARE_CROSSED = 0.3
_FEWEST_CROSSED, _MOST_CROSSED = 2, 30


class Search:
    """The aggregate LP does the work where it can. The finisher checks it, or else steps in."""

    def __init__(self, plant: EmptyPlant, timetables: Timetables, incumbent: Incumbent) -> None:
        self._problem = timetables.problem
        self._timetables = timetables
        self._incumbent = incumbent
        self._random = np.random.default_rng(plant.seed)
        self._trials = TrialProgram(plant, timetables)
        self._finisher = Finisher(plant, self._trials, incumbent)
        self._aggregate = AggregateLP(plant) if fits_a_table(plant.problem.strands) else None
        self._best: Draft | None = None  # with fractional headcounts, where walks move freely
        self.least_cost = self._cheapest_dive = inf
        self._belief = 1.0
        self._followed = False
        self._staffed: tuple[Plan, Draft, float] | None = None  # the best plan, as a draft

    @property
    def has_aggregate(self) -> bool:
        return self._aggregate is not None

    def resume(self, guide: Guide, is_idle: Callable[[], bool] | None) -> None:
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
            aggregate.improve(target=-inf if is_idle else inf)
            cost, draft = aggregate.cost, aggregate.draft()
            if is_idle and leeway == inf and cost < incumbent.objective and not aggregate.is_short:
                self._keep(draft, cost)
                self._finish_while(is_idle, aggregate, cost * (1 + dive_costs))
            elif cost * (1 + dive_costs) < incumbent.good_enough:
                self._finish(aggregate, cutoff=incumbent.good_enough * (1 + _PAYS))
            if incumbent.finished:
                return

    def follow(self, guide: Guide) -> Floats:
        """Make a plan of a guide. Returns the hours its walks lacked, by centre and period."""
        short = np.zeros(self._trials.most.shape)
        if self._incumbent.finished:
            return short
        if aggregate := self._aggregate:
            aggregate.load(self._draft(guide))
            if self._followed:  # the first plan should come soon
                aggregate.improve_small()
            self._followed = True
            self._settle(aggregate, inf)
            if aggregate.cost < inf and aggregate.is_short:
                short = aggregate.values[aggregate.decisions.short].reshape(short.shape)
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
            aggregate.load(self._crossed(self._best, guides))
        else:
            aggregate.load(self._best)
            for _ in range(_KICK_ROUNDS):
                aggregate.step(_KICK)
        self._settle(aggregate, self.least_cost)
        if aggregate.cost < self.least_cost:
            self._pursue(aggregate)

    def shake_staff(self, guides: Sequence[Guide]) -> None:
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
        aggregate.load(self._restaffed(draft, guides))
        aggregate.improve()
        dive(aggregate, 0, cutoff=(cutoff := cost * (1 - _PAYS / 10)))
        if aggregate.cost < cutoff and not aggregate.is_short:
            staff, cost = np.rint(aggregate.employees), aggregate.cost
            self._finisher.finish(draft := aggregate.draft().with_headcount(staff, staff))
            self._staffed = plan, draft, cost

    def _restaffed(self, draft: Draft, guides: Sequence[Guide]) -> Draft:
        """One centre is set free, and must differ in one period, or gets other work."""
        problem, trials, random = self._problem, self._trials, self._random
        fewest, most, chance = draft.fewest.copy(), draft.most.copy(), random.random()
        buyable = [
            p
            for p in problem.strands_of
            if problem.buyable(p)
            and problem.parts[p].order not in problem.timed_orders.keys() | problem.optional_orders
        ]
        if chance < _FLIP_RATE and buyable:
            made = draft.made.copy()
            made[random.choice(buyable)] ^= True
            return replace(draft, made=made, fewest=trials.fewest, most=trials.most)
        if not (cells := np.argwhere(trials.fewest < trials.most)).size:
            return self._crossed(draft, guides)
        centre, period = cells[random.integers(len(cells))]
        fewest[centre], most[centre] = trials.fewest[centre], trials.most[centre]
        now = draft.fewest[centre, period]
        if chance > 1 - _STAFFED_CROSS_RATE:
            draft = self._crossed(draft, guides)
        elif now == most[centre, period] or (
            now > fewest[centre, period] and random.random() < _FEWER_RATE
        ):
            most[centre, period] = now - 1
        else:
            fewest[centre, period] = now + 1
        return draft.with_headcount(fewest, most)

    def cross_exactly(self, guides: Sequence[Guide]) -> None:
        """In place of the shakes, where there is no aggregate LP."""
        draft = self._finisher.best.draft if self._finisher.best else self._best
        if draft and not self._incumbent.finished:
            self._descend(self._crossed(draft, guides) if self._finisher.best else draft)

    def _settle(self, aggregate: AggregateLP, cutoff: float) -> None:
        """Half of a large move flatters a draft, so drafts are compared with those made whole."""
        aggregate.improve(target=self._incumbent.good_enough)
        large = _LARGE_MOVE * aggregate.table.hours[:, 0].sum()
        dive(aggregate, self._incumbent.good_enough, only_above=large, cutoff=cutoff)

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
        cost = self._finisher.finish(aggregate.draft().with_headcount(staff, staff))
        return cost <= promised * (1 + _FAITHFUL)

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

    def _crossed(self, draft: Draft, guides: Sequence[Guide]) -> Draft:
        """Some parts walk as a random guide wishes."""
        guide = guides[int(self._random.integers(len(guides)))]
        strands = [strand for strand in self._problem.strands if strand.index in guide.progress]
        count = np.clip(_SHARE_CROSSED * len(strands), _FEWEST_CROSSED, _MOST_CROSSED)
        taken = self._random.random(len(self._problem.parts)) * len(strands) < count
        wishes: dict[int, Floats | None] = {
            s.index: guide.progress[s.index] for s in strands if taken[s.part_index]
        }
        problem, windows = self._problem, Windows()
        for order in problem.timed_orders:  # an order that has half its parts taken goes whole
            parts = problem.parts_of_order[order]
            if parts[0] in draft.windows and taken[parts].mean() >= 0.5:
                windows |= windows_for(order, guide, draft.made, self._timetables) or {}
        for strand in (s for p in windows for s in problem.strands_of.get(p, ())):
            wishes[strand.index] = guide.progress.get(strand.index)
        return retimed(draft, windows, wishes, self._timetables)

    def _draft(self, guide: Guide) -> Draft:
        return draft_of(guide, self._timetables, self._trials.fewest, self._trials.most)
