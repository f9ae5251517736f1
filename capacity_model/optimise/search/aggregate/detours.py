"""Detours: several periods of a walk move together, where none could or would move alone.

To put work off, a walk must often first go back in earlier periods, which gains nothing by itself.
A dynamic programme over the boxes finds each walk's cheapest course at the aggregate LP's prices.
A toll on every hour moved keeps it near to the present one, where those prices still hold.
"""

from collections.abc import Sequence
from math import inf

import numpy as np

from capacity_model.optimise.clock import spend
from capacity_model.optimise.rules.shapes import EPSILON, Flags, Floats, Ints, Shape, padded
from capacity_model.optimise.schedules.walks import running_limits

_LEAST_TOLL, _MOST_TOLL = 0.01, 0.5  # as shares of a strand's dearest price
_WORK_PER_PERIOD, _WORK_PER_JUMP = 1e-4, 1e-8


class Detours:
    """It sees two periods at a time and no closed ones, so a detour may prove impossible."""

    def __init__(self, shapes: Sequence[Shape], floor: Floats, ceiling: Floats) -> None:
        kinds = {shape: kind for kind, shape in enumerate(dict.fromkeys(shapes))}
        self._kind = np.array([kinds[shape] for shape in shapes])
        self._floor, self._ceiling = floor, ceiling
        self._low = padded((shape.low[None] for shape in kinds), 0.0)[self._kind]
        self._possible = padded(map(_possible_jumps, kinds), False)

    def cheapest(
        self, boxes: Ints, free: Flags, hours: Floats, prices: Floats, random: np.random.Generator
    ) -> Ints:
        """New `boxes`. The other arguments are as in the walk table."""
        strands, periods = np.arange(len(boxes)), boxes.shape[1]
        barriers = np.where(self._possible, 0, inf)[self._kind]
        spend(periods * (_WORK_PER_PERIOD + _WORK_PER_JUMP * barriers.size))
        least_done, most_done, least_work = (prices[:, :, side] * hours for side in range(3))
        costs = least_done @ self._floor.swapaxes(1, 2) + most_done @ self._ceiling.swapaxes(1, 2)
        dearest = (np.abs(least_done) + np.abs(most_done)).sum(axis=2).max(axis=1)
        shares = _LEAST_TOLL * (_MOST_TOLL / _LEAST_TOLL) ** random.random(len(boxes))
        tolls = shares * (dearest + EPSILON)
        costs += tolls[:, None, None] * self._shares_moved(boxes, hours[:, :1])
        costs[~free[:, :, None] & (np.arange(costs.shape[2]) != boxes[:, :, None])] = inf

        unfinished, started = self._low * (self._ceiling < 1), 1.0 * (self._floor > 0)
        so_far, sources = np.full(costs[:, 0].shape, inf), []
        so_far[:, 0], before = 0, np.zeros_like(strands)
        for k in range(periods):
            jumps = started @ (unfinished * least_work[:, k, None]).swapaxes(1, 2)  # to x from
            present = strands, boxes[:, k], before
            as_it_is = jumps[present]
            jumps += barriers
            jumps[present], before = as_it_is, boxes[:, k]
            jumps += so_far[:, None]
            sources.append(source := jumps.argmin(axis=2))
            so_far = np.take_along_axis(jumps, source[:, :, None], 2)[:, :, 0] + costs[:, k]
        course = boxes.copy()
        for k in reversed(range(1, periods)):
            course[:, k - 1] = sources[k][strands, course[:, k]]
        return course

    def _shares_moved(self, boxes: Ints, hours: Floats) -> Floats:
        """Strands x periods x boxes: from the middle of the present box to that of each."""
        middles = ((self._floor + self._ceiling) * hours).sum(axis=2) / (1 + 2 * hours.sum(axis=2))
        moved: Floats = np.abs(middles[:, None] - np.take_along_axis(middles, boxes, 1)[:, :, None])
        return moved


def _possible_jumps(shape: Shape) -> Flags:
    """To x from, in an open period. Staying in a box counts as a jump."""
    floor, ceiling = running_limits(shape)
    least, most = floor[:, None] - ceiling, ceiling[:, None] - floor
    running = (floor[:, None] > 0) & (ceiling < 1)
    fits = (least <= shape.high + EPSILON) & (most >= shape.low * running - EPSILON)
    return np.tril(fits.all(axis=2))
