"""From the LP's fractions of people to whole ones."""

from collections.abc import Iterator

import numpy as np

from capacity_model.optimise.shapes import Floats
from capacity_model.optimise.trial import Draft, Trial, TrialProgram

_WHOLE = 1e-6

Run = tuple[int, slice]  # a work centre, and periods in which its headcount is level


def level_runs(employees: Floats) -> Iterator[Run]:
    for centre, counts in enumerate(employees):
        edges = [0, *(np.flatnonzero(np.abs(np.diff(counts)) > _WHOLE) + 1).tolist(), len(counts)]
        for start, stop in zip(edges, edges[1:], strict=False):
            yield centre, slice(start, stop)


def fractional_runs(employees: Floats) -> list[Run]:
    """Longest first."""
    fractional = np.abs(employees - np.rint(employees)) > _WHOLE
    runs = [(centre, run) for centre, run in level_runs(employees) if fractional[centre, run.start]]
    return sorted(runs, key=lambda pair: pair[1].start - pair[1].stop)


def rounded_up(trials: TrialProgram, trial: Trial) -> Trial:
    """Whole headcounts in few solves: every fraction goes up, where the rules allow it."""
    while runs := fractional_runs(employees := trials.employees(trial)):
        raised = trials.run(_at_least(trial.draft, employees, runs))
        trial = raised or _cheaper_way(trials, trial, _last_period(runs[0]))
    return _pinned(trials, trial)


def rounded_with_care(trials: TrialProgram, trial: Trial) -> Trial:
    """Whole headcounts one period at a time, so that a level run can end up on two levels."""
    while runs := fractional_runs(trials.employees(trial)):
        trial = _cheaper_way(trials, trial, _last_period(runs[0]))
    return _pinned(trials, trial)


def _cheaper_way(trials: TrialProgram, trial: Trial, cell: Run) -> Trial:
    employees, draft = trials.employees(trial), trial.draft
    most = draft.most.copy()
    most[cell] = np.floor(employees[cell])
    # The headcount rules are difference constraints, so one period can always go either way.
    up = trials.run(_at_least(draft, employees, [cell]))
    assert up is not None
    return trials.run(draft.with_headcount(draft.fewest, most), below=up.cost) or up


def _at_least(draft: Draft, employees: Floats, runs: list[Run]) -> Draft:
    fewest = draft.fewest.copy()
    for run in runs:
        fewest[run] = np.ceil(employees[run])
    return draft.with_headcount(fewest, draft.most)


def _last_period(run: Run) -> Run:
    centre, periods = run
    return centre, slice(periods.stop - 1, periods.stop)


def _pinned(trials: TrialProgram, trial: Trial) -> Trial:
    whole = np.rint(trials.employees(trial))
    return trials.run(trial.draft.with_headcount(whole, whole)) or trial
