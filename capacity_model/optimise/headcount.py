"""From the LP's fractions of people to whole ones."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from capacity_model.optimise.descent import Descent
from capacity_model.optimise.shapes import Floats
from capacity_model.optimise.trial import Draft, Trial, TrialProgram

WHOLE = 1e-6

Run = tuple[int, slice]  # a work centre, and periods in which its headcount is level


def fractional_runs(employees: Floats) -> list[Run]:
    """Longest first."""
    fractional = np.abs(employees - np.rint(employees)) > WHOLE
    runs = [
        (centre, run) for centre, run in _level_runs(employees) if fractional[centre, run.start]
    ]
    return sorted(runs, key=lambda pair: pair[1].start - pair[1].stop)


def rounded_up(trials: TrialProgram, trial: Trial) -> Trial:
    """Whole headcounts in few solves: every fraction goes up, where the rules allow it."""
    while runs := fractional_runs(employees := trials.employees(trial)):
        raised = trials.run(_at_least(trial.draft, employees, runs))
        trial = raised or _cheaper_way(trials, trial, _middle(runs[0]))
    return trial


def round_with_care(descent: Descent, patience: int) -> None:
    """Round the middle period of the longest run the cheaper way, let the walks follow, repeat.

    Rounding one period, not its whole run, lets a run of 3.5 people become 4, then 3.
    """
    trials = descent.trials
    while runs := fractional_runs(trials.employees(descent.trial)):
        descent.trial = _cheaper_way(trials, descent.trial, _middle(runs[0]))
        if patience:
            descent.run(patience)
    whole = np.rint(trials.employees(descent.trial))
    descent.trial = trials.run(descent.trial.draft.with_headcount(whole, whole)) or descent.trial


def _cheaper_way(trials: TrialProgram, trial: Trial, cell: Run) -> Trial:
    employees, draft = trials.employees(trial), trial.draft
    most = draft.most.copy()
    most[cell] = np.floor(employees[cell])
    # The headcount rules are difference constraints, so one period can always go either way.
    up = trials.run(_at_least(draft, employees, [cell]))
    assert up is not None
    return trials.improve(up, draft.with_headcount(draft.fewest, most)) or up


def _at_least(draft: Draft, employees: Floats, runs: list[Run]) -> Draft:
    fewest = draft.fewest.copy()
    for run in runs:
        fewest[run] = np.ceil(employees[run] - WHOLE)
    return draft.with_headcount(fewest, draft.most)


def _middle(run: Run) -> Run:
    centre, periods = run
    middle = (periods.start + periods.stop) // 2
    return centre, slice(middle, middle + 1)


def _level_runs(employees: Floats) -> Iterator[Run]:
    for centre, counts in enumerate(employees):
        changes = np.flatnonzero(np.abs(np.diff(counts)) > WHOLE / 10) + 1
        for start, stop in pairwise([0, *changes.tolist(), len(counts)]):
            yield centre, slice(start, stop)
