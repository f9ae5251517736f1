"""Try the promising moves one by one, and keep those that save."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import chain
from math import sqrt

from capacity_model.optimise.clock import spend
from capacity_model.optimise.search.local.moves import (
    BoxMove,
    Move,
    SpanMove,
    choice_moves,
    hours_moved,
    walk_moves,
)
from capacity_model.optimise.search.local.trial import Trial, TrialProgram

_SECOND_CHANCE = 1.5  # a move that failed is tried again once it promises this much more
_MOVES_PER_SURVEY = 25
_WORK_PER_STRAND, _WORK_PER_MOVE = 1e-4, 5e-4


@dataclass
class Descent:
    """`trial` is where it stands. `failed` has what each failed move had promised."""

    trials: TrialProgram
    trial: Trial
    failed: dict[Move, float] = field(default_factory=dict)
    flips: bool = True

    def branch(self, trial: Trial) -> "Descent":
        """A descent from another trial, which does not repeat this one's failures."""
        return Descent(self.trials, trial, dict(self.failed))

    def run(self, patience: float) -> None:
        """Descend until `patience` moves in a row fail, or none is left."""
        for _ in self.steps(patience):
            pass

    def steps(self, patience: float, trifle: float = 0.0) -> Iterator[None]:
        """Pauses before the first move and after each one that saves.

        One that saves a `trifle` or less is kept, but tries the patience like a failure.
        """
        yield
        failures = 0
        while moves := self._survey():
            surveyed = self.trial
            for move, promise in moves:
                if self.trial is not surveyed and not (promise := self._promise_now(move, promise)):
                    continue
                spend(_WORK_PER_MOVE)
                draft = move.applied(self.trial, self.trials)
                if better := draft and self.trials.improve(self.trial, draft):
                    failures = 0 if self.trial.cost - better.cost > trifle else failures + 1
                    self.trial = better
                    yield
                else:
                    self.failed[move] = promise
                    failures += 1
                if failures >= patience:
                    return

    def _survey(self) -> list[tuple[Move, float]]:
        """The best few. A big move's promise is discounted: the duals hold for small steps only."""
        trials, strands = self.trials, self.trials.problem.strands
        trials.program.clock.check()
        spend(_WORK_PER_STRAND * len(strands))
        of_walks = chain.from_iterable(walk_moves(trials, self.trial, strand) for strand in strands)
        fresh = [pair for pair in of_walks if self._fresh(*pair)]
        # A flip is hard to undo, so it waits until the walks have done what they can. While hours
        # are short, their price would make a bad flip look good.
        if not fresh and self.flips and not trials.is_short(self.trial):
            fresh = [pair for pair in choice_moves(trials, self.trial) if self._fresh(*pair)]
        fresh.sort(key=lambda pair: -pair[1] / sqrt(1 + hours_moved(pair[0], trials.problem)))
        return fresh[: max(_MOVES_PER_SURVEY, len(strands) // 4)]

    def _promise_now(self, move: Move, promised: float) -> float:
        """0 if the move is no longer worth a try, now that others have changed the duals."""
        if isinstance(move, BoxMove | SpanMove):
            promises = walk_moves(self.trials, self.trial, self.trials.problem.strands[move.strand])
        else:
            promises = choice_moves(self.trials, self.trial)
        promise = dict(promises).get(move, 0.0)
        return promise if self._fresh(move, promise) else 0.0

    def _fresh(self, move: Move, promise: float) -> bool:
        return promise > _SECOND_CHANCE * self.failed.get(move, 0.0)
