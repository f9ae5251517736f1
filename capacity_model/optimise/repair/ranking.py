"""The order in which repairs are offered."""

from collections.abc import Iterable
from itertools import groupby

from capacity_model.plan import Repair

# From the least that can be asked of a plant to the most.
_LEVERS = (
    *("overtime", "agency", "max_hours", "max_crew", "max_employees", "committed_workload"),
    *("subcontracting", "lead_time", "usual_load", "gamma", "fixed_capacity", "minimum_employment"),
    *("hiring_freeze", "no_layoffs", "deadline", "proposal", "lateness"),
)


def ranked(repairs: Iterable[Repair]) -> tuple[Repair, ...]:
    """The cheapest first. But a rough price says too little: that repair stays in its place among
    the levers, so that no repair passes it, and it passes none."""
    by_lever = sorted(repairs, key=lambda repair: _LEVERS.index(repair.lever))
    return tuple(
        repair
        for rough, run in groupby(by_lever, key=lambda repair: repair.rough)
        for repair in (run if rough else sorted(run, key=lambda each: each.result.objective or 0))
    )
