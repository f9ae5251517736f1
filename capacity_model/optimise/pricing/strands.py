"""The cheapest schedule of a strand at given prices, or a little less: a dynamic programme.

A walk *jumps* into a box in one period, *stays*, and jumps out in a later one. The work between
two boxes is done in the period of the jump; a box's own slice of work goes to the cheapest periods
of the stay. Intensities are enforced on each jump and each stay, but not on their sum in the period
that they share. That makes the cost a lower bound; for a strand of one activity it is exact.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from math import ceil, inf
from typing import NamedTuple

import numpy as np

from capacity_model.optimise.clock import spend
from capacity_model.optimise.rules.problem import Strand
from capacity_model.optimise.rules.shapes import EPSILON, BoxLimit, Floats, Ints, Shape, padded

_BARRED = 1e30  # finite, so that some walk is traced back even where the box limits leave none
_PRICING_CELLS, _PRICED_STRANDS = 2_000_000, 50  # at once, to cap the memory
_PADDING_CELLS = 150_000  # take about as long as one more batch
_WORK_PER_PERIOD, _WORK_PER_CELL = 1.8e-4, 9e-9


class Walked(NamedTuple):
    prices: Floats
    ended: Floats  # strands x periods: the least cost of ending then
    leaving: Floats
    stay_costs: Floats

    @property
    def costs(self) -> Floats:
        return np.where(self.ended < _BARRED / 2, self.ended, inf)


def numbered(box_limits: Sequence[BoxLimit], strands: Sequence[int]) -> list[BoxLimit]:
    """Those of these strands, by their positions."""
    at = {s: i for i, s in enumerate(strands)} if box_limits else {}
    return [each._replace(strand=at[each.strand]) for each in box_limits if each.strand in at]


def _pricing_cells(periods: int, boxes: int, width: int) -> int:
    """The size of one strand's tables."""
    return periods * (periods * (boxes + width) + boxes**2)


