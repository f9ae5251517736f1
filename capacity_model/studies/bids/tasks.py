"""What a worker process does for one future."""

from collections.abc import Sequence
from dataclasses import replace

from capacity_model.plan import TIE, Plan, Result, SolveOptions
from capacity_model.plan.check import breaches
from capacity_model.plan.headcounts import within_limits
from capacity_model.plant import Plant
from capacity_model.studies.tasks import ShouldStop, find_plan

_PATIENCE = 0.1
_NOT_WORTH_A_SOLVE = 0.002  # of what is at stake; two solves of one plant differ by as much


def plan_from(
    plant: Plant, options: SolveOptions, start: Result | None, should_stop: ShouldStop = None
) -> Result:
    return find_plan(plant, options, start, should_stop, _PATIENCE)


def replan(
    plant: Plant,
    options: SolveOptions,
    looser: Result,
    plans: Sequence[Plan],
    should_stop: ShouldStop = None,
) -> Result:
    """`plans` are of the same future under other limits, and `looser` is its result under none.

    The solver is spared if one of them, restaffed, is near enough to that result's bound.
    """
    known, near_enough = restaffed(plant, options, looser, plans), options.target_gap
    if (looser.gap or 0) < TIE:  # a small plant, where the optimum is cheap to have
        near_enough = 0.0
    elif options.may_stop_early:
        near_enough = max(near_enough, (looser.gap_at_stake(plant) or 0) + _NOT_WORTH_A_SOLVE)
    if (gap := known.gap_at_stake(plant, options)) is not None and gap <= near_enough + TIE:
        return known
    start = replace(looser, plan=known.plan or looser.plan)
    found = plan_from(plant, options, start, should_stop)
    return found if found.plan or not known.plan else known


def restaffed(plant: Plant, options: SolveOptions, looser: Result, plans: Sequence[Plan]) -> Result:
    """The best of these schedules that the checker passes, staffed within this plant's limits."""
    offers = (within_limits(plant, plan) for plan in plans)
    ranked = sorted(offers, key=lambda plan: plan.rank)
    if (plan := next((plan for plan in ranked if not breaches(plant, plan)), None)) is None:
        return Result(status="no_plan", seconds=0.0)
    # A bound holds only for the same finishes of the overdue orders.
    alike = looser.plan is not None and looser.plan.overdue_finishes == plan.overdue_finishes
    bound = (
        min(looser.lower_bound, plan.objective)
        if alike and looser.lower_bound is not None
        else None
    )
    result = Result(status="stopped", seconds=0.0, plan=plan, lower_bound=bound)
    gap = result.gap_at_stake(plant, options)
    close = gap is not None and gap <= options.target_gap + TIE
    return replace(result, status="solved") if close and looser.status == "solved" else result
