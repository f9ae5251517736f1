"""From the aggregate LP's fractions of moves and of people to whole ones, the largest first."""

from math import inf

import numpy as np

from capacity_model.optimise.rules.headcounts import fractional_runs
from capacity_model.optimise.rules.program import Indices
from capacity_model.optimise.rules.shapes import Floats
from capacity_model.optimise.search.aggregate.lp import AggregateLP

_HARMLESS = 1e-4  # a step may raise the cost by this share
_SHARE_OF_ROOM = 0.1  # or by this share of what is left below the target
# One person matters more in a small centre, so that is rounded while much can still move.
_USUAL_CREW, _MOST_WEIGHT = 20, 8
_TIGHT, _CAREFUL = 1e-3, 4e-5  # with less room than the first, only by the second, which is slower
_TRIES = 4  # to mend a shortage; after that it seldom goes
_EASING = 0.92  # each step leaves less to round, so less room is needed


def dive(
    aggregate: AggregateLP,
    target: float,
    *,
    only_above: float | None = None,
    cutoff: float = inf,
) -> None:
    """Round a batch to the nearest, let the smaller moves make up for any harm, and repeat.

    A batch grows while it does no harm. One alone that does harm goes the cheaper way.
    `only_above` limits the dive to the moves of more hours than that.
    """
    batch, mended = 1, aggregate.cost
    needs = _TIGHT * mended if only_above is None and target > mended else -inf
    while aggregate.cost < cutoff:
        columns, sizes = _fractions(aggregate, only_above)
        if not columns.size:
            return
        aggregate.table.free &= aggregate.table.leeway() < sizes[0]  # or the dive would start anew
        columns, now = columns[:batch], aggregate.cost
        needs *= _EASING
        tight = target - now < needs
        slight, share_of_room = (_CAREFUL, 0.0) if tight else (_HARMLESS, _SHARE_OF_ROOM)
        harmless = now + max(slight * now, share_of_room * (target - now))
        up = aggregate.values[columns] % 1 > 0.5
        cost = aggregate.probe(columns, up, harmless if len(columns) > 1 else inf)
        if cost <= harmless:
            batch = max(batch, 2 * len(columns))
        elif len(columns) > 1:
            batch = max(1, len(columns) // 4)
            continue
        elif aggregate.probe(columns, ~up, cost) < cost:
            up = ~up
        aggregate.hold(columns, up)
        if aggregate.cost > mended * (1 + slight):
            aggregate.step()
            if aggregate.cost > mended * (1 + 2 * slight):
                aggregate.improve(tries=_TRIES)
            mended = aggregate.cost


def _fractions(aggregate: AggregateLP, only_above: float | None) -> tuple[Indices, Floats]:
    """Columns and the hours at stake in each, the largest first."""
    columns, sizes = aggregate.half_made_moves()
    if only_above is not None:
        columns, sizes = columns[sizes > only_above], sizes[sizes > only_above]
    else:
        centres = aggregate.problem.plant.work_centres
        for w, run in dict(reversed(fractional_runs(aggregate.employees))).items():
            period = aggregate.random.integers(run.start, run.stop)  # so that dives differ
            columns = np.append(columns, aggregate.decisions.employees[w, period])
            weight = min(_MOST_WEIGHT, _USUAL_CREW / (aggregate.employees[w].mean() + 1))
            sizes = np.append(sizes, centres[w].regular_hours * (run.stop - run.start) * weight)
    order = np.argsort(-sizes, kind="stable")
    return columns[order], sizes[order]
