"""The local search for the nearest plan, in a walk LP whose cost is the distance."""

from functools import cached_property
from math import inf

import numpy as np

from capacity_model.optimise.nearest.best import MARGIN, NearestSoFar
from capacity_model.optimise.nearest.distance import NearnessObjective
from capacity_model.optimise.nearest.starts import starts_between
from capacity_model.optimise.rules.empty_plant import EmptyPlant
from capacity_model.optimise.rules.headcounts import WHOLE, fractional_runs
from capacity_model.optimise.rules.shapes import Floats
from capacity_model.optimise.schedules.guides import Guide, guide_of_plan
from capacity_model.optimise.schedules.timetable import Timetables
from capacity_model.optimise.search.aggregate.dive import dive
from capacity_model.optimise.search.aggregate.lp import AggregateLP
from capacity_model.optimise.search.local.descent import Descent
from capacity_model.optimise.search.local.retiming import draft_of
from capacity_model.optimise.search.local.rounding import round_headcount
from capacity_model.optimise.search.local.trial import Draft, Trial, TrialProgram
from capacity_model.plan import Plan

# For an hour moved, as shares of an hour's average cost: in the walk LP, and in the aggregate LP.
_PRICES, _TOLLS = (0.5, 0.15, 0.05, 0.01), (0.15, 0.05, 0.015, 0.0)
_PATIENCE = 12
_TRIALS, _LAST_TRIALS = 150, 50  # with more, keeping takes longer than planning afresh
_USUAL_COLUMNS = 4_000  # a smaller LP gets more trials
_WITHIN_REACH = 0.005  # of the cap: what so many trials can save
_ROOM, _AMPLE_ROOM = 5e-4, 5e-3  # of the cap, for whole people, who cost more in a small shop
_FEW_FRACTIONS = 10  # more runs of fractional people are rounded in the aggregate LP


class NearSearch:
    """Nears the old plan with fractions of people, then makes them whole within the cap."""

    def __init__(self, plant: EmptyPlant, timetables: Timetables, nearest: NearestSoFar) -> None:
        self._plant, self._nearest = plant, nearest
        self._trials = _NearTrials(plant, timetables, nearest)

    def run(self, old: Plan, cheapest: Plan) -> None:
        trials = self._trials
        near_end, far_end = (guide_of_plan(plan, trials.problem) for plan in (old, cheapest))
        for draft in self._starts(near_end, far_end):
            if near := self._approach(draft):
                self._make_whole(near)
            if trials.left <= _TRIALS:
                break
        if self._nearest.best is cheapest or trials.left > _TRIALS:
            self._finish(self._draft(far_end), far_end.employees)

    def _starts(self, old: Guide, cheapest: Guide) -> list[Draft]:
        """The nearest one that has the cap within reach, then the nearer ones."""
        trials, drafts = self._trials, []
        trials.set_price(_PRICES[1])
        for guide in starts_between(old, cheapest, trials.problem):
            if trial := trials.run(self._draft(guide)):
                drafts.append(trial.draft)
                if trials.fits(trial, _WITHIN_REACH):
                    break
        return drafts[::-1]

    def _approach(self, draft: Draft) -> Descent | None:
        """Moving an hour gets cheaper until the cap is kept, so the best bargains come first."""
        trials = self._trials
        for price in _PRICES:
            trials.set_price(price)
            if (trial := trials.run(draft)) is None:
                return None
            self._descend(near := Descent(trials, trial), leave=trials.left // 2)
            draft = near.trial.draft
            if trials.fits(near.trial):
                break
        return near

    def _make_whole(self, near: Descent) -> None:
        trials = self._trials
        draft, staff = near.trial.draft, trials.employees(near.trial)
        has_aggregate = not trials.problem.is_routed
        few = len(fractional_runs(staff)) <= _FEW_FRACTIONS
        if trials.fits(near.trial) and (few or not has_aggregate):
            round_headcount(near, 0)
            self._descend(near, leave=trials.left // 2)
            if self._offer(near.trial):
                return
        if has_aggregate:
            rounded = draft.with_headcount(np.floor(staff + WHOLE), np.ceil(staff - WHOLE))
            for start, room in ((rounded, _ROOM), (draft, _ROOM), (draft, _AMPLE_ROOM)):
                if self._bring_under_cap(start, room):
                    return

    def _bring_under_cap(self, draft: Draft, room: float) -> bool:
        """Cut the cost by the moves that save the most for their hours, and no further."""
        aggregate, cap = self._aggregate, self._nearest.cap
        aggregate.load(draft)
        for toll in _TOLLS:
            aggregate.toll = toll * self._nearest.hourly_cost
            aggregate.improve(enough := cap * (1 - room))
            if aggregate.cost <= enough:
                break
        dive(aggregate, cap, cutoff=cap * (1 + _ROOM / 2))
        return aggregate.cost < cap and self._finish(
            aggregate.draft(), np.rint(aggregate.employees)
        )

    def _finish(self, draft: Draft, staff: Floats | None) -> bool:
        """Spend what is left below the cap on coming nearer. Whether that gave a plan."""
        trials = self._trials
        trials.left = max(trials.left, _LAST_TRIALS)
        trials.set_price(_PRICES[-1])
        trial = trials.run(draft if staff is None else draft.with_headcount(staff, staff))
        if trial is None:
            return False
        round_headcount(whole := Descent(trials, trial), 0)
        self._descend(whole, leave=0)
        return self._offer(whole.trial)

    def _descend(self, descent: Descent, leave: int) -> None:
        descent.run(_PATIENCE, until=lambda: self._trials.left <= max(0, leave))

    def _offer(self, trial: Trial) -> bool:
        trials = self._trials
        if fits := trials.fits(trial):
            trials.offer(trial, self._nearest)
        return fits

    def _draft(self, guide: Guide) -> Draft:
        return draft_of(guide, self._trials)

    @cached_property
    def _aggregate(self) -> AggregateLP:
        return AggregateLP(self._plant)


class _NearTrials(TrialProgram):
    """Its cost is the distance and what is spent beyond the cap. `left` counts trials down."""

    def __init__(self, plant: EmptyPlant, timetables: Timetables, nearest: NearestSoFar) -> None:
        super().__init__(plant, timetables)
        self._nearest = nearest
        self._objective = NearnessObjective(self.program, self.problem, self.decisions)
        self._beyond = self._objective.cap_cost()
        so_far = [not strand.shape.is_free for strand in self.problem.strands]
        self._objective.measure(nearest.in_force, self.done, so_far)
        self.left = int(_TRIALS * max(1, _USUAL_COLUMNS / self.program.highs.getNumCol()) ** 2)

    def run(self, draft: Draft, near: Trial | None = None, below: float = inf) -> Trial | None:
        self.left -= 1
        self._load(draft)
        self._objective.set_cap(self._nearest.cap * (1 - MARGIN) - draft.lateness(self.problem))
        cost = self.program.solve(below, near=near.solution if near else None)
        return Trial(draft, cost, self.program.solution()) if cost < below else None

    def set_price(self, share: float) -> None:
        self._objective.set_price(share * self._nearest.hourly_cost)

    def fits(self, trial: Trial, share_beyond: float = MARGIN / 2) -> bool:
        beyond = trial.solution.values[self._beyond] * self.program.unit
        return beyond <= share_beyond * self._nearest.cap and not self.is_short(trial)
