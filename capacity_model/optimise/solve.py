"""Plan a plant, or say why it has no plan and what would give it one."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from math import inf

from capacity_model.optimise.causes import committed_overloads, screen
from capacity_model.optimise.clock import Clock, TimeUp
from capacity_model.optimise.incumbent import Incumbent
from capacity_model.optimise.overdue import Finishes, earliest_finishes
from capacity_model.optimise.planner import Planner
from capacity_model.optimise.repair.explain import Diagnosis, diagnose
from capacity_model.optimise.repair.late_levers import lateness_ladders
from capacity_model.optimise.repair.levers import Ladder, ladders
from capacity_model.optimise.repair.ranking import ranked
from capacity_model.optimise.rules.program import SolverFailure
from capacity_model.optimise.schedules.timetable import Timetables
from capacity_model.optimise.stopping import PATIENCE_AGAIN, StopsPaying, never
from capacity_model.plan import Plan, Progress, Reason, Repair, Result, SolveOptions, plan_in
from capacity_model.plan.costing import recosted
from capacity_model.plant import Plant
from capacity_model.tables.reading.from_code import checked

_USUAL = SolveOptions()
_SECONDS_TO_EXPLAIN = 24.0  # for a plant whose solves are quick
_SOLVES_TO_EXPLAIN = 20  # for a larger one: this many times what the proof took
_SHARE_FOR_REASONS = 0.4
_SHARE_FOR_ONE_REPAIR = 0.2
_REPAIR_GAP, _REPAIR_PATIENCE = 0.01, 0.2
_TOO_LARGE = (
    "The plant is too large for this computer's memory. Plan in longer periods, shorten the "
    "horizon, or give the orders narrower windows."
)
_AFTER_A_FAILURE = "Try another seed, and look for figures that are very large or very small."
_UNEXPLAINED = Reason(
    message="It is proven that the work does not fit the capacity, but time ran out before the "
    "hours short were found. Allow more time to see them."
)


def solve(
    plant: Plant,
    options: SolveOptions = _USUAL,
    *,
    start: Plan | Result | None = None,
    on_progress: Callable[[Progress], None] | None = None,
    should_stop: Callable[[], bool] | None = None,
) -> Result:
    """The cheapest plan found and its proven gap, or the reasons and repairs if there is none.

    `start` is an earlier result, or just its plan, of this plant or a similar one. Once
    `should_stop` returns true, the best plan so far is returned. Run one solve at a time in a
    process. Raises WorkbookError for a plant that makes no sense.
    """
    clock, plant = Clock(options.seconds, should_stop), checked(plant)
    result = find_plan(
        plant,
        options,
        start=start,
        on_progress=on_progress,
        should_stop=lambda: clock.up,
        patience=PATIENCE_AGAIN if start and options.may_stop_early else None,
    )
    if result.status != "infeasible":
        return replace(result, seconds=clock.elapsed)

    def report(stage: str) -> None:
        if on_progress is not None:
            on_progress(Progress(stage=stage, seconds=clock.elapsed))

    clock = clock.within(max(_SECONDS_TO_EXPLAIN, _SOLVES_TO_EXPLAIN * clock.elapsed))
    report("There is no plan: finding out why")
    diagnosis = diagnose(plant, clock.within(_SHARE_FOR_REASONS * clock.remaining))
    diagnosis = replace(diagnosis, reasons=diagnosis.reasons or result.reasons or (_UNEXPLAINED,))
    report("There is no plan: trying repairs")
    found = list(_repairs(plant, diagnosis, options, clock))
    repairs = ranked(_refined(found, options, clock))
    return replace(result, seconds=clock.elapsed, reasons=diagnosis.reasons, repairs=repairs)


def find_plan(
    plant: Plant,
    options: SolveOptions = _USUAL,
    *,
    start: Plan | Result | None = None,
    on_progress: Callable[[Progress], None] | None = None,
    should_stop: Callable[[], bool] | None = None,
    patience: float | None = None,
) -> Result:
    """As `solve`, but an infeasible plant gets only the reasons that are plain at a glance.

    With a `patience`, which is 1 as a rule, it ends once it stops paying, whatever the options.
    """
    rule = StopsPaying(patience or 1.0) if patience or options.may_stop_early else None
    clock = Clock(options.seconds, should_stop)
    try:
        return _attempt(plant, options, start, clock, on_progress, rule)
    except MemoryError:
        message = _TOO_LARGE
    except SolverFailure as failure:
        message = f"The solver, HiGHS, failed: {failure}. {_AFTER_A_FAILURE}"
    return Result(status="no_plan", seconds=clock.elapsed, reasons=(Reason(message=message),))


def _attempt(
    plant: Plant,
    options: SolveOptions,
    start: Plan | Result | None,
    clock: Clock,
    on_progress: Callable[[Progress], None] | None,
    rule: StopsPaying | None,
) -> Result:
    try:
        problem, schedules, causes = screen(plant, clock)
    except TimeUp:
        return Result(status="no_plan", seconds=clock.elapsed)
    if reasons := (*causes, *committed_overloads(problem)):
        return Result(status="infeasible", seconds=clock.elapsed, reasons=reasons)

    finishes = Finishes({}, None, proven=True)
    with suppress(TimeUp):
        if problem.unhurried:
            finishes = Finishes({}, None, proven=False)
            earlier = plan_in(start)
            finishes = earliest_finishes(Timetables(problem, schedules), clock, earlier)
            problem, schedules, _ = screen(plant, clock, finishes.periods)
    if problem.unhurried and finishes.plan is None:
        return Result(status="infeasible" if finishes.proven else "no_plan", seconds=clock.elapsed)

    incumbent = Incumbent(
        problem, options.target_gap, clock, on_progress, of_avoidable=options.gap is None
    )
    planner = Planner(incumbent, schedules, clock, options.seed)
    if finishes.plan:
        incumbent.offer(recosted(plant, finishes.plan))
    incumbent = planner.run(start, rule or never, rule.patience if rule else 1.0)
    draft = clock.up and not (incumbent.finished and finishes.proven)
    with suppress(TimeUp, SolverFailure, MemoryError):
        planner.tidy_up(incumbent)
    if incumbent.plan is None:
        return Result(
            status="infeasible" if incumbent.bound == inf else "no_plan", seconds=clock.elapsed
        )
    return Result(
        status="solved" if incumbent.finished and finishes.proven else "stopped",
        seconds=clock.elapsed,
        plan=incumbent.plan,
        lower_bound=incumbent.proven_bound,
        hour_values=incumbent.hour_values,
        draft=draft,
    )


def _repairs(
    plant: Plant, diagnosis: Diagnosis, options: SolveOptions, clock: Clock
) -> Iterator[Repair]:
    each = replace(
        options,
        gap=max(options.target_gap, _REPAIR_GAP),
        time_limit=_SHARE_FOR_ONE_REPAIR * clock.remaining or options.seconds,
    )
    for ladder in lateness_ladders(plant, diagnosis):
        if repair := _mildest(ladder, diagnosis.plan, each, clock):
            yield repair
            break
    for ladder in ladders(plant, diagnosis):
        if clock.up:
            return
        if repair := _mildest(ladder, diagnosis.plan, each, clock):
            yield repair


def _refined(repairs: list[Repair], options: SolveOptions, clock: Clock) -> Iterator[Repair]:
    """The rough ones share the time that is left."""
    rough = sum(repair.rough for repair in repairs)
    for repair in repairs:
        if repair.rough and not clock.up and (seconds := clock.remaining / rough) > 0:
            rough -= 1
            further = replace(options, gap=max(options.target_gap, _REPAIR_GAP), time_limit=seconds)
            result = find_plan(
                repair.plant, further, start=repair.result, should_stop=lambda: clock.up, patience=1
            )
            closer = result.gap is not None and result.gap < (repair.result.gap or inf)
            yield replace(repair, result=result) if closer else repair
        else:
            yield repair


def _mildest(
    ladder: Ladder, start: Plan | None, options: SolveOptions, clock: Clock
) -> Repair | None:
    """The lowest step that has a plan. The top is tried first: if it fails, so do the rest."""
    repair, lowest, highest = None, 0, len(ladder) - 1
    step = highest
    while lowest <= highest and not clock.up:
        change = ladder[step]
        result = find_plan(
            change.plant,
            options,
            start=start,
            should_stop=lambda: clock.up,
            patience=_REPAIR_PATIENCE,
        )
        if result.plan is None:
            lowest = step + 1
        else:
            repair = Repair(
                message=change.message, lever=change.lever, plant=change.plant, result=result
            )
            highest = step - 1
        step = lowest + (highest - lowest) // 3  # a small change usually does
    return repair
