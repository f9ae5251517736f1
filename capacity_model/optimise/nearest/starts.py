"""Where the search for the nearest plan may start: on the way from the old plan to the cheapest."""

from collections.abc import Iterator
from dataclasses import replace

from capacity_model.optimise.rules.problem import Problem, Strand
from capacity_model.optimise.schedules.guides import Guide
from capacity_model.optimise.schedules.walks import walk_through

_PULLS = (0.6, 0), (1, 0), (0.8, 0.8)  # shares of the way, for the large parts and the small


def starts_between(old: Guide, cheapest: Guide, problem: Problem) -> Iterator[Guide]:
    """The nearest first. Single moves are slow to shift a large part, or one that must change."""
    strands = [strand for strand in problem.strands if strand.index in cheapest.progress]
    changed = {strand.index for strand in strands if not _may_stay(strand, old)}
    mean = sum(strand.total_hours for strand in strands) / max(1, len(strands))

    def pulled(choices: Guide, large: float, small: float) -> Guide:
        progress = dict(old.progress)
        for strand in strands:
            s, share = strand.index, large if strand.total_hours > mean else small
            aim = cheapest.progress[s]
            progress[s] = aim if s in changed else (1 - share) * progress[s] + share * aim
        return replace(choices, progress=progress)

    yield old
    if changed:
        yield pulled(old, 0, 0)
    for large, small in _PULLS:
        yield pulled(cheapest, large, small)


def _may_stay(strand: Strand, old: Guide) -> bool:
    progress = old.progress.get(strand.index)
    return progress is not None and walk_through(strand.shape, progress).allows(progress)
