"""Small changes to one walk, and a descent that keeps those that save."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from capacity_model.optimise.problem import Strand
from capacity_model.optimise.trial import Trial, TrialProgram
from capacity_model.optimise.walks import Walk

_WORTH_TRYING = 2e-6  # of the plan's cost
_WORTH_KEEPING = 2e-8
_MOVES_BETWEEN_SURVEYS = 25


class BoxMove(NamedTuple):
    strand: int
    period: int
    box: int

    def applied(self, walk: Walk) -> Walk:
        return walk.with_box(self.period, self.box)


class SpanMove(NamedTuple):
    strand: int
    activity: int
    start: int
    finish: int

    def applied(self, walk: Walk) -> Walk:
        return walk.with_span(self.activity, self.start, self.finish)


Move = BoxMove | SpanMove


def descend(
    trials: TrialProgram, trial: Trial, good_enough: Callable[[Trial], bool], tried: set[Move]
) -> Trial:
    """Try the most promising moves first, each once, until none is left."""
    strands = trials.problem.strands
    while not good_enough(trial):
        surveyed = trial
        survey = [pair for strand in strands for pair in _promises(trials, trial, strand)]
        survey.sort(key=lambda pair: -pair[1])
        moves = [move for move, _ in survey if move not in tried]
        if not moves:
            break
        for move in moves[: max(_MOVES_BETWEEN_SURVEYS, len(strands) // 4)]:
            if trial is not surveyed and move not in dict(
                _promises(trials, trial, strands[move.strand])
            ):
                continue
            tried.add(move)
            draft = trial.draft.with_walks(
                {move.strand: move.applied(trial.draft.walks[move.strand])}
            )
            trial = trials.run(draft, below=trial.cost * (1 - _WORTH_KEEPING)) or trial
    return trial


def _promises(trials: TrialProgram, trial: Trial, strand: Strand) -> Iterator[tuple[Move, float]]:
    """The moves of one strand, each with the most that the duals say it can save."""
    if not trial.draft.made[strand.part_index]:
        return
    s, least = strand.index, trial.cost * _WORTH_TRYING
    walk, (floor, ceiling) = trial.draft.walks[s], strand.shape.boxes
    done, slope = trial.values[trials.done[s]], trial.reduced_costs[trials.done[s]]

    if len(floor) > 3:
        boxes = np.minimum(np.maximum(walk.boxes[:-1] + [[-1], [1]], 0), len(floor) - 1)
        best = np.where(slope[:-1] > 0, floor[boxes], ceiling[boxes]) * strand.hours
        savings = (slope[:-1] * (done[:-1] - best)).sum(axis=2)
        for side, k in np.argwhere((savings > least) & (boxes != walk.boxes[:-1])).tolist():
            yield BoxMove(s, k, int(boxes[side, k])), savings[side, k]
    yield from _span_promises(trials, trial, strand, least)


def _span_promises(
    trials: TrialProgram, trial: Trial, strand: Strand, least: float
) -> Iterator[tuple[Move, float]]:
    s, shape = strand.index, strand.shape
    walk, (floor, ceiling) = trial.draft.walks[s], shape.boxes
    for a, (start, finish) in enumerate(
        zip(walk.starts.tolist(), walk.finishes.tolist(), strict=True)
    ):
        minimum = shape.min_intensities[a] * strand.activities[a].hours
        if not minimum:
            continue
        held = trial.duals[trials.steps[s][:, a]] * minimum  # what each period's minimum costs
        slope = trial.reduced_costs[trials.done[s][:, a]] * minimum
        boxes = walk.boxes
        if start < finish and held[start] > least and floor[boxes[start], a] == 0:
            yield SpanMove(s, a, start + 1, finish), held[start]
        if start < finish and held[finish] > least and ceiling[boxes[finish - 1], a] == 1:
            yield SpanMove(s, a, start, finish - 1), held[finish]
        if start > 0 and -slope[start - 1] > least and ceiling[boxes[start - 1], a] > 0:
            yield SpanMove(s, a, start - 1, finish), -slope[start - 1]
        if slope[finish] > least and floor[boxes[finish], a] < 1:
            yield SpanMove(s, a, start, finish + 1), slope[finish]
