"""The search in a routed plant: runs of annealing, each as long as the shop's size calls for."""

from functools import cached_property

from capacity_model.optimise.incumbent import Incumbent
from capacity_model.optimise.rules.empty_plant import EmptyPlant
from capacity_model.optimise.schedules.guides import Guide, guide_of_plan
from capacity_model.optimise.schedules.timetable import Timetables
from capacity_model.optimise.search.annealing.annealer import Annealer
from capacity_model.optimise.search.search import Search
from capacity_model.optimise.stopping import PATIENCE_AGAIN
from capacity_model.plan import Plan

# In the seconds of clock.Effort.
_WORK_OF_A_SKETCH, _WORK_PER_RUN = 0.15, 2.0
_WORK_PER_FEW_STEPS, _WORK_PER_MANY_STEPS = 0.01, 2.5e-4
_WARMTH_AGAIN, _REHEAT = 0.2, 0.5


class RoutedSearch:
    def __init__(
        self, plant: EmptyPlant, timetables: Timetables, incumbent: Incumbent, patience: float
    ) -> None:
        self._plant, self._timetables, self._incumbent = plant, timetables, incumbent
        self._problem = problem = timetables.problem
        chains = 2 if patience >= PATIENCE_AGAIN else 1  # a study has a solve on each core
        self._annealer = Annealer(plant, timetables, incumbent, chains)
        steps = sum(strand.shape.width for strand in problem.strands)
        work = max(min(_WORK_PER_RUN, _WORK_PER_FEW_STEPS * steps), _WORK_PER_MANY_STEPS * steps)
        self._work = work * patience**1.5
        self._guide: Guide | None = None
        self._is_under_way = False  # the best plan is worth going on from

    def sketch(self) -> None:
        """A fair plan before there are prices."""
        self._annealer.run(_WORK_OF_A_SKETCH)

    def adapt(self, earlier: Plan) -> None:
        guide, self._is_under_way = guide_of_plan(earlier, self._problem), True
        self._annealer.run(_WORK_OF_A_SKETCH, _WARMTH_AGAIN, earlier, guide)

    def follow(self, guide: Guide) -> None:
        """Only a run from an empty shop reads it. The others go by the prices."""
        self._guide = guide

    def take_a_turn(self) -> None:
        plan = self._incumbent.plan if self._is_under_way else None
        self._annealer.run(self._work, _REHEAT if plan else 1.0, plan, self._guide_from(plan))
        self._is_under_way, plan = True, self._incumbent.plan
        # The annealer gives a cadence one course for each length. The walk LP has them all.
        shapes = (strand.shape for strand in self._problem.strands)
        rigid = any(shape.has_a_cadence if plan else not shape.is_free for shape in shapes)
        if rigid and not self._incumbent.finished and (guide := self._guide_from(plan)):
            self._walks.follow(guide)

    def _guide_from(self, plan: Plan | None) -> Guide | None:
        return guide_of_plan(plan, self._problem) if plan else self._guide

    @cached_property
    def _walks(self) -> Search:
        return Search(self._plant, self._timetables, self._incumbent)
