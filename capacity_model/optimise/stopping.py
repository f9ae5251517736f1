"""The reason to end a solve, besides the gap and the clock: more time would not pay."""

from bisect import bisect_right
from collections.abc import Callable
from math import inf

from capacity_model.optimise.incumbent import Incumbent

StopRule = Callable[[Incumbent, float], bool]  # given the best so far, and the work done

PATIENCE_AGAIN = 0.5  # a start brings most of its plan along
_WORK_PER_GAP, _WIDEST_GAP = 300, 0.03  # the wider the gap, the more there is to wait for
_RECENT = 0.25  # of the work
_BAR, _BAR_AT, _BAR_RISE = 0.005, 5.0, 6  # of what is at stake; after this work; as a power of it


def never(incumbent: Incumbent, work: float) -> bool:
    return False


class StopsPaying:
    """It has had the work that its gap deserves, and the last of that has bought little."""

    def __init__(self, patience: float = 1.0) -> None:
        self.patience = patience
        self._works = [-inf]
        self._costs = [inf]

    def __call__(self, incumbent: Incumbent, work: float) -> bool:
        problem, cost = incumbent.problem, incumbent.objective
        gap = (cost - incumbent.bound) / (problem.at_stake(cost) or 1) if incumbent.plan else inf
        deserved = self.patience * _WORK_PER_GAP * min(gap, _WIDEST_GAP)
        if incumbent.plan is None:  # a routed shop's bound seldom proves that there is none
            return problem.is_routed and self.patience < PATIENCE_AGAIN and work > deserved
        self._works.append(work)
        self._costs.append(cost)
        gain = self._costs[bisect_right(self._works, (1 - _RECENT) * work) - 1] - cost
        bar = _BAR * (work / _BAR_AT) ** _BAR_RISE * problem.at_stake(cost)
        pays = self.patience >= 1 and gain > bar
        return not pays and (problem.is_routed or work >= deserved)
