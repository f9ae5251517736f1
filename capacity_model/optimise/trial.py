"""A plan in the making. With every walk and choice fixed, the rest is one LP, solved warm."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from math import inf

import numpy as np

from capacity_model.optimise.clock import Clock
from capacity_model.optimise.decisions import decisions_in
from capacity_model.optimise.models import walk_model
from capacity_model.optimise.problem import Problem
from capacity_model.optimise.program import Program
from capacity_model.optimise.record import NO_HOURS
from capacity_model.optimise.shapes import Flags, Floats
from capacity_model.optimise.walks import Walk

_WORTH_KEEPING = 2e-8  # of the plan's cost
# A move takes a dozen pivots, so setting up scaling, exact edge weights and perturbation costs more
# than it saves.
_FOR_SHORT_SOLVES = {
    "simplex_scale_strategy": 0,
    "simplex_dual_edge_weight_strategy": 1,
    "dual_simplex_cost_perturbation_multiplier": 0.0,
}


@dataclass(frozen=True, eq=False)
class Draft:
    """All that is fixed. Headcounts lie between two limits, and are whole where those meet."""

    walks: Sequence[Walk]  # by strand; kept, but idle, while its part is not made
    made: Flags  # by part
    declined: Flags  # by optional order
    fewest: Floats  # work centres x periods
    most: Floats

    def with_walks(self, changed: Mapping[int, Walk]) -> "Draft":
        walks = list(self.walks)
        for strand, walk in changed.items():
            walks[strand] = walk
        return replace(self, walks=walks)

    def with_headcount(self, fewest: Floats, most: Floats) -> "Draft":
        return replace(self, fewest=fewest, most=most)


@dataclass(frozen=True, eq=False)
class Trial:
    """A draft with the LP's best use of it. The cost includes the price of any hours short."""

    draft: Draft
    cost: float
    values: Floats
    reduced_costs: Floats
    duals: Floats


class TrialProgram:
    def __init__(self, problem: Problem, clock: Clock, seed: int) -> None:
        self.problem = problem
        self.program = program = Program(walk_model(problem, clock), clock, seed=seed)
        for option, value in _FOR_SHORT_SOLVES.items():
            program.highs.setOptionValue(option, value)
        self.decisions = decisions_in(program, problem)
        blocks = [(program.model.strand[s.index], s.slots.shape) for s in problem.strands]
        self.done = [program.columns(b.done.values()).reshape(shape) for b, shape in blocks]
        self.steps = [program.rows(b.max_intensity.values()).reshape(shape) for b, shape in blocks]
        self.fewest = program.lower[self.decisions.employees]
        self.most = program.upper[self.decisions.employees]
        self.markup = 1.0
        self._loaded: Draft | None = None

    def run(self, draft: Draft, below: float = inf) -> Trial | None:
        """None if the draft has no solution that costs less than `below`."""
        self._load(draft)
        cost = self.program.solve(below)
        return Trial(draft, cost, *self.program.solution()) if cost < below else None

    def improve(self, trial: Trial, draft: Draft) -> Trial | None:
        """The draft's trial, if it costs less and does not bring in a shortage."""
        better = self.run(draft, trial.cost * (1 - _WORTH_KEEPING) - _WORTH_KEEPING)
        return None if better and self.is_short(better) and not self.is_short(trial) else better

    def progress(self, trial: Trial, strand: int) -> Floats:
        return trial.values[self.done[strand]] / self.problem.strands[strand].hours

    def employees(self, trial: Trial) -> Floats:
        return trial.values[self.decisions.employees]

    def is_short(self, trial: Trial) -> bool:
        """Whether it uses hours beyond capacity that the problem does not allow."""
        short = trial.values[self.decisions.short]
        return not self.problem.fewest_extra_hours and bool(short.max() > NO_HOURS)

    def hours_short(self, trial: Trial) -> float:
        return float(trial.values[self.decisions.short].sum())

    def honest_cost(self, trial: Trial) -> float:
        """Without the price of the hours short."""
        return trial.cost - self.markup * self.problem.shortage_price * self.hours_short(trial)

    def mark_up_shortage(self, markup: float) -> None:
        self.markup = markup
        self.program.set_costs(self.decisions.short, markup * self.problem.shortage_price)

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
            least, most, least_step = walk.limits
            program.set_bounds(self.done[s], least * hours, most * hours)
            program.set_row_bounds(self.steps[s], least_step * hours, walk.shape.most_step * hours)
        self._loaded = draft
