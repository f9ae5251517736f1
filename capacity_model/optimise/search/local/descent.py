"""Try the most promising moves, and keep those that save. While they do, try more at once."""

from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import islice
from math import inf

from capacity_model.optimise.clock import spend, work_so_far
from capacity_model.optimise.search.local.moves import WalkMove, walk_moves
from capacity_model.optimise.search.local.trial import Trial, TrialProgram

_SECOND_CHANCE = 1.5  # a move that failed is tried again once it promises this much more
_BOLDER, _WARIER = 1.5, 0.5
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
        failures, batch = 0, 1.0
        while failures < patience and not (self.is_over or until()):
            if not (moves := self._most_promising(int(batch))):
                return
            draft = self.trial.draft
            for move, promise in moves.items():
                spend(_WORK_PER_MOVE)
                if (moved := move.applied(draft)) is None:
                    self.failed[move] = promise
                draft = moved or draft
            if draft is self.trial.draft:
                continue
            if better := self.trials.improve(self.trial, draft):
                self.trial, failures, batch = better, 0, batch * _BOLDER
                continue
            if len(moves) == 1:
                self.failed |= moves
                failures += 1
            batch = max(1, len(moves) * _WARIER)

    def _most_promising(self, count: int) -> dict[WalkMove, float]:
        self.trials.program.clock.check()
        return dict(islice(filter(self._is_fresh, walk_moves(self.trials, self.trial)), count))

    def _is_fresh(self, pair: tuple[WalkMove, float]) -> bool:
        return pair[1] > _SECOND_CHANCE * self.failed.get(pair[0], 0.0)
