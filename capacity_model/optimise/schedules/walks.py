"""A strand's walk: the choices that leave only linear limits on its progress."""

from dataclasses import dataclass
from functools import cached_property
from itertools import chain

import numpy as np

from capacity_model.optimise.rules.shapes import EPSILON, SAME, Floats, Ints, Shape

_FURTHEST_DRAG = 3  # boxes


@dataclass(frozen=True, eq=False)
class Walk:
    shape: Shape
    boxes: Ints  # at the end of each period
    starts: Ints  # the period in which each activity starts
    finishes: Ints

    @cached_property
    def nearby(self) -> Floats:
        """Eight rows, each of periods x activities, flat, for the moves that it could make.

        The floors of the boxes below and above, then their ceilings: NaN if there is none. Then
        the Min intensity, in the period that an activity would leave by a later start or a sooner
        finish, or whose limit it would cross by a sooner start or a later finish.
        """
        shape, starts, finishes = self.shape, self.starts, self.finishes
        table = np.zeros((8, shape.periods, shape.width))
        boxes = self.boxes + np.array([[-1], [1]])
        missing = (boxes < 0) | (boxes > self.boxes[-1]) | (not shape.has_a_cadence)
        missing[:, -1] = True
        for at, side in zip((0, 2), shape.boxes, strict=True):
            table[at : at + 2] = np.where(
                missing[:, :, None], np.nan, side.take(boxes, 0, mode="clip")
            )
        if shape.low.any():
            first_start, last_start, first_finish, last_finish = _leeway(shape, self.boxes)
            possible = [
                starts < np.minimum(finishes, last_start),
                finishes > np.maximum(starts, first_finish),
                starts > first_start,
                finishes < last_finish,
            ]
            periods = [starts, finishes, starts - 1, finishes]
            table[np.arange(4, 8)[:, None], periods, range(shape.width)] = shape.low * possible
        return table.reshape(8, -1)

    @cached_property
    def possible(self) -> bool:
        """Whether any progress keeps the limits: no later floor or ceiling is out of reach."""
        least, most, least_step = self.limits
        slowest, fastest = least_step.cumsum(axis=0), self.shape.most_step.cumsum(axis=0)
        earliest = np.maximum.accumulate(np.maximum(least - slowest, 0)) + slowest
        latest = np.minimum.accumulate(np.minimum(most - fastest, 0)) + fastest
        return bool((earliest <= latest + EPSILON).all())

    @cached_property
    def limits(self) -> tuple[Floats, Floats, Floats]:
        """Periods x activities: the least and the most progress, and the least step."""
        floor, ceiling = self.shape.boxes
        period = np.arange(self.shape.periods)[:, None]
        least = np.where(period >= self.finishes, 1.0, floor[self.boxes])
        most = np.where(period < self.starts, 0.0, ceiling[self.boxes])
        running = (self.starts <= period) & (period <= self.finishes)
        return least, most, self.shape.least_step * running

    @cached_property
    def reach(self) -> tuple[Floats, Floats]:
        """The least and the most progress, given that a running activity does its minimum."""
        (least, most, _), low = self.limits, self.shape.low
        period = np.arange(self.shape.periods)[:, None]
        return (
            np.where(period >= self.starts, np.maximum(least, low), least),
            np.where(period < self.finishes, np.minimum(most, 1 - low), most),
        )

    @property
    def middle(self) -> Floats:
        """Halfway between its limits."""
        return (self.limits[0] + self.limits[1]) / 2

    def allows(self, progress: Floats) -> bool:
        (least, most, least_step), step = self.limits, np.diff(progress, axis=0, prepend=0)
        beyond = least - progress, progress - most, least_step - step, step - self.shape.most_step
        return bool(np.max(beyond) <= EPSILON)

    def with_box(self, period: int, box: int) -> "Walk":
        """One period in another box. Starts and finishes follow if the boxes allow or need it."""
        boxes = self.boxes.copy()
        boxes[period] = box
        boxes[:period] = np.minimum(boxes[:period], box)
        boxes[period:] = np.maximum(boxes[period:], box)
        old, new = _leeway(self.shape, self.boxes), _leeway(self.shape, boxes)
        starts = np.where(self.starts <= old[0], new[0], self.starts)
        finishes = np.where(self.finishes >= old[3], new[3], self.finishes)
        return _walk(self.shape, boxes, starts, finishes)

    def with_box_dragged(self, period: int, box: int) -> "Walk":
        """Where the intensities forbid the step, a neighbouring period comes along."""
        walk, way = self.with_box(period, box), box - self.boxes[period]
        neighbours = [k for k in (period - 1, period + 1) if 0 <= k < len(self.boxes) - 1]
        dragged = (
            walk.with_box(k, np.clip(walk.boxes[k] + way * distance, 0, walk.boxes[-1]))
            for distance in range(1, _FURTHEST_DRAG + 1)
            for k in neighbours
        )
        return next((each for each in chain([walk], dragged) if each.possible), walk)

    def with_span_moved(self, kind: int, period: int, activity: int) -> "Walk":
        """By one of the last four moves of `nearby`."""
        ends = self.starts.copy(), self.finishes.copy()
        ends[kind % 2][activity] = period + (1, -1, 0, 1)[kind]
        return _walk(self.shape, self.boxes, *ends)


