"""From a draft to a checked plan, in the walk LP, where every rule holds exactly."""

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
_WORTH_SHOWING = 0.5  # an interim plan is checked once its gap is this share of the last one's


class Finisher:
    def __init__(self, plant: EmptyPlant, trials: TrialProgram, incumbent: Incumbent) -> None:
        self._plant = plant
        self._trials = trials
        self._incumbent = incumbent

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
        if self._trials.is_short(descent.trial):
            clear_shortage(descent, self._incumbent.objective)
        if not self._trials.is_short(descent.trial):
            self._round(descent)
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

    def _round(self, descent: Descent) -> None:
        if self._incumbent.finished:
            return
        whole = descent.branch(descent.trial)
        round_headcount(whole, _CARE, probing=True)
        self._polish(whole)

    def _offer(self, trial: Trial) -> None:
        if trial.cost < self._incumbent.objective:
            self._incumbent.offer_solution(
                trial.solution.values, self._trials.decisions, self._hours_done(trial)
            )

    def _hours_done(self, trial: Trial) -> list[Floats]:
        return [self._trials.hours_done(trial, s.index) for s in self._trials.problem.strands]
