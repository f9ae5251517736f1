"""The cheapest way to do parts whose activities may pause: each fills its cheapest periods first.

Numba compiles this for all but small plants. Periods count from 0.
"""

from math import inf

from capacity_model.optimise.compiling import Table

_DONE = 1 - 1e-9


def price_steps(
    parts: Table, firsts: Table, prices: Table, most: Table, ranked: Table, starts: Table,
    costs: Table, begins: Table, windows: Table, shares: Table, filling: bool,
) -> None:  # fmt: skip
    """A part's activities are the rows from `firsts[part]` to the next part's.

    `prices` is for a whole activity, `most` its largest share, and `ranked` its periods by price.
    Given the cost of `starts` in each period, this sets the `costs` of ending by each, and the
    period that each then `begins` in. When `filling`, it sets the `shares` within `windows`.
    """
    periods = prices.shape[1]
    for i in range(len(parts)):
        p, cheapest_start = parts[i], inf
        for first in range(periods):
            if filling and first != windows[i, 0]:
                continue
            if not filling and starts[i, first] >= cheapest_start:  # an earlier one offers more
                continue
            cheapest_start = starts[i, first]
            for last in range(windows[i, 1] if filling else first, windows[i, 1] + 1):
                cost = cheapest_start
                for a in range(firsts[p], firsts[p + 1]):
                    done = 0.0
                    for t in ranked[a]:
                        if first <= t <= last and most[a, t]:
                            share = min(most[a, t], 1 - done)
                            cost, done = cost + share * prices[a, t], done + share
                            if filling:
                                shares[a, t] = share
                            if done >= _DONE:
                                break
                    cost = cost if done >= _DONE else inf
                if cost < costs[i, last]:
                    costs[i, last], begins[i, last] = cost, first
