"""The search for a cheap plan: from a sketch to walks, down to a local best, then whole people."""

import os
from collections.abc import Mapping
from dataclasses import dataclass
from math import inf

import numpy as np

from capacity_model.optimise.clock import Clock
from capacity_model.optimise.descent import Descent
from capacity_model.optimise.headcount import round_with_care, rounded_up
from capacity_model.optimise.moves import choice_moves
from capacity_model.optimise.problem import Problem, Strand
from capacity_model.optimise.record import NO_HOURS, Record
from capacity_model.optimise.schedules import Schedules
from capacity_model.optimise.shapes import Flags, Floats
from capacity_model.optimise.trial import Draft, Trial, TrialProgram
from capacity_model.optimise.walks import Walk, walk_through

E = lambda k, d: type(d)(os.environ.get(k, d))
_PRICE_RISES = 4
_CARE = E("CARE", 4)  # failed moves in a row that end the descent after each rounded headcount
_CARE_SAVES = E(
    "SAVES", 0.7
)  # the share of the cost of rounding up that careful rounding usually saves
_WORTH_SHOWING = 0.6  # an interim plan is checked once its gap is this share of the last one's
_SHARE_CROSSED = E("CROSS", 0.3)
_MOST_CROSSED = 30
_FLIP_CHANCE = 0.3


@dataclass(frozen=True, eq=False)
class Sketch:
    """Where a plan should head: progress that need not keep the rules, and choices that do."""

    progress: Mapping[int, Floats]  # by strand; one that is absent has no wish
    made: Flags
    declined: Flags


class Search:
    def __init__(
        self, problem: Problem, schedules: Schedules, record: Record, clock: Clock, seed: int
    ) -> None:
        self._problem = problem
        self._schedules = schedules
        self._record = record
        self._random = np.random.default_rng(seed)
        self._trials = TrialProgram(problem, clock, seed)
        self._price_rises = 0
        self._best: Descent | None = None  # with fractional headcounts, where walks move freely
        self._cheapest_rounding = inf

    def follow(self, sketch: Sketch, employees: Floats | None = None) -> None:
        """Make a plan of a sketch. `employees` are headcounts that suited it before."""
        trials = self._trials
        walks = [self._walk(strand, sketch) for strand in self._problem.strands]
        draft = Draft(walks, sketch.made, sketch.declined, trials.fewest, trials.most)
        if employees is not None and (
            staffed := trials.run(draft.with_headcount(employees, employees))
        ):
            self._offer(staffed)
        if self._record.finished or not (trial := trials.run(draft)):
            return
        descent = Descent(trials, trial)
        self._descend_showing_plans(descent)
        if not self._record.finished:
            self._consider(descent)

    def kick(self, sketches: list[Sketch]) -> None:
        """Disturb the best draft with part of a sketch, or a flipped choice, and descend again."""
        if self._best is None:
            return
        draft = self._best.trial.draft
        flips = sorted(choice_moves(self._trials, self._best.trial), key=lambda pair: -pair[1])
        flips = [
            (move, loss)
            for move, loss in flips
            if -loss < self._record.objective - self._record.bound
        ]
        failed = dict(self._best.failed)
        if flips and self._random.random() < _FLIP_CHANCE:
            move, _ = flips[int(self._random.random() ** 2 * len(flips))]
            draft = move.applied(draft, self._problem) or draft
            failed[move._replace(**{move._fields[1]: not move[1]})] = inf
        else:
            draft = self._crossed(draft, sketches[self._random.integers(len(sketches))])
        if trial := self._trials.run(draft):
            descent = Descent(
                self._trials,
                trial,
                failed if E("KEEPF", 0) else {m: p for m, p in failed.items() if p == inf},
            )
            descent.run(E("KPAT", 20))
            self._consider(descent)

    def _descend_showing_plans(self, descent: Descent) -> None:
        """A long descent offers plans on its way, and ends once rounding should reach the gap."""
        record, shown, rounding = self._record, inf, inf
        for _ in descent.steps():
            record.report()
            trial = descent.trial
            if self._is_short(trial):
                continue
            if trial.cost - record.bound < _WORTH_SHOWING * shown:
                plan = rounded_up(self._trials, trial)
                self._offer(plan)
                shown, rounding = trial.cost - record.bound, plan.cost - trial.cost
            if record.finished or trial.cost + (1 - _CARE_SAVES) * rounding <= record.good_enough:
                return

    def _consider(self, descent: Descent) -> None:
        """Keep a local best if it beats the best, and round it if that could give a better plan."""
        self._clear_shortage(descent)
        relaxed = descent.trial
        if self._best is None or relaxed.cost < self._best.trial.cost:
            self._best = descent
        if self._is_short(relaxed):
            return
        if (
            self._cheapest_rounding < inf
            and relaxed.cost + self._cheapest_rounding * E("OPT", 1.0) >= self._record.objective
        ):
            return
        first = self._cheapest_rounding == inf
        for care in [0, _CARE] if first else [_CARE]:
            whole = descent.branch(relaxed)
            round_with_care(whole, care)
            whole.run(until=self._record.good_enough)
            self._offer(whole.trial)
            if self._is_short(whole.trial):
                self._offer(rounded_up(self._trials, relaxed))
            self._cheapest_rounding = min(self._cheapest_rounding, whole.trial.cost - relaxed.cost)
            if E("V", 0):
                print(
                    f"  t {self._trials.program.clock.elapsed:.1f} relaxed {relaxed.cost:.0f} whole {whole.trial.cost:.0f} bound {self._record.bound:.0f}"
                )
            if self._record.finished:
                return

    def _clear_shortage(self, descent: Descent) -> None:
        """A sliver of shortage can be cheaper than any move, so raise its price until it is not."""
        trials = self._trials
        while (
            self._best is None
            and self._is_short(descent.trial)
            and self._price_rises < _PRICE_RISES
        ):
            self._price_rises += 1
            price = self._problem.shortage_price * 10**self._price_rises
            trials.program.set_costs(trials.decisions.short, price)
            descent.trial = trials.run(descent.trial.draft) or descent.trial
            descent.run()

    def _crossed(self, draft: Draft, sketch: Sketch) -> Draft:
        """The draft, but with some parts walking as the sketch wishes."""
        strands = [s for s in self._problem.strands if s.index in sketch.progress]
        share = min(_SHARE_CROSSED, _MOST_CROSSED / max(1, len(strands)))
        taken = self._random.random(len(self._problem.parts)) < max(share, 2 / max(1, len(strands)))
        return draft.with_walks(
            {s.index: self._walk(s, sketch) for s in strands if taken[s.part_index]}
        )

    def _walk(self, strand: Strand, sketch: Sketch) -> Walk:
        wish = sketch.progress.get(strand.index)
        schedules = self._schedules
        progress = schedules.steady(strand) if wish is None else schedules.nearest(strand, wish)
        return walk_through(strand.shape, progress)

    def _is_short(self, trial: Trial) -> bool:
        return not self._problem.fewest_extra_hours and self._trials.hours_short(trial) > NO_HOURS

    def _offer(self, trial: Trial) -> None:
        if trial.cost < self._record.objective:
            self._record.offer_solution(trial.values, self._trials.decisions, self._trials.done)
