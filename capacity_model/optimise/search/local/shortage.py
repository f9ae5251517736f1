"""From a draft that needs hours beyond capacity to one that does not."""

from collections.abc import Iterator
from dataclasses import replace
from math import inf
from typing import NamedTuple

import numpy as np

from capacity_model.optimise.search.local.descent import Descent
from capacity_model.optimise.search.local.retiming import retimed
from capacity_model.optimise.search.local.trial import Draft, Trial, TrialProgram

_MARKUPS = (30, 1_000)  # a sliver of shortage can be cheaper than any move at the usual price
_TRIED = 8
_FOLLOWED = 3
_PATIENCE = 8


class _Shed(NamedTuple):
    """A part to buy, or an optional order to decline."""

    parts: tuple[int, ...]
    order: int | None = None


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
            if descent.is_over or (relieved := _best_relief(descent)) is None:
                break
            descent.trial = relieved
    if trials.markup != 1:
        _reprice(descent, 1)


def _best_relief(descent: Descent) -> Trial | None:
    trials, now = descent.trials, descent.trial

    def price_per_hour(trial: Trial) -> float:
        gained = trials.hours_short(now) - trials.hours_short(trial)
        extra = trials.honest_cost(trial) - trials.honest_cost(now)
        return extra / gained if gained > 0.01 * trials.hours_short(now) else inf

    at_stake, parts = now.cost - trials.honest_cost(now), trials.problem.parts
    relief = {
        shed: min(saving, at_stake) / (1 + sum(parts[p].hours for p in shed.parts))
        for shed, saving in _savings(trials, now)
        if saving > 0
    }
    best_first = sorted(relief, key=lambda shed: -relief[shed])[:_TRIED]
    drafts = (_without(shed, now.draft, trials) for shed in best_first)
    tried = [trial for draft in drafts if draft and (trial := trials.run(draft, now))]
    followed = []
    for trial in sorted(tried, key=price_per_hour)[:_FOLLOWED]:
        branch = Descent(trials, trial, until=descent.until)
        branch.run(_PATIENCE)
        followed.append(branch.trial)
    best = min(followed, key=price_per_hour, default=None)
    return best if best and price_per_hour(best) < inf else None


def _savings(trials: TrialProgram, trial: Trial) -> Iterator[tuple[_Shed, float]]:
    """By the duals."""
    problem, draft = trials.problem, trial.draft
    prices = trial.solution.duals[trials.decisions.workload_rows]

    def cost(p: int) -> float:
        if not draft.made[p]:
            return problem.parts[p].price or 0
        done = ((s, trials.hours_done(trial, s.index)) for s in problem.strands_of[p])
        return sum(float(np.vdot(prices[s.slots], np.diff(d, axis=0, prepend=0))) for s, d in done)

    for p in filter(problem.buyable, np.flatnonzero(draft.made).tolist()):
        yield _Shed((p,)), cost(p) - (problem.parts[p].price or 0)
    for o, (name, price) in enumerate(problem.optional_orders.items()):
        if not draft.declined[o]:
            parts = tuple(problem.parts_of_order[name])
            yield _Shed(parts, o), sum(map(cost, parts)) - price


def _without(shed: _Shed, draft: Draft, trials: TrialProgram) -> Draft | None:
    """A part's lead time may need other windows for its order."""
    problem, made, declined = trials.problem, draft.made.copy(), draft.declined.copy()
    made[list(shed.parts)] = False
    draft = replace(draft, made=made, declined=declined)
    if shed.order is not None:
        declined[shed.order] = True
        return draft
    part, window = problem.parts[shed.parts[0]], draft.windows.get(shed.parts[0])
    if window is None or window.first + part.lead_time <= window.last:
        return draft
    if (windows := trials.timetables.evenly(part.order, made)) is None:
        return None
    strands = (s.index for p in windows for s in problem.strands_of.get(p, ()))
    return retimed(draft, windows, dict.fromkeys(strands), trials.timetables)


def _reprice(descent: Descent, markup: float) -> None:
    trials: TrialProgram = descent.trials
    trials.mark_up_shortage(markup)
    descent.trial = trials.run(descent.trial.draft, descent.trial) or descent.trial
    descent.failed.clear()
