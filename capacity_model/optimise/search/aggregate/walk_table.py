"""Every strand's walk in one table, so that all moves of all walks are weighed at once.

Arrays are strands x periods of the window x activities, padded with work of no hours that is done.
A *cell* is a strand and a period, numbered through the table.
"""

from collections.abc import Sequence
from math import inf
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from capacity_model.optimise.rules.problem import Strand
from capacity_model.optimise.rules.shapes import EPSILON, Flags, Floats, Ints, Shape, padded
from capacity_model.optimise.schedules.walks import Walk, running_limits, walk_within

_COIN_TOSS = 1e-6  # of the dearest price: moves that the prices cannot tell apart go either way


class Moves(NamedTuple):
    """Cells that could each go to another box, whatever the others do."""

    cells: Ints
    boxes: Ints
    changes: Floats  # to each cell's `limits`


class WalkTable:
    """`limits` has an axis of six before the activities, in hours: the least and the most done
    by the end of the period, the least and the most worked in it, and likewise in the next."""

    def __init__(self, strands: Sequence[Strand]) -> None:
        shapes = [strand.shape for strand in strands]
        self.slots = padded([strand.slots for strand in strands], 0)
        self._all_hours = padded([np.broadcast_to(s.hours, s.slots.shape) for s in strands], 0.0)
        self._shapes: list[Shape] = []
        sides = zip(*(running_limits(shape) for shape in shapes), strict=True)
        self._floor, self._ceiling = (padded(side, 1.0) for side in sides)
        self._last_box = np.array([[len(shape.boxes[0]) - 1] for shape in shapes])
        self._strand = np.arange(len(strands))[:, None]
        self._paced = np.array([[len(shape.corners) > 2] for shape in shapes])

    def load(self, walks: Sequence[Walk], made: Flags) -> None:
        """`made` is by strand. `free` then has the cells that may move."""
        self._walks = list(walks)
        if (shapes := [walk.shape for walk in walks]) != self._shapes:  # a window has moved
            self._shapes = shapes
            self._low = padded([shape.least_step for shape in shapes], 0.0)
            self._high = padded([shape.most_step for shape in shapes], 1.0)
            self._fast = self._high.cumsum(axis=1)
            so_far = padded([shape.is_open for shape in shapes], False).any(axis=2).cumsum(axis=1)
            self._may_move = self._paced & (so_far > 0) & (so_far < so_far[:, -1:])
        self._moved = np.zeros(len(walks), dtype=bool)
        self.hours = self._all_hours * made[:, None, None]
        self.free = self._may_move & made[:, None]
        self._boxes = padded([walk.boxes[:, None] for walk in walks], 0)[:, :, 0]
        self._least, self._most = (
            padded(side, 1.0) for side in zip(*(walk.reach for walk in walks), strict=True)
        )
        self._tighten()

    def walks(self) -> list[Walk]:
        walks = self._walks.copy()
        for s in np.flatnonzero(self._moved).tolist():
            shape = self._shapes[s]
            boxes, least = self._boxes[s, : shape.periods], self._least[s, :, : shape.width]
            walks[s] = walk_within(shape, boxes.copy(), least)
        return walks

    def best_moves(self, prices: Floats, pending: Moves, random: np.random.Generator) -> Moves:
        """For each free cell that has none pending, its cheaper move by one box."""
        best, target = np.full(self.free.shape, inf), self._boxes.copy()
        changes, noise = np.zeros_like(self.limits), _COIN_TOSS * (1 + np.abs(prices).max())
        for step in (-1, 1):
            boxes = np.clip(self._boxes + step, 0, self._last_box)
            possible, change = self._effect_of(boxes)
            cost = np.einsum("skla,skla->sk", prices, change) + noise * random.random(best.shape)
            better = self.free & possible & (boxes != self._boxes) & (cost < best)
            best[better], target[better] = cost[better], boxes[better]
            np.copyto(changes, change, where=better[:, :, None, None])
            del change  # or two would be held at once
        best.flat[pending.cells], target.flat[pending.cells] = -inf, pending.boxes
        cells = np.flatnonzero(np.isfinite(best) & ~self._outdone(target, best))
        return Moves(
            cells, target.flat[cells], changes.reshape(best.size, *changes.shape[2:])[cells]
        )

    def take(self, cells: Ints, boxes: Ints) -> None:
        """Make the moves. One that is impossible after the others is left out, and stays so."""
        strands = cells // self.free.shape[1]
        refused = self._try(cells, boxes)[strands]
        cells, boxes, strands = cells[refused], boxes[refused], strands[refused]
        while cells.size:
            first = np.unique(strands, return_index=True)[1]
            self.free.flat[cells[first]] &= ~self._try(cells[first], boxes[first])[strands[first]]
            cells, boxes, strands = (np.delete(each, first) for each in (cells, boxes, strands))

    def leeway(self) -> Floats:
        """By cell, the hours between the floor and the ceiling of its box."""
        leeway: Floats = ((self._most - self._least) * self.hours).sum(axis=2)
        return leeway

    def _try(self, cells: Ints, boxes: Ints) -> Flags:
        """By strand, whether its moves were undone because they left it no schedule."""
        s, k = np.divmod(cells, self.free.shape[1])
        state = self._boxes, self._least, self._most
        earlier = [each.copy() for each in state]
        self._boxes[s, k] = boxes
        self._least[s, k], self._most[s, k] = self._floor[s, boxes], self._ceiling[s, boxes]
        self._moved[s] = True
        refused = self._tighten()
        if refused.any():
            for now, then in zip(state, earlier, strict=True):
                now[refused] = then[refused]
            self._tighten()
        return refused

    def _tighten(self) -> Flags:
        """Narrow each cell to what the others allow. Returns the strands left no room."""
        least, most = self._least, self._most
        minimum = self._low * _running(_before(most), least)
        slow, fast = minimum.cumsum(axis=1), self._fast
        forwards = (
            np.maximum.accumulate(np.maximum(least - slow, 0), axis=1) + slow,
            np.minimum.accumulate(np.minimum(most - fast, 0), axis=1) + fast,
        )
        backwards = (
            np.maximum.accumulate((least - fast)[:, ::-1], axis=1)[:, ::-1] + fast,
            np.minimum.accumulate((most - slow)[:, ::-1], axis=1)[:, ::-1] + slow,
        )
        low, high = np.maximum(forwards[0], backwards[0]), np.minimum(forwards[1], backwards[1])
        self._from = _before(forwards[0]), _before(forwards[1])
        self._to = _after(backwards[0], 1), _after(backwards[1], 1)
        self._around = _before(low), _before(high), _after(low, 1), _after(high, 1)
        self.limits = self._limits(low, high, minimum, _after(minimum, 0))
        stuck: Flags = (forwards[0] > forwards[1] + EPSILON).any(axis=(1, 2))
        return stuck

    def _effect_of(self, boxes: Ints) -> tuple[Flags, Floats]:
        """If each cell alone went to its box: whether it can, and how its limits change."""
        least, most = self._floor[self._strand, boxes], self._ceiling[self._strand, boxes]
        minimum = self._low * _running(_before(self._most), least)
        next_minimum = _after(self._low, 0) * _running(most, _after(self._least, 1))
        low = np.maximum(self._from[0] + minimum, self._to[0] - _after(self._high, 1))
        high = np.minimum(self._from[1] + self._high, self._to[1] - next_minimum)
        low, high = np.maximum(low, least), np.minimum(high, most)
        possible = (low <= high + EPSILON).all(axis=2)
        change = self._limits(low, high, minimum, next_minimum)
        change -= self.limits
        return possible, change

    def _limits(self, low: Floats, high: Floats, minimum: Floats, next_minimum: Floats) -> Floats:
        low_before, high_before, low_after, high_after = self._around
        limits = np.empty((*low.shape[:2], 6, low.shape[2]))
        limits[:, :, 0], limits[:, :, 1] = low, high
        limits[:, :, 2] = np.maximum(minimum, low - high_before)
        limits[:, :, 3] = np.minimum(self._high, high - low_before)
        limits[:, :, 4] = np.maximum(next_minimum, low_after - high)
        limits[:, :, 5] = np.minimum(_after(self._high, 0), high_after - low)
        limits *= self.hours[:, :, None]
        return limits

    def _outdone(self, target: Ints, cost: Floats) -> Flags:
        """Of two moves in consecutive periods that rule each other out, the dearer."""
        least, most = self._floor[self._strand, target], self._ceiling[self._strand, target]
        minimum = self._low * _running(_before(most), least)
        too_far = least - _before(most) > self._high + EPSILON
        too_near = most - _before(least) < minimum - EPSILON
        clash = (too_far | too_near).any(axis=2) & (cost < inf) & _before(cost < inf)
        dearer = cost > _before(cost)
        outdone: Flags = (clash & dearer) | _after(clash & ~dearer, False)
        return outdone


def _running(most_before: Floats, least: Floats) -> Flags:
    return (most_before < 1) & (least > 0)


def _before(values: NDArray[Any]) -> NDArray[Any]:
    """Each period gets the value of the one before, and the first gets 0."""
    shifted = np.zeros_like(values)
    shifted[:, 1:] = values[:, :-1]
    return shifted


def _after(values: NDArray[Any], last: float) -> NDArray[Any]:
    shifted = np.full_like(values, last)
    shifted[:, :-1] = values[:, 1:]
    return shifted
