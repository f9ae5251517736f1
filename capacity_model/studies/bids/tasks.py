"""What a worker process does for one future. The solver is imported only there."""

from collections.abc import Sequence
from dataclasses import replace

from capacity_model.plan import TIE, Plan, Reason, Result, SolveOptions
from capacity_model.plan.check import breaches
from capacity_model.plan.costing import recosted
from capacity_model.plant import People, Plant
from capacity_model.plant.capacity import Slot, capacities_of, people
from capacity_model.studies.tasks import ShouldStop

_PATIENCE = 0.1
_NOT_WORTH_A_SOLVE = 0.002  # of what is at stake; two solves of one plant differ by as much
_SECONDS_TO_EXPLAIN = 5.0


def plan_from(
    plant: Plant, options: SolveOptions, start: Result | None, should_stop: ShouldStop = None
) -> Result:
    from capacity_model.optimise.solve import find_plan

    patience = _PATIENCE if options.may_stop_early else None
    return find_plan(plant, options, start=start, should_stop=should_stop, patience=patience)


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
    offers = (recosted(plant, plan, _nearest_headcounts(plant, plan)) for plan in plans)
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


def why_no_plan(plant: Plant, should_stop: ShouldStop = None) -> tuple[Reason, ...]:
    from capacity_model.optimise.repair.explain import shortages

    return shortages(plant, _SECONDS_TO_EXPLAIN, should_stop=should_stop)


def _nearest_headcounts(plant: Plant, plan: Plan) -> dict[Slot, People]:
    """The plan's own, moved into the limits, and with whoever is hired kept long enough."""
    employees = {(row.work_centre, row.period): row.employees for row in plan.workforce}
    capacities, tenure = capacities_of(plant), plant.settings.minimum_employment_periods
    for centre in plant.work_centres:
        before: People = centre.employees
        hires: list[People] = []
        for period in plant.periods:
            slot, limits = (centre.name, period), capacities[centre.name, period]
            staying = sum(hires[max(0, period - tenure) :])
            count = max(employees[slot], limits.min_employees, 0 if limits.may_fire else before)
            count += max(0, -(people(count - staying) // 1))  # in whole people
            count = min(count, limits.max_employees, count if limits.may_hire else before)
            protected = period == 1 and plant.settings.protect_current_staff
            hires.append(max(0, count - before) + (centre.employees if protected else 0))
            employees[slot] = before = people(count)
    return employees
