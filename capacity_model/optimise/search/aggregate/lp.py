"""A small LP that moves every walk at once.

A work centre feels only the sum of all walks' limits: an *envelope* for its hours done so far. With
that in place of the strands, and a column for each move that shifts the envelope, one LP finds the
moves that pay together. It is a slight relaxation, so it only proposes drafts.
"""

from dataclasses import replace
from math import inf

import numpy as np

from capacity_model.optimise.clock import spend
from capacity_model.optimise.incumbent import NO_HOURS
from capacity_model.optimise.rules.empty_plant import EmptyPlant
from capacity_model.optimise.rules.headcounts import WHOLE
from capacity_model.optimise.rules.program import Indices, Solution
from capacity_model.optimise.rules.shapes import Flags, Floats
from capacity_model.optimise.search.aggregate.envelopes import add_groups, hours_of_closed_windows
from capacity_model.optimise.search.aggregate.walk_table import Moves, WalkTable
from capacity_model.optimise.search.local.trial import Draft

_MOST_STEPS = 40
_WORK_PER_STEP, _WORK_PER_ENTRY = 1e-3, 1.1e-6
_SETTLED = 2e-5  # of the cost
_SHORTAGE_MARKUP = 30  # or a sliver of shortage would be cheaper than a person
_MOVES_AT_ONCE = 1_000  # are added, to cap the memory
_SPENT = -1  # in place of a cell: the move is made or dropped, but its column is still basic


