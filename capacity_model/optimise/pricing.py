"""The cheapest schedule of a strand at given prices, or a little less: a dynamic programme.

A walk *jumps* into a box in one period, *stays*, and jumps out in a later one. The work between
two boxes is done in the period of the jump; a box's own slice of work goes to the cheapest periods
of the stay. Intensities are enforced on each jump and each stay, but not on their sum in the period
that they share. That makes the cost a lower bound; for a strand of one activity it is exact.
"""

from collections.abc import Sequence
from math import ceil, inf

import numpy as np

from capacity_model.optimise.shapes import EPSILON, Fence, Floats, Ints, Shape

_FENCED = 1e30  # finite, so that some walk is traced back even where the fences leave none


class Pricer:
    """Prices many strands of one shape at once."""

    def __init__(self, shape: Shape) -> None:
        self.shape = shape
        self.floor, self.ceiling = shape.boxes
        alone = shape.width == 1
        # Within a stay the minimum binds where an activity is surely running. An activity alone
        # runs throughout its only box, the first and the last period included.
        running = ((self.floor > 0) & (self.ceiling < 1)) | alone
        self.inner_minimum = shape.low * running
        self.outer_minimum = self.inner_minimum * alone
        self.headroom = shape.high - shape.low * alone
        self.jump_barriers = self._jump_barriers()

        # All stays (entry < exit), sorted by exit.
        self.exits, self.entries = np.tril_indices(shape.periods, -1)
        inner, outer = self._inner_and_outer(shape.is_open[None].astype(float))
        self.spare = (
            (self.ceiling - self.floor) - self.inner_minimum * inner - self.outer_minimum * outer
        )
        fits = (self.spare >= -EPSILON) & (self.spare <= self.headroom * (inner + outer) + EPSILON)
        self.stay_barriers = np.where(fits.all(axis=2), 0.0, inf)[:, None, :]
        widest = ((self.ceiling - self.floor) / np.maximum(self.headroom, EPSILON)).max()
        self.depth = min(shape.periods, ceil(widest - EPSILON))
        amounts = [self._poured(self.spare, rank) for rank in range(self.depth)]
        minimums = np.broadcast_arrays(self.inner_minimum, self.outer_minimum, self.spare)[:2]
        self.stay_amounts = np.concatenate([*amounts, *minimums], axis=2).transpose(0, 2, 1).copy()

    def cheapest(self, prices: Floats, fences: Sequence[Fence] = ()) -> Floats:
        """Strands x periods x activities: the price of a whole activity in, its shares out."""
        strands, periods, _ = prices.shape
        stay_costs = self._stay_prices(prices) @ self.stay_amounts + self.stay_barriers
        to_floor, to_ceiling = prices @ self.floor.T, prices @ self.ceiling.T
        entered = np.empty((periods, strands, len(self.floor)))  # cost up to the floor of a box
        leaving = np.empty_like(entered)  # cost up to its ceiling, less that at today's prices
        too_late = np.zeros_like(entered)
        for strand, period, box, beyond in fences:
            if beyond:
                too_late[period + 1 :, strand, : box + 1] = _FENCED
            else:
                to_floor[strand, : period + 1, box + 1 :] = _FENCED
        for k in range(periods):
            stay_costs[_stays_ending(k)] += entered[:k]
            leaving[k] = stay_costs[_stays_ending(k)].min(axis=0, initial=inf) - to_ceiling[:, k]
            leaving[k, :, 0] = 0  # waiting to start is free
            leaving[k] += too_late[k]
            entered[k] = (leaving[k][:, :, None] + self.jump_barriers[k]).min(axis=1)
            entered[k] += to_floor[:, k]
        return self._trace_back(prices, entered, leaving, stay_costs)

    def _trace_back(
        self, prices: Floats, entered: Floats, leaving: Floats, stay_costs: Floats
    ) -> Floats:
        shares = np.zeros_like(prices)
        strand = np.arange(len(prices))
        box = np.full(len(prices), len(self.floor) - 1)
        period = entered[:, :, -1].argmin(axis=0)
        earlier = np.arange(self.shape.periods)
        stays = []
        while True:
            before = (leaving[period, strand] + self.jump_barriers[period, :, box]).argmin(axis=1)
            shares[strand, period] += self.floor[box] - self.ceiling[before]
            started = before > 0
            if not started.any():
                break
            strand, box, period = strand[started], before[started], period[started]
            first = period * (period - 1) // 2
            options = first[:, None] + np.minimum(earlier, period[:, None] - 1)
            period = stay_costs[options, strand[:, None], box[:, None]].argmin(axis=1)
            stays.append((strand, box, first + period))
        if stays:
            strand, box, stay = (np.concatenate(column) for column in zip(*stays, strict=True))
            np.add.at(shares, strand, self._stay_shares(prices[strand], box, stay))
        return shares

    def _stay_shares(self, prices: Floats, box: Ints, stay: Ints) -> Floats:
        period = np.arange(self.shape.periods)[:, None]
        entry, exit_ = self.entries[stay, None, None], self.exits[stay, None, None]
        usable = (entry <= period) & (period <= exit_) & self.shape.is_open
        rank = np.where(usable, prices, inf).argsort(axis=1, kind="stable").argsort(axis=1)
        inner = (entry < period) & (period < exit_)
        minimum = np.where(inner, self.inner_minimum[box, None], self.outer_minimum[box, None])
        return usable * (minimum + self._poured(self.spare[stay, box, None], rank))

    def _poured(self, spare: Floats, rank: Ints | int) -> Floats:
        """What the period of this rank takes when the cheapest ones are filled first."""
        return np.clip(spare - rank * self.headroom, 0, self.headroom)

    def _stay_prices(self, prices: Floats) -> Floats:
        """Stays x strands x prices, to match `stay_amounts`: the lowest few, then two sums."""
        periods = np.arange(self.shape.periods)
        usable = (periods[:, None] <= periods)[:, :, None] & self.shape.is_open
        offered = np.where(usable, prices[:, None], inf)  # strand, entry, period, activity
        lowest, candidates = [], offered
        for _ in range(self.depth):
            so_far = np.minimum.accumulate(candidates, axis=2)
            lowest.append(so_far[:, self.entries, self.exits].transpose(1, 0, 2))
            # A period can be the next lowest only by the greater of its price and this rank's.
            candidates = np.full_like(offered, inf)
            candidates[:, :, 1:] = np.maximum(so_far[:, :, :-1], offered[:, :, 1:])
        columns = np.concatenate([*lowest, *self._inner_and_outer(prices * self.shape.is_open)], 2)
        columns[columns == inf] = 0  # no such period, so nothing is poured into it
        return columns

    def _inner_and_outer(self, values: Floats) -> tuple[Floats, Floats]:
        """For each stay, the sum over the periods inside it and over the two at its ends."""
        by_period = values.transpose(1, 0, 2)
        total = by_period.cumsum(axis=0)
        inner = total[self.exits - 1] - total[self.entries]
        return inner, by_period[self.entries] + by_period[self.exits]

    def _jump_barriers(self) -> Floats:
        """Periods x from x to: 0 where the jump is possible, else infinite."""
        least = self.floor[None] - self.ceiling[:, None]
        most = self.ceiling[None] - self.floor[:, None]
        running = (self.ceiling[:, None] < 1) & (self.floor[None] > 0)
        forward = np.triu(np.ones(least.shape[:2], dtype=bool), 1)
        possible = [
            forward & ((least <= high + EPSILON) & (most >= low * running - EPSILON)).all(axis=2)
            for low, high in zip(self.shape.least_step, self.shape.most_step, strict=True)
        ]
        return np.where(possible, 0.0, inf)


def _stays_ending(period: int) -> slice:
    return slice(period * (period - 1) // 2, period * (period + 1) // 2)
