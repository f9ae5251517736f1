"""Where a compiled model keeps the decisions that all three models share."""

from dataclasses import dataclass

import numpy as np

from capacity_model.optimise.rules.problem import Problem
from capacity_model.optimise.rules.program import Indices, Program


@dataclass(frozen=True)
class Decisions:
    employees: Indices  # work centres x periods
    made: Indices  # by part
    declined: Indices  # by optional order
    short: Indices  # by work centre and period, flat
    workload_rows: Indices  # likewise; their duals are the prices of an hour

    @property
    def choices(self) -> Indices:
        return np.concatenate([self.declined, self.made])


def decisions_in(program: Program, problem: Problem) -> Decisions:
    model = program.model
    return Decisions(
        employees=program.columns(model.employees.values()).reshape(-1, len(problem.plant.periods)),
        made=program.columns(model.made.values()),
        declined=program.columns(model.declined.values()),
        short=program.columns(model.short.values()),
        workload_rows=program.rows(model.workload.values()),
    )
