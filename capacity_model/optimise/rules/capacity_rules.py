"""The rules for people and capacity, in Pyomo. `w` is a work centre and `t` a period.

`short[w, t]` is hours beyond capacity. A plan has none, but with them every trial has a cost.
"""

from collections import defaultdict
from collections.abc import Callable, Mapping
from math import ceil, inf

import pyomo.core as pyo

from capacity_model.optimise.rules.problem import Problem, Strand
from capacity_model.optimise.rules.work_rules import Expression
from capacity_model.plant.capacity import Capacity, Slot, most_lent, people
from capacity_model.plant.sources import PAID_SOURCES, REGULAR, SOURCES, Source

Worked = Callable[[Strand, int, int], Expression]  # the hours of a strand's (period, activity)
Scheduled = Mapping[Slot, Expression]  # the sum of those at a work centre in a period

_NO_LIMIT = 1e10  # hours; a larger Max hours only harms the arithmetic


def add_headcount(model: pyo.ConcreteModel, problem: Problem) -> None:
    """Whole people within their limits, which meet in the fixed capacity periods.

    employees[w, t] = employees[w, t - 1] + hired[w, t] - fired[w, t]
    """
    capacities = problem.capacities

    def limits(_: pyo.ConcreteModel, w: str, t: int) -> tuple[float, float]:
        each = capacities[w, t]
        return people(each.min_employees - each.part_time), people(
            each.max_employees - each.part_time
        )

    model.slots = pyo.Set(initialize=list(capacities), dimen=2)
    model.employees = pyo.Var(model.slots, domain=pyo.NonNegativeIntegers, bounds=limits)
    model.hired = pyo.Var(model.slots, domain=pyo.NonNegativeReals)
    model.fired = pyo.Var(model.slots, domain=pyo.NonNegativeReals)

    @model.Constraint(model.slots)
    def headcount(model: pyo.ConcreteModel, w: str, t: int) -> Expression:
        before = staff(model, problem, w, t - 1) if t > 1 else capacities[w, t].centre.employees
        return staff(model, problem, w, t) == before + model.hired[w, t] - model.fired[w, t]

    @model.Constraint([slot for slot, each in capacities.items() if not each.may_fire])
    def no_layoffs(model: pyo.ConcreteModel, w: str, t: int) -> Expression:
        return model.fired[w, t] <= 0

    @model.Constraint([slot for slot, each in capacities.items() if not each.may_hire])
    def hiring_freeze(model: pyo.ConcreteModel, w: str, t: int) -> Expression:
        return model.hired[w, t] <= 0


def staff(model: pyo.ConcreteModel, problem: Problem, w: str, t: int) -> Expression:
    """The headcount: the model's whole `employees`, and any part-timer on top."""
    return model.employees[w, t] + problem.capacities[w, t].part_time


def add_minimum_employment(model: pyo.ConcreteModel, problem: Problem) -> None:
    """Whoever is hired stays for ME periods. Protected staff count as hired in period 1.

    employees[w, t] >= sum(hired[w, s] for s = t - ME + 1 .. t) + (today's staff if t <= ME)
    """
    settings = problem.plant.settings
    tenure = settings.minimum_employment_periods

    def agreed_hires(now: Capacity) -> float:
        before = problem.capacities.get((now.centre.name, now.period - 1))
        return max(
            0, now.min_employees - (before.min_employees if before else now.centre.employees)
        )

    @model.Constraint(model.slots if tenure else [])
    def minimum_employment(model: pyo.ConcreteModel, w: str, t: int) -> Expression:
        protected = settings.protect_current_staff and t <= tenure
        staying = problem.capacities[w, t].centre.employees if protected else 0
        recent = [problem.capacities[w, s] for s in range(max(1, t - tenure + 1), t + 1)]
        # The agreed hires are known. Rounding here keeps a part-timer from covering for a hire.
        staying += sum(agreed_hires(each) for each in recent if each.fixed)
        hires = sum(model.hired[w, each.period] for each in recent if not each.fixed)
        return model.employees[w, t] >= ceil(people(staying - recent[-1].part_time)) + hires


