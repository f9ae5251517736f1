"""Valid schedules for a strand on its own, or the proof that it has none."""

from collections import defaultdict

import numpy as np

from capacity_model.optimise.clock import Clock
from capacity_model.optimise.models import strand_model
from capacity_model.optimise.problem import Strand
from capacity_model.optimise.program import Program
from capacity_model.optimise.routing import Router
from capacity_model.optimise.shapes import Floats, Shape
from capacity_model.plan import Plan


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
    """By strand, for those that the plan works on in full within their windows."""
    worked: dict[tuple[str, str, str], dict[int, float]] = defaultdict(dict)
    for work in plan.schedule:
        worked[work.order, work.part, work.work_centre][work.period] = work.hours
    progress = {}
    for strand in strands:
        part = strand.part
        rows = [worked[part.order, part.name, a.work_centre] for a in strand.activities]
        if all(row and part.release <= min(row) and max(row) <= part.deadline for row in rows):
            done = np.cumsum([[row.get(t, 0.0) for row in rows] for t in part.window], axis=0)
            progress[strand.index] = done / done[-1]
    return progress