class Pricer:
    """Prices many strands at once. Tables have a layer for each *kind*: each distinct shape.

    Smaller shapes are padded with boxes and periods that no jump reaches, and with idle activities.
    """

    def __init__(self, shapes: Sequence[Shape]) -> None:
        """One for each strand."""
        kinds = {shape: kind for kind, shape in enumerate(dict.fromkeys(shapes))}
        self.kind = np.array([kinds[shape] for shape in shapes])
        self.members = [np.flatnonzero(self.kind == kind) for kind in kinds.values()]
        self.last_box = np.array([len(shape.boxes[0]) - 1 for shape in shapes])
        self.floor, self.ceiling = (padded((s.boxes[i] for s in kinds), 0.0) for i in (0, 1))
        self.is_open = padded((shape.is_open for shape in kinds), False)
        self.periods = self.is_open.shape[1]
        self._cells = _pricing_cells(self.periods, *self.floor.shape[1:])
        low = padded((shape.low[None] for shape in kinds), 0.0)
        high = padded((shape.high[None] for shape in kinds), 1.0)
        alone = np.array([shape.width == 1 for shape in kinds])[:, None, None]
        # Within a stay the minimum binds where an activity is surely running. An activity alone
        # runs throughout its only box, the first and the last period included.
        running = ((self.floor > 0) & (self.ceiling < 1)) | alone
        self.inner_minimum = low * running
        self.outer_minimum = self.inner_minimum * alone
        self.headroom = high - low * alone
        self.jump_barriers = padded(map(_jump_barriers, kinds), inf).swapaxes(0, 1).copy()

        # All stays (entry < exit), sorted by exit. Tables are stays x kinds x boxes x activities.
        self.exits, self.entries = np.tril_indices(self.periods, -1)
        inner, outer = (n[:, :, None] for n in self._inner_and_outer(self.is_open.astype(float)))
        self.spare = (
            (self.ceiling - self.floor) - self.inner_minimum * inner - self.outer_minimum * outer
        )
        fits = (self.spare >= -EPSILON) & (self.spare <= self.headroom * (inner + outer) + EPSILON)
        self.stay_barriers = np.where(fits.all(axis=3), 0.0, inf)
        widest = ((self.ceiling - self.floor) / np.maximum(self.headroom, EPSILON)).max()
        self.depth = min(self.periods, ceil(widest - EPSILON))
        amounts = [_poured(self.spare, self.headroom, rank) for rank in range(self.depth)]
        minimums = np.broadcast_arrays(self.inner_minimum, self.outer_minimum, self.spare)[:2]
        self.stay_amounts = np.concatenate([*amounts, *minimums], 3).transpose(1, 0, 3, 2).copy()

    def cheapest(self, prices: Floats, box_limits: Sequence[BoxLimit] = ()) -> Floats:
        """Strands x periods x activities: the price of a whole activity in, its shares out."""
        walked = self.walked(prices, box_limits, np.zeros(prices.shape[:2]))
        return self.traced(walked, walked.ended.argmin(axis=1))[0]

    def walked(self, prices: Floats, box_limits: Sequence[BoxLimit], starts: Floats) -> Walked:
        """`starts` has the cost of starting, by strand and period."""
        spend(_WORK_PER_PERIOD * self.periods + _WORK_PER_CELL * self._cells * len(prices))
        to_start = np.minimum(starts.T, _BARRED)
        stay_prices, stay_costs = self._stay_prices(prices), self.stay_barriers[:, self.kind]
        for members, amounts in zip(self.members, self.stay_amounts, strict=True):
            stay_costs[:, members] += stay_prices[:, members] @ amounts
        to_floor, to_ceiling = (
            prices @ side[self.kind].swapaxes(1, 2) for side in (self.floor, self.ceiling)
        )
        entered = np.empty(to_floor.swapaxes(0, 1).shape)  # cost up to the floor of a box
        leaving = np.empty_like(entered)  # cost up to its ceiling, less that at today's prices
        too_late = np.zeros_like(entered)
        for strand, period, box, beyond in box_limits:
            if beyond:
                too_late[period + 1 :, strand, : box + 1] = _BARRED
            else:
                to_floor[strand, : period + 1, box + 1 :] = _BARRED
        for k in range(self.periods):
            stay_costs[_stays_ending(k)] += entered[:k]
            leaving[k] = stay_costs[_stays_ending(k)].min(axis=0, initial=inf) - to_ceiling[:, k]
            leaving[k, :, 0] = to_start[k]  # waiting is free
            leaving[k] += too_late[k]
            jumps = self.jump_barriers[k, self.kind]
            jumps += leaving[k][:, :, None]
            entered[k] = jumps.min(axis=1) + to_floor[:, k]
        ended = entered[:, np.arange(len(prices)), self.last_box].T
        return Walked(prices, ended, leaving, stay_costs)

    def traced(self, walked: Walked, lasts: Ints) -> tuple[Floats, Ints]:
        """The shares of the walks that end in these periods, and the period that each starts in."""
        prices, ended, leaving, stay_costs = walked
        shares, strand, box = np.zeros_like(prices), np.arange(len(prices)), self.last_box
        period = np.where(ended[strand, lasts] < inf, lasts, ended.argmin(axis=1))
        firsts = period.copy()
        earlier = np.arange(self.periods)
        stays = []
        while True:
            kind = self.kind[strand]
            jumps = leaving[period, strand] + self.jump_barriers[period, kind, :, box]
            before = jumps.argmin(axis=1)
            shares[strand, period] += self.floor[kind, box] - self.ceiling[kind, before]
            started, firsts[strand] = before > 0, period
            if not started.any():
                break
            strand, box, period = strand[started], before[started], period[started]
            first = period * (period - 1) // 2
            options = first[:, None] + np.minimum(earlier, period[:, None] - 1)
            period = stay_costs[options, strand[:, None], box[:, None]].argmin(axis=1)
            stays.append((strand, box, first + period))
        if stays:
            strand, box, stay = (np.concatenate(column) for column in zip(*stays, strict=True))
            within = self._stay_shares(prices[strand], self.kind[strand], box, stay)
            np.add.at(shares, strand, within)
        return shares, firsts

    def _stay_shares(self, prices: Floats, kind: Ints, box: Ints, stay: Ints) -> Floats:
        period = np.arange(self.periods)[:, None]
        entry, exit_ = self.entries[stay, None, None], self.exits[stay, None, None]
        usable = (entry <= period) & (period <= exit_) & self.is_open[kind]
        rank = np.where(usable, prices, inf).argsort(axis=1, kind="stable").argsort(axis=1)
        inner, at = (entry < period) & (period < exit_), (kind, box, None)
        minimum = np.where(inner, self.inner_minimum[at], self.outer_minimum[at])
        poured = _poured(self.spare[stay, kind, box, None], self.headroom[kind], rank)
        shares: Floats = usable * (minimum + poured)
        return shares

    def _stay_prices(self, prices: Floats) -> Floats:
        """Stays x strands x prices, to match `stay_amounts`: the lowest few, then two sums."""
        is_open, depth = self.is_open[self.kind], self.depth
        none = prices.max()  # for a period that is closed or missing: nothing is poured into it
        offered = np.where(is_open, prices, none).swapaxes(0, 1).copy()
        columns = np.empty((len(self.exits), depth + 2, *offered.shape[1:]))
        lowest = np.full((self.periods, depth, *offered.shape[1:]), none)  # by entry, so far
        for k, price in enumerate(offered):
            # A period can be the next lowest only by the greater of its price and this rank's.
            so_far = lowest[: k + 1]
            np.minimum(so_far[:, 1:], np.maximum(so_far[:, :-1], price), out=so_far[:, 1:])
            np.minimum(so_far[:, :1], price, out=so_far[:, :1])
            columns[_stays_ending(k), :depth] = so_far[:k]
        columns[:, depth], columns[:, depth + 1] = self._inner_and_outer(prices * is_open)
        return columns.swapaxes(1, 2).reshape(
            len(columns), len(prices), (depth + 2) * prices.shape[2]
        )

    def _inner_and_outer(self, values: Floats) -> tuple[Floats, Floats]:
        """For each stay, the sum over the periods inside it and over the two at its ends."""
        by_period = values.transpose(1, 0, 2)
        total = by_period.cumsum(axis=0)
        inner = total[self.exits - 1] - total[self.entries]
        return inner, by_period[self.entries] + by_period[self.exits]


