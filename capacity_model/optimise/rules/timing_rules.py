"""The rules for when parts start and finish, in Pyomo: sequence and lateness.

`p` is a part and `t` a period. `begun[p, t]` is true once p has started, and `ongoing[p, t]` while
it has work after t. A part with no link needs neither: its order's `late[o, t + 1]` stands in.
"""

from collections.abc import Callable

import pyomo.core as pyo

from capacity_model.optimise.rules.problem import Problem, Strand
from capacity_model.optimise.rules.work_rules import Expression

Share = Callable[[Strand, int], list[Expression]]  # of each activity, by the end of a period


def add_lateness(model: pyo.ConcreteModel, problem: Problem) -> None:
    """An order is late in every period past its deadline in which a part is still to finish.

    late[o, t] >= ongoing[p, t - 1] for each part p of o
    """
    model.lateness = rule = pyo.ConstraintList()
    for name, t in model.late:
        parts = problem.parts_of_order[name]
        if t <= max(
            problem.soonest_finishes.get(name, 0), *(problem.parts[p].release for p in parts)
        ):
            rule.add(model.late[name, t] >= _taken(model, problem, name))
        if (name, t + 1) in model.late:
            rule.add(model.late[name, t] >= model.late[name, t + 1])
        for p in parts:
            if (p, t - 1) in model.ongoing:
                rule.add(model.late[name, t] >= model.ongoing[p, t - 1])


def add_span(model: pyo.ConcreteModel, problem: Problem, done: Share, left: Share) -> None:
    """A part's work lies between its start and its finish, and a bought part takes a period.

    done[a, t] / H[a] <= begun[p, t]
    left[a, t] / H[a] <= ongoing[p, t]
    begun[p, t] + ongoing[p, t] >= 1 - declined[order of p]
    """
    starts, ends = problem.watched_starts, problem.watched_finishes
    model.begun = pyo.Var([(p, t) for p in starts for t in starts[p]], domain=pyo.Binary)
    linked = dict.fromkeys(p for link in problem.links for p in link)
    model.ongoing = pyo.Var([(p, t) for p in linked for t in ends[p]], domain=pyo.Binary)
    periods = [(name, t) for name, due in problem.late_costs.items() for t in due.late_periods]
    model.late = pyo.Var(periods, domain=pyo.Binary)

    def cells(watched: dict[int, range], shares: Share) -> dict[tuple[int, int, int], Expression]:
        return {
            (strand.index, t - strand.part.release, a): share
            for strand in problem.strands
            for t in watched.get(strand.part_index, ())
            for a, share in enumerate(shares(strand, t - strand.part.release))
        }

    def at(s: int, k: int) -> tuple[int, int]:
        return problem.strands[s].part_index, problem.strands[s].part.release + k

    early, tardy = cells(starts, done), cells(ends, left)

    @model.Constraint(list(early))
    def start(model: pyo.ConcreteModel, s: int, k: int, a: int) -> Expression:
        return model.begun[at(s, k)] - early[s, k, a] >= 0

    @model.Constraint(list(tardy))
    def finish(model: pyo.ConcreteModel, s: int, k: int, a: int) -> Expression:
        p, t = at(s, k)
        ongoing = model.ongoing[p, t] if p in linked else model.late[problem.parts[p].order, t + 1]
        return ongoing - tardy[s, k, a] >= 0

    model.span = rule = pyo.ConstraintList()
    for p, t in model.begun:
        if (p, t + 1) in model.begun:
            rule.add(model.begun[p, t] <= model.begun[p, t + 1])
        if (p, t) in model.ongoing:
            taken = _taken(model, problem, problem.parts[p].order)
            rule.add(model.begun[p, t] + model.ongoing[p, t] >= taken)
    for p, t in model.ongoing:
        if (p, t + 1) in model.ongoing:
            rule.add(model.ongoing[p, t] >= model.ongoing[p, t + 1])


def add_lead_time(model: pyo.ConcreteModel, problem: Problem) -> None:
    """A bought part that is sent after t is still away after t + its Lead time.

    begun[p, t] + ongoing[p, t + lead_time[p]] >= bought[p]
    """
    model.lead_time = rule = pyo.ConstraintList()
    for p, part in enumerate(problem.parts):
        if not (part.lead_time and problem.buyable(p)):
            continue
        if (part.order, part.release + part.lead_time) in model.late:
            rule.add(model.late[part.order, part.release + part.lead_time] >= model.bought[p])
        if (p, part.release + part.lead_time - 1) in model.ongoing:
            rule.add(model.ongoing[p, part.release + part.lead_time - 1] >= model.bought[p])
        for t in problem.watched_starts.get(p, ()):
            back = t + part.lead_time
            ongoing = model.ongoing[p, back] if back < part.deadline else 0
            rule.add(model.begun[p, t] + ongoing >= model.bought[p])


def add_sequence(model: pyo.ConcreteModel, problem: Problem) -> None:
    """A part starts no sooner than its Wait after the last period of each that it comes After.

    begun[q, t] + ongoing[p, t - wait[q]] <= 1 - declined[their order]
    """
    model.sequence = rule = pyo.ConstraintList()
    for p, q in problem.links:
        first, then = problem.parts[p], problem.parts[q]
        taken = _taken(model, problem, then.order)
        for t in then.window:
            if t - then.wait < first.deadline:
                begun = model.begun[q, t] if t < then.deadline else taken
                ongoing = (
                    taken if t - then.wait < first.release else model.ongoing[p, t - then.wait]
                )
                rule.add(begun + ongoing <= taken)


def _taken(model: pyo.ConcreteModel, problem: Problem, order: str) -> Expression:
    """1 unless it is declined. Never a bare number, so that a row that cannot hold is still one."""
    p = problem.parts_of_order[order][0]
    return model.made[p] + model.bought[p]
