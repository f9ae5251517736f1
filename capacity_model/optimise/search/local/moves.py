"""Small changes to a draft, each with what the duals say that it could save."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from capacity_model.optimise.rules.problem import Problem, Strand
from capacity_model.optimise.search.local.retiming import with_choices
from capacity_model.optimise.search.local.trial import Draft, Trial, TrialProgram

_WORTH_TRYING = 2e-6  # of the plan's cost
_FURTHEST_DRAG = 3  # boxes
_DOWN_AND_UP = np.array([[-1], [1]])


class BoxMove(NamedTuple):
    """One period of a walk goes to the next box up or down."""

    strand: int
    period: int
    box: int

    def applied(self, trial: Trial, trials: TrialProgram) -> Draft | None:
        draft = trial.draft
        old = draft.walks[self.strand]
        walk = old.with_box(self.period, self.box)
        if walk.possible:
            return draft.with_walks({self.strand: walk})
        # The intensities forbid the step, unless a neighbouring period comes along.
        way = self.box - old.boxes[self.period]
        for distance in range(1, _FURTHEST_DRAG + 1):
            for period in (self.period - 1, self.period + 1):
                if 0 <= period < len(walk.boxes) - 1:
                    box = np.clip(walk.boxes[period] + way * distance, 0, walk.boxes[-1])
                    if (dragged := walk.with_box(period, box)).possible:
                        return draft.with_walks({self.strand: dragged})
        return None


class SpanMove(NamedTuple):
    """One activity starts or finishes a period sooner or later."""

    strand: int
    activity: int
    start: int
    finish: int

    def applied(self, trial: Trial, trials: TrialProgram) -> Draft | None:
        draft = trial.draft
        walk = draft.walks[self.strand].with_span(self.activity, self.start, self.finish)
        return draft.with_walks({self.strand: walk}) if walk.possible else None


class MakeOrBuy(NamedTuple):
    part: int
    takes_on: bool

    def applied(self, trial: Trial, trials: TrialProgram) -> Draft | None:
        draft, problem = trial.draft, trials.problem
        made = draft.made.copy()
        made[self.part] = self.takes_on
        order = problem.parts[self.part].order
        return with_choices(trial.draft, trials.timetables, replace(draft, made=made), order)


class AcceptOrDecline(NamedTuple):
    order: str
    takes_on: bool

    def applied(self, trial: Trial, trials: TrialProgram) -> Draft | None:
        draft, problem = trial.draft, trials.problem
        made, declined = draft.made.copy(), draft.declined.copy()
        declined[list(problem.optional_orders).index(self.order)] = not self.takes_on
        for part in problem.parts_of_order[self.order]:
            made[part] = self.takes_on and part in problem.strands_of
        draft = replace(draft, made=made, declined=declined)
        return with_choices(trial.draft, trials.timetables, draft, self.order)


Flip = MakeOrBuy | AcceptOrDecline
Move = BoxMove | SpanMove | Flip
Promises = Iterator[tuple[Move, float]]


def hours_moved(move: Move, problem: Problem) -> float:
    """The size of what the move changes."""
    if isinstance(move, AcceptOrDecline):
        return sum(problem.parts[part].hours for part in problem.parts_of_order[move.order])
    if isinstance(move, MakeOrBuy):
        return problem.parts[move.part].hours
    return problem.strands[move.strand].total_hours


def walk_moves(trials: TrialProgram, trial: Trial, strand: Strand) -> Promises:
    if trial.draft.made[strand.part_index] and not strand.shape.is_free:
        least = trial.cost * _WORTH_TRYING
        yield from _box_moves(trials, trial, strand, least)
        yield from _span_moves(trials, trial, strand, least)


def choice_moves(trials: TrialProgram, trial: Trial) -> Iterator[tuple[Flip, float]]:
    """Every flip that the plant allows. One that would cost more has a negative promise."""
    problem, draft = trials.problem, trial.draft
    prices = trial.solution.duals[trials.decisions.workload_rows]

    def making(part: int) -> float:
        cost = 0.0
        for strand in problem.strands_of[part]:
            least, most, _ = draft.walks[strand.index].limits
            progress = (
                trials.progress(trial, strand.index) if draft.made[part] else (least + most) / 2
            )
            price = prices[strand.slots] * strand.hours
            cost += price[-1].sum() + np.vdot(price[:-1] - price[1:], progress[:-1])
        return cost

    declined = problem.declined_orders(draft.declined)
    for p in problem.strands_of:
        part = problem.parts[p]
        if problem.buyable(p) and part.order not in declined:
            saving = making(p) - (part.price or 0)
            yield MakeOrBuy(p, not draft.made[p]), saving if draft.made[p] else -saving
    for name, price in problem.optional_orders.items():
        out = name in declined
        if not all(problem.obtainable(p) for p in problem.parts_of_order[name]):
            continue
        cost = sum(
            making(p)
            if p in problem.strands_of and (out or draft.made[p])
            else problem.parts[p].price or 0
            for p in problem.parts_of_order[name]
        )
        yield AcceptOrDecline(name, out), price - cost if out else cost - price


def _box_moves(trials: TrialProgram, trial: Trial, strand: Strand, least: float) -> Promises:
    if len(strand.shape.corners) == 2:  # no milestones
        return
    floor, ceiling = strand.shape.boxes
    now, columns = trial.draft.walks[strand.index].boxes[:-1], trials.done[strand.index][:-1]
    boxes = np.minimum(np.maximum(now + _DOWN_AND_UP, 0), len(floor) - 1)
    slope = trial.solution.reduced_costs[columns]
    best = np.where(slope > 0, floor[boxes], ceiling[boxes]) * strand.hours
    savings = (slope * (trial.solution.values[columns] - best)).sum(axis=2)
    for way, period in zip(*((savings > least) & (boxes != now)).nonzero(), strict=True):
        yield BoxMove(strand.index, int(period), int(boxes[way, period])), savings[way, period]


def _span_moves(trials: TrialProgram, trial: Trial, strand: Strand, least: float) -> Promises:
    s, minimum = strand.index, strand.shape.low * strand.hours
    walk = trial.draft.walks[s]
    held = (
        trial.solution.duals[trials.steps[s]] * minimum
    ).T.tolist()  # what each period's minimum costs
    slope = (trial.solution.reduced_costs[trials.done[s]] * minimum).T.tolist()
    for a, (start, finish, first_start, last_start, first_finish, last_finish) in enumerate(
        walk.spans
    ):
        if start < min(finish, last_start) and held[a][start] > least:
            yield SpanMove(s, a, start + 1, finish), held[a][start]
        if finish > max(start, first_finish) and held[a][finish] > least:
            yield SpanMove(s, a, start, finish - 1), held[a][finish]
        if start > first_start and -slope[a][start - 1] > least:
            yield SpanMove(s, a, start - 1, finish), -slope[a][start - 1]
        if finish < last_finish and slope[a][finish] > least:
            yield SpanMove(s, a, start, finish + 1), slope[a][finish]
