"""The solver's functions, as tasks for a worker process.

Each imports the solver only when it runs, which spares the process that submits it Pyomo.
"""

from collections.abc import Callable

from capacity_model.plan import Plan, Result, SolveOptions
from capacity_model.plant import Plant

ShouldStop = Callable[[], bool] | None


def find_plan(
    plant: Plant,
    options: SolveOptions,
    start: Plan | None,
    should_stop: ShouldStop = None,
    patience: float = 1.0,
) -> Result:
    """`patience` counts only where the caller has stated neither a gap nor a time limit."""
    from capacity_model.optimise import solve

    return solve.find_plan(
        plant,
        options,
        start=start,
        should_stop=should_stop,
        patience=patience if options.may_stop_early else None,
    )
