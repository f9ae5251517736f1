"""Where a plan should head, by the master's solution or by an earlier plan."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from capacity_model.optimise.rules.problem import Problem
from capacity_model.optimise.rules.shapes import Flags, Floats
from capacity_model.optimise.schedules.valid import progress_in
from capacity_model.plan import Plan


@dataclass(frozen=True, eq=False)
class Guide:
    """Progress that need not keep the rules, and choices that do."""

    progress: Mapping[int, Floats]  # by strand; one that is absent has no wish
    made: Flags
    declined: Flags
    employees: Floats | None = None  # whole headcounts that are worth a try
    finishes: Mapping[str, int] = field(default_factory=dict)  # by order; absent: on time


def guide_of_plan(plan: Plan, problem: Problem) -> Guide:
    """The plan's schedules and choices where they still fit, and its headcounts if they all do."""
    bought = plan.bought
    out = plan.declined_orders
    made = np.array([(part.order, part.name) not in bought for part in problem.parts], dtype=bool)
    declined = np.array([name in out for name in problem.optional_orders], dtype=bool)
    made, declined = problem.allowed(made, declined)
    finishes = {order.order: order.finish for order in plan.late}
    guide = Guide(progress_in(plan, problem.strands), made, declined, finishes=finishes)
    employees = plan.employees
    for slot, capacity in problem.capacities.items():
        if not capacity.min_employees <= employees.get(slot, -1) <= capacity.max_employees:
            return guide
    counts = np.rint([employees[slot] for slot in problem.capacities] - problem.part_time)
    return replace(guide, employees=counts.reshape(-1, len(problem.plant.periods)))