class AggregateLP:
    """`cost` is infinite once the moves held leave no solution. Only `load` mends that."""

    def __init__(self, plant: EmptyPlant) -> None:
        self.problem, self.decisions = plant.problem, plant.decisions
        self.table = WalkTable(plant.problem.strands)
        self.cost = inf
        self.toll = 0.0  # for each hour that a move shifts; in the cost until the move is made
        self._program = program = plant.copy()
        program.highs.setOptionValue("presolve", "off")
        program.tune_for_short_solves()
        if self.problem.exposed_cells:  # buffers bring ties, which HiGHS would shuffle each time
            program.highs.setOptionValue("dual_simplex_cost_perturbation_multiplier", 0.0)
            program.highs.setOptionValue("primal_simplex_bound_perturbation_multiplier", 0.0)
        if not self.problem.fewest_extra_hours:
            price = _SHORTAGE_MARKUP * self.problem.shortage_price
            program.set_costs(self.decisions.short, price)
        groups, self._envelope = add_groups(plant, program, self.table.slots)
        envelope = self._envelope[:, groups].transpose(1, 2, 0, 3)
        next_work = np.roll(envelope[:, :, 2:], -1, axis=1)
        self._rows = np.concatenate([envelope, next_work], axis=2)  # as table.limits
        self.random = np.random.default_rng(plant.seed)
        self._first = program.highs.getNumCol()
        self._cells = self._boxes = np.zeros(0, dtype=np.intp)  # by column of a move
        self._sizes = np.zeros(0)
        self._probed: tuple[Flags, float, Solution] | None = None  # HiGHS still has its basis

    @property
    def values(self) -> Floats:
        return self._solution.values

    @property
    def employees(self) -> Floats:
        return self.values[self.decisions.employees]

    @property
    def is_short(self) -> bool:
        short = self.values[self.decisions.short].max() > NO_HOURS
        return bool(short) and not self.problem.fewest_extra_hours

    def load(self, draft: Draft) -> None:
        program, self._draft = self._program, draft
        self._lateness = draft.lateness(self.problem)
        choices = np.concatenate([draft.declined, draft.made])
        program.set_bounds(self.decisions.choices, choices, choices)
        program.set_bounds(self.decisions.employees, draft.fewest, draft.most)
        self._lower, self._upper = np.zeros((2, self._first))
        self._lower[self.decisions.employees] = draft.fewest
        self._upper[self.decisions.employees] = draft.most
        self.table.load(draft.walks, draft.made[[s.part_index for s in self.problem.strands]])
        self._closed_windows = hours_of_closed_windows(self.problem, draft.made)
        self._drop(np.ones(len(self._cells), dtype=bool))
        self._build_envelope()
        self._solve()

    @property
    def all_hours(self) -> float:
        return float(self.table.hours[:, 0].sum())

    def draft(self) -> Draft:
        """The walks with the moves that are made whole, and the headcount limits as loaded."""
        if self.cost < inf:
            whole = self.values[self._first :] > 1 - WHOLE
            self._take(whole)
            self._drop(whole)
            self._solve()
        return replace(self._draft, walks=self.table.walks())

    def step(self) -> None:
        """Make the moves that the LP takes whole, and offer it new ones."""
        if self.cost < inf:
            self._keep_half_made()
            self._offer()
            self._solve(primal=True)

    def improve(self, enough: float = -inf, tries: float = inf) -> None:
        """Step until that gains little or the cost is low `enough`. `tries` is for a shortage."""
        for _ in range(_MOST_STEPS):
            if (earlier := self.cost) <= enough:
                return
            self.step()
            if self.cost >= earlier * (1 - _SETTLED):
                return
            if self.is_short and (tries := tries - 1) < 0:
                return

    def half_made_moves(self) -> tuple[Indices, Floats]:
        """Their columns, and the hours that each shifts."""
        weights = self.values[self._first :]
        at = np.flatnonzero((weights >= WHOLE) & (weights <= 1 - WHOLE))
        return (at + self._first).astype(np.int32), self._sizes[at]

    def probe(self, columns: Indices, up: Flags, below: float) -> float:
        """The cost with these moves or headcounts rounded; infinite unless it is `below`."""
        self._program.set_bounds(columns, *self._rounded(columns, up))
        cost = self._program.solve(below - self._lateness, near=self._solution) + self._lateness
        self._probed = (up, cost, self._program.solution()) if cost < below else None
        self._program.set_bounds(columns, *self._bounds(columns))
        return cost if cost < below else inf

    def hold(self, columns: Indices, up: Flags) -> None:
        """Round them for good. They must be those that were probed last."""
        lower, upper = self._rounded(columns, up)
        self._program.set_bounds(columns, lower, upper)
        staff = columns < self._first
        self._lower[columns[staff]], self._upper[columns[staff]] = lower[staff], upper[staff]
        self.table.free.flat[self._cells[columns[~staff] - self._first]] = False
        if self._probed and np.array_equal(self._probed[0], up):
            _, self.cost, self._solution = self._probed
        else:
            self._solve()

    def _bounds(self, columns: Indices) -> tuple[Floats, Floats]:
        staff = np.minimum(columns, self._first - 1)
        is_move = columns >= self._first
        return np.where(is_move, 0, self._lower[staff]), np.where(is_move, 1, self._upper[staff])

    def _rounded(self, columns: Indices, up: Flags) -> tuple[Floats, Floats]:
        (lower, upper), values = self._bounds(columns), self.values[columns]
        return np.where(up, np.ceil(values), lower), np.where(up, upper, np.floor(values))

    def _keep_half_made(self) -> None:
        weights = self.values[self._first :]
        self._take(weights > 1 - WHOLE)
        self._drop((weights < WHOLE) | (weights > 1 - WHOLE))

    def _take(self, which: Flags) -> None:
        if which.any():
            self.table.take(self._cells[which], self._boxes[which])
            self._build_envelope()

    def _drop(self, which: Flags) -> None:
        """A basic column is only shut, since deleting it would lose the basis."""
        program, basic = self._program, np.zeros(len(which), dtype=bool)
        if which.any():
            basis = program.basic_columns()
            basic[basis[basis >= self._first] - self._first] = True
        self._cells = np.where(which, _SPENT, self._cells)
        program.set_bounds(np.flatnonzero(which & basic).astype(np.int32) + self._first, 0, 0)
        program.delete_columns(np.flatnonzero(which & ~basic) + self._first)
        kept = basic | ~which
        self._cells, self._boxes = self._cells[kept], self._boxes[kept]
        self._sizes = self._sizes[kept]

    def _offer(self) -> None:
        spend(_WORK_PER_STEP + _WORK_PER_ENTRY * self.table.hours.size)
        alive = self._cells != _SPENT
        pending = Moves(self._cells[alive], self._boxes[alive], np.zeros(0))
        moves = self.table.best_moves(self._solution.duals[self._rows], pending, self.random)
        if moves.cells.size:
            self._add(moves)

    def _add(self, moves: Moves) -> None:
        count, rows = len(moves.cells), self._rows.reshape(self.table.free.size, -1)[moves.cells]
        for some in (slice(j, j + _MOVES_AT_ONCE) for j in range(0, count, _MOVES_AT_ONCE)):
            self._program.add_columns(rows[some], -moves.changes.reshape(count, -1)[some], most=1)
        self._cells = np.concatenate([self._cells, moves.cells])
        self._boxes = np.concatenate([self._boxes, moves.boxes])
        sizes = np.abs(moves.changes[:, :2]).reshape(count, -1).sum(axis=1) / 2
        self._sizes = np.concatenate([self._sizes, sizes])
        if self.toll:
            last = self._first + len(self._sizes)
            self._program.set_costs(
                np.arange(last - count, last, dtype=np.int32), self.toll * sizes
            )

    def _build_envelope(self) -> None:
        program, own = self._program, np.s_[:, :, :4]
        rows, limits = self._rows[own].ravel(), self.table.limits[own].ravel()
        total = np.bincount(rows, limits, program.highs.getNumRow())
        least_done, most_done, least_work, most_work = self._envelope
        for side in (least_done, most_done):
            total[side[: len(self._closed_windows)]] += self._closed_windows
        for side in (least_done, least_work):
            program.set_row_bounds(side, total[side] - NO_HOURS, inf)
        for side in (most_done, most_work):
            program.set_row_bounds(side, -inf, total[side] + NO_HOURS)

    def _solve(self, *, primal: bool = False) -> None:
        self.cost = self._program.solve(primal=primal) + self._lateness
        if self.cost < inf:
            self._solution = self._program.solution()
