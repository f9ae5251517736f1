"""A Pyomo model compiled to HiGHS once, so that later solves only change bounds and columns."""

import errno
from collections.abc import Iterable
from contextlib import chdir
from copy import copy
from functools import cached_property, partial
from math import inf, log2
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from typing import Any

import highspy
import numpy as np
import pyomo.core as pyo
from numpy.typing import ArrayLike, NDArray
from pyomo.repn.standard_repn import generate_standard_repn

from capacity_model.optimise.clock import Clock, TimeUp, spend, this_thread
from capacity_model.optimise.rules.shapes import Floats
from capacity_model.whole_files import write_whole

Indices = NDArray[np.int32]
Status = highspy.HighsModelStatus

_ROWS_BETWEEN_CLOCK_CHECKS = 500
_NEGLIGIBLE = 1e-9
_PRIMAL_SIMPLEX, _DUAL_SIMPLEX = 4, 1
_DEVEX = 1
_LEAST_COST, _USUAL_COST, _MOST_COST = 0.1, 1e3, 1e5  # HiGHS's tolerances are absolute

# What each thing takes, in seconds, fitted to the sample plants. See clock.Effort.
_WORK_PER_ROW = 4e-5  # to write it in Pyomo and compile it
_WORK_PER_RUN, _WORK_PER_LINE = 4e-4, 3.8e-7  # a line is a row or a column
_WORK_PER_LINE_RESTORED = 1.5e-7
_WORK_PER_PRIMAL_PIVOT, _WORK_PER_DUAL_PIVOT = 2.4e-5, 1.2e-5
_WORK_PER_ENTRY = 6e-10  # in each pivot
_MOST_ENTRIES_TOUCHED = 35_000  # a pivot in a large, sparse LP reads few of them
_WORK_PER_MIP_LINE, _WORK_PER_MIP_PIVOT = 1e-5, 1.2e-4  # with the cuts that come between


class SolverFailure(RuntimeError):
    """HiGHS gave neither an answer nor a proof that there is none."""


class Solution:
    """That of one run. Each vector is fetched when it is first read, which is slow."""

    def __init__(self, highs: Any, unit: float) -> None:
        self._found, self.basis, self._unit = highs.getSolution(), highs.getBasis(), unit

    @cached_property
    def values(self) -> Floats:
        return _array(self._found.col_value)

    @cached_property
    def reduced_costs(self) -> Floats:
        return _array(self._found.col_dual) * self._unit

    @cached_property
    def duals(self) -> Floats:
        return _array(self._found.row_dual) * self._unit


