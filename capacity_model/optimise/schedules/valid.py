"""Valid schedules for a strand on its own, or the proof that it has none."""

from collections import defaultdict
from collections.abc import Mapping

import numpy as np

from capacity_model.optimise.clock import Clock, spend
from capacity_model.optimise.rules.models import strand_model
from capacity_model.optimise.rules.problem import Problem, Strand
from capacity_model.optimise.rules.program import Program
from capacity_model.optimise.rules.shapes import EPSILON, Floats, Shape, closed_outside
from capacity_model.optimise.schedules.routing import Router
from capacity_model.optimise.schedules.walks import Walk, walk_near, walk_through
from capacity_model.plan import Plan, ScheduledWork

_WORK_PER_WALK = 2e-4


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
            self._steady[shape] = self._first_schedule(strand)
        return self._steady[shape] is not None

    def steady(self, strand: Strand) -> Floats:
        """A schedule that spreads the work over the window. One must exist."""
        progress = self._steady[strand.shape]
        assert progress is not None
        return progress

    def nearest(self, strand: Strand, wish: Floats) -> Floats:
        if strand.shape.is_free:
            return _within_reach(strand.shape, wish)
        self._clock.check()
        if walk_through(strand.shape, wish).allows(wish):
            return wish
        spend(_work_to_route(strand.shape))
        progress = self._routers[strand.shape].nearest(wish.clip(0, 1), strand.hours)
        return self.steady(strand) if progress is None else progress

    def within(self, strand: Strand, first: int, last: int, wish: Floats | None) -> Floats:
        """The nearest schedule in these periods. Where there is none, one in the whole window."""
        start, stop = first - strand.part.release, last - strand.part.release + 1
        if (start, stop) == (0, len(strand.slots)) or not self.exists(strand.within(first, last)):
            return self.steady(strand) if wish is None else self.nearest(strand, wish)
        narrow, progress = strand.within(first, last), np.zeros(strand.slots.shape)
        progress[stop - 1 :] = 1
        if wish is None:
            progress[start:stop] = self.steady(narrow)
        else:
            progress[start : stop - 1] = wish[start : stop - 1]
            progress[start:stop] = self.nearest(narrow, progress[start:stop])
        return progress

    def walk(self, strand: Strand, wish: Floats | None, window: tuple[int, int] | None) -> Walk:
        """Near the wish. Outside `window`, its shape has every period closed."""
        spend(_WORK_PER_WALK)
        part, shape = strand.part, strand.shape
        first, last = window or (part.release, part.deadline)
        if window and self.exists(strand.within(first, last)):
            shape = closed_outside(shape, first - part.release, last - part.release + 1)
        direct = None if wish is None or shape.is_free else walk_near(shape, wish, strand.hours)
        if direct and direct.possible:  # routing takes ten times as long
            return direct
        return walk_through(shape, self.within(strand, first, last, wish))

    def _first_schedule(self, strand: Strand) -> Floats | None:
        shape = strand.shape
        if shape.is_free:
            most = shape.most_step.cumsum(axis=0)
            return most / most[-1] if most[-1, 0] >= 1 - EPSILON else None
        spend(3 * _work_to_route(shape))
        router = self._routers[shape] = Router(shape)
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


def _work_to_route(shape: Shape) -> float:
    return shape.periods * (1.2e-4 + 2e-8 * len(shape.corners) ** 2 * shape.width)


def _within_reach(shape: Shape, wish: Floats) -> Floats:
    """For one activity that may pause: it follows the wish as fast as it may, and ends in time."""
    most = shape.most_step.cumsum(axis=0)
    wanted = np.maximum.accumulate(np.maximum(wish.clip(0, 1), 1 - (most[-1] - most)))
    reached: Floats = np.minimum.accumulate(np.minimum(wanted - most, 0)) + most
    return reached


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


def hours_done(problem: Problem, p: int, progress: Mapping[int, Floats]) -> Floats:
    """By the end of each period from 0 on."""
    part, done = problem.parts[p], np.zeros(problem.plant.settings.periods + 1)
    for strand in problem.strands_of.get(p, ()):
        if strand.index in progress:
            done[part.release : part.deadline + 1] += progress[strand.index] @ strand.hours
            done[part.deadline + 1 :] += strand.total_hours
    return done
