"""From a draft to a checked plan, in the walk LP, where every rule holds exactly."""

from math import inf

from capacity_model.optimise.incumbent import Incumbent
from capacity_model.optimise.rules.empty_plant import EmptyPlant
from capacity_model.optimise.rules.shapes import Floats
from capacity_model.optimise.search.local.descent import Descent
from capacity_model.optimise.search.local.rounding import round_headcount
from capacity_model.optimise.search.local.shortage import clear_shortage
from capacity_model.optimise.search.local.trial import Draft, Trial, TrialProgram
from capacity_model.optimise.search.staffing import offer_staffed

_PATIENCE = 20  # failed moves in a row that end a descent
_TRIFLE = 6e-4  # of a strand's share of the cost: a polish does not go on for such savings
_CARE = 4  # likewise after each step of a careful rounding
_POLISHED = 0.8  # the share of a quick rounding's cost that a descent after it leaves
_WORTH_SHOWING = 0.5  # an interim plan is checked once its gap is this share of the last one's


class Finisher:
    def __init__(self, plant: EmptyPlant, trials: TrialProgram, incumbent: Incumbent) -> None:
        self._plant = plant
        self.best: Trial | None = None  # with fractional headcounts, where walks move freely
        self._trials = trials
        self._incumbent = incumbent
        self._cheapest_rounding = inf

    def finish(self, draft: Draft) -> Trial | None:
        """Polish a draft with whole headcounts. None if that makes no plan."""
        if (trial := self._trials.run(draft)) is None:
            return None
        whole = Descent(self._trials, trial)
        if self._trials.is_short(trial):  # by a sliver, which the aggregate LP cannot see
            clear_shortage(whole, self._incumbent.objective)
        self._polish(whole)
        return None if self._trials.is_short(whole.trial) else whole.trial

    def offer_piecemeal(self, draft: Draft) -> None:
        """A draft with whole headcounts as it stands, without ever solving the whole walk LP."""
        if done := self._trials.hours_done_piecemeal(draft):
            offer_staffed(self._plant, self._incumbent, done, draft.made, draft.declined)

    def round_with_care(self, draft: Draft) -> Trial | None:
        """Slower than the aggregate LP's dive, but often better where a person is a large step.

        Returns where it had descended to before it rounded.
        """
        if (trial := self._trials.run(draft)) is None:
            return None
        descent = Descent(self._trials, trial)
        descent.run(_PATIENCE)
        if not self._trials.is_short(descent.trial):
            self._round(descent, _CARE, probing=True)
            return descent.trial
        return None

    def offer_rounded_up(self, trial: Trial | None) -> None:
        """Its schedule as it stands, with whatever whole people that takes."""
        if trial is not None and not self._trials.is_short(trial):
            done = self._hours_done(trial)
            offer_staffed(
                self._plant, self._incumbent, done, trial.draft.made, trial.draft.declined
            )

    def _polish(self, whole: Descent) -> None:
        """Descend with whole headcounts. A long descent offers its plan now and then."""
        incumbent = self._incumbent
        trifle = _TRIFLE * incumbent.bound / (1 + len(self._trials.problem.strands))
        for _ in whole.steps(_PATIENCE, trifle):
            if whole.trial.cost <= incumbent.good_enough and not self._trials.is_short(whole.trial):
                break
            if whole.trial.cost - incumbent.bound < _WORTH_SHOWING * (
                incumbent.objective - incumbent.bound
            ):
                self._offer(whole.trial)
        self._offer(whole.trial)

    def descend(self, trial: Trial) -> None:
        """Descend with fractional headcounts, clear any shortage, then round."""
        incumbent, best, descent = self._incumbent, self.best, Descent(self._trials, trial)
        if best is None:
            self._descend_showing_plans(descent)
        else:
            descent.run(_PATIENCE)
        if incumbent.finished:
            return
        if self._trials.is_short(descent.trial):
            clear_shortage(descent, best.cost if best else inf)
            descent.run(_PATIENCE)
        if self._trials.is_short(descent.trial):
            return
        if best is None or descent.trial.cost < best.cost:
            self.best = descent.trial
        if incumbent.plan is None:
            self._round(descent, 0)
        if best is None:
            self._round(descent, _CARE)
        elif descent.trial.cost + self._cheapest_rounding < incumbent.objective:
            self._round(descent, _CARE, probing=True)

    def _descend_showing_plans(self, descent: Descent) -> None:
        """The first descent offers plans on its way, and ends once one should reach the gap."""
        incumbent, shown, rounding = self._incumbent, inf, inf
        for _ in descent.steps(2 * _PATIENCE):
            trial = descent.trial
            if self._trials.is_short(trial):
                continue
            if trial.cost - incumbent.bound < _WORTH_SHOWING * shown:
                self.offer_rounded_up(trial)
                whole = descent.branch(trial)
                round_headcount(whole, 0)
                self._offer(whole.trial)
                shown, rounding = trial.cost - incumbent.bound, whole.trial.cost - trial.cost
            if incumbent.finished or trial.cost + _POLISHED * rounding <= incumbent.good_enough:
                self._round(descent, 0)
                return

    def _round(self, descent: Descent, care: int, *, probing: bool = False) -> None:
        if self._incumbent.finished:
            return
        whole = descent.branch(descent.trial)
        round_headcount(whole, care, probing=probing)
        self._polish(whole)
        extra = whole.trial.cost - descent.trial.cost
        self._cheapest_rounding = min(self._cheapest_rounding, extra)

    def _offer(self, trial: Trial) -> None:
        if trial.cost < self._incumbent.objective:
            self._incumbent.offer_solution(
                trial.solution.values, self._trials.decisions, self._hours_done(trial)
            )

    def _hours_done(self, trial: Trial) -> list[Floats]:
        return [self._trials.hours_done(trial, s.index) for s in self._trials.problem.strands]
