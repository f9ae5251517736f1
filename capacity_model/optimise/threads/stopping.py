"""The reasons to end a solve, besides the gap and the clock."""

from bisect import bisect_right
from collections.abc import Callable

from capacity_model.optimise.exact import TINY, hardness
from capacity_model.optimise.incumbent import Incumbent
from capacity_model.optimise.rules.problem import Problem

StopRule = Callable[[Incumbent, float], bool]  # given the best so far, and the work done

_WINDOW = 3.5  # of work
_USUAL_GAP = 0.012  # the wider the gap, the more there is to wait for, and the longer the window
_SHORTEST, _LONGEST = 0.5, 1.8  # of that window; an impatient caller gets no longer one
_WINDOWS_PER_START = 0.7  # a large plant's window is this share of what its first search took
_WORTH_WAITING_FOR = 1.5e-4  # of the cost, in one window; it rises steeply as the wait grows
_WORTH_A_RUN = 3e-3  # likewise, of annealing
_WORTH_OF_THE_BOUND = 0.1  # a higher bound reassures, but saves no money
PATIENCE_AGAIN = 0.5  # a start brings most of its plan along
# After one decision, a planner will not wait for the last sliver of the gap that was asked for.
_WORK_OF_A_GLANCE, _NEARLY = 1.1, 1.4


def never(incumbent: Incumbent, work: float) -> bool:
    return False


class StopsPaying:
    """The last few seconds have bought too little. `patience` scales how many."""

    def __init__(self, patience: float = 1.0) -> None:
        self.patience = patience
        self._works: list[float] = []
        self._figures: list[tuple[float, float]] = []

    def __call__(self, incumbent: Incumbent, work: float) -> bool:
        problem, patience = incumbent.problem, self.patience
        if not incumbent.searched:
            return False
        if incumbent.plan is None:  # a routed shop's bound seldom proves that there is none
            return problem.is_routed and patience < PATIENCE_AGAIN and work > _WINDOW * patience
        self._works.append(work)
        self._figures.append((incumbent.objective, incumbent.bound))
        if problem.is_routed and hardness(problem) > TINY:
            return patience < 1 or self._last_run_gained_little(problem)
        nearly = incumbent.proven_gap <= _NEARLY * incumbent.gap
        if patience == PATIENCE_AGAIN and nearly and work >= _WORK_OF_A_GLANCE:
            return True
        width = max(_SHORTEST, incumbent.proven_gap / _USUAL_GAP)
        usual = patience * max(_WINDOW * min(1, width), _WINDOWS_PER_START * self._works[0])
        window = max(usual, patience * _WINDOW * min(width, _LONGEST * patience))
        if not (then := bisect_right(self._works, work - window)):
            return False
        objective, bound = self._figures[then - 1]
        gain = objective - incumbent.objective + _WORTH_OF_THE_BOUND * (incumbent.bound - bound)
        worth = _WORTH_WAITING_FOR * (work / usual) ** 4
        return gain <= worth * problem.at_stake(incumbent.objective)

    def _last_run_gained_little(self, problem: Problem) -> bool:
        """It is asked once after each run of annealing."""
        *earlier, (now, _) = self._figures
        worth = _WORTH_A_RUN * len(earlier) ** 2 * problem.at_stake(now)
        return bool(earlier) and earlier[-1][0] - now <= worth
