"""How far a plan is from the one in force, in hours: as a figure, and as part of an LP.

An hour counts if it leaves its period, or if its part changes between made and bought or declined.
A hire or a release that is added or dropped counts as that person's hours for a period.
"""

from collections.abc import Sequence
from math import inf

import numpy as np

from capacity_model.optimise.rules.positions import Decisions
from capacity_model.optimise.rules.problem import Problem
from capacity_model.optimise.rules.program import Indices, Program
from capacity_model.plan import Plan
from capacity_model.plan.in_force import InForce, hours_by_activity, moves_changed
from capacity_model.plant.capacity import Capacity

_TIE_BREAK = 1e-4  # the weight of cost below the cap: of two plans as near, the cheaper wins


def distance(problem: Problem, in_force: InForce, plan: Plan) -> float:
    now, hours = hours_by_activity(plan), 0.0
    for part in problem.parts:
        for activity in part.activities:
            worked = now.get(key := (*part.key, activity.work_centre), {})
            then = in_force.hours.get(key, {})
            stayed = sum(min(old, worked.get(period, 0)) for period, old in then.items())
            hours += min(activity.hours, sum(then.values())) - stayed
            hours += activity.hours * bool(worked and in_force.takes_on(part.key))
    return hours + sum(
        abs(new - old) * _hours_of_a_person(problem.capacities[slot])
        for slot, (old, new) in moves_changed(in_force, plan).items()
    )


def _hours_of_a_person(capacity: Capacity) -> float:
    return capacity.centre.regular_hours or capacity.centre.overtime_hours or 1.0


class NearnessObjective:
    """Makes a program minimise `price` x distance + the cost beyond a cap.

    left[a, t] >= hours in force[a, t] - worked[a, t]
    changed[w, t] >= |hired[w, t] - fired[w, t] - the same in force|
    beyond >= cost - cap
    """

    def __init__(self, program: Program, problem: Problem, decisions: Decisions) -> None:
        self._program, self._problem, self._decisions = program, problem, decisions
        self._columns: list[int] = []
        self._weights: list[float] = []
        self._costs = program.costs.copy()
        self._costs[decisions.short] = 0  # hours short keep their own price

    def cap_cost(self) -> int:
        """Returns the column of the cost beyond the cap, which `set_cap` then sets."""
        program = self._program
        priced = np.flatnonzero(self._costs).astype(np.int32)
        program.set_costs(priced, _TIE_BREAK * self._costs[priced])
        program.highs.changeObjectiveOffset(0)
        self._cap_row = np.array([program.highs.getNumRow()], dtype=np.int32)
        beyond = self._new_column()
        self._add_row([beyond, *priced], [1, *(-self._costs[priced] / program.unit)], -inf)
        program.set_costs(np.array([beyond], dtype=np.int32), program.unit)
        return beyond

    def set_cap(self, cap: float) -> None:
        room = cap - self._program.cost_of(0 * self._costs)
        self._program.set_row_bounds(self._cap_row, -room / self._program.unit, inf)

    def measure(self, in_force: InForce, done: Sequence[Indices], so_far: Sequence[bool]) -> None:
        """`done` has each strand's columns: its hours `so_far`, or else those of each period."""
        problem, model = self._problem, self._program.model
        for strand, columns, summed in zip(problem.strands, done, so_far, strict=True):
            for a, activity in enumerate(strand.activities):
                then = in_force.hours.get((*strand.part.key, activity.work_centre), {})
                for k, period in enumerate(strand.part.window):
                    if period in then:
                        terms = [self._counted(1), columns[k, a], columns[k - 1, a]]
                        self._add_row(terms, [1, 1, -1][: 3 if summed and k else 2], then[period])
        for slot, move in in_force.moves.items():
            if not (capacity := problem.capacities[slot]).fixed:
                moves = self._program.columns([model.hired[slot], model.fired[slot]])
                terms = [self._counted(_hours_of_a_person(capacity)), *moves]
                self._add_row(terms, [1, -1, 1], -move)
                self._add_row(terms, [1, 1, -1], move)
        for part, made in zip(problem.parts, self._decisions.made, strict=True):
            if in_force.takes_on(part.key):
                self._add_row([self._counted(part.hours), made], [1, -1], 0)

    def set_price(self, price: float) -> None:
        """Of an hour of distance."""
        columns = np.array(self._columns, dtype=np.int32)
        self._program.set_costs(columns, price * np.array(self._weights))

    def _counted(self, hours: float) -> int:
        self._columns.append(self._new_column())
        self._weights.append(hours)
        return self._columns[-1]

    def _new_column(self) -> int:
        self._program.highs.addVar(0, inf)
        return int(self._program.highs.getNumCol()) - 1

    def _add_row(self, columns: Sequence[int], factors: Sequence[float], least: float) -> None:
        indices = np.array(columns[: len(factors)], dtype=np.int32)
        self._program.add_row(indices, np.array(factors, dtype=float), least)
