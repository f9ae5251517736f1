"""Moves of an order's finish and of the periods that divide its linked parts."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from capacity_model.optimise.schedules.timetable import Timetables, Window, Windows
from capacity_model.optimise.search.local.retiming import retimed, stretched
from capacity_model.optimise.search.local.trial import Draft, Trial, TrialProgram

_WORKED = 1e-6  # hours


class WindowMove(NamedTuple):
    """An order finishes in another period; one part may end later, or start sooner."""

    order: str
    finish: int
    part: int | None = None
    window: Window | None = None

    def applied(self, trial: Trial, trials: TrialProgram) -> Draft | None:
        timetables, old = trials.timetables, trial.draft.windows
        lasts = {p: old[p].last for p in timetables.sequences[self.order] if timetables.after[p]}
        ends = {}
        if self.part is not None and self.window:
            free_from = self.window.first - trials.problem.parts[self.part].wait
            ends = dict.fromkeys(timetables.before[self.part], free_from)
            lasts[self.part] = self.window.last
        windows = timetables.fitted(self.order, trial.draft.made, self.finish, lasts, ends)
        return _moved(trial, trials, windows, stretch=True)


class Justify(NamedTuple):
    """Every period that no part of a link uses goes to the later part, or to the earlier one."""

    order: str
    to_the_later: bool

    def windows(self, trial: Trial, trials: TrialProgram) -> Windows | None:
        timetables, old, parts = trials.timetables, trial.draft.windows, trials.problem.parts
        sequence = timetables.sequences[self.order]
        used = {p: _used(trial, trials, p) for p in sequence}
        lasts = {
            p: used[p].last
            if self.to_the_later
            else min(used[q].first - parts[q].wait for q in timetables.after[p])
            for p in sequence
            if timetables.after[p]
        }
        finish = max(old[p].last for p in sequence)
        return timetables.fitted(self.order, trial.draft.made, finish, lasts)

    def applied(self, trial: Trial, trials: TrialProgram) -> Draft | None:
        return _moved(trial, trials, self.windows(trial, trials), stretch=False)


def window_moves(
    trials: TrialProgram, trial: Trial, order: str
) -> Iterator[tuple[WindowMove | Justify, float]]:
    """Each with what the duals say that it could save."""
    problem, timetables, windows = trials.problem, trials.timetables, trial.draft.windows
    sequence = timetables.sequences[order]
    if order in problem.declined_orders(trial.draft.declined):
        return
    finish = max(windows[p].last for p in sequence)
    later = {p: _gain(trial, trials, p, windows[p].last + 1) for p in sequence}
    sooner = {p: _gain(trial, trials, p, windows[p].first - 1) for p in sequence}
    if due := problem.late_costs.get(order):
        if finish > due.deadline:
            yield WindowMove(order, finish - 1), due.cost
        gain = sum(later[p] for p in sequence if windows[p].last == finish)
        yield WindowMove(order, finish + 1), gain - due.cost
    for p in sequence:
        first, last = windows[p]
        if timetables.after[p] and later[p]:
            yield WindowMove(order, finish, p, Window(first, last + 1)), later[p]
            if due and later[p] > due.cost:
                yield WindowMove(order, finish + 1, p, Window(first, last + 1)), later[p] - due.cost
        if timetables.before[p] and sooner[p]:
            yield WindowMove(order, finish, p, Window(first - 1, last)), sooner[p]
    for move in (Justify(order, True), Justify(order, False)) if len(sequence) > 1 else ():
        wider = (move.windows(trial, trials) or {}).items()
        gains = (
            sooner[p] * (first < windows[p].first) + later[p] * (last > windows[p].last)
            for p, (first, last) in wider
        )
        yield move, sum(gains)


def still_applies(move: WindowMove | Justify, draft: Draft, trials: TrialProgram) -> bool:
    """Whether it is still a step of one period, now that other moves have been made."""
    if move.order in trials.problem.declined_orders(draft.declined):
        return False
    if isinstance(move, Justify):
        return True
    finish = max(draft.windows[p].last for p in trials.timetables.sequences[move.order])
    if move.part is None or move.window is None:
        return abs(move.finish - finish) == 1
    steps = np.abs(np.subtract(move.window, draft.windows[move.part])).sum()
    return bool(steps == 1) and move.finish - finish in (0, 1)


def with_choices(trial: Trial, timetables: Timetables, draft: Draft, order: str) -> Draft | None:
    """`draft` has other choices for an order than the trial. Its windows must suit them."""
    problem = timetables.problem
    if order not in problem.timed_orders or order in problem.declined_orders(draft.declined):
        return draft
    sequence, old = timetables.sequences[order], trial.draft.windows
    changed = (p for p in sequence if draft.made[p] != trial.draft.made[p])
    if sequence[0] in old and all(
        not draft.made[p] and old[p].first + problem.parts[p].lead_time <= old[p].last
        for p in changed
    ):
        return draft
    if (windows := timetables.evenly(order, draft.made)) is None:
        return None
    strands = (s for p in sequence for s in problem.strands_of.get(p, ()))
    return retimed(draft, windows, dict.fromkeys((s.index for s in strands), None), timetables)


def _moved(
    trial: Trial, trials: TrialProgram, windows: Windows | None, *, stretch: bool
) -> Draft | None:
    old, wishes = trial.draft.windows, {}
    changed = {p: window for p, window in (windows or {}).items() if window != old[p]}
    for p, window in changed.items():
        for strand in trials.problem.strands_of.get(p, ()):
            wish = trials.progress(trial, strand.index) if trial.draft.made[p] else None
            if stretch and wish is not None and not strand.shape.is_free:
                wish = stretched(wish, strand.part.release, old[p], window)
            wishes[strand.index] = wish
    return retimed(trial.draft, changed, wishes, trials.timetables) if changed else None


def _used(trial: Trial, trials: TrialProgram, p: int) -> Window:
    first = trial.draft.windows[p].first
    if not trial.draft.made[p]:
        return Window(first, first + trials.problem.parts[p].lead_time)
    done = sum(trials.hours_done(trial, s.index).sum(axis=1) for s in trials.problem.strands_of[p])
    busy = np.flatnonzero(np.diff(done, prepend=0) > _WORKED) + trials.problem.parts[p].release
    return Window(int(busy[0]), int(busy[-1])) if busy.size else Window(first, first)


def _gain(trial: Trial, trials: TrialProgram, p: int, period: int) -> float:
    """What a part saves by the duals if its dearer hours could move to this period."""
    part, gain = trials.problem.parts[p], 0.0
    if not trial.draft.made[p] or period not in part.window:
        return gain
    for strand in trials.problem.strands_of[p]:
        prices = trial.solution.duals[trials.decisions.workload_rows[strand.slots]]
        worked = np.diff(trials.hours_done(trial, strand.index), axis=0, prepend=0)
        savings = worked * np.maximum(prices - prices[period - part.release], 0)
        gain += float(savings.sum(axis=0) @ strand.shape.most_step[period - part.release])
    return gain
