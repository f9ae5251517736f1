"""The three models that are built from the same rules."""

from collections import defaultdict

import pyomo.core as pyo

from capacity_model.capacity import Slot
from capacity_model.optimise import capacity_rules, work_rules
from capacity_model.optimise.clock import Clock
from capacity_model.optimise.problem import Problem, Strand
from capacity_model.optimise.work_rules import Expression


def exact_model(problem: Problem, clock: Clock) -> pyo.ConcreteModel:
    """Every rule, as one MILP."""
    model = walk_model(problem, clock, elastic=problem.fewest_extra_hours)
    for strand in problem.strands:
        clock.check()
        _add_walk_choice(model.strand[strand.index], strand, model.made[strand.part_index])
    return model


def walk_model(problem: Problem, clock: Clock, *, elastic: bool = True) -> pyo.ConcreteModel:
    """Every rule but cadence and no interruption, which a fixed walk turns into bounds."""
    model = pyo.ConcreteModel()
    work_rules.add_subcontracting(model, problem)
    model.strand = pyo.Block(range(len(problem.strands)))
    scheduled: dict[Slot, Expression] = defaultdict(int)

    def worked(strand: Strand, k: int, a: int) -> Expression:
        return work_rules.worked(model.strand[strand.index], k, a)

    for strand in problem.strands:
        clock.check()
        _add_progress(model.strand[strand.index], strand, model.made[strand.part_index])
        for k, t in enumerate(strand.part.window):
            for a, activity in enumerate(strand.activities):
                scheduled[activity.work_centre, t] += worked(strand, k, a)
    _add_plant(model, problem, scheduled, worked, elastic=elastic)
    return model


def master_model(problem: Problem) -> pyo.ConcreteModel:
    """The plant with no schedules yet. Each comes as a column that adds to its rows.

    schedules[s]: sum(weights of strand s's schedules) = made[part of s]
    """
    model = pyo.ConcreteModel()
    work_rules.add_subcontracting(model, problem)

    @model.Constraint(range(len(problem.strands)))
    def schedules(model: pyo.ConcreteModel, s: int) -> Expression:
        return -model.made[problem.strands[s].part_index] == 0

    _add_plant(model, problem, {}, lambda strand, k, a: 0, elastic=True)
    return model


def strand_model(strand: Strand) -> pyo.ConcreteModel:
    """One strand with the plant to itself: it has a solution if the strand has any schedule."""
    model = pyo.ConcreteModel()
    _add_progress(model, strand, 1)
    _add_walk_choice(model, strand, 1)
    model.objective = pyo.Objective(expr=0)
    return model


def _add_progress(block: pyo.Block, strand: Strand, made: Expression) -> None:
    work_rules.add_window(block, strand, made)
    work_rules.add_max_intensity(block, strand)


def _add_walk_choice(block: pyo.Block, strand: Strand, made: Expression) -> None:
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
    capacity_rules.add_capacity(model, problem, elastic=elastic)
    capacity_rules.add_buffer(model, problem, worked)
    capacity_rules.add_objective(model, problem)
