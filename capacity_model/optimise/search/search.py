"""From a guide or a shaken plan down to a local best, then to whole people and a checked plan."""

from math import inf

import numpy as np

from capacity_model.optimise.clock import work_so_far
from capacity_model.optimise.incumbent import Incumbent
from capacity_model.optimise.rules.empty_plant import EmptyPlant
from capacity_model.optimise.schedules.guides import Guide, guide_of_plan
from capacity_model.optimise.schedules.timetable import Timetables
from capacity_model.optimise.search.aggregate.dive import dive
from capacity_model.optimise.search.aggregate.lp import AggregateLP
from capacity_model.optimise.search.local.descent import Descent
from capacity_model.optimise.search.local.retiming import draft_of
from capacity_model.optimise.search.local.rounding import round_headcount
from capacity_model.optimise.search.local.shaker import Shaker
from capacity_model.optimise.search.local.shortage import clear_shortage
from capacity_model.optimise.search.local.trial import Draft, Trial, TrialProgram
from capacity_model.plan import Plan

_MANY_STRANDS = 40  # with fewer, single moves do better than the aggregate LP
_PATIENCE, _CARE = 12, 4  # failed moves in a row that end a descent, and one between roundings
_WORK_PER_TRY, _WORK_IN_HASTE = 1.2, 0.1  # after that, a try only rounds
_FAR_OFF = 0.02
_ROOM = 6e-4  # of the cost, for whole people
_LARGE = 0.002  # a move, as a share of all hours
_COSTLY = 3e-3  # of the cost: if whole people add more, single moves may round them better
# Of the way from the least cost with fractions of people to the best with whole ones.
_WORTH_A_DIVE, _WORTH_ROUNDING = 0.1, 0.3


class Search:
    def __init__(self, plant: EmptyPlant, timetables: Timetables, incumbent: Incumbent) -> None:
        self._incumbent = incumbent
        self._trials = TrialProgram(plant, timetables)
        self._shaker = Shaker(self._trials, np.random.default_rng(plant.seed))
        many = len(self._trials.bound_strands) >= _MANY_STRANDS
        self._aggregate = AggregateLP(plant) if many and not plant.problem.is_routed else None
        self._least: dict[float, float] = {}  # with fractions of people, by the share above
        self._in_haste = False
        self._best: Descent | None = None  # with whole ones

    def adapt(self, earlier: Plan) -> None:
        """Where the aggregate LP pays, this is hasty: after a large change new prices gain more."""
        self._in_haste = self._aggregate is not None
        self.follow(guide_of_plan(earlier, self._trials.problem))
        self._in_haste = False

    def follow(self, guide: Guide) -> None:
        """With its own headcounts first, if it has any."""
        draft, incumbent = draft_of(guide, self._trials), self._incumbent
        if guide.employees is not None:
            self._try(draft.with_headcount(guide.employees, guide.employees), is_free=False)
        if not (self._in_haste and incumbent.hour_values and self._is_far_off):
            self._try(draft, is_free=True)

    @property
    def _is_far_off(self) -> bool:
        return self._incumbent.proven_gap > _FAR_OFF

    def take_a_turn(self) -> None:
        if best := self._best:
            self._try(self._shaker.shaken(best.trial.draft), is_free=False, near=best.trial)

    @property
    def _cutoff(self) -> float:
        return self._best.trial.cost if self._best else inf

    def _try(self, draft: Draft | None, *, is_free: bool, near: Trial | None = None) -> None:
        """`is_free` if no headcount is held, so that its cost compares with other such drafts."""
        if draft and self._aggregate and not self._incumbent.finished:
            draft = self._move_all(self._aggregate, draft, is_free)
        descent = self._descend(draft, near) if draft else None
        if descent and (not is_free or self._is_among_best(descent.trial.cost, _WORTH_ROUNDING)):
            self._round(descent)

    def _move_all(self, lp: AggregateLP, draft: Draft, is_free: bool) -> Draft | None:
        """Returns a draft if single moves may do better with it."""
        target, cutoff = self._incumbent.good_enough, self._cutoff
        lp.load(draft)
        # The small parts first: a guide knows better than the LP where the large ones belong.
        free, large = lp.table.free, _LARGE * lp.all_hours
        lp.table.free = free & (lp.table.leeway() < large)
        lp.improve()
        lp.table.free = free
        lp.improve()
        dive(lp, target, only_above=large, cutoff=cutoff)
        if lp.cost >= cutoff or lp.is_short:
            return None if self._in_haste or (self._best and lp.cost >= cutoff) else draft
        cost, draft = lp.cost, lp.draft()
        if is_free and not self._is_among_best(cost, _WORTH_A_DIVE):
            return None
        dive(lp, target, cutoff=cutoff)
        if lp.cost < cutoff and not lp.is_short:
            staff = np.rint(lp.employees)
            if descent := self._descend(lp.draft().with_headcount(staff, staff)):
                self._round(descent)
        return None if self._in_haste or self._incumbent.objective < cost * (1 + _COSTLY) else draft

    def _is_among_best(self, cost: float, share: float) -> bool:
        least = self._least[share] = min(cost, self._least.get(share, inf))
        return cost <= least + share * max(0.0, self._cutoff - least)

    def _descend(self, draft: Draft, near: Trial | None = None) -> Descent | None:
        """None if hours stay short."""
        trials, incumbent = self._trials, self._incumbent
        if incumbent.finished or (trial := trials.run(draft, near)) is None:
            return None
        room = _ROOM * (draft.fewest < draft.most).any()
        until = work_so_far() + (
            _WORK_IN_HASTE if self._in_haste else max(_WORK_PER_TRY, work_so_far() / 4)
        )
        descent = Descent(trials, trial, incumbent.good_enough * (1 - room), until)
        descent.run(_PATIENCE)
        descent.until = until if self._best or self._in_haste else inf
        clear_shortage(descent, incumbent.objective)
        descent.until = until
        return None if trials.is_short(descent.trial) else descent

    def _round(self, descent: Descent) -> None:
        incumbent, cutoff = self._incumbent, self._cutoff
        descent.enough = incumbent.good_enough
        if descent.trial.cost < cutoff and round_headcount(descent, _CARE, cutoff):
            descent.run(_PATIENCE)
            if descent.trial.cost < cutoff and not self._trials.is_short(descent.trial):
                self._best = descent
                if descent.trial.cost < incumbent.objective:
                    self._trials.offer(descent.trial, incumbent)
