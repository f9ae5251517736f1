"""A plan at once, by list scheduling: one part after another takes the hours that are still free.

It is seldom cheap, but it is there to show while the bound and the search are at work.
"""

from collections.abc import Iterator

import numpy as np

from capacity_model.optimise.incumbent import Incumbent
from capacity_model.optimise.rules.empty_plant import EmptyPlant
from capacity_model.optimise.rules.problem import Strand
from capacity_model.optimise.rules.shapes import SAME, Flags, Floats
from capacity_model.optimise.schedules.guides import Guide
from capacity_model.optimise.schedules.timetable import Timetables, Window, Windows
from capacity_model.optimise.search.staffing import offer_staffed

_KEPT_FREE = 0.03  # of a centre's hours, for the Min intensities of the parts that come later


def offer_listed(plant: EmptyPlant, timetables: Timetables, incumbent: Incumbent) -> None:
    strands = timetables.problem.strands
    for guide in _listed_guides(timetables):
        done = [guide.progress.get(s.index, 0) * s.hours for s in strands]
        if len(guide.progress) == sum(guide.made[s.part_index] for s in strands):
            offer_staffed(plant, incumbent, done, guide.made, guide.declined)
        if incumbent.plan:
            return


def _listed_guides(timetables: Timetables) -> Iterator[Guide]:
    """At an even pace; then at full speed; then at full speed with as little work as can be."""
    problem = timetables.problem
    parts, orders = len(problem.parts), len(problem.optional_orders)
    everything = problem.allowed(np.ones(parts, dtype=bool), np.zeros(orders, dtype=bool))
    least = problem.allowed(np.zeros(parts, dtype=bool), np.ones(orders, dtype=bool))
    yield _Lister(timetables, *everything).guide(hurry=False)
    yield _Lister(timetables, *everything).guide(hurry=True)
    if (least[0] != everything[0]).any():
        yield _Lister(timetables, *least).guide(hurry=True)


class _Lister:
    def __init__(self, timetables: Timetables, made: Flags, declined: Flags) -> None:
        self._timetables = timetables
        self._problem = problem = timetables.problem
        self._made, self._declined = made.copy(), declined
        steady = any(strand.shape.low.any() for strand in problem.strands)
        self._free = problem.room * (1 - _KEPT_FREE * steady)
        self._buffered = np.array([each.gamma > 0 for each in problem.capacities.values()])
        self._progress: dict[int, Floats] = {}

    def guide(self, *, hurry: bool) -> Guide:
        problem, timetables = self._problem, self._timetables
        aims, spans = self._aims(), Windows()
        urgency: dict[int, tuple[int, ...]] = {}
        finishes: dict[str, int] = {}
        for order in {problem.parts[p].order for p in aims}:
            sequence = timetables.sequences[order]
            finish = max(aims[p].last for p in sequence)
            latest = timetables.latest(order, self._made, dict.fromkeys(sequence, finish))
            may_wait = order in problem.late_costs or order in problem.unhurried
            urgency |= {p: (may_wait, *latest[p][::-1]) for p in sequence}
        for p in sorted(aims, key=urgency.__getitem__):
            part = problem.parts[p]
            first = min(timetables.first_after(p, spans), part.deadline)
            last = first + part.lead_time
            if self._made[p]:
                aim = Window(first, first if hurry else max(first, aims[p].last))
                last = max(self._work(strand, aim) for strand in problem.strands_of[p])
            spans[p] = Window(first, last)
            finishes[part.order] = max(last, finishes.get(part.order, 0))
        return Guide(self._progress, self._made, self._declined, finishes=finishes)

    def _aims(self) -> Windows:
        """For the parts of the orders that are taken, each after those that hold it back."""
        problem, timetables, aims = self._problem, self._timetables, Windows()
        out = problem.declined_orders(self._declined)
        for order, sequence in timetables.sequences.items():
            if order not in out and order in problem.timed_orders:
                if (windows := timetables.evenly(order, self._made)) is None:
                    timetables.hurry(order, self._made)
                    windows = timetables.evenly(order, self._made)
                aims |= windows or {}
            elif order not in out:
                parts = problem.parts
                aims |= {p: Window(parts[p].release, parts[p].deadline) for p in sequence}
        return aims

    def _work(self, strand: Strand, aim: Window) -> int:
        """Keep pace with the aim as far as free hours allow. Returns the last period worked."""
        part, shape, schedules = strand.part, strand.shape, self._timetables.schedules
        overrun = np.array([activity.deviation for activity in strand.activities])
        taken = strand.hours * (1 + self._buffered[strand.slots] * overrun)
        steps = np.minimum(shape.most_step, np.maximum(self._free[strand.slots], 0) / taken)
        corners, wish = shape.corners, np.ones(strand.slots.shape)
        along = corners @ strand.hours / strand.total_hours  # the share of all hours at each corner
        start = k = aim.first - part.release
        wish[:start], done = 0, np.zeros(shape.width)
        for k in range(start, shape.periods - 1):
            share = min(1, (k - start + 1) / (aim.last - aim.first + 1))
            for reach, column in zip(done + steps[k], corners.T, strict=True):
                share = min(share, _furthest(reach, column, along))
            if share > 1 - SAME:
                break
            wish[k] = done = np.array([np.interp(share, along, column) for column in corners.T])
        else:
            k = shape.periods - 1
        last = part.release + k
        while last < part.deadline and not schedules.exists(strand.within(aim.first, last)):
            last += 1
        self._progress[strand.index] = progress = schedules.within(strand, aim.first, last, wish)
        self._free[strand.slots] -= np.diff(progress, axis=0, prepend=0) * taken
        return last


def _furthest(reach: float, corners: Floats, along: Floats) -> float:
    """How far along the cadence a strand gets if one of its activities gets no further."""
    if reach >= 1:
        return 1.0
    ahead = int(np.searchsorted(corners, reach, side="right"))
    way = (reach - corners[ahead - 1]) / (corners[ahead] - corners[ahead - 1])
    return float(along[ahead - 1] + way * (along[ahead] - along[ahead - 1]))
