"""The reasons to end a solve, besides the gap and the clock."""

from bisect import bisect_right
from collections.abc import Callable

from capacity_model.optimise.incumbent import Incumbent

StopRule = Callable[[Incumbent, float], bool]  # given the best so far, and the work done

_WINDOW = 3.5  # of work
_USUAL_GAP = 0.012  # the wider the gap, the more there is to wait for, and the longer the window
_SHORTEST, _LONGEST = 0.5, 1.8  # of that window; an impatient caller gets no longer one
_WINDOWS_PER_START = 0.7  # a large plant's window is this share of what its first search took
_WORTH_WAITING_FOR = 1.5e-4  # of the cost, in one window; it rises steeply as the wait grows
_WORTH_OF_THE_BOUND = 0.1  # a higher bound reassures, but saves no money
_PATIENCE_AGAIN = 0.5  # a start brings most of its plan along
_WORK_OF_A_GLANCE, _NEARLY = 1.1, 1.4  # the second is a multiple of the gap that was asked for


def never(incumbent: Incumbent, work: float) -> bool:
    return False


class StopsPaying:
    """The last few seconds have bought too little. `patience` scales how many."""

    def __init__(self, patience: float = 1.0) -> None:
        self._patience = patience
        self.is_patient = patience >= _PATIENCE_AGAIN
        self._works: list[float] = []
        self._figures: list[tuple[float, float]] = []

    def __call__(self, incumbent: Incumbent, work: float) -> bool:
        if incumbent.plan is None or not incumbent.searched:
            return False
        self._works.append(work)
        self._figures.append((incumbent.objective, incumbent.bound))
        width = max(_SHORTEST, incumbent.proven_gap / _USUAL_GAP)
        usual = self._patience * max(_WINDOW * min(1, width), _WINDOWS_PER_START * self._works[0])
        window = max(usual, self._patience * _WINDOW * min(width, _LONGEST * self._patience))
        if not (then := bisect_right(self._works, work - window)):
            return False
        objective, bound = self._figures[then - 1]
        gain = objective - incumbent.objective + _WORTH_OF_THE_BOUND * (incumbent.bound - bound)
        return gain <= _WORTH_WAITING_FOR * (work / usual) ** 4 * incumbent.objective


class StopsPayingAgain(StopsPaying):
    """After one decision, a planner will not wait for the last sliver of the gap."""

    def __init__(self) -> None:
        super().__init__(_PATIENCE_AGAIN)

    def __call__(self, incumbent: Incumbent, work: float) -> bool:
        nearly = incumbent.plan is not None and incumbent.proven_gap <= _NEARLY * incumbent.gap
        return (nearly and work >= _WORK_OF_A_GLANCE) or super().__call__(incumbent, work)
