"""The best checked plan and the best proven bound of one solve."""

from collections.abc import Callable, Mapping, Sequence
from math import inf

import numpy as np

from capacity_model.optimise.clock import Clock, spend
from capacity_model.optimise.rules.positions import Decisions
from capacity_model.optimise.rules.problem import Problem
from capacity_model.optimise.rules.shapes import Flags, Floats
from capacity_model.plan import TIE, HourValue, Plan, Progress, ScheduledWork
from capacity_model.plan.check import breaches
from capacity_model.plan.costing import costed_plan
from capacity_model.plan.unavoidable import at_stake
from capacity_model.plant import People
from capacity_model.plant.capacity import Slot

NO_HOURS = 1e-6  # fewer hours than this are the LP's rounding error
_NO_GAP = 1e-8  # likewise, as a share of the objective
ANY_PLAN = 1.0  # as a gap
_SECONDS_BETWEEN_REPORTS = 0.1
_WORK_PER_ROW = 1.3e-5  # to cost and check a row of a plan


class Incumbent:
    def __init__(
        self,
        problem: Problem,
        gap: float,
        clock: Clock,
        on_progress: Callable[[Progress], None] | None = None,
        *,
        of_avoidable: bool = False,
    ) -> None:
        """With `of_avoidable`, the gap is a share of what is at stake, not of the whole cost."""
        self._unavoidable = problem.unavoidable if of_avoidable else 0.0
        self.problem = problem
        self.gap = gap
        self.plan: Plan | None = None
        self.extra_hours: dict[Slot, float] = {}  # that the plan needs, where any are allowed
        self.objective = inf
        self.bound = problem.unavoidable  # infinite once it is proven that there is no plan
        self.hour_values: tuple[HourValue, ...] = ()
        self._clock = clock
        self._on_progress = on_progress
        self._stage = "Starting"
        self._reported = -inf

    @property
    def finished(self) -> bool:
        return self.bound >= self.enough

    @property
    def enough(self) -> float:
        """The bound that would prove the gap that was asked for."""
        if self.plan is None:
            return inf
        return min(
            self.objective - self.gap * at_stake(self.objective, self._unavoidable),
            self._same_as_objective,
        )

    @property
    def good_enough(self) -> float:
        """The objective that would be within the gap that was asked for."""
        if self.gap >= ANY_PLAN:
            return inf
        return self.bound + self.gap * at_stake(self.bound / (1 - self.gap), self._unavoidable)

    @property
    def proven_bound(self) -> float:
        return self.objective if self.bound >= self._same_as_objective else self.bound

    @property
    def proven_gap(self) -> float:
        return 1 - self.bound / self.objective if self.objective else 0.0

    @property
    def _same_as_objective(self) -> float:
        return self.objective * (1 - _NO_GAP) - NO_HOURS

    def begin(self, stage: str) -> None:
        self._stage = stage

    def raise_bound(self, bound: float, hour_values: tuple[HourValue, ...] = ()) -> None:
        self.bound = max(self.bound, float(bound))
        self.hour_values = hour_values or self.hour_values

    def offer(
        self, plan: Plan, extra_hours: dict[Slot, float] | None = None, *, ties_too: bool = False
    ) -> None:
        """Keep the plan if it is the best so far and the checker passes it."""
        extra_hours = extra_hours or {}
        objective = sum(extra_hours.values()) if self.problem.fewest_extra_hours else plan.objective
        finishes = self.problem.finishes
        if any(order.finish > finishes.get(order.order, inf) for order in plan.late):
            return
        spend(_WORK_PER_ROW * (len(plan.schedule) + len(plan.workforce)))
        better = self._is_cheaper(objective) or (
            ties_too and objective <= self.objective * (1 + TIE)
        )
        if better and not breaches(self.problem.plant, plan, extra_hours):
            self.plan, self.extra_hours, self.objective = plan, extra_hours, objective

    def offer_solution(self, values: Floats, decisions: Decisions, done: Sequence[Floats]) -> None:
        """Offer a model's solution. `done` has each strand's hours so far."""
        problem = self.problem
        short = zip(problem.capacities, values[decisions.short].tolist(), strict=True)
        extra_hours = {slot: hours for slot, hours in short if hours > NO_HOURS}
        if extra_hours and not problem.fewest_extra_hours:
            return
        self.offer_work(
            done,
            values[decisions.made] > 0.5,
            values[decisions.declined] > 0.5,
            problem.headcounts(values[decisions.employees]),
            extra_hours,
        )

    def offer_work(
        self,
        done: Sequence[Floats],
        made: Flags,
        out: Flags,
        employees: Mapping[Slot, People],
        extra_hours: dict[Slot, float] | None = None,
    ) -> None:
        """`done` has each strand's hours so far, and `out` the orders that are declined."""
        problem, declined = self.problem, self.problem.declined_orders(out)
        schedule = [
            ScheduledWork(strand.part.order, strand.part.name, activity.work_centre, period, hours)
            for strand in problem.strands
            if made[strand.part_index]
            for activity, worked in zip(
                strand.activities,
                np.diff(done[strand.index], axis=0, prepend=0).T.tolist(),
                strict=True,
            )
            for period, hours in zip(strand.part.window, worked, strict=True)
            if hours > 1e-9 * activity.hours
        ]
        plan = costed_plan(
            problem.plant,
            schedule=schedule,
            employees=employees,
            bought={
                (part.order, part.name)
                for part, in_house in zip(problem.parts, made, strict=True)
                if not in_house and part.order not in declined
            },
            declined=declined,
            extra_hours=extra_hours,
        )
        self.offer(plan, extra_hours)

    def report(self) -> None:
        """Tell the caller, now and then."""
        now = self._clock.elapsed
        if self._on_progress is None or now < self._reported + _SECONDS_BETWEEN_REPORTS:
            return
        self._reported = now
        self._on_progress(
            Progress(
                stage=self._stage,
                seconds=now,
                objective=None if self.plan is None else self.objective,
                lower_bound=self.proven_bound if 0 < self.bound < inf else None,
            )
        )

    def _is_cheaper(self, objective: float) -> bool:
        return objective < self.objective * (1 - TIE) - TIE
