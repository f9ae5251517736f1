"""The valid progress of a strand that is nearest to a wish: a dynamic programme over boxes.

For each box the programme keeps one way of getting there, the nearest to the wish so far, with the
exact room that this way leaves each activity. So what it returns always keeps every rule, but it
can miss a schedule that has nothing to spare.
"""

from math import inf
from typing import NamedTuple

import numpy as np

from capacity_model.optimise.rules.shapes import EPSILON, Flags, Floats, Ints, Shape


class _Room(NamedTuple):
    """Where activities can be at the end of a period: waiting at 0, running, or finished at 1."""

    may_wait: Flags
    least: Floats  # while running; infinite if it cannot be running
    most: Floats
    may_finish: Flags

    def at(self, *index: Ints | int | slice | None) -> "_Room":
        return _Room(
            self.may_wait[index], self.least[index], self.most[index], self.may_finish[index]
        )

    @property
    def is_there(self) -> Flags:
        return self.may_wait | (self.least < inf) | self.may_finish

    def distance(self, target: Floats) -> Floats:
        running = np.maximum(np.maximum(self.least - target, target - self.most), 0)
        waiting = np.where(self.may_wait, np.abs(target), inf)
        return np.minimum(np.minimum(running, waiting), np.where(self.may_finish, 1 - target, inf))


class Router:
    def __init__(self, shape: Shape) -> None:
        self.shape = shape
        floor, ceiling = shape.boxes
        least, most = np.maximum(floor, shape.low), np.minimum(ceiling, 1 - shape.low)
        anywhere = _Room(floor == 0, least, most, ceiling == 1)
        rooms = [_Room(floor < 0, floor + inf, floor - inf, ceiling == 1)]
        for k in reversed(range(shape.periods)):
            rooms.append(self._room_before(rooms[-1], anywhere, k))
        before_release, *in_time = reversed(rooms)
        # By period: the boxes from which the rest can be done in time, and the room in those.
        self._open = [np.flatnonzero(room.is_there.all(axis=1)) for room in in_time]
        self._in_time = [room.at(at) for room, at in zip(in_time, self._open, strict=True)]
        self.hopeless = not before_release.may_wait[0].all()  # a proof that there is no schedule

    def nearest(self, wish: Floats, weights: Floats) -> Floats | None:
        """Periods x activities of progress, by least squares with a weight on each activity."""
        zero = np.zeros((1, self.shape.width))
        room = _Room(zero == 0, zero + inf, zero - inf, zero > 0)
        boxes, costs, trail = np.zeros(1, dtype=np.intp), np.zeros(1), []
        for k, target in enumerate(wish):
            reached = self._room_after(room.at(slice(None), None), k)  # from, to, activity
            totals = costs[:, None] + reached.distance(target) ** 2 @ weights
            totals[boxes[:, None] > self._open[k]] = inf
            (ends,) = (totals.min(axis=0) < inf).nonzero()
            if not ends.size:
                return None
            sources, boxes = totals.argmin(axis=0)[ends], self._open[k][ends]
            trail.append((room, sources))
            room, costs = reached.at(sources, ends), totals[sources, ends]

        progress, index = np.ones_like(wish), int(costs.argmin())
        for k in reversed(range(1, len(wish))):
            room, sources = trail[k]
            index = sources[index]
            progress[k - 1] = self._point_before(progress[k], room.at(index), wish[k - 1], k)
        return progress

    def _room_after(self, before: _Room, k: int) -> _Room:
        low, high = self.shape.least_step[k], self.shape.most_step[k]
        allowed, can_start = self._in_time[k], before.may_wait & self.shape.is_open[k]
        # Starting now and running on may leave a hole between them. Then starting now is dropped.
        start = can_start & ((before.least + low <= high + EPSILON) | (before.least == inf))
        furthest = np.maximum(before.most, np.where(start, 0.0, -inf)) + high
        least = np.maximum(allowed.least, np.where(start, 0.0, before.least) + low)
        most = np.minimum(allowed.most, furthest)
        least[least > most + EPSILON] = inf
        most[least == inf] = -inf
        finish = allowed.may_finish & (before.may_finish | (furthest >= 1 - EPSILON))
        return _Room(allowed.may_wait & before.may_wait, least, most, finish)

    def _point_before(self, point: Floats, room: _Room, target: Floats, k: int) -> Floats:
        """The point of `room` nearest to the target from which period k leads to `point`."""
        low, high = self.shape.least_step[k], self.shape.most_step[k]
        least, most = np.maximum(room.least, point - high), np.minimum(room.most, point - low)
        best = np.where(
            least <= most + 2 * EPSILON, np.minimum(np.maximum(target, least), most), inf
        )
        best[room.may_finish & (point == 1) & (1 - target <= np.abs(best - target))] = 1.0
        best[room.may_wait & (point <= high + EPSILON) & (target <= np.abs(best - target))] = 0.0
        return best

    def _room_before(self, after: _Room, anywhere: _Room, k: int) -> _Room:
        """The hull, over the boxes that can follow, of the points that reach `after` in k."""
        low, high = self.shape.least_step[k], self.shape.most_step[k]
        next_least = np.minimum(after.least, np.where(after.may_finish, 1.0, inf))
        next_most = np.where(after.may_finish, 1.0, after.most)
        now = anywhere.at(slice(None), None)
        least, most = (
            np.maximum(now.least, next_least - high),
            np.minimum(now.most, next_most - low),
        )
        run = least <= most + EPSILON
        wait = now.may_wait & (after.may_wait | (next_least <= high + EPSILON))
        finish = now.may_finish & after.may_finish
        follows = np.triu((run | wait | finish).all(axis=2))[:, :, None]  # never to an earlier box
        return _Room(
            may_wait=(follows & wait).any(axis=1),
            least=np.where(follows & run, least, inf).min(axis=1),
            most=np.where(follows & run, most, -inf).max(axis=1),
            may_finish=(follows & finish).any(axis=1),
        )
