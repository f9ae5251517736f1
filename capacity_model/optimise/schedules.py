"""Valid schedules for a strand on its own, or the proof that it has none."""

from collections import defaultdict

import numpy as np

from capacity_model.optimise.clock import Clock
from capacity_model.optimise.models import strand_model
from capacity_model.optimise.problem import Strand
from capacity_model.optimise.program import Program
from capacity_model.optimise.routing import Router
from capacity_model.optimise.shapes import Floats, Shape
from capacity_model.optimise.walks import walk_through
from capacity_model.plan import Plan, ScheduledWork


class Schedules:
    """Schedules are progress: periods x activities of accumulated shares."""

    def __init__(self, clock: Clock) -> None:
        self._clock = clock
        self._routers: dict[Shape, Router] = {}
        self._steady: dict[Shape, Floats | None] = {}

    def exists(self, strand: Strand) -> bool:
        shape = strand.shape
        if shape not in self._steady:
            self._clock.check()
            self._routers[shape] = Router(shape)
            self._steady[shape] = self._first_schedule(strand)
        return self._steady[shape] is not None

    def steady(self, strand: Strand) -> Floats:
        """A schedule that spreads the work over the window. One must exist."""
        progress = self._steady[strand.shape]
        assert progress is not None
        return progress

    def nearest(self, strand: Strand, wish: Floats) -> Floats:
        self._clock.check()
        if walk_through(strand.shape, wish).allows(wish):
            return wish
        progress = self._routers[strand.shape].nearest(wish.clip(0, 1), strand.hours)
        return self.steady(strand) if progress is None else progress

    def _first_schedule(self, strand: Strand) -> Floats | None:
        shape, router = strand.shape, self._routers[strand.shape]
        if router.hopeless:
            return None
        evenly = np.linspace(0, np.ones(shape.width), shape.periods + 1)[1:]
        progress = router.nearest(evenly, np.ones(shape.width))
        if progress is not None:
            return progress
        program = Program(strand_model(strand), self._clock, integer=True)
        if program.solve() == np.inf:
            return None
        done = program.values()[program.columns(program.model.done.values())]
        return done.reshape(evenly.shape) / strand.hours


def progress_in(plan: Plan, strands: tuple[Strand, ...]) -> dict[int, Floats]:
    """By strand, for those that the plan works on. Work outside a window counts at its edge."""
    worked: dict[tuple[str, str, str], list[ScheduledWork]] = defaultdict(list)
    for work in plan.schedule:
        worked[work.order, work.part, work.work_centre].append(work)
    progress = {}
    for strand in strands:
        part, hours = strand.part, np.zeros(strand.slots.shape)
        for a, activity in enumerate(strand.activities):
            for work in worked[part.order, part.name, activity.work_centre]:
                period = min(max(work.period, part.release), part.deadline)
                hours[period - part.release, a] += work.hours
        if hours.any(axis=0).all():
            progress[strand.index] = hours.cumsum(axis=0) / hours.sum(axis=0)
    return progress