def walk_through(shape: Shape, progress: Floats) -> Walk:
    """A walk whose limits this valid progress keeps."""
    _, ceiling = shape.boxes
    boxes = (progress[:, None] <= ceiling + SAME).all(axis=2).argmax(axis=1)
    if len(shape.corners) == 2:  # no milestones, so starts and finishes say it all
        boxes[:] = 1
    done = progress >= 1 - SAME
    boxes[-1] = len(ceiling) - 1
    return _walk(shape, boxes, (progress > SAME).argmax(axis=0), done.argmax(axis=0))


def walk_near(shape: Shape, wish: Floats, weights: Floats) -> Walk:
    """Through each period's nearest box, whatever the pace. So it may be impossible."""
    wish = np.where(wish < shape.low / 2, 0, np.where(wish > 1 - shape.low / 2, 1, wish))[:, None]
    inside = wish.clip(*shape.boxes)
    nearest = ((inside - wish) ** 2 @ weights).argmin(axis=1)
    return walk_through(shape, np.maximum.accumulate(inside[np.arange(len(wish)), nearest]))


def running_limits(shape: Shape) -> tuple[Floats, Floats]:
    """The reach in each box if every activity that may be running there is."""
    floor, ceiling = shape.boxes
    return (
        np.where(ceiling > 0, np.maximum(floor, shape.low), 0.0),
        np.where(floor < 1, np.minimum(ceiling, 1 - shape.low), 1.0),
    )


def walk_within(shape: Shape, boxes: Ints, least: Floats) -> Walk:
    """The walk through these boxes whose reach begins at `least`."""
    return _walk(shape, boxes, (least > 0).argmax(axis=0), (least == 1).argmax(axis=0))


def _walk(shape: Shape, boxes: Ints, starts: Ints, finishes: Ints) -> Walk:
    first_start, last_start, first_finish, last_finish = _leeway(shape, boxes)
    may_pause = shape.low == 0
    return Walk(
        shape,
        boxes,
        np.where(may_pause, first_start, np.minimum(np.maximum(starts, first_start), last_start)),
        np.where(
            may_pause, last_finish, np.minimum(np.maximum(finishes, first_finish), last_finish)
        ),
    )


def _leeway(shape: Shape, boxes: Ints) -> tuple[Ints, Ints, Ints, Ints]:
    """The first and the last period in which each activity can start, then finish."""
    floor, ceiling = (side[boxes] for side in shape.boxes)
    return (
        (ceiling > 0).argmax(axis=0),
        (floor > 0).argmax(axis=0),
        (ceiling == 1).argmax(axis=0),
        (floor == 1).argmax(axis=0),
    )
