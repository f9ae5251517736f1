"""The search for a cheap plan: from a sketch to walks, down to a local best, then whole people."""

from collections.abc import Sequence
from math import inf

import numpy as np

from capacity_model.optimise.clock import Clock
from capacity_model.optimise.descent import Descent
from capacity_model.optimise.headcount import round_headcount
from capacity_model.optimise.problem import Problem, Strand
from capacity_model.optimise.record import Record
from capacity_model.optimise.schedules import Schedules
from capacity_model.optimise.shortage import clear_shortage
from capacity_model.optimise.sketches import Sketch
from capacity_model.optimise.trial import Draft, Trial, TrialProgram
from capacity_model.optimise.walks import Walk, walk_through

_PATIENCE = 20  # failed moves in a row that end a descent
_CARE = 4  # likewise after each step of a careful rounding
_POLISHED = 0.8  # the share of a quick rounding's cost that a descent after it leaves
_WORTH_SHOWING = 0.5  # an interim plan is checked once its gap is this share of the last one's
_STAFF_STILL_SUITS = 0.004  # old headcounts are kept if they cost no more than this share extra
_SHARE_CROSSED = 0.3
_FEWEST_CROSSED, _MOST_CROSSED = 2, 30


class Search:
    def __init__(
        self, problem: Problem, schedules: Schedules, record: Record, clock: Clock, seed: int
    ) -> None:
        self._problem = problem
        self._schedules = schedules
        self._record = record
        self._random = np.random.default_rng(seed)
        self._trials = TrialProgram(problem, clock, seed)
        self._best: Trial | None = None  # with fractional headcounts, where walks move freely
        self._cheapest_rounding = inf

    def follow(self, sketch: Sketch, below: float = inf) -> bool:
        """Make a plan of a sketch, unless it starts at a cost of `below` or more."""
        if self._record.finished:
            return False
        trials, staff = self._trials, sketch.employees
        walks = [self._walk(strand, sketch) for strand in self._problem.strands]
        draft = Draft(walks, sketch.made, sketch.declined, trials.fewest, trials.most)
        if (trial := trials.run(draft, below)) is None:
            return False
        suits = trial.cost * (1 + _STAFF_STILL_SUITS)
        if staff is not None and (staffed := trials.run(draft.with_headcount(staff, staff), suits)):
            self._polish(Descent(trials, staffed))
        if not self._record.finished:
            self._descend(trial)
        return True

    def cross(self, sketches: Sequence[Sketch]) -> None:
        """Let some parts of the best draft walk as a random sketch wishes, and descend again."""
        sketch = sketches[int(self._random.integers(len(sketches)))]
        if self._best is None or self._record.finished:
            self.follow(sketch)
            return
        strands = [strand for strand in self._problem.strands if strand.index in sketch.progress]
        count = np.clip(_SHARE_CROSSED * len(strands), _FEWEST_CROSSED, _MOST_CROSSED)
        taken = self._random.random(len(self._problem.parts)) * len(strands) < count
        walks = {s.index: self._walk(s, sketch) for s in strands if taken[s.part_index]}
        if trial := self._trials.run(self._best.draft.with_walks(walks)):
            self._descend(trial)

    def _descend(self, trial: Trial) -> None:
        record, best, descent = self._record, self._best, Descent(self._trials, trial)
        if best is None:
            self._descend_showing_plans(descent)
        else:
            descent.run(_PATIENCE)
        if record.finished:
            return
        clear_shortage(descent, best.cost if best else inf)
        if self._trials.is_short(descent.trial):
            return
        if best is None or descent.trial.cost < best.cost:
            self._best = descent.trial
        if record.plan is None:
            self._round(descent, 0)
        if best is None:
            self._round(descent, _CARE)
        elif descent.trial.cost + self._cheapest_rounding < record.objective:
            self._round(descent, _CARE, probing=True)

    def _descend_showing_plans(self, descent: Descent) -> None:
        """The first descent offers plans on its way, and ends once one should reach the gap."""
        record, shown, rounding = self._record, inf, inf
        for _ in descent.steps(2 * _PATIENCE):
            record.report()
            trial = descent.trial
            if self._trials.is_short(trial):
                continue
            if trial.cost - record.bound < _WORTH_SHOWING * shown:
                whole = descent.branch(trial)
                round_headcount(whole, 0)
                self._offer(whole.trial)
                shown, rounding = trial.cost - record.bound, whole.trial.cost - trial.cost
            if record.finished or trial.cost + _POLISHED * rounding <= record.good_enough:
                self._round(descent, 0)
                return

    def _round(self, descent: Descent, care: int, *, probing: bool = False) -> None:
        if self._record.finished:
            return
        whole = descent.branch(descent.trial)
        round_headcount(whole, care, probing=probing)
        self._polish(whole)
        extra = whole.trial.cost - descent.trial.cost
        self._cheapest_rounding = min(self._cheapest_rounding, extra)

    def _polish(self, whole: Descent) -> None:
        """Descend with whole headcounts. A long descent offers its plan now and then."""
        record = self._record
        for _ in whole.steps(_PATIENCE):
            if whole.trial.cost <= record.good_enough:
                break
            if whole.trial.cost - record.bound < _WORTH_SHOWING * (record.objective - record.bound):
                self._offer(whole.trial)
        self._offer(whole.trial)

    def _walk(self, strand: Strand, sketch: Sketch) -> Walk:
        wish = sketch.progress.get(strand.index)
        schedules = self._schedules
        progress = schedules.steady(strand) if wish is None else schedules.nearest(strand, wish)
        return walk_through(strand.shape, progress)

    def _offer(self, trial: Trial) -> None:
        if trial.cost < self._record.objective:
            self._record.offer_solution(trial.values, self._trials.decisions, self._trials.done)
