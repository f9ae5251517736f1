"""From a draft that needs hours beyond capacity to one that does not."""

from math import inf

from capacity_model.optimise.search.local.descent import Descent
from capacity_model.optimise.search.local.moves import choice_moves
from capacity_model.optimise.search.local.trial import Trial, TrialProgram

_MARKUPS = (30, 1_000)  # a sliver of shortage can be cheaper than any move at the usual price
_FLIPS_TRIED = 8
_FLIPS_FOLLOWED = 3
_PATIENCE = 8


def clear_shortage(descent: Descent, cutoff: float) -> None:
    """Raise its price, then buy or decline work, cheapest per hour gained first.

    Gives up once the rest of the cost has reached `cutoff`. The caller descends afterwards.
    """
    trials = descent.trials
    for markup in _MARKUPS:
        if not trials.is_short(descent.trial) or trials.honest_cost(descent.trial) >= cutoff:
            break
        _reprice(descent, markup)
        descent.run(3 * _PATIENCE, until=lambda: not trials.is_short(descent.trial))
        while trials.is_short(descent.trial) and trials.honest_cost(descent.trial) < cutoff:
            if descent.is_over or (relieved := _best_flip(descent)) is None:
                break
            descent.trial = relieved
    if trials.markup != 1:
        _reprice(descent, 1)


def _best_flip(descent: Descent) -> Trial | None:
    trials, now = descent.trials, descent.trial

    def price_per_hour(trial: Trial) -> float:
        gained = trials.hours_short(now) - trials.hours_short(trial)
        extra = trials.honest_cost(trial) - trials.honest_cost(now)
        return extra / gained if gained > 0.01 * trials.hours_short(now) else inf

    at_stake = now.cost - trials.honest_cost(now)
    relief = {
        flip: min(promise, at_stake) / (1 + flip.hours)
        for flip, promise in choice_moves(trials, now)
        if promise > 0 and not flip.takes_on
    }
    flips = sorted(relief, key=lambda flip: -relief[flip])
    drafts = (move.applied(now.draft, trials) for move in flips[:_FLIPS_TRIED])
    tried = [trial for draft in drafts if draft and (trial := trials.run(draft))]
    followed = []
    for trial in sorted(tried, key=price_per_hour)[:_FLIPS_FOLLOWED]:
        branch = Descent(trials, trial, until=descent.until, flips=False)
        branch.run(_PATIENCE)
        followed.append(branch.trial)
    best = min(followed, key=price_per_hour, default=None)
    return best if best and price_per_hour(best) < inf else None


def _reprice(descent: Descent, markup: float) -> None:
    trials: TrialProgram = descent.trials
    trials.mark_up_shortage(markup)
    descent.trial = trials.run(descent.trial.draft) or descent.trial
    descent.failed.clear()
