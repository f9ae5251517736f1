"""The geometry of a strand: the boxes that its cadence cuts its progress into.

Arrays here hold shares of an activity's hours. Their last axis is the strand's activities.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.intp]
Flags = NDArray[np.bool_]

EPSILON = 1e-9
SAME = 1e-7  # shares this close are equal but for the LP's arithmetic
_SHAPES_SHARED = 4_096
_MOST_PRICING_CELLS = 120_000  # 63 periods under the sample's cadence


@dataclass(frozen=True)
class Shape:
    """All that limits a strand's progress. Strands of equal shape share their tables."""

    milestones: tuple[tuple[float, ...], ...]
    min_intensities: tuple[float, ...]
    max_intensities: tuple[float, ...]
    open_periods: tuple[tuple[bool, ...], ...]

    def __hash__(self) -> int:
        return self._hash

    @cached_property
    def _hash(self) -> int:
        return hash(
            (self.milestones, self.min_intensities, self.max_intensities, self.open_periods)
        )

    @cached_property
    def is_free(self) -> bool:
        """One activity that may pause: only its Max intensity limits it."""
        return self.min_intensities == (0,)

    @property
    def has_a_cadence(self) -> bool:
        return len(self.corners) > 2

    @cached_property
    def is_priced(self) -> bool:
        """Whether the pricer's tables, which grow with the square of the window, are affordable."""
        return self.periods**2 * (len(self.corners) + self.width) <= _MOST_PRICING_CELLS

    @property
    def periods(self) -> int:
        return len(self.open_periods)

    @property
    def width(self) -> int:
        return len(self.min_intensities)

    @cached_property
    def is_open(self) -> Flags:
        return np.array(self.open_periods, dtype=bool).reshape(self.periods, self.width)

    @cached_property
    def low(self) -> Floats:
        return np.array(self.min_intensities, dtype=float)

    @cached_property
    def high(self) -> Floats:
        return np.array(self.max_intensities, dtype=float)

    @cached_property
    def least_step(self) -> Floats:
        """What a running activity does at least, in each period."""
        return self.low * self.is_open

    @cached_property
    def most_step(self) -> Floats:
        return self.high * self.is_open

    @cached_property
    def corners(self) -> Floats:
        """The distinct milestones, from nothing done to everything done."""
        rows: Sequence[tuple[float, ...]] = list(
            dict.fromkeys([(0.0,) * self.width, *self.milestones, (1.0,) * self.width])
        )
        return np.array(rows)

    @cached_property
    def boxes(self) -> tuple[Floats, Floats]:
        """The floor and the ceiling of each box. The first is "not started", the last "done".

        Progress lies between two consecutive corners. An activity that has started has done its
        minimum, and one that has not finished has its minimum left, which shrinks some boxes and
        empties others.
        """
        floor = np.vstack([self.corners[:1], self.corners])
        ceiling = np.vstack([self.corners, self.corners[-1:]])
        most_running = 1 - self.low
        floor = np.where(floor > 0, np.maximum(floor, self.low), 0.0)
        floor = np.where(floor > most_running + EPSILON, 1.0, floor)
        ceiling = np.where(ceiling < 1, np.minimum(ceiling, most_running), 1.0)
        ceiling = np.where(ceiling < self.low - EPSILON, 0.0, ceiling)
        real = (floor <= ceiling + EPSILON).all(axis=1)
        return floor[real], np.maximum(floor, ceiling)[real]


@lru_cache(maxsize=_SHAPES_SHARED)
def shared(shape: Shape) -> Shape:
    """The first shape seen that equals this one, so that its tables are worked out once."""
    return shape


@lru_cache(maxsize=_SHAPES_SHARED)
def cut_to(shape: Shape, start: int, stop: int) -> Shape:
    return shared(replace(shape, open_periods=shape.open_periods[start:stop]))


@lru_cache(maxsize=_SHAPES_SHARED)
def closed_outside(shape: Shape, start: int, stop: int) -> Shape:
    shut = ((False,) * shape.width,)
    periods = shut * start + shape.open_periods[start:stop] + shut * (shape.periods - stop)
    return shared(replace(shape, open_periods=periods))


class BoxLimit(NamedTuple):
    """At the end of a period, a strand is `beyond` a box, or else in it at the furthest."""

    strand: int
    period: int
    box: int
    beyond: bool

    def allows(self, shape: Shape, progress: Floats) -> bool:
        floor, ceiling = shape.boxes
        if self.beyond:
            return bool((progress[self.period] >= floor[self.box + 1] - SAME).all())
        return bool((progress[self.period] <= ceiling[self.box] + SAME).all())


def padded(blocks: Iterable[NDArray[Any]], filler: float) -> NDArray[Any]:
    """Tables of different sizes, stacked. The filler also sets the type."""
    blocks = list(blocks)
    stack = np.full((len(blocks), *np.max([block.shape for block in blocks], axis=0)), filler)
    for layer, block in zip(stack, blocks, strict=True):
        layer[tuple(map(slice, block.shape))] = block
    return stack
