"""A plan in the making. With every walk and choice fixed, the rest is one LP, solved warm."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from math import inf
from typing import NamedTuple

import numpy as np

from capacity_model.optimise.incumbent import NO_HOURS, Incumbent
from capacity_model.optimise.rules.empty_plant import EmptyPlant
from capacity_model.optimise.rules.problem import Problem
from capacity_model.optimise.rules.program import Indices, Solution
from capacity_model.optimise.rules.shapes import Flags, Floats, Ints
from capacity_model.optimise.schedules.timetable import Timetables, Window
from capacity_model.optimise.schedules.walks import Walk

_WORTH_KEEPING = 2e-8  # of the plan's cost


@dataclass(frozen=True, eq=False)
class Draft:
    """All that is fixed. Headcounts lie between two limits, and are whole where those meet."""

    walks: Sequence[Walk]  # by strand; kept, but idle, while its part is not made
    made: Flags  # by part
    declined: Flags  # by optional order
    fewest: Floats  # work centres x periods
    most: Floats
    windows: Mapping[int, Window] = field(default_factory=dict)  # by part, for timed orders

    def lateness(self, problem: Problem) -> float:
        """If every order uses its windows to their end. The search's LPs leave this cost out."""
        declined = problem.declined_orders(self.declined) if problem.late_costs else ()
        finishes = (
            (due, max(self.windows[p].last for p in problem.parts_of_order[name]))
            for name, due in problem.late_costs.items()
            if name not in declined
        )
        return sum(due.cost * max(0, finish - due.deadline) for due, finish in finishes)

    def with_walks(self, changed: Mapping[int, Walk]) -> "Draft":
        walks = list(self.walks)
        for strand, walk in changed.items():
            walks[strand] = walk
        return replace(self, walks=walks)

    def with_headcount(self, fewest: Floats, most: Floats) -> "Draft":
        return replace(self, fewest=fewest, most=most)


@dataclass(eq=False)
class Trial:
    """A draft with the LP's best use of it. The cost includes the price of any hours short."""

    draft: Draft
    cost: float
    solution: Solution
    ranked: list[tuple[int, int, float]] | None = None  # its moves, once they are needed


class Cells(NamedTuple):
    """Each period of each activity whose walk sets limits, to weigh all moves at once."""

    place: Ints  # its strand, period and activity
    column: Indices
    row: Indices
    hours: Floats  # of its activity
    part: Ints
    size: Floats  # the hours of its strand


