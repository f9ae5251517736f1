"""Plan a plant."""

from collections.abc import Callable
from contextlib import suppress
from math import inf

from capacity_model.optimise.causes import (
    causes_beyond_hours,
    committed_overloads,
    unmakeable_parts,
)
from capacity_model.optimise.clock import Clock, TimeUp
from capacity_model.optimise.planner import optimise
from capacity_model.optimise.problem import problem_of
from capacity_model.optimise.record import Record
from capacity_model.optimise.schedules import Schedules
from capacity_model.plan import HourValue, Plan, Progress, Result, SolveOptions
from capacity_model.plant import Plant


def find_plan(
    plant: Plant,
    options: SolveOptions = SolveOptions(),
    *,
    start: Plan | None = None,
    on_progress: Callable[[Progress], None] | None = None,
    should_stop: Callable[[], bool] | None = None,
) -> Result:
    clock = Clock(options.time_limit, should_stop)
    record, values = None, ()
    with suppress(TimeUp):
        problem, schedules = problem_of(plant, clock), Schedules(clock)
        unmakeable = unmakeable_parts(problem, schedules)
        reasons = [*causes_beyond_hours(problem, unmakeable, clock), *committed_overloads(problem)]
        if reasons:
            return Result(status="infeasible", seconds=clock.elapsed, reasons=tuple(reasons))
        problem = problem.without_parts(unmakeable)
        record = Record(problem, options.gap, clock, on_progress)
        master = optimise(problem, schedules, record, clock, options.seed, start)
        prices = master.duals[master.decisions.workload_rows].tolist()
        values = tuple(
            HourValue(*slot, max(0.0, price - c.centre.processing_cost))
            for (slot, c), price in zip(problem.capacities.items(), prices)
        )
    if record is None or record.plan is None:
        return Result(
            status="infeasible" if record and record.bound == inf else "no_plan",
            seconds=clock.elapsed,
        )
    return Result(
        status="solved" if record.finished else "stopped",
        seconds=clock.elapsed,
        plan=record.plan,
        lower_bound=float(record.proven_bound),
        hour_values=values,
    )


solve = find_plan
