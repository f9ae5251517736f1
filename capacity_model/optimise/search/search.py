"""The search for a cheap plan: from a sketch to walks, down to a local best, then whole people."""

from collections.abc import Sequence
from math import inf

import numpy as np

from capacity_model.optimise.incumbent import Record
from capacity_model.optimise.model.empty_plant import EmptyPlant
from capacity_model.optimise.model.shapes import Floats
from capacity_model.optimise.schedules.timetable import Timetables, Windows
from capacity_model.optimise.search.aggregate.dive import dive
from capacity_model.optimise.search.aggregate.lp import Corridor
from capacity_model.optimise.search.aggregate.walk_table import fits_a_table
from capacity_model.optimise.search.guides import Sketch
from capacity_model.optimise.search.local.finishing import Finisher
from capacity_model.optimise.search.local.retiming import draft_of, retimed, windows_for
from capacity_model.optimise.search.local.trial import Draft, TrialProgram

_MANY_HEADCOUNTS = 150  # a dive over more is slow, so a rough plan is recorded first
_LARGE_MOVE = 0.002  # of all hours
_FAITHFUL = 5e-4  # a plan may cost this share more than the corridor had promised
# How many people a headcount may differ from the earlier plan's, and the share that a dive then
# costs at least. The narrower, the quicker.
_RESUMPTIONS = (0, 1e-4), (1, 8e-4), (inf, 8e-4)
_GLIDE_GAINS = 3e-3  # at most this share, as a rule
_LEAP, _LEAP_ROUNDS = 3, 3  # boxes at a time
_PAYS = 1e-4  # of the cost
_CROSS_RATE = 0.5  # the other shakes are leaps
_SHARE_CROSSED = 0.3
_FEWEST_CROSSED, _MOST_CROSSED = 2, 30