class TrialProgram:
    def __init__(self, plant: EmptyPlant, timetables: Timetables) -> None:
        self.timetables = timetables
        self.problem = timetables.problem
        self.program = program = plant.copy()
        program.tune_for_short_solves()
        program.highs.setOptionValue("simplex_scale_strategy", 0)  # its entries are near 1
        self.decisions = plant.decisions
        self.done: list[Indices] = []  # by strand, periods x activities: the hours done so far
        self.steps: list[Indices] = []  # likewise, the rows of the hours worked
        self._add_strands(plant)
        self.bound_strands = [s for s in self.problem.strands if not s.shape.is_free]
        self.fewest = program.lower[self.decisions.employees]
        self.most = program.upper[self.decisions.employees]
        self.markup = 1.0
        self._loaded: Draft | None = None

    @cached_property
    def cells(self) -> Cells:
        strands = self.bound_strands
        counts = [s.slots.size for s in strands]
        return Cells(
            np.array([(s.index, *cell) for s in strands for cell in np.ndindex(s.slots.shape)]),
            np.concatenate([self.done[s.index] for s in strands], axis=None),
            np.concatenate([self.steps[s.index] for s in strands], axis=None),
            np.concatenate([np.tile(s.hours, len(s.slots)) for s in strands]),
            np.repeat([s.part_index for s in strands], counts),
            np.repeat([1 + s.total_hours for s in strands], counts),
        )

    def run(self, draft: Draft, near: Trial | None = None, below: float = inf) -> Trial | None:
        """None if it has no solution that costs less than `below`. It was made from `near`."""
        self._load(draft)
        lateness = draft.lateness(self.problem)
        cost = self.program.solve(below - lateness, near=near.solution if near else None) + lateness
        return Trial(draft, cost, self.program.solution()) if cost < below else None

    def improve(self, trial: Trial, draft: Draft) -> Trial | None:
        """The draft's trial, if it costs less and does not bring in a shortage."""
        better = self.run(draft, trial, trial.cost * (1 - _WORTH_KEEPING) - _WORTH_KEEPING)
        return None if better and self.is_short(better) and not self.is_short(trial) else better

    def offer(self, trial: Trial, incumbent: Incumbent) -> None:
        done = [self.hours_done(trial, strand.index) for strand in self.problem.strands]
        incumbent.offer_solution(trial.solution.values, self.decisions, done)

    def hours_done(self, trial: Trial, strand: int) -> Floats:
        hours = trial.solution.values[self.done[strand]]
        return hours.cumsum(axis=0) if self.problem.strands[strand].shape.is_free else hours

    def employees(self, trial: Trial) -> Floats:
        return trial.solution.values[self.decisions.employees]

    def is_short(self, trial: Trial) -> bool:
        """Whether it uses hours beyond capacity that the problem does not allow."""
        short = trial.solution.values[self.decisions.short]
        return not self.problem.fewest_extra_hours and bool(short.max() > NO_HOURS)

    def hours_short(self, trial: Trial) -> float:
        return float(trial.solution.values[self.decisions.short].sum())

    def honest_cost(self, trial: Trial) -> float:
        """Without the price of the hours short."""
        return trial.cost - self.markup * self.problem.shortage_price * self.hours_short(trial)

    def mark_up_shortage(self, markup: float) -> None:
        self.markup = markup
        self.program.set_costs(self.decisions.short, markup * self.problem.shortage_price)

    def _add_strands(self, plant: EmptyPlant) -> None:
        """Hours done by the end of a period count as worked in it, and not in the next.

        A free strand has no limits on its progress, so its columns are simply the hours worked,
        and all its `steps` are one row for their sum.
        """
        program, strands = self.program, self.problem.strands
        heights = [1 if strand.shape.is_free else strand.slots.size for strand in strands]
        steps = np.split(program.add_empty_rows(sum(heights)), np.cumsum(heights)[:-1])
        first, rows, coefficients = program.highs.getNumCol(), [], []
        for s, strand in enumerate(strands):
            ones, free = np.ones(strand.slots.shape), strand.shape.is_free
            self.done.append(
                np.arange(first, first + ones.size, dtype=np.int32).reshape(ones.shape)
            )
            self.steps.append(np.resize(steps[s], ones.shape))
            first += ones.size
            workload_rows = self.decisions.workload_rows[strand.slots]
            now = np.dstack([self.steps[s], workload_rows, plant.overrun_rows[s]])
            worked = np.dstack([ones, -ones, -plant.deviations[s]])
            undone = np.concatenate([-worked[1:] * (not free), 0 * worked[:1]])
            rows.append(np.dstack([now, np.roll(now, -1, axis=0)]).reshape(-1, 6))
            coefficients.append(np.dstack([worked, undone]).reshape(-1, 6))
        if strands:
            program.add_columns(np.vstack(rows), np.vstack(coefficients))

    def _load(self, draft: Draft) -> None:
        """Change only the bounds that differ from the last draft's."""
        old, program = self._loaded, self.program
        same_choices = old is not None and old.made is draft.made and old.declined is draft.declined
        if not same_choices:
            choices = np.concatenate([draft.declined, draft.made])
            program.set_bounds(self.decisions.choices, choices, choices)
        if old is None or old.fewest is not draft.fewest or old.most is not draft.most:
            program.set_bounds(self.decisions.employees, draft.fewest, draft.most)
        for strand, walk in zip(self.problem.strands, draft.walks, strict=True):
            s, p = strand.index, strand.part_index
            if old and old.walks[s] is walk and (same_choices or old.made[p] == draft.made[p]):
                continue
            hours = strand.hours * draft.made[p]
            if strand.shape.is_free:
                program.set_bounds(self.done[s], 0, walk.shape.most_step * hours)
                program.set_row_bounds(self.steps[s][0], hours, hours)
                continue
            least, most, least_step = walk.limits
            program.set_bounds(self.done[s], least * hours, most * hours)
            program.set_row_bounds(self.steps[s], least_step * hours, walk.shape.most_step * hours)
        self._loaded = draft
