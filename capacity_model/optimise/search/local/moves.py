"""Small changes to a draft, each with what the duals say that it could save."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from capacity_model.optimise.clock import spend
from capacity_model.optimise.search.local.trial import Draft, Trial, TrialProgram

_WORTH_TRYING = 2e-6  # of the plan's cost
_WORK_PER_SURVEY, _WORK_PER_CELL = 2e-4, 1e-7


class WalkMove(NamedTuple):
    """One period of a walk goes to the next box, or one activity's start or finish moves by one."""

    strand: int
    kind: int  # as in Walk.nearby
    period: int
    target: int  # a box, or an activity

    def applied(self, draft: Draft) -> Draft | None:
        walk = draft.walks[self.strand]
        if self.kind < 2:
            moved = walk.with_box_dragged(self.period, self.target)
        else:
            moved = walk.with_span_moved(self.kind - 2, self.period, self.target)
        return draft.with_walks({self.strand: moved}) if moved.possible else None


def walk_moves(trials: TrialProgram, trial: Trial) -> Iterator[tuple[WalkMove, float]]:
    """The best first. A big strand's promise counts for less: the duals hold for small steps."""
    if not trials.bound_strands:
        return
    if trial.ranked is None:
        trial.ranked = _ranked(trials, trial)
    for kind, cell, promise in trial.ranked:
        s, period, activity = trials.cells.place[cell].tolist()
        box = int(trial.draft.walks[s].boxes[period]) + 2 * kind - 1
        yield WalkMove(s, kind, period, box if kind < 2 else activity), promise


def _ranked(trials: TrialProgram, trial: Trial) -> list[tuple[int, int, float]]:
    """Kinds, cells and promises. A box's promise is that of its period's first cell."""
    draft, solution, table = trial.draft, trial.solution, trials.cells
    columns = table.column
    spend(_WORK_PER_SURVEY + _WORK_PER_CELL * len(columns))
    nearby = np.hstack([draft.walks[s.index].nearby for s in trials.bound_strands])
    nearby = nearby * table.hours * draft.made[table.part]
    slope, held = solution.reduced_costs[columns], solution.duals[table.row]
    savings = slope * (solution.values[columns] - np.where(slope > 0, nearby[:2], nearby[2:4]))
    promises = np.zeros((6, len(columns)))
    firsts = np.flatnonzero(table.place[:, 2] == 0)
    promises[:2, firsts] = np.add.reduceat(savings, firsts, axis=1)
    promises[2:] = nearby[4:] * [held, held, -slope, slope]
    kinds, cells = np.nonzero(promises > _WORTH_TRYING * trial.cost)
    order = np.argsort(-promises[kinds, cells] / np.sqrt(table.size[cells]), kind="stable")
    kinds, cells = kinds[order], cells[order]
    return list(zip(kinds.tolist(), cells.tolist(), promises[kinds, cells].tolist(), strict=True))
