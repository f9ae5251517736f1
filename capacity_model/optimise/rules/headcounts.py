"""Where an LP's headcounts are not whole."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from capacity_model.optimise.rules.shapes import Floats

WHOLE = 1e-6

Run = tuple[int, slice]  # a work centre, and periods in which its headcount is level


def fractional_runs(employees: Floats) -> list[Run]:
    """Longest first."""
    fractional = np.abs(employees - np.rint(employees)) > WHOLE
    runs = [
        (centre, run) for centre, run in _level_runs(employees) if fractional[centre, run.start]
    ]
    return sorted(runs, key=lambda pair: pair[1].start - pair[1].stop)


def _level_runs(employees: Floats) -> Iterator[Run]:
    for centre, counts in enumerate(employees):
        changes = np.flatnonzero(np.abs(np.diff(counts)) > WHOLE / 10) + 1
        for start, stop in pairwise([0, *changes.tolist(), len(counts)]):
            yield centre, slice(start, stop)
