"""Try the most promising move, and keep it if it saves."""

from collections.abc import Callable
from dataclasses import dataclass, field
from math import inf

from capacity_model.optimise.clock import spend, work_so_far
from capacity_model.optimise.search.local.moves import WalkMove, walk_moves
from capacity_model.optimise.search.local.trial import Trial, TrialProgram

_SECOND_CHANCE = 1.5  # a move that failed is tried again once it promises this much more
_WORK_PER_MOVE = 3e-4


@dataclass
class Descent:
    """`trial` is where it stands. `failed` has what each failed move had promised."""

    trials: TrialProgram
    trial: Trial
    enough: float = -inf  # a cost that need not be bettered
    until: float = inf  # the work by which it gives up
    failed: dict[WalkMove, float] = field(default_factory=dict)

    @property
    def is_over(self) -> bool:
        done = self.trial.cost <= self.enough and not self.trials.is_short(self.trial)
        return done or work_so_far() > self.until

    def run(self, patience: float, until: Callable[[], bool] = lambda: False) -> None:
        """Descend until `patience` moves in a row fail, or none is left."""
        failures = 0
        while failures < patience and not (self.is_over or until()):
            self.trials.program.clock.check()
            fresh = filter(self._is_fresh, walk_moves(self.trials, self.trial))
            if (best := next(fresh, None)) is None:
                return
            move, promise = best
            spend(_WORK_PER_MOVE)
            draft = move.applied(self.trial.draft)
            if draft and (better := self.trials.improve(self.trial, draft)):
                self.trial, failures = better, 0
            else:
                self.failed[move] = promise
                failures += draft is not None  # an impossible move takes no LP

    def _is_fresh(self, pair: tuple[WalkMove, float]) -> bool:
        return pair[1] > _SECOND_CHANCE * self.failed.get(pair[0], 0.0)