class Program:
    """Unlike Pyomo's own interfaces, this keeps each ranged row whole and every variable."""

    def __init__(
        self, model: pyo.ConcreteModel, clock: Clock, *, integer: bool = False, seed: int = 0
    ) -> None:
        self.model = model
        self.clock = clock
        variables = list(model.component_data_objects(pyo.Var))
        clock.check()
        constraints = list(model.component_data_objects(pyo.Constraint, active=True))
        self._column = {id(variable): j for j, variable in enumerate(variables)}
        self._row = {id(constraint): i for i, constraint in enumerate(constraints)}
        clock.check()
        self.lower, self.upper = _bounds(variable.bounds for variable in variables)
        self.whole = np.array([variable.is_integer() for variable in variables], dtype=bool)

        objective = generate_standard_repn(model.objective.expr, quadratic=False)
        self.costs = np.zeros(len(variables))
        self.costs[self.columns(objective.linear_vars)] = objective.linear_coefs
        self.unit = _money_unit(self.costs)
        self._offset = objective.constant

        self._seed = seed
        self._is_mip = False
        self._at: Solution | None = None  # whose basis HiGHS has
        self.work_to_build = _WORK_PER_ROW * len(constraints)
        self.work_per_entry = _WORK_PER_ENTRY
        self._start_highs()
        self.highs.addVars(len(variables), self.lower, self.upper)
        self.set_costs(np.arange(len(variables), dtype=np.int32), self.costs)
        self.highs.changeObjectiveOffset(self._offset / self.unit)
        self._compile(constraints)
        if integer:
            self.set_whole(np.flatnonzero(self.whole).astype(np.int32), True)

    def copy(self) -> "Program":
        """The same LP in a solver of its own."""
        twin = copy(self)
        twin._start_highs()
        twin.highs.passModel(self.highs.getLp())
        return twin

    def tune_for_short_solves(self) -> None:
        """With a dozen pivots to a solve, exact edge weights and a test of the factors cost more
        than they save. Not for an LP that proves a bound."""
        self.highs.setOptionValue("simplex_dual_edge_weight_strategy", _DEVEX)
        self.highs.setOptionValue("rebuild_refactor_solution_error_tolerance", -1.0)

    def columns(self, variables: Iterable[Any]) -> Indices:
        return np.array([self._column[id(variable)] for variable in variables], dtype=np.int32)

    def rows(self, constraints: Iterable[Any]) -> Indices:
        return np.array([self._row[id(constraint)] for constraint in constraints], dtype=np.int32)

    def set_bounds(self, columns: Indices, lower: ArrayLike, upper: ArrayLike) -> None:
        self.highs.changeColsBounds(
            columns.size, columns.ravel(), _flat(lower, columns), _flat(upper, columns)
        )

    def set_row_bounds(self, rows: Indices, lower: ArrayLike, upper: ArrayLike) -> None:
        self.highs.changeRowsBounds(rows.size, rows.ravel(), _flat(lower, rows), _flat(upper, rows))

    def set_costs(self, columns: Indices, costs: ArrayLike) -> None:
        self.highs.changeColsCost(columns.size, columns, _flat(costs, columns) / self.unit)

    def set_whole(self, columns: Indices, whole: bool) -> None:
        if not self._is_mip:
            self._is_mip = True
            self.highs.cbMipInterrupt.subscribe(partial(_look_in, self.clock))
        kinds = np.full(columns.size, whole, dtype=np.uint8)
        self.highs.changeColsIntegrality(columns.size, columns, kinds)

    def add_columns(self, rows: Indices, coefficients: Floats, most: float = inf) -> None:
        """Free of cost and from 0 to `most`. Both arrays have a line for each new column.

        Coefficients for the same row add up.
        """
        count, height = len(rows), self.highs.getNumRow()
        used = (coefficients > _NEGLIGIBLE) | (coefficients < -_NEGLIGIBLE)
        starts = np.repeat(np.arange(count) * height, used.sum(axis=1))
        cells, which = np.unique(starts + rows[used], return_inverse=True)
        self.highs.addCols(
            count,
            np.zeros(count),
            np.zeros(count),
            np.full(count, most, dtype=float),
            len(cells),
            np.searchsorted(cells, np.arange(count) * height).astype(np.int32),
            (cells % height).astype(np.int32),
            np.bincount(which, coefficients[used]),
        )

    def add_whole_column(self) -> int:
        self.highs.addVar(0, inf)
        column: int = self.highs.getNumCol() - 1
        self.set_whole(np.array([column], dtype=np.int32), True)
        return column

    def add_empty_rows(self, count: int) -> Indices:
        """For columns to come. They have no limits yet."""
        first, nothing = self.highs.getNumRow(), np.zeros(0, dtype=np.int32)
        starts, free = np.zeros(count, dtype=np.int32), np.full(count, inf)
        self.highs.addRows(count, -free, free, 0, starts, nothing, np.zeros(0))
        return np.arange(first, first + count, dtype=np.int32)

    def add_row(
        self, columns: Indices, coefficients: Floats, least: float, most: float = inf
    ) -> None:
        used = np.abs(coefficients) > _NEGLIGIBLE
        self.highs.addRow(least, most, used.sum(), columns[used], coefficients[used])

    def delete_columns(self, columns: ArrayLike) -> None:
        indices = np.asarray(columns, dtype=np.int32)
        self.highs.deleteCols(indices.size, indices)

    def solve(
        self, cutoff: float = inf, *, primal: bool = False, near: Solution | None = None
    ) -> float:
        """The LP's least cost; infinite if it has no solution, or none below `cutoff`.

        `primal` is quicker when columns have been added and no bound has changed. Starting `near`
        an earlier solution with the same columns spares the pivots that would undo a failed trial.
        """
        if near and near is not self._at and near.basis.valid:
            spend(_WORK_PER_LINE_RESTORED * (self.highs.getNumRow() + self.highs.getNumCol()))
            self.highs.setBasis(near.basis)
        self.highs.setOptionValue("objective_bound", cutoff / self.unit)
        for method in (
            _PRIMAL_SIMPLEX if primal else _DUAL_SIMPLEX,
            _DUAL_SIMPLEX,
            _PRIMAL_SIMPLEX,
        ):
            self.highs.setOptionValue("simplex_strategy", method)
            status = self.run()
            if status == Status.kOptimal:
                return float(self.highs.getObjectiveValue() * self.unit)
            if status in (Status.kInfeasible, Status.kObjectiveBound):
                return inf
            self.clock.check()
            if status == Status.kTimeLimit:
                raise TimeUp
            self.highs.clearSolver()  # numerical trouble: start again without the old basis
        raise SolverFailure(self.highs.modelStatusToString(status))

    def run(self) -> Status:
        highs, effort, self._at = self.highs, this_thread.effort, None
        # An LP's time limit counts from this object's first run, and a MIP's from this one.
        used = 0 if self._is_mip else highs.getRunTime()
        highs.setOptionValue("time_limit", used + self.clock.remaining)
        lines = highs.getNumRow() + highs.getNumCol()
        spend(_WORK_PER_RUN + (_WORK_PER_MIP_LINE if self._is_mip else _WORK_PER_LINE) * lines)
        if effort:  # a callback at every pivot would be slow
            effort.interrupt = partial(highs.setOptionValue, "time_limit", 0.0)
        try:
            self.clock.check()
            if highs.run() == highspy.HighsStatus.kError and not effort:
                # The caller's own use of HiGHS has settled the number of threads.
                highs.setOptionValue("threads", 0)
                highs.run()
        finally:
            if effort:
                effort.interrupt = None
        if (status := highs.getModelStatus()) == Status.kMemoryLimit:
            raise MemoryError
        pivots = max(0, highs.getInfoValue("simplex_iteration_count")[1])
        if self._is_mip:
            spend(pivots * _WORK_PER_MIP_PIVOT)
        else:
            spend(pivots * self._work_per_pivot())
        return status

    def values(self) -> Floats:
        return self.solution().values

    def cost_of(self, values: Floats) -> float:
        return float(self.costs @ values[: len(self.costs)] + self._offset)

    def solution(self) -> Solution:
        self._at = Solution(self.highs, self.unit)
        return self._at

    def basic_columns(self) -> Indices:
        basis: Indices = self.highs.getBasicVariables()[1]
        return basis[basis >= 0]

    def proven_bound(self) -> float:
        """After a run with whole-number columns."""
        return float(self.highs.getInfo().mip_dual_bound * self.unit)

    def write(self, path: Path) -> None:
        """As .mps or .lp. Names are numbered: users' own could hold any character."""
        self.unit, target = 1.0, path.resolve()
        self.set_costs(np.arange(len(self.costs), dtype=np.int32), self.costs)
        self.highs.changeObjectiveOffset(self._offset)
        for kind, name in (
            (pyo.Var, self.highs.passColName),
            (pyo.Constraint, self.highs.passRowName),
        ):
            for index, item in enumerate(self.model.component_data_objects(kind)):
                name(index, f"{item.parent_component().local_name}_{index}")
        # HiGHS garbles a path that is not ASCII on Windows, and does not say why it cannot write.
        with TemporaryDirectory() as folder, chdir(folder):
            self.highs.writeModel(plain := f"model{path.suffix.lower()}")
            text = Path(plain).read_bytes()
        if not text[-20:].lower().rstrip().endswith((b"\nendata", b"\nend")):
            raise OSError(errno.ENOSPC, "the folder for temporary files has no room")
        write_whole(target, text)

    def _work_per_pivot(self) -> float:
        entries: int = min(self.highs.getNumNz(), _MOST_ENTRIES_TOUCHED)
        primal = self.highs.getOptionValue("simplex_strategy")[1] == _PRIMAL_SIMPLEX
        at_least = _WORK_PER_PRIMAL_PIVOT if primal else _WORK_PER_DUAL_PIVOT
        return at_least + self.work_per_entry * entries

    def _start_highs(self) -> None:
        self.highs: Any = highspy.Highs()
        self.highs.silent()
        self.highs.setOptionValue("threads", 1)
        self.highs.setOptionValue("random_seed", self._seed)
        self._is_mip = False
        self._at = None

    def _compile(self, constraints: list[Any]) -> None:
        columns: list[int] = []
        coefficients: list[float] = []
        starts, limits, constants = [], [], []
        for i, constraint in enumerate(constraints):
            if i % _ROWS_BETWEEN_CLOCK_CHECKS == 0:
                self.clock.check()
            lower, body, upper = constraint.to_bounded_expression(evaluate_bounds=True)
            terms = generate_standard_repn(body, quadratic=False)
            starts.append(len(columns))
            columns += [self._column[id(variable)] for variable in terms.linear_vars]
            coefficients += terms.linear_coefs
            limits.append((lower, upper))
            constants.append(terms.constant)
        row_lower, row_upper = _bounds(limits)
        self.highs.addRows(
            len(constraints),
            row_lower - constants,
            row_upper - constants,
            len(columns),
            np.array(starts, dtype=np.int32),
            np.array(columns, dtype=np.int32),
            np.array(coefficients, dtype=float),
        )


def _look_in(clock: Clock, event: Any) -> None:
    """HiGHS calls this often during a MIP."""
    event.interrupt(clock.up)


def _money_unit(costs: Floats) -> float:
    """A power of 2 that brings costs in rupiah, or in millions, to a size that HiGHS handles."""
    typical = median(costs[costs > 0].tolist() or [_USUAL_COST])
    return (
        1.0 if _LEAST_COST <= typical <= _MOST_COST else 2.0 ** round(log2(typical / _USUAL_COST))
    )


def _bounds(pairs: Iterable[tuple[float | None, float | None]]) -> tuple[Floats, Floats]:
    lower, upper = np.array(list(pairs), dtype=float).reshape(-1, 2).T  # None becomes NaN
    return np.where(np.isnan(lower), -inf, lower), np.where(np.isnan(upper), inf, upper)


def _array(values: list[float]) -> Floats:
    return np.fromiter(values, float, len(values))


def _flat(values: ArrayLike, like: Indices) -> Floats:
    flat = np.empty(like.shape)
    flat[...] = values
    return flat.ravel()