def _poured(spare: Floats, headroom: Floats, rank: Ints | int) -> Floats:
    """What the period of this rank takes when the cheapest ones are filled first."""
    return np.clip(spare - rank * headroom, 0, headroom)


def _jump_barriers(shape: Shape) -> Floats:
    """Periods x from x to: 0 where the jump is possible, else infinite."""
    floor, ceiling = shape.boxes
    least, most = floor[None] - ceiling[:, None], ceiling[None] - floor[:, None]
    running = (ceiling[:, None] < 1) & (floor[None] > 0)
    forward = np.triu(np.ones(least.shape[:2], dtype=bool), 1)
    possible = [
        forward & ((least <= high + EPSILON) & (most >= low * running - EPSILON)).all(axis=2)
        for low, high in zip(shape.least_step, shape.most_step, strict=True)
    ]
    return np.where(possible, 0.0, inf)


def _stays_ending(period: int) -> slice:
    return slice(period * (period - 1) // 2, period * (period + 1) // 2)


def of_like_size(strands: Sequence[Strand]) -> Iterator[list[Strand]]:
    """A batch has a fixed cost, so a rare shape joins larger ones if little of it is padding."""
    alike: dict[Shape, list[Strand]] = defaultdict(list)
    for strand in strands:
        alike[strand.shape].append(strand)
    sizes = {shape: (shape.periods, len(shape.boxes[0]), shape.width) for shape in alike}
    batch: list[Strand] = []
    size: tuple[int, ...] = (0, 0, 0)
    used = 0
    for shape in sorted(alike, key=sizes.__getitem__, reverse=True):
        for strand in alike[shape]:
            joint = tuple(map(max, size, sizes[shape]))
            used += (own := _pricing_cells(*sizes[shape]))
            cells = (len(batch) + 1) * _pricing_cells(*joint)
            full = cells > _PRICING_CELLS or len(batch) == _PRICED_STRANDS
            if batch and (full or cells - used > _PADDING_CELLS):
                yield batch
                batch, joint, used = [], sizes[shape], own
            batch.append(strand)
            size = joint
    if batch:
        yield batch
