"""The whole model as one MILP: it proves the optimum of a small plant, or that there is no plan."""

from math import inf
from threading import Event, Lock, Thread
from typing import Any

import numpy as np

from capacity_model.finishes import finishes_of, spans_of
from capacity_model.optimise.clock import Clock
from capacity_model.optimise.incumbent import Incumbent
from capacity_model.optimise.model.models import exact_model
from capacity_model.optimise.model.positions import decisions_in
from capacity_model.optimise.model.problem import Problem
from capacity_model.optimise.model.program import Program, Status
from capacity_model.optimise.model.shapes import SAME, Floats
from capacity_model.optimise.schedules.valid import progress_in
from capacity_model.plan import Plan

_THOROUGH_NODES = 300
_SECONDS_BETWEEN_LOOKS = 0.05


def hardness(problem: Problem) -> float:
    """The MILP's whole-number columns, where any other counts as a fifth of a milestone's."""
    shapes = [strand.shape for strand in problem.strands]
    milestones = sum((shape.periods - 1) * (len(shape.corners) - 2) for shape in shapes)
    starts = sum(shape.periods * shape.width for shape in shapes)
    starts += sum(map(len, [*problem.watched_starts.values(), *problem.watched_finishes.values()]))
    return milestones + (starts + len(problem.parts) + len(problem.capacities)) / 5


def solve_exactly(
    problem: Problem, incumbent: Incumbent, clock: Clock, seed: int, *, thorough: bool
) -> None:
    """`thorough` goes on for a while past the gap that was asked for, as the optimum is near."""
    program = Program(exact_model(problem, clock), clock, integer=True, seed=seed)
    decisions = decisions_in(program, problem)
    done = [
        program.columns(program.model.strand[s.index].done.values()).reshape(s.slots.shape)
        for s in problem.strands
    ]
    highs = program.highs
    highs.setOptionValue("mip_rel_gap", 0.0)
    # At the default, a binary of 0.000001 lets a big activity slip past its milestone.
    highs.setOptionValue("mip_feasibility_tolerance", 1e-8)
    if incumbent.plan is not None:
        columns, values = _whole_values(program, problem, incumbent.plan)
        highs.setSolution(len(columns), columns, values)

    lock, abandoned = Lock(), Event()

    def offer_values(values: Floats) -> None:
        incumbent.offer_solution(values, decisions, [values[columns] for columns in done])

    def offer(event: Any) -> None:
        with lock:
            if not abandoned.is_set():
                offer_values(np.array(event.data_out.mip_solution))

    def watch(event: Any) -> None:
        with lock:
            if not abandoned.is_set():
                bound = event.data_out.mip_dual_bound * program.unit
                incumbent.raise_bound(min(bound, incumbent.objective))
        searched = not thorough or event.data_out.mip_node_count > _THOROUGH_NODES
        event.interrupt(
            abandoned.is_set() or (incumbent.finished and incumbent.gap > 0 and searched)
        )

    highs.cbMipImprovingSolution.subscribe(offer)
    highs.cbMipInterrupt.clear()
    highs.cbMipInterrupt.subscribe(watch)
    highs.cbSimplexInterrupt.clear()
    # HiGHS is deaf for seconds in its sub-MIPs, so it runs on a thread that Stop can leave behind.
    highs.setOptionValue("time_limit", clock.remaining)
    thread = Thread(target=highs.run)
    thread.start()
    try:
        while thread.is_alive():
            clock.check()
            incumbent.report()
            thread.join(_SECONDS_BETWEEN_LOOKS)
    finally:
        with lock:
            abandoned.set()

    status = highs.getModelStatus()
    if highs.getSolution().value_valid:
        offer_values(program.values())
    if status == Status.kOptimal:
        incumbent.raise_bound(program.proven_bound())
    elif status == Status.kInfeasible and incumbent.plan is None:
        incumbent.raise_bound(inf)


def _whole_values(program: Program, problem: Problem, plan: Plan) -> tuple[Any, Any]:
    """The plan as values of the MILP's whole-number columns; HiGHS works out the rest."""
    model = program.model
    declined = {order.order for order in plan.declined}
    bought = {(part.order, part.part) for part in plan.subcontracted}
    pairs: list[tuple[Any, float]] = [
        (model.employees[row.work_centre, row.period], int(row.employees)) for row in plan.workforce
    ]
    pairs += [(model.declined[name], name in declined) for name in problem.optional_orders]
    pairs += [
        (model.made[p], part.order not in declined and (part.order, part.name) not in bought)
        for p, part in enumerate(problem.parts)
    ]
    known = progress_in(plan, problem.strands)
    for strand in problem.strands:
        block, progress = model.strand[strand.index], known.get(strand.index, 0 * strand.slots)
        reached: Any = (progress[:, None] >= strand.shape.corners - SAME).all(axis=2)
        pairs += [(variable, reached[cell]) for cell, variable in block.reached.items()]
        pairs += [(variable, progress[cell] > SAME) for cell, variable in block.started.items()]
        pairs += [
            (variable, progress[cell] > 1 - SAME) for cell, variable in block.finished.items()
        ]
    spans = spans_of(problem.plant, plan.schedule, bought)
    taken = {problem.index_of[key]: span for key, span in spans.items()}
    pairs += [(begun, p in taken and taken[p][0] <= t) for (p, t), begun in model.begun.items()]
    pairs += [(more, p in taken and taken[p][-1] > t) for (p, t), more in model.ongoing.items()]
    finishes = finishes_of(spans)
    pairs += [(late, t <= finishes.get(name, 0)) for (name, t), late in model.late.items()]
    variables, values = zip(*pairs, strict=True)
    return program.columns(variables), np.array(values, dtype=float)
