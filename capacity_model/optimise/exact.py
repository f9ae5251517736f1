"""The whole model as one MILP: it proves the optimum of a small plant, or that there is no plan."""

from collections import defaultdict, deque
from collections.abc import Callable
from math import inf
from queue import SimpleQueue
from typing import Any, NamedTuple

import numpy as np

from capacity_model.optimise.clock import Clock, beside, spend, work_so_far
from capacity_model.optimise.incumbent import Incumbent
from capacity_model.optimise.rules.models import exact_model
from capacity_model.optimise.rules.positions import decisions_in
from capacity_model.optimise.rules.problem import Problem
from capacity_model.optimise.rules.program import Indices, Program, Status
from capacity_model.optimise.rules.shapes import SAME, Floats
from capacity_model.optimise.schedules.valid import progress_in
from capacity_model.plan import TIE, Plan
from capacity_model.plan.finishes import finishes_of, spans_of

TINY = 50  # the hardness up to which the MILP is quicker than any search
_THOROUGH_NODES = 300
_WORK_PER_ROUND_OF_CUTS, _WORK_PER_NODE = 1.2e-10, 1.5e-6  # for the MILP's rows and columns
_GROWTH_OF_CUTS = 2.4  # as a power. If too little is counted, the turns wait for the MILP.


def hardness(problem: Problem) -> float:
    """The MILP's whole-number columns, where any other counts as a fifth of a milestone's."""
    shapes = [strand.shape for strand in problem.strands]
    milestones = sum((shape.periods - 1) * (len(shape.corners) - 2) for shape in shapes)
    starts = sum(shape.periods * shape.width for shape in shapes)
    starts += sum(map(len, [*problem.watched_starts.values(), *problem.watched_finishes.values()]))
    return milestones + (starts + len(problem.parts) + len(problem.capacities)) / 5


class _Finding(NamedTuple):
    work: float
    bound: float
    values: Floats | None


class ExactMilp:
    def __init__(self, problem: Problem, incumbent: Incumbent, clock: Clock, seed: int) -> None:
        self.problem = problem
        self.incumbent = incumbent
        self.program = program = Program(
            exact_model(problem, clock), clock, integer=True, seed=seed
        )
        spend(program.work_to_build)
        self.decisions = decisions_in(program, problem)
        self.done = [
            program.columns(program.model.strand[s.index].done.values()).reshape(s.slots.shape)
            for s in problem.strands
        ]
        # At the default, a binary of 0.000001 lets a big activity slip past its milestone.
        program.highs.setOptionValue("mip_feasibility_tolerance", 1e-8)
        # Except in a tiny plant these cannot be stopped for seconds, and the search does as well.
        for heuristic in ("rins", "rens", "feasibility_jump", "root_reduced_cost"):
            program.highs.setOptionValue(
                f"mip_heuristic_run_{heuristic}", hardness(problem) <= TINY
            )

    def solve(self, meanwhile: Callable[[float], bool] | None = None) -> None:
        """On another thread. A finding counts only once `meanwhile` has done as much work, so the
        outcome does not depend on which is quicker. That ends the MILP by returning false.

        Alone, it goes on for a while past the gap that was asked for, as the optimum is near.
        """
        program, incumbent, began = self.program, self.incumbent, work_so_far()
        if meanwhile:
            self._branch_on_hires()
        program.highs.setOptionValue("mip_rel_gap", 0.0)
        if incumbent.plan is not None:
            columns, values = self.whole_values(incumbent.plan)
            program.highs.setSolution(len(columns), columns, values)
        findings: SimpleQueue[_Finding | None] = SimpleQueue()
        with beside(
            lambda: self._run(findings.put, 0 if meanwhile else _THOROUGH_NODES)
        ) as running:
            while finding := findings.get():
                if meanwhile and not meanwhile(began + finding.work):
                    return
                if finding.values is not None:
                    self.offer_if_cheaper(finding.values)
                incumbent.raise_bound(min(finding.bound, incumbent.objective))
                if incumbent.finished:
                    return
            running.result()
        program.clock.check()

    def _run(self, tell: Callable[[_Finding | None], None], silent_nodes: int) -> None:
        program, highs, found = self.program, self.program.highs, deque[Floats](maxlen=1)
        lines = highs.getNumRow() + highs.getNumCol()
        round_of_cuts = _WORK_PER_ROUND_OF_CUTS * lines**_GROWTH_OF_CUTS

        def watch(event: Any) -> None:
            nodes, bound = event.data_out.mip_node_count, event.data_out.mip_dual_bound
            spend(_WORK_PER_NODE * lines if nodes else round_of_cuts)
            if nodes >= silent_nodes:
                tell(_Finding(work_so_far(), bound * program.unit, found.pop() if found else None))
            event.interrupt(program.clock.up)

        highs.cbMipImprovingSolution.subscribe(
            lambda event: found.append(np.array(event.data_out.mip_solution))
        )
        highs.cbMipInterrupt.subscribe(watch)
        try:
            status = program.run()
            values = program.values() if highs.getSolution().value_valid else None
            if status in (Status.kOptimal, Status.kInterrupt, Status.kTimeLimit):
                tell(_Finding(0, program.proven_bound(), values))
            elif status == Status.kInfeasible and self.incumbent.plan is None:
                tell(_Finding(0, inf, None))
        finally:
            tell(None)

    def offer_if_cheaper(self, values: Floats) -> None:
        cost = self.program.cost_of(values)
        if cost < self.incumbent.objective * (1 - TIE):
            done = [values[columns] for columns in self.done]
            self.incumbent.offer_solution(values, self.decisions, done)

    def whole_values(self, plan: Plan) -> tuple[Indices, Floats]:
        """The plan as values of the MILP's whole-number columns; HiGHS works out the rest."""
        problem, program, model = self.problem, self.program, self.program.model
        declined, bought = plan.declined_orders, plan.bought
        pairs: list[tuple[Any, float]] = [
            (model.employees[row.work_centre, row.period], int(row.employees))
            for row in plan.workforce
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

    def _branch_on_hires(self) -> None:
        """Whole columns for each centre's hires and releases so far.

        "Nobody is hired by May" splits the plans more evenly than one period's headcount does.
        """
        program, model = self.program, self.program.model
        for moves in (model.hired, model.fired):
            so_far: dict[str, list[int]] = defaultdict(list)  # the latest column, by centre
            for (centre, period), capacity in self.problem.capacities.items():
                # An agreed change may be half a person, and free ones could go on without end.
                if not capacity.fixed and capacity.centre.hiring_cost + capacity.centre.firing_cost:
                    total = program.add_whole_column()
                    terms = [total, *program.columns([moves[centre, period]]), *so_far[centre]]
                    signs = np.array([1.0, -1.0, -1.0][: len(terms)])
                    program.add_row(np.array(terms, dtype=np.int32), signs, 0, 0)
                    so_far[centre] = [total]