def add_load(model: pyo.ConcreteModel, problem: Problem, scheduled: Scheduled) -> None:
    """Load is the committed workload plus the scheduled hours.

    load[w, t] = committed[w, t] + sum(worked[a, t] for a at w)
    """
    model.hours = pyo.Var(model.slots, domain=pyo.NonNegativeReals)

    @model.Constraint(model.slots)
    def workload(model: pyo.ConcreteModel, w: str, t: int) -> Expression:
        hours = scheduled.get((w, t), 0)
        return model.hours[w, t] - hours == problem.capacities[w, t].committed_hours


def add_loans(model: pyo.ConcreteModel, problem: Problem) -> None:
    """A work centre lends no more than each row's People allow, nor than its own regular hours.

    lent[w, v, t] <= people[w, v] * regular_hours
    sum(lent[w, v, t] for v) <= regular_hours * employees[w, t]
    gained[w, t] = sum(efficiency[v, w] * lent[v, w, t] - lent[w, v, t] for v)
    """
    capacities, plant = problem.capacities, problem.plant
    rows = {(s.from_centre, s.to_centre, t): s for s in plant.shared_people for t in plant.periods}
    model.lent = pyo.Var(list(rows), domain=pyo.NonNegativeReals)
    given: dict[Slot, Expression] = defaultdict(int)
    gained: dict[Slot, Expression] = defaultdict(int)
    for (w, v, t), row in rows.items():
        given[w, t] += model.lent[w, v, t]
        gained[w, t] -= model.lent[w, v, t]
        gained[v, t] += row.efficiency * model.lent[w, v, t]
    model.gained = dict(gained)

    @model.Constraint([key for key, row in rows.items() if row.people is not None])
    def shared_people(model: pyo.ConcreteModel, w: str, v: str, t: int) -> Expression:
        return model.lent[w, v, t] <= most_lent(rows[w, v, t], capacities[w, t])

    @model.Constraint(list(given))
    def own_hours(model: pyo.ConcreteModel, w: str, t: int) -> Expression:
        return given[w, t] <= REGULAR.limit(capacities[w, t], staff(model, problem, w, t))


def add_capacity(model: pyo.ConcreteModel, problem: Problem, *, elastic: bool) -> None:
    """Load beyond the regular hours comes from paid sources, which are limited, as is the load.

    load[w, t] <= regular_hours * employees[w, t] + overtime[w, t] + agency[w, t] + gained[w, t]
    overtime[w, t] <= overtime_hours * employees[w, t]
    agency[w, t] <= agency_hours
    load[w, t] <= max_hours
    """
    capacities = problem.capacities
    for source in PAID_SOURCES:
        _add_source(model, problem, source)
    model.short = pyo.Var(
        model.slots,
        bounds=lambda _, w, t: (0, inf if elastic and not capacities[w, t].closed else 0),
    )

    @model.Constraint(model.slots)
    def capacity(model: pyo.ConcreteModel, w: str, t: int) -> Expression:
        regular = REGULAR.limit(capacities[w, t], staff(model, problem, w, t))
        paid = sum(paid_hours(model, (w, t)).values())
        return model.hours[w, t] <= regular + paid + model.gained.get((w, t), 0) + model.short[w, t]

    # A closed centre takes no load, whoever could be lent to it.
    ceilings = {slot: 0.0 for slot in model.gained if capacities[slot].closed}
    ceilings = {s: c.max_hours for s, c in capacities.items() if c.max_hours < _NO_LIMIT} | ceilings

    @model.Constraint(list(ceilings))
    def max_hours(model: pyo.ConcreteModel, w: str, t: int) -> Expression:
        return model.hours[w, t] - model.short[w, t] <= ceilings[w, t]


