"""The exact MILP as a file, for those who own another solver."""

from math import inf
from pathlib import Path

from capacity_model.optimise.causes import screen
from capacity_model.optimise.clock import Clock
from capacity_model.optimise.overdue import earliest_finishes
from capacity_model.optimise.rules.models import exact_model
from capacity_model.optimise.rules.problem import problem_of
from capacity_model.optimise.rules.program import Program
from capacity_model.optimise.schedules.timetable import Timetables
from capacity_model.plan import SolveOptions
from capacity_model.plant import Plant
from capacity_model.plant.demand import overdue_orders


def export_model(plant: Plant, path: Path) -> None:
    """Write .mps or .lp, by the name's ending. Rows bear their rules' names."""
    clock, finishes = Clock(inf), {}
    if overdue_orders(plant):  # no MILP says "as early as can be", so the file has their finishes
        problem, schedules, causes = screen(plant, clock)
        if not causes:
            limit = Clock(SolveOptions().seconds)
            finishes = dict(earliest_finishes(Timetables(problem, schedules), limit).periods)
    problem = problem_of(plant, clock, finishes)
    Program(exact_model(problem, clock), clock, integer=True).write(path)
