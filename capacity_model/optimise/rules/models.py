"""The models that are built from the same rules."""

from collections import defaultdict

import pyomo.core as pyo

from capacity_model.optimise.clock import Clock
from capacity_model.optimise.rules import capacity_rules, timing_rules, work_rules
from capacity_model.optimise.rules.problem import Problem, Strand
from capacity_model.optimise.rules.work_rules import Expression
from capacity_model.plant.capacity import Slot


def exact_model(problem: Problem, clock: Clock) -> pyo.ConcreteModel:
    """Every rule, as one MILP."""
    model = pyo.ConcreteModel()
    work_rules.add_subcontracting(model, problem)
    model.strand = pyo.Block(range(len(problem.strands)))
    scheduled: dict[Slot, Expression] = defaultdict(int)

    def worked(strand: Strand, k: int, a: int) -> Expression:
        return work_rules.worked(model.strand[strand.index], k, a)

    for strand in problem.strands:
        clock.check()
        _add_strand(model.strand[strand.index], strand, model.made[strand.part_index])
        for k, t in enumerate(strand.part.window):
            for a, activity in enumerate(strand.activities):
                scheduled[activity.work_centre, t] += worked(strand, k, a)

    def done(strand: Strand, k: int) -> list[Expression]:
        hours = enumerate(strand.hours.tolist())
        return [model.strand[strand.index].done[k, a] / total for a, total in hours]

    def left(strand: Strand, k: int) -> list[Expression]:
        return [model.made[strand.part_index] - share for share in done(strand, k)]

    timing_rules.add_span(model, problem, done, left)
    timing_rules.add_lead_time(model, problem)
    timing_rules.add_sequence(model, problem)
    timing_rules.add_lateness(model, problem)
    _add_plant(model, problem, scheduled, worked, elastic=problem.fewest_extra_hours)
    lateness = sum(problem.late_costs[name].cost * late for (name, _), late in model.late.items())
    capacity_rules.add_objective(model, problem, lateness)
    return model


def plant_model(problem: Problem) -> pyo.ConcreteModel:
    """The plant with no work yet. Work comes as columns that add to its rows."""
    model = pyo.ConcreteModel()
    work_rules.add_subcontracting(model, problem)
    _add_plant(model, problem, {}, lambda strand, k, a: 0, elastic=True)
    model.late_bill = pyo.Var()
    model.lateness = pyo.Constraint(expr=model.late_bill == 0)
    capacity_rules.add_objective(model, problem, model.late_bill)
    return model


def strand_model(strand: Strand) -> pyo.ConcreteModel:
    """One strand with the plant to itself: it has a solution if the strand has any schedule."""
    model = pyo.ConcreteModel()
    _add_strand(model, strand, 1)
    model.objective = pyo.Objective(expr=0)
    return model


def _add_strand(block: pyo.Block, strand: Strand, made: Expression) -> None:
    work_rules.add_window(block, strand, made)
    work_rules.add_max_intensity(block, strand)
    work_rules.add_no_interruption(block, strand, made)
    work_rules.add_cadence(block, strand, made)


def _add_plant(
    model: pyo.ConcreteModel,
    problem: Problem,
    scheduled: capacity_rules.Scheduled,
    worked: capacity_rules.Worked,
    *,
    elastic: bool,
) -> None:
    capacity_rules.add_headcount(model, problem)
    capacity_rules.add_minimum_employment(model, problem)
    capacity_rules.add_load(model, problem, scheduled)
    capacity_rules.add_loans(model, problem)
    capacity_rules.add_capacity(model, problem, elastic=elastic)
    capacity_rules.add_buffer(model, problem, worked)
