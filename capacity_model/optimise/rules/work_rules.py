"""The rules for the work itself, in Pyomo: what is made, and how a strand may progress.

A strand's rules go on a block of its own. `a` is an activity and `k` a period of the window,
both counted from 0. `done[k, a]` is the hours finished by the end of period k; H is all of them.
"""

from typing import Any

import pyomo.core as pyo

from capacity_model.optimise.rules.problem import Problem, Strand

Expression = Any  # Pyomo's expressions have no common static type


def add_subcontracting(model: pyo.ConcreteModel, problem: Problem) -> None:
    """Each part of an accepted order is made or bought, whole.

    made[p] + bought[p] = 1 - declined[order of p]
    """
    parts = problem.parts
    model.parts = pyo.Set(initialize=range(len(parts)))
    model.declined = pyo.Var(list(problem.optional_orders), domain=pyo.Binary)
    model.made = pyo.Var(
        model.parts, domain=pyo.Binary, bounds=lambda _, p: (0, int(p in problem.strands_of))
    )
    model.bought = pyo.Var(model.parts, bounds=lambda _, p: (0, int(problem.buyable(p))))

    @model.Constraint(model.parts)
    def subcontracting(model: pyo.ConcreteModel, p: int) -> Expression:
        order = parts[p].order
        declined = model.declined[order] if order in problem.optional_orders else 0
        return model.made[p] + model.bought[p] + declined == 1


def add_window(block: pyo.Block, strand: Strand, made: Expression) -> None:
    """All hours of a part that is made fall inside its window.

    done[last, a] = H[a] * made
    """
    hours, last = strand.hours.tolist(), strand.shape.periods - 1
    block.cells = pyo.Set(
        initialize=[(k, a) for k in range(last + 1) for a in range(len(hours))], dimen=2
    )
    block.done = pyo.Var(block.cells, bounds=lambda _, k, a: (0, hours[a]))

    @block.Constraint(range(len(hours)))
    def window(block: pyo.Block, a: int) -> Expression:
        return block.done[last, a] == hours[a] * made


def worked(block: pyo.Block, k: int, a: int) -> Expression:
    """The hours of an activity in one period."""
    return block.done[k, a] - block.done[k - 1, a] if k else block.done[k, a]


def add_max_intensity(block: pyo.Block, strand: Strand) -> None:
    """No period takes more than its share of an activity, and a closed one takes none.

    0 <= worked[k, a] <= max_intensity[a] * H[a] * open[k, a]
    """
    most = (strand.shape.most_step * strand.hours).tolist()

    @block.Constraint(block.cells)
    def max_intensity(block: pyo.Block, k: int, a: int) -> Expression:
        return 0, worked(block, k, a), most[k][a]


def add_no_interruption(block: pyo.Block, strand: Strand, made: Expression) -> None:
    """From its start to its finish, an activity does its minimum in every open period.

    H[a] * finished[k, a] <= done[k, a] <= H[a] * started[k, a]
    worked[k, a] >= min_intensity[a] * H[a] * open[k, a] * (started[k, a] - finished[k - 1, a])
    """
    shape, hours = strand.shape, strand.hours.tolist()
    least, most = (shape.least_step * hours).tolist(), (shape.most_step * hours).tolist()
    steady = [(k, a) for k, a in block.cells if shape.low[a] > 0]
    block.started = pyo.Var(steady, domain=pyo.Binary)
    block.finished = pyo.Var(steady, domain=pyo.Binary)
    block.no_interruption = rule = pyo.ConstraintList()
    for k, a in steady:
        started, finished = block.started[k, a], block.finished[k, a]
        running = started - block.finished[k - 1, a] if k else started
        rule.add(block.done[k, a] <= hours[a] * started)
        rule.add(block.done[k, a] >= hours[a] * finished)
        rule.add(worked(block, k, a) >= least[k][a] * running)
        # The rest cuts off no plan, but tightens the relaxation.
        rule.add(worked(block, k, a) <= most[k][a] * running)
        if k + 1 < shape.periods:
            rule.add(started <= block.started[k + 1, a])
            rule.add(finished <= block.finished[k + 1, a])
        else:
            rule.add(started == made)
            rule.add(finished == made)


def add_cadence(block: pyo.Block, strand: Strand, made: Expression) -> None:
    """At the end of each period, all activities are on the same side of every milestone.

    With corners C[0] = 0 < C[1] < ... < C[G] = 1, and reached[k, 0] = made:
    reached[k, g] <= reached[k, g - 1]
    done[k, a] >= H[a] * sum((C[g, a] - C[g - 1, a]) * reached[k, g] for g = 1 .. G - 1)
    done[k, a] <= H[a] * sum((C[g + 1, a] - C[g, a]) * reached[k, g] for g = 0 .. G - 1)
    """
    corners = strand.shape.corners * strand.hours
    slices = (corners[1:] - corners[:-1]).tolist()
    periods, milestones = range(strand.shape.periods - 1), range(1, len(slices))
    block.reached = pyo.Var(periods, milestones, domain=pyo.Binary)
    block.cadence = rule = pyo.ConstraintList()
    if not milestones:
        return
    for k in periods:
        reached = [made, *(block.reached[k, g] for g in milestones)]
        for g in milestones:
            rule.add(reached[g] <= reached[g - 1])
            if k:
                rule.add(block.reached[k - 1, g] <= reached[g])
        for a in range(strand.shape.width):
            rule.add(block.done[k, a] >= sum(slices[g - 1][a] * reached[g] for g in milestones))
            rule.add(
                block.done[k, a] <= sum(s[a] * r for s, r in zip(slices, reached, strict=True))
            )
