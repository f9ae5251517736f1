"""Where a plan should head, by the master's solution or by an earlier plan."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from math import inf

import numpy as np

from capacity_model.optimise.bound.branching import Tree
from capacity_model.optimise.bound.master import Master
from capacity_model.optimise.incumbent import Incumbent
from capacity_model.optimise.rules.problem import Problem
from capacity_model.optimise.rules.shapes import Flags, Floats
from capacity_model.optimise.schedules.valid import progress_in
from capacity_model.plan import Plan

_FIRST_CHOICES = 8
_CHOICE_GAP = 1.5e-3


@dataclass(frozen=True, eq=False)
class Guide:
    """Progress that need not keep the rules, and choices that do."""

    progress: Mapping[int, Floats]  # by strand; one that is absent has no wish
    made: Flags
    declined: Flags
    employees: Floats | None = None  # whole headcounts that are worth a try
    finishes: Mapping[str, int] = field(default_factory=dict)  # by order; absent: on time


def guide_of_master(master: Master) -> Guide:
    declined, made = np.split(master.rounded_choices(), [len(master.problem.optional_orders)])
    lasts = ((master.late_by() > 0.5).sum(axis=1) + 1).tolist()
    finishes = dict(zip(master.problem.whole_orders, lasts, strict=True))
    return Guide(master.mean_progress(), made, declined, finishes=finishes)


def chosen_guide(
    tree: Tree,
    master: Master,
    incumbent: Incumbent,
    in_a_hurry: Callable[[], bool] = lambda: False,
) -> Guide:
    """That of the best choices among the LP's, rounded, and the chooser's first few."""
    tree.try_choices(master.rounded_choices(), enough=0 if in_a_hurry() else inf)
    cost, guide = master.value, guide_of_master(master)
    for _ in range(_FIRST_CHOICES):
        close = cost * (1 - _CHOICE_GAP)
        if incumbent.finished or incumbent.bound >= close or in_a_hurry():
            break
        if not tree.try_next_choices(enough=close):
            break
        if master.value < cost:
            cost, guide = master.value, guide_of_master(master)
    return guide


def guide_of_plan(plan: Plan, problem: Problem) -> Guide:
    """The plan's schedules and choices where they still fit, and its headcounts if they all do."""
    bought = {(part.order, part.part) for part in plan.subcontracted}
    out = {order.order for order in plan.declined}
    made = np.array([(part.order, part.name) not in bought for part in problem.parts], dtype=bool)
    declined = np.array([name in out for name in problem.optional_orders], dtype=bool)
    made, declined = problem.allowed(made, declined)
    finishes = {order.order: order.finish for order in plan.late}
    guide = Guide(progress_in(plan, problem.strands), made, declined, finishes=finishes)
    employees = {(row.work_centre, row.period): row.employees for row in plan.workforce}
    for slot, capacity in problem.capacities.items():
        if not capacity.min_employees <= employees.get(slot, -1) <= capacity.max_employees:
            return guide
    counts = np.rint([employees[slot] for slot in problem.capacities] - problem.part_time)
    return replace(guide, employees=counts.reshape(-1, len(problem.plant.periods)))
