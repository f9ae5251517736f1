"""From the LP's fractions of people to whole ones."""

from math import ceil, floor, inf

import numpy as np

from capacity_model.optimise.clock import work_so_far
from capacity_model.optimise.rules.headcounts import fractional_runs
from capacity_model.optimise.rules.program import SolverFailure
from capacity_model.optimise.search.local.descent import Descent
from capacity_model.optimise.search.local.trial import Draft, Trial, TrialProgram

Cell = tuple[int, int]  # a work centre and a period

_WITHIN_REACH = 0.6  # of a person: the most work that the walks may yet move elsewhere
_DEAR = 1e-3  # of the cost, for rounding up
_PATIENCE, _HARMLESS = 10, 5e-5
_HOPELESS = 2e-3


def round_headcount(descent: Descent, patience: int, cutoff: float = inf) -> bool:
    """Round the middle period of the longest run, let the walks follow, and repeat.

    Rounding one period, not its whole run, lets a run of 3.5 people become 4, then 3. Where it
    does no harm, or with no `patience`, each centre has a period rounded to the nearest at once.
    """
    trials = descent.trials
    while runs := fractional_runs(trials.employees(descent.trial)):
        if (cost := descent.trial.cost) > cutoff * (1 + _HOPELESS):
            return False
        middles = {w: (w, (run.start + run.stop) // 2) for w, run in reversed(runs)}
        careful = patience and work_so_far() < descent.until
        harmless = max(descent.enough, cost * (1 + _HARMLESS * len(middles))) if careful else inf
        if nearest := _nearest_way(trials, descent.trial, [*middles.values()], harmless):
            descent.trial = nearest
        else:
            descent.trial = _cheaper_way(descent, middles[runs[0][0]], patient=bool(careful))
            descent.run(patience * (descent.trial.cost > cost * (1 + _HARMLESS)))
    whole = np.rint(trials.employees(trial := descent.trial))
    descent.trial = trials.run(trial.draft.with_headcount(whole, whole), trial) or trial
    return True


def _nearest_way(
    trials: TrialProgram, trial: Trial, cells: list[Cell], below: float
) -> Trial | None:
    employees, draft = trials.employees(trial), trial.draft
    for cell in cells:
        draft = _rounded(draft, cell, employees[cell], up=employees[cell] % 1 >= 0.5)
    rounded = trials.run(draft, trial, below)
    return None if rounded is None or trials.is_short(rounded) else rounded


def _cheaper_way(descent: Descent, cell: Cell, *, patient: bool) -> Trial:
    """A person fewer leaves hours short until the walks have moved, so the `patient` move them."""
    trials, trial = descent.trials, descent.trial
    count = trials.employees(trial)[cell]
    # The headcount rules are difference constraints, so one period can always go either way.
    up = trials.run(_rounded(trial.draft, cell, count, up=True), trial)
    if up is None:
        raise SolverFailure("a headcount could not be rounded")
    fewer = _rounded(trial.draft, cell, count, up=False)
    if (down := trials.run(fewer, trial, up.cost)) and trials.is_short(down) <= trials.is_short(up):
        return down
    worth_a_try = count % 1 < _WITHIN_REACH and up.cost > trial.cost * (1 + _DEAR)
    if patient and worth_a_try and (down := trials.run(fewer, trial)):
        moved = Descent(trials, down, until=descent.until)
        moved.run(_PATIENCE)
        if moved.trial.cost < up.cost and not trials.is_short(moved.trial):
            return moved.trial
    return up


def _rounded(draft: Draft, cell: Cell, count: float, *, up: bool) -> Draft:
    fewest, most = draft.fewest.copy(), draft.most.copy()
    if up:
        fewest[cell] = ceil(count)
    else:
        most[cell] = floor(count)
    return draft.with_headcount(fewest, most)
