"""The search for a cheap plan: from a sketch to walks, down to a local best, then whole people."""

import os
from collections.abc import Sequence
from math import inf

import numpy as np

from capacity_model.optimise.clock import Clock
from capacity_model.optimise.descent import Descent
from capacity_model.optimise.headcount import round_with_care, rounded_up
from capacity_model.optimise.problem import Problem, Strand
from capacity_model.optimise.record import Record
from capacity_model.optimise.schedules import Schedules
from capacity_model.optimise.shortage import clear_shortage
from capacity_model.optimise.sketches import Sketch
from capacity_model.optimise.trial import Draft, Trial, TrialProgram
from capacity_model.optimise.walks import Walk, walk_through

E = lambda k, d: type(d)(os.environ.get(k, d))
_PATIENCE = E("KPAT", 20)  # failed moves in a row that end a descent
_CARE = E("CARE", 4)  # likewise after each rounded headcount
_ROUNDING_COST = E("RC", 0.45)  # what careful rounding usually costs, as a share of rounding up
_LUCKY_ROUNDING = E("OPT", 1.0)  # and what it may cost, as a share of the cheapest so far
_WORTH_SHOWING = 0.6  # an interim plan is checked once its gap is this share of the last one's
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

    def follow(self, sketch: Sketch) -> None:
        """Make a plan of a sketch."""
        trials, staff = self._trials, sketch.employees
        walks = [self._walk(strand, sketch) for strand in self._problem.strands]
        draft = Draft(walks, sketch.made, sketch.declined, trials.fewest, trials.most)
        if staff is not None and (staffed := trials.run(draft.with_headcount(staff, staff))):
            self._offer(staffed)
        if not self._record.finished:
            self._descend(draft)

    def cross(self, sketches: Sequence[Sketch]) -> None:
        """Let some parts of the best draft walk as one of the sketches wishes, and descend again."""
        sketch = sketches[self._random.integers(len(sketches))]
        if self._best is None:
            self.follow(sketch)
            return
        strands = [strand for strand in self._problem.strands if strand.index in sketch.progress]
        count = np.clip(_SHARE_CROSSED * len(strands), _FEWEST_CROSSED, _MOST_CROSSED)
        taken = self._random.random(len(self._problem.parts)) * len(strands) < count
        walks = {s.index: self._walk(s, sketch) for s in strands if taken[s.part_index]}
        self._descend(self._best.draft.with_walks(walks))

    def _descend(self, draft: Draft) -> None:
        trials, best = self._trials, self._best
        if (trial := trials.run(draft)) is None:
            return
        descent = Descent(trials, trial)
        if best is None:
            self._descend_showing_plans(descent)
        else:
            descent.run(_PATIENCE)
        if self._record.finished:
            return
        clear_shortage(descent, best.cost if best else inf)
        if trials.is_short(descent.trial):
            return
        if best is None or descent.trial.cost < best.cost:
            self._best = descent.trial
        if best is None:
            self._round(descent, care=0)
        hope = descent.trial.cost + _LUCKY_ROUNDING * self._cheapest_rounding
        if not self._record.finished and (best is None or hope < self._record.objective):
            self._round(descent, _CARE)

    def _descend_showing_plans(self, descent: Descent) -> None:
        """The first descent offers plans on its way, and ends once rounding should reach the gap."""
        record, shown, rounding = self._record, inf, inf
        for _ in descent.steps(E("FPAT", 60)):
            record.report()
            trial = descent.trial
            if self._trials.is_short(trial):
                continue
            if trial.cost - record.bound < _WORTH_SHOWING * shown:
                plan = rounded_up(self._trials, trial)
                self._offer(plan)
                shown, rounding = trial.cost - record.bound, plan.cost - trial.cost
            if record.finished or trial.cost + _ROUNDING_COST * rounding <= record.good_enough:
                return

    def _round(self, descent: Descent, care: int) -> None:
        relaxed = descent.trial
        whole = descent.branch(relaxed)
        round_with_care(whole, care)
        self._offer(whole.trial)
        whole.run(_PATIENCE, until=self._record.good_enough)
        self._offer(whole.trial)
        self._cheapest_rounding = min(self._cheapest_rounding, whole.trial.cost - relaxed.cost)
        if E("V", 0):
            print(f"  t {self._trials.program.clock.elapsed:.1f} care {care} relaxed {relaxed.cost:,.0f} whole {whole.trial.cost:,.0f} bound {self._record.bound:,.0f}")

    def _walk(self, strand: Strand, sketch: Sketch) -> Walk:
        wish = sketch.progress.get(strand.index)
        schedules = self._schedules
        progress = schedules.steady(strand) if wish is None else schedules.nearest(strand, wish)
        return walk_through(strand.shape, progress)

    def _offer(self, trial: Trial) -> None:
        if trial.cost < self._record.objective:
            self._record.offer_solution(trial.values, self._trials.decisions, self._trials.done)
