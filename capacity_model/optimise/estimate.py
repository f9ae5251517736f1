"""A steady estimate of a plant's least cost, for telling close plants apart."""

from collections.abc import Callable
from math import inf

from capacity_model.optimise.bound.master import Master, within_reach
from capacity_model.optimise.causes import screen
from capacity_model.optimise.clock import Clock, TimeUp
from capacity_model.optimise.model.empty_plant import EmptyPlant
from capacity_model.optimise.model.program import SolverFailure
from capacity_model.optimise.overdue import finishes_in
from capacity_model.optimise.schedules.valid import progress_in
from capacity_model.plan import Plan
from capacity_model.plant import Plant

_CONVERGED = 2e-6  # of the cost: 60 on the case study, where a small order adds 100,000


def converged_bound(
    plant: Plant,
    *,
    start: Plan | None = None,
    time_limit: float = 60,
    should_stop: Callable[[], bool] | None = None,
) -> float | None:
    """The relaxation's optimum, which no seed or gap setting moves.

    Overdue orders finish as in `start`.
    None if time runs out, or if even the relaxation needs hours beyond capacity.
    """
    clock = Clock(time_limit, should_stop)
    try:
        problem, schedules, causes = screen(
            plant, clock, finishes_in(plant, start) if start else {}
        )
        if causes:
            return None
        known = progress_in(start, problem.strands) if start else {}
        master = Master(EmptyPlant(within_reach(problem), clock), schedules, known)
        bound = max(master.bounds(_CONVERGED))
    except (TimeUp, SolverFailure):
        return None
    return None if bound == inf or master.hours_short() > 1e-6 else max(0.0, bound)
