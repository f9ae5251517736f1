"""Why a plant has no plan: the fewest extra hours that would give it one, and where."""

from collections import defaultdict
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field

from capacity_model.optimise.causes import committed_overloads, screen
from capacity_model.optimise.clock import Clock, TimeUp
from capacity_model.optimise.exact import hardness
from capacity_model.optimise.incumbent import Incumbent
from capacity_model.optimise.planner import Planner
from capacity_model.optimise.rules.problem import Problem
from capacity_model.optimise.rules.program import SolverFailure
from capacity_model.optimise.stopping import StopsPaying, never
from capacity_model.plan import Plan, Reason
from capacity_model.plant import Plant
from capacity_model.plant.capacity import Slot
from capacity_model.plant.periods import periods_in_words
from capacity_model.wording import hours

_GAP = 0.002
_EXACTLY_UP_TO = 300  # of hardness
_PATIENCE = 0.5


@dataclass(frozen=True)
class Diagnosis:
    """`plan` keeps every rule once `extra_hours` are granted. Some causes leave no such plan."""

    reasons: tuple[Reason, ...] = ()
    plan: Plan | None = None
    extra_hours: dict[Slot, float] = field(default_factory=dict)


def shortages(
    plant: Plant, time_limit: float, *, should_stop: Callable[[], bool] | None = None
) -> tuple[Reason, ...]:
    """The reasons alone. Empty if time ran out before any was found."""
    return diagnose(plant, Clock(time_limit, should_stop)).reasons


def diagnose(plant: Plant, clock: Clock) -> Diagnosis:
    try:
        problem, schedules, causes = screen(plant, clock, fewest_extra_hours=True)
        chains = screen(plant, clock)[2] if problem.links else []
    except TimeUp:
        return Diagnosis()
    if causes:
        return Diagnosis((*causes, *committed_overloads(problem)))
    incumbent = Incumbent(problem, 0 if hardness(problem) <= _EXACTLY_UP_TO else _GAP, clock)
    with suppress(SolverFailure):
        rule = StopsPaying(_PATIENCE) if incumbent.gap else never
        incumbent = Planner(incumbent, schedules, clock, seed=0).run(rule=rule)
    if incumbent.plan is None:
        return Diagnosis(tuple(chains))
    worked: dict[Slot, dict[str, float]] = defaultdict(lambda: defaultdict(float))
    for work in incumbent.plan.schedule:
        worked[work.work_centre, work.period][work.order] += work.hours
    short = sorted(incumbent.extra_hours.items(), key=lambda item: item[0][1])
    reasons = tuple(_reason(problem, slot, extra, worked[slot]) for slot, extra in short)
    return Diagnosis((*chains, *reasons), incumbent.plan, incumbent.extra_hours)


def _reason(problem: Problem, slot: Slot, extra: float, worked: dict[str, float]) -> Reason:
    (centre, period), capacity = slot, problem.capacities[slot]
    when = periods_in_words(problem.plant.settings, [period])
    message = f"{centre} is {hours(max(extra, 0.01))} short in {when}"
    if slot in problem.exposed_cells and worked:
        message += ", its Gamma buffer included"
    if capacity.committed_hours > capacity.most_hours:
        work = "committed and expected work" if capacity.expected_hours else "committed workload"
        message += (
            f": its {work} alone is {hours(capacity.committed_hours)}, "
            f"and it can do at most {hours(capacity.most_hours)}"
        )
    return Reason(
        message=f"{message}.",
        work_centre=centre,
        periods=(period,),
        hours_short=extra,
        orders=tuple(sorted(worked, key=lambda order: -worked[order])),
    )
