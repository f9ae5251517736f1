"""Where a part that is partly done stands on its cadence, and what is left of that cadence."""

from collections.abc import Mapping, Sequence
from itertools import pairwise

Cadence = Sequence[Mapping[str, float]]  # each milestone's accumulated share, by work centre

NOTHING = 1e-9  # a smaller share is rounding error


def shares_done(cadence: Cadence, hours: Mapping[str, float], done: float) -> dict[str, float]:
    """By work centre, at the point of the cadence where `done` of the paced hours are worked."""
    shares = dict.fromkeys(hours, done)
    paced = [centre for centre in hours if cadence and centre in cadence[0]]
    if not paced or not 0 < done < 1:
        return shares
    corners = [dict.fromkeys(paced, 0.0), *cadence, dict.fromkeys(paced, 1.0)]
    worked = [sum(hours[centre] * corner[centre] for centre in paced) for corner in corners]
    target = done * worked[-1]
    for (behind, ahead), (least, most) in zip(pairwise(corners), pairwise(worked), strict=True):
        if least < target <= most:
            way = (target - least) / (most - least)
            shares |= {at: (1 - way) * behind[at] + way * ahead[at] for at in paced}
    return shares


def milestones_left(cadence: Cadence, done: Mapping[str, float]) -> tuple[dict[str, float], ...]:
    """As shares of the hours left. An activity that is ahead gets 0, and so waits for the rest."""
    return tuple(
        {
            centre: round(max(0.0, milestone[centre] - share) / (1 - share), 12)
            for centre, share in done.items()
            if centre in milestone
        }
        for milestone in cadence
    )
