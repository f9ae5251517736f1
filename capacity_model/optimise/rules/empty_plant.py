"""The plant's rules with no work yet, compiled once. Each LP adds its own columns to a copy."""

import numpy as np

from capacity_model.optimise.clock import Clock, spend
from capacity_model.optimise.rules.models import plant_model
from capacity_model.optimise.rules.positions import decisions_in
from capacity_model.optimise.rules.problem import Problem
from capacity_model.optimise.rules.program import Program


class EmptyPlant:
    """An hour worked adds -1 to its workload row, and minus its deviation to its overrun row."""

    def __init__(self, problem: Problem, clock: Clock, seed: int = 0) -> None:
        self.problem = problem
        self.clock = clock
        self.seed = seed
        self._program = program = Program(plant_model(problem), clock, seed=seed)
        spend(program.work_to_build)
        self.decisions = decisions_in(program, problem)
        rows = program.rows(program.model.overrun.values())
        (self.lateness_row,) = program.rows([program.model.lateness])
        # By strand, periods x activities. Both are 0 where no buffer covers the cell.
        self.overrun_rows = [np.zeros(s.slots.shape, dtype=np.int32) for s in problem.strands]
        self.deviations = [np.zeros(s.slots.shape) for s in problem.strands]
        for (s, k, a), row in zip(program.model.overrun, rows, strict=True):
            self.overrun_rows[s][k, a] = row
            self.deviations[s][k, a] = problem.strands[s].activities[a].deviation

    def copy(self) -> Program:
        return self._program.copy()
