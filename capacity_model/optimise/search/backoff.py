"""Hours that a guide should leave free.

The master's mixes can fill several centres to the brim at once, and no real walks can follow them
there. A aim for a slightly fuller plant leaves the walks room, and buys the right parts for it.
"""

from dataclasses import replace

from capacity_model.optimise.rules.problem import Problem
from capacity_model.optimise.rules.shapes import Floats

_MOST_OF_THE_ROOM = 0.3


def backed_off(problem: Problem, short: Floats) -> Problem:
    """The hours `short` as more committed work, and as many again spread over their centre.

    A bound of this problem proves nothing about the real one.
    """
    backoffs = (short + short.mean(axis=1, keepdims=True)).ravel().tolist()
    capacities = {}
    for (slot, capacity), backoff in zip(problem.capacities.items(), backoffs, strict=True):
        room = max(0.0, capacity.most_hours - capacity.committed_hours)
        hours = capacity.committed_hours + min(backoff, _MOST_OF_THE_ROOM * room)
        capacities[slot] = replace(capacity, committed_hours=hours)
    return replace(problem, capacities=capacities)
