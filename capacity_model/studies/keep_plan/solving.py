"""Planning again while keeping to an earlier plan. The solver is imported only when it runs."""

from dataclasses import dataclass, replace

from capacity_model.optimise.clock import Clock
from capacity_model.plan import TIE, Plan, Progress, Result, SolveOptions
from capacity_model.plan.in_force import InForce, carried_on
from capacity_model.plant import Plant
from capacity_model.studies.tasks import OnProgress, ShouldStop, solve

SHARE_FOR_THE_CHEAPEST = 0.75  # of the time limit; the search for the nearest plan has the rest


@dataclass(frozen=True)
class Kept:
    """`plan` is the nearest to the one in force. It is None only if `cheapest` has none."""

    cheapest: Result
    plan: Plan | None

    @property
    def price(self) -> float:
        """Of stability: what it costs more than the cheapest plan found."""
        if self.plan is None or self.cheapest.plan is None:
            return 0.0
        return max(0.0, self.plan.objective - self.cheapest.plan.objective)

    @property
    def result(self) -> Result:
        """The bound is that of the plain problem, so the gap includes the price."""
        if self.plan is None or self.cheapest.plan is None:
            return self.cheapest
        bound = self.cheapest.lower_bound
        if bound is None or self.plan.overdue_finishes != self.cheapest.plan.overdue_finishes:
            return replace(self.cheapest, plan=self.plan, lower_bound=None)
        return replace(self.cheapest, plan=self.plan, lower_bound=min(bound, self.plan.objective))

    def is_within(self, allowance: float) -> bool:
        if self.plan is None or (rival := self.cheapest.plan) is None:
            return False
        return self.plan.rank <= (rival.overdue_finishes, rival.objective * (1 + allowance + TIE))


def within(options: SolveOptions, seconds: float) -> SolveOptions:
    """With less time. A limit that was not stated stays so."""
    seconds = max(seconds, 0.01)
    return replace(options, time_limit=options.time_limit and seconds, usual_time_limit=seconds)


def keep_plan(
    plant: Plant,
    in_force: InForce,
    allowance: float,
    options: SolveOptions,
    *,
    cheapest: Result | None = None,
    start: Result | None = None,
    on_progress: OnProgress = None,
    should_stop: ShouldStop = None,
) -> Kept:
    """Finds the `cheapest` plan first, unless it is given. One time limit covers both steps."""
    from capacity_model.optimise.nearest.nearest import nearest_plan

    clock = Clock(options.seconds, should_stop)
    if cheapest is None:
        briefly = within(options, SHARE_FOR_THE_CHEAPEST * options.seconds)
        start_plan = start or carried_on(in_force, plant)
        cheapest = solve(plant, briefly, start_plan, should_stop, on_progress)
    began = clock.elapsed
    if cheapest.plan is None:
        return Kept(cheapest, None)
    if on_progress is not None:
        on_progress(Progress(stage="Keeping to the plan in force", seconds=clock.elapsed))
    plan = nearest_plan(plant, in_force, cheapest.plan, allowance, clock)
    found = plan if plan.beats(cheapest.plan) else cheapest.plan
    seconds = cheapest.seconds + clock.elapsed - began
    draft = cheapest.draft or clock.up
    return Kept(replace(cheapest, plan=found, seconds=seconds, draft=draft), plan)