def _add_source(model: pyo.ConcreteModel, problem: Problem, source: Source) -> None:
    """The variable `<name>` and the rule `<name>_limit`, wherever the source may have hours."""
    slots = [
        s for s, each in problem.capacities.items() if source.per_employee or source.hours(each)
    ]
    used = pyo.Var(slots, domain=pyo.NonNegativeReals)

    def limit(model: pyo.ConcreteModel, w: str, t: int) -> Expression:
        return used[w, t] <= source.limit(problem.capacities[w, t], staff(model, problem, w, t))

    model.add_component(source.name, used)
    model.add_component(f"{source.name}_limit", pyo.Constraint(slots, rule=limit))


def paid_hours(model: pyo.ConcreteModel, slot: Slot) -> dict[Source, Expression]:
    """The variable of each paid source that a work centre has in a period."""
    variables = ((source, model.component(source.name)) for source in PAID_SOURCES)
    return {source: used[slot] for source, used in variables if slot in used}


def add_buffer(model: pyo.ConcreteModel, problem: Problem, worked: Worked) -> None:
    """In the fixed periods, the Gamma largest overruns fit too (Bertsimas and Sim's dual form).

    threshold[w, t] + excess[a, t] >= deviation[a] * worked[a, t]
    load[w, t] + Gamma * threshold[w, t] + sum(excess[a, t] for a at w) <= fixed capacity
    """
    cells = problem.exposed_cells
    slot_of = {cell: slot for slot in cells for cell in cells[slot]}
    model.threshold = pyo.Var(list(cells), domain=pyo.NonNegativeReals)
    model.excess = pyo.Var(list(slot_of), domain=pyo.NonNegativeReals)

    @model.Constraint(list(slot_of))
    def overrun(model: pyo.ConcreteModel, s: int, k: int, a: int) -> Expression:
        strand = problem.strands[s]
        covered = model.threshold[slot_of[s, k, a]] + model.excess[s, k, a]
        return covered - strand.activities[a].deviation * worked(strand, k, a) >= 0

    def needed(w: str, t: int) -> Expression:
        gamma = min(problem.capacities[w, t].gamma, len(cells[w, t]))
        reserved = gamma * model.threshold[w, t] + sum(model.excess[cell] for cell in cells[w, t])
        return model.hours[w, t] + reserved - model.short[w, t]

    @model.Constraint(list(cells))
    def buffer(model: pyo.ConcreteModel, w: str, t: int) -> Expression:
        return needed(w, t) <= problem.capacities[w, t].most_hours

    @model.Constraint([slot for slot in cells if slot in model.gained])
    def buffer_after_loans(model: pyo.ConcreteModel, w: str, t: int) -> Expression:
        limits = problem.capacities[w, t]
        own = sum(source.limit(limits, limits.max_employees) for source in SOURCES)
        return needed(w, t) - model.gained[w, t] <= own


def add_objective(model: pyo.ConcreteModel, problem: Problem, lateness: Expression) -> None:
    """Total cost, plus the prices of the declined orders."""
    if problem.fewest_extra_hours:
        model.objective = pyo.Objective(expr=sum(model.short.values()))
        return
    running = sum(
        limits.centre.processing_cost * model.hours[slot]
        + sum(s.rate(limits.centre) * hours for s, hours in paid_hours(model, slot).items())
        + limits.centre.salary * staff(model, problem, *slot)
        + limits.centre.hiring_cost * model.hired[slot]
        + limits.centre.firing_cost * model.fired[slot]
        + problem.shortage_price * model.short[slot]
        for slot, limits in problem.capacities.items()
    )
    buying = sum((part.price or 0) * model.bought[p] for p, part in enumerate(problem.parts))
    declining = sum(price * model.declined[name] for name, price in problem.optional_orders.items())
    model.objective = pyo.Objective(expr=running + buying + declining + lateness)
