"""The causes of an impossible plant that can be seen without planning it."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace
from math import inf

import pyomo.core as pyo

from capacity_model.optimise.clock import Clock
from capacity_model.optimise.rules import capacity_rules
from capacity_model.optimise.rules.problem import Problem, Strand, problem_of
from capacity_model.optimise.rules.program import Program
from capacity_model.optimise.rules.shapes import EPSILON
from capacity_model.optimise.schedules.chains import cut_by_links
from capacity_model.optimise.schedules.valid import Schedules
from capacity_model.plan import Reason
from capacity_model.plan.check import HOURS_TOLERANCE
from capacity_model.plant import Plant, Settings
from capacity_model.plant.capacity import Capacity, Slot
from capacity_model.plant.periods import periods_in_words
from capacity_model.wording import counted, hours, listed


def screen(
    plant: Plant,
    clock: Clock,
    finishes: Mapping[str, int] | None = None,
    *,
    fewest_extra_hours: bool = False,
) -> tuple[Problem, Schedules, list[Reason]]:
    """The problem without what cannot be made, and what makes it impossible at a glance.

    With `fewest_extra_hours`, only the causes that no extra hours would cure.
    """
    problem = replace(problem_of(plant, clock, finishes), fewest_extra_hours=fewest_extra_hours)
    schedules = Schedules(clock)
    unmakeable = _unmakeable_parts(problem, schedules)
    causes = [
        reason
        for index, reason in unmakeable.items()
        if problem.parts[index].order not in problem.optional_orders and not problem.buyable(index)
    ]
    problem = problem.without_parts(unmakeable)
    if problem.timed_orders:
        problem, too_long = cut_by_links(problem, schedules)
        problem = problem.without_parts(_unmakeable_parts(problem, schedules))
        causes += too_long
    causes += [*_work_while_closed(problem), *_headcount_conflicts(problem, clock)]
    return problem, schedules, causes


def _unmakeable_parts(problem: Problem, schedules: Schedules) -> dict[int, Reason]:
    """By part: those with no valid schedule even in an empty plant, and why."""
    settings = problem.plant.settings
    reasons = {
        strand.part_index: _no_schedule(strand, settings)
        for strand in problem.strands
        if not schedules.exists(strand)
    }
    for index, part in enumerate(problem.parts):
        name = f"{part.order}, part {part.name},"
        if not part.window:
            message = f"{name} is due before it is released."
            reasons[index] = Reason(message=message, orders=(part.order,))
        elif part.must_buy and part.price is None:
            message = f"{name} must be bought but has no Subcontract price."
            reasons[index] = Reason(message=message, orders=(part.order,))
        elif part.must_buy and not problem.buyable(index):
            message = (
                f"{name} is away for {counted(part.lead_time, 'period')}, so it cannot be back by "
                f"{periods_in_words(settings, [part.deadline])}."
            )
            reasons[index] = Reason(
                message=message, periods=tuple(part.window), orders=(part.order,)
            )
    return reasons


def committed_overloads(problem: Problem) -> Iterator[Reason]:
    """Where the committed workload alone is more than the centre can ever do."""
    for (centre, period), capacity in problem.capacities.items():
        if not capacity.closed and capacity.committed_hours > capacity.most_hours + HOURS_TOLERANCE:
            yield Reason(
                message=f"{centre} has {hours(capacity.committed_hours)} of committed work in "
                f"{periods_in_words(problem.plant.settings, [period])}, "
                f"but can do at most {hours(capacity.most_hours)}.",
                work_centre=centre,
                periods=(period,),
            )


def _no_schedule(strand: Strand, settings: Settings) -> Reason:
    part, shape = strand.part, strand.shape
    when = periods_in_words(settings, part.window)
    name = f"{part.order}, part {part.name}, cannot be made in {when}"
    for activity, open_periods in zip(
        strand.activities, shape.is_open.sum(axis=0).tolist(), strict=True
    ):
        centre, low, high = activity.work_centre, activity.min_intensity, activity.max_intensity
        limit = f"a Max intensity of {high * 100:g}%"
        if activity.crew_limited:
            limit = f"the {hours(high * activity.hours)} a period that its Max crew allows"
        if not open_periods:
            why = f"{centre} is closed throughout"
        elif open_periods * high < 1 - EPSILON:
            why = (
                f"at {limit}, {centre} does only "
                f"{open_periods * high * 100:.4g}% of its hours in "
                f"{counted(open_periods, 'open period')}"
            )
        elif not any(
            n * low - EPSILON <= 1 <= n * high + EPSILON for n in range(1, open_periods + 1)
        ):
            why = (
                f"no number of periods between a Min intensity of {low * 100:g}% and "
                f"{limit} adds up to all of its hours at {centre}"
            )
        else:
            continue
        return Reason(
            message=f"{name}: {why}.",
            work_centre=centre,
            periods=tuple(part.window),
            orders=(part.order,),
        )
    why = "its activities cannot keep to the cadence within their Min and Max intensities"
    return Reason(message=f"{name}: {why}.", periods=tuple(part.window), orders=(part.order,))


def _work_while_closed(problem: Problem) -> Iterator[Reason]:
    for (centre, period), capacity in problem.capacities.items():
        if capacity.closed and capacity.committed_hours > 0:
            yield Reason(
                message=f"{centre} has {hours(capacity.committed_hours)} of committed work in "
                f"{periods_in_words(problem.plant.settings, [period])}, when it is closed.",
                work_centre=centre,
                periods=(period,),
            )


def _headcount_conflicts(problem: Problem, clock: Clock) -> Iterator[Reason]:
    """Centres whose headcount limits contradict each other or the minimum employment."""
    by_centre: dict[str, dict[Slot, Capacity]] = defaultdict(dict)
    settings = problem.plant.settings
    for slot, capacity in problem.capacities.items():
        by_centre[slot[0]][slot] = capacity
    for centre, capacities in by_centre.items():
        today = next(iter(capacities.values())).centre.employees
        if all(c.min_employees <= today <= c.max_employees for c in capacities.values()):
            continue
        policies = [
            name
            for name, on in (
                ("No layoffs", settings.no_layoffs),
                ("Hiring freeze", settings.hiring_freeze),
            )
            if on
        ]
        rules = [
            "its Min employees",
            "its Max employees",
            *policies,
            "the minimum employment periods",
        ]
        alone = Problem(problem.plant, capacities, (), (), {})
        model = pyo.ConcreteModel()
        capacity_rules.add_headcount(model, alone)
        capacity_rules.add_minimum_employment(model, alone)
        model.objective = pyo.Objective(expr=0)
        if Program(model, clock).solve() == inf:
            yield Reason(
                message=f"No headcount at {centre} keeps {listed(rules)} together. Loosen one of "
                "them, or switch off Protect current staff.",
                work_centre=centre,
            )