class Search:
    """The corridor does the work where it can. The finisher checks it, and steps in where not."""

    def __init__(self, plant: EmptyPlant, timetables: Timetables, record: Record) -> None:
        self._problem = timetables.problem
        self._timetables = timetables
        self._record = record
        self._random = np.random.default_rng(plant.seed)
        self._trials = TrialProgram(plant, timetables)
        self._finisher = Finisher(plant, self._trials, record)
        self._corridor = Corridor(plant) if fits_a_table(plant.problem.strands) else None
        self._best: Draft | None = None  # with fractional headcounts, where walks move freely
        self._least_cost = self._cheapest_dive = inf

    def resume(self, sketch: Sketch) -> dict[int, Floats]:
        """Make a plan of an earlier one, if that should reach the gap with the bound as it is.

        Otherwise returns the progress, by strand, that suits the changed plant.
        """
        corridor, record, draft = self._corridor, self._record, self._draft(sketch)
        if corridor is None:
            self._descend(draft)
            return {}
        for leeway, dive_costs in _RESUMPTIONS:
            if sketch.employees is not None:
                fewest = np.maximum(sketch.employees - leeway, self._trials.fewest)
                most = np.minimum(sketch.employees + leeway, self._trials.most)
                draft = draft.with_headcount(fewest, most)
            corridor.load(draft)
            if leeway < inf and corridor.cost > record.good_enough * (1 + _GLIDE_GAINS):
                continue
            corridor.glide()
            cost, draft = corridor.cost, corridor.draft()
            if cost * (1 + dive_costs) < record.good_enough:
                self._finish(corridor, cutoff=record.good_enough * (1 + _PAYS))
            if record.finished:
                return {}
        trial = self._trials.run(draft)
        made = [s.index for s in self._problem.strands if draft.made[s.part_index]]
        return {s: self._trials.progress(trial, s) for s in made} if trial else {}

    def follow(self, sketch: Sketch) -> Floats:
        """Make a plan of a sketch. Returns the hours its walks lacked, by centre and period."""
        short = np.zeros(self._trials.most.shape)
        if self._record.finished:
            return short
        if corridor := self._corridor:
            corridor.load(self._draft(sketch))
            self._settle(corridor, inf)
            if corridor.cost < inf and corridor.is_short:
                short = corridor.values[corridor.decisions.short].reshape(short.shape)
            self._pursue(corridor)
        else:
            self._descend(self._draft(sketch))
        return short

    def shake(self, sketches: Sequence[Sketch], times: int) -> bool:
        """Push the best draft out of its local best, by a leap or a cross. Whether that paid."""
        corridor, cost = self._corridor, self._least_cost
        for _ in range(times):
            if corridor is None or self._best is None or self._record.finished:
                break
            if self._random.random() < _CROSS_RATE:
                corridor.load(self._crossed(self._best, sketches))
            else:
                corridor.load(self._best)
                for _ in range(_LEAP_ROUNDS):
                    corridor.step(_LEAP)
            self._settle(corridor, self._least_cost)
            if corridor.cost < self._least_cost:
                self._pursue(corridor)
        return self._least_cost < cost * (1 - _PAYS)

    def cross_exactly(self, sketches: Sequence[Sketch]) -> None:
        """Slow, but it also shifts starts and finishes, and flips choices."""
        draft = self._finisher.best.draft if self._finisher.best else self._best
        if draft and not self._record.finished:
            self._descend(self._crossed(draft, sketches) if self._finisher.best else draft)

    def _settle(self, corridor: Corridor, cutoff: float) -> None:
        """Half of a large move flatters a draft, so drafts are compared with those made whole."""
        corridor.glide()
        large = _LARGE_MOVE * corridor.table.hours[:, 0].sum()
        dive(corridor, self._record.good_enough, only_above=large, cutoff=cutoff)

    def _pursue(self, corridor: Corridor) -> None:
        """Keep the corridor's draft if it is the best, and finish it if it could beat the plan."""
        record, cost, draft = self._record, corridor.cost, corridor.draft()
        self._keep(draft, cost)
        if cost < inf and not corridor.is_short:
            if self._cheapest_dive < inf and cost + self._cheapest_dive >= record.objective:
                return
            if record.plan is None and corridor.employees.size > _MANY_HEADCOUNTS:
                self._finisher.offer_rounded_up(self._trials.run(draft))
            if self._finish(corridor):
                self._cheapest_dive = min(self._cheapest_dive, corridor.cost - cost)
                return
        self._descend(draft)

    def _finish(self, corridor: Corridor, cutoff: float = inf) -> bool:
        """Dive to a plan. Whether it is as good as the corridor had promised."""
        target = self._record.good_enough
        dive(corridor, target)
        if corridor.cost < inf and corridor.is_short:  # by a sliver, which a person more may mend
            staff = np.rint(corridor.employees)
            most = np.minimum(staff + 1, self._trials.most)
            corridor.load(corridor.draft().with_headcount(staff, most))
            corridor.glide()
            dive(corridor, target)
        if (promised := corridor.cost) >= cutoff:
            return False
        staff = np.rint(corridor.employees)
        cost = self._finisher.finish(corridor.draft().with_headcount(staff, staff))
        return cost <= promised * (1 + _FAITHFUL)

    def _descend(self, draft: Draft) -> None:
        if not self._record.finished and (trial := self._trials.run(draft)):
            self._finisher.descend(trial)
            if best := self._finisher.best:
                self._keep(best.draft, best.cost)

    def _keep(self, draft: Draft, cost: float) -> None:
        if cost < self._least_cost:
            self._best, self._least_cost = draft, cost

    def _crossed(self, draft: Draft, sketches: Sequence[Sketch]) -> Draft:
        """Some parts walk as a random sketch wishes."""
        sketch = sketches[int(self._random.integers(len(sketches)))]
        strands = [strand for strand in self._problem.strands if strand.index in sketch.progress]
        count = np.clip(_SHARE_CROSSED * len(strands), _FEWEST_CROSSED, _MOST_CROSSED)
        taken = self._random.random(len(self._problem.parts)) * len(strands) < count
        wishes: dict[int, Floats | None] = {
            s.index: sketch.progress[s.index] for s in strands if taken[s.part_index]
        }
        problem, windows = self._problem, Windows()
        for order in problem.timed_orders:  # an order that has half its parts taken goes whole
            parts = problem.parts_of_order[order]
            if parts[0] in draft.windows and taken[parts].mean() >= 0.5:
                windows |= windows_for(order, sketch, draft.made, self._timetables) or {}
        for strand in (s for p in windows for s in problem.strands_of.get(p, ())):
            wishes[strand.index] = sketch.progress.get(strand.index)
        return retimed(draft, windows, wishes, self._timetables)

    def _draft(self, sketch: Sketch) -> Draft:
        return draft_of(sketch, self._timetables, self._trials.fewest, self._trials.most)
