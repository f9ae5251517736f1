"""A strand's walk: the choices that leave only linear limits on its progress."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from capacity_model.optimise.rules.shapes import EPSILON, SAME, Floats, Ints, Shape


@dataclass(frozen=True, eq=False)
class Walk:
    shape: Shape
    boxes: Ints  # at the end of each period
    starts: Ints  # the period in which each activity starts
    finishes: Ints

    @cached_property
    def spans(self) -> list[list[int]]:
        """For each activity: start, finish, first and last start, first and last finish."""
        columns = self.starts, self.finishes, *_leeway(self.shape, self.boxes)
        spans: list[list[int]] = np.transpose(columns).tolist()
        return spans

    @property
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

    def with_span(self, activity: int, start: int, finish: int) -> "Walk":
        """One activity starting and finishing in other periods, as far as the boxes allow."""
        starts, finishes = self.starts.copy(), self.finishes.copy()
        starts[activity], finishes[activity] = start, finish
        return _walk(self.shape, self.boxes, starts, finishes)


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
