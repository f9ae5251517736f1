"""Small MILPs around the best plan: a few parts or periods and a few centres' people may change."""

import numpy as np

from capacity_model.optimise.clock import work_so_far
from capacity_model.optimise.exact import ExactMilp
from capacity_model.optimise.rules.program import Indices
from capacity_model.plan import Plan

_FIRST_SIZE, _LEAST_SIZE = 40, 15  # whole-number columns of the work that are set free
_GROWTH = 1.15
_WORK_PER_STEP = 0.15  # the size follows
_MOST_NODES = 30
_GAP = 2e-4
_PEOPLE = 2  # either way
_HEADCOUNTS_FREE = 30  # about; but all periods of at least one centre


class FixAndOptimise:
    def __init__(self, milp: ExactMilp, seed: int) -> None:
        self._milp = milp
        self._random = np.random.default_rng(seed)
        self._size = float(_FIRST_SIZE)
        self._plan: Plan | None = None
        self._own = [milp.columns_of_part(p) for p in range(len(milp.problem.parts))]
        for option, value in (
            ("mip_rel_gap", _GAP),
            ("mip_max_nodes", _MOST_NODES),
            ("mip_allow_restart", False),
            ("mip_pscost_minreliable", 0),
            ("mip_detect_symmetry", False),
        ):
            milp.program.highs.setOptionValue(option, value)

    def step(self) -> None:
        milp, program = self._milp, self._milp.program
        if (plan := milp.incumbent.plan) is None:
            return
        if plan is not self._plan:
            self._plan, (self._whole, self._values) = plan, milp.whole_values(plan)
        now = np.zeros(len(program.lower))
        now[self._whole] = self._values
        lower, upper, work = now.copy(), now.copy(), self._work_set_free()
        lower[work], upper[work] = program.lower[work], program.upper[work]
        employees = milp.decisions.employees
        centres = max(
            1, round(_HEADCOUNTS_FREE / employees.shape[1] * self._random.uniform(0.5, 1))
        )
        staff = self._random.permutation(employees)[:centres]
        lower[staff] = np.maximum(program.lower[staff], now[staff] - _PEOPLE)
        upper[staff] = np.minimum(program.upper[staff], now[staff] + _PEOPLE)

        program.set_bounds(self._whole, lower[self._whole], upper[self._whole])
        program.highs.clearSolver()
        program.highs.setSolution(len(self._whole), self._whole, self._values)
        before = work_so_far()
        program.run()
        quick = work_so_far() - before < _WORK_PER_STEP
        self._size = max(_LEAST_SIZE, min(self._size * _GROWTH ** (1 if quick else -1), len(now)))
        if program.highs.getSolution().value_valid:
            milp.offer_if_cheaper(program.values())
            if milp.incumbent.plan is not plan:
                self._plan = milp.incumbent.plan
            if program.highs.getObjectiveValue() * program.unit <= milp.incumbent.objective + 1e-3:
                self._values = np.rint(program.values()[self._whole])  # a tie moves the search on

    def _work_set_free(self) -> Indices:
        """Of the parts around a random period: all their columns, or those nearest to it."""
        parts, random = self._milp.problem.parts, self._random
        period = random.uniform(0.5, self._milp.problem.plant.settings.periods + 0.5)
        away = [abs(random.uniform(p.release - 0.5, p.deadline + 0.5) - period) for p in parts]
        share = 1 if random.random() < 0.5 else 3  # of the size, for one part at most
        free, count = [np.zeros(0, dtype=np.int32)], 0
        for p in np.argsort(away).tolist():
            columns, periods = self._own[p]
            most = int(max(self._size / share, _LEAST_SIZE)) if share > 1 else len(columns)
            if len(columns) > 3 * self._size:
                most = int(self._size / share)
            free.append(columns[np.argsort(np.abs(periods - period), kind="stable")[:most]])
            if (count := count + len(free[-1])) >= self._size:
                break
        return np.concatenate(free)
