"""The exact MILP as a file, for those who own another solver."""

from math import inf
from pathlib import Path

from capacity_model.optimise.clock import Clock
from capacity_model.optimise.models import exact_model
from capacity_model.optimise.problem import problem_of
from capacity_model.optimise.program import Program
from capacity_model.plant import Plant


def export_model(plant: Plant, path: Path) -> None:
    """Write .mps or .lp, by the name's ending. Rows bear their rules' names."""
    clock = Clock(inf)
    program = Program(exact_model(problem_of(plant, clock), clock), clock, integer=True)
    program.write(path)
