"""Where to split a branch: at a fraction of a person, or where a mix leaves its boxes."""

from collections import defaultdict
from collections.abc import Hashable, Iterator
from dataclasses import replace
from math import ceil, exp, floor, inf, log
from typing import NamedTuple

import numpy as np

from capacity_model.optimise.headcount import fractional_runs
from capacity_model.optimise.master import Branch, Master
from capacity_model.optimise.shapes import Fence

_ASTRAY = 1e-4  # a smaller share of a strand's hours outside every box is not worth a split
# Until a split has been tried, a person or an hour is taken to gain this share of its mean cost.
_PERSON_GAIN, _HOUR_GAIN = 0.1, 0.06
_TRUST = 2  # a guess counts as this many gains seen
_LEAST_GAIN, _MOST_GAIN = 1e-5, 0.05  # of the cost


class PeopleSplit(NamedTuple):
    column: int
    employees: float
    size: float  # the money at stake, at a guess

    @property
    def kinds(self) -> tuple[Hashable, ...]:
        return "people", ("people", self.column)

    def sides(self, branch: Branch) -> list[Branch]:
        fewer = self.column, -inf, floor(self.employees)
        more = self.column, ceil(self.employees), inf
        return [replace(branch, limits=(*branch.limits, side)) for side in (fewer, more)]


class BoxSplit(NamedTuple):
    strand: int
    period: int
    box: int
    size: float

    @property
    def kinds(self) -> tuple[Hashable, ...]:
        return "box", ("box", self.strand), ("box", self.strand, self.period)

    def sides(self, branch: Branch) -> list[Branch]:
        fences = (Fence(self.strand, self.period, self.box, beyond) for beyond in (False, True))
        return [replace(branch, fences=(*branch.fences, fence)) for fence in fences]


Split = PeopleSplit | BoxSplit


class Splitter:
    """Picks by size, times the geometric mean of what such splits have gained for their size."""

    def __init__(self, master: Master) -> None:
        self._master = master
        self._seen: dict[Hashable, list[float]] = defaultdict(list)  # logarithms

    def learn(self, split: Split, before: float) -> None:
        """The master stands on one side of the split. `before` was its value above it."""
        gain, cost = self._master.value - before, 1 + before
        gain = min(max(gain, _LEAST_GAIN * cost), _MOST_GAIN * cost)
        for kind in split.kinds:
            self._seen[kind].append(log(gain / split.size))

    def best(self, branch: Branch) -> tuple[Split, list[Branch]] | None:
        """With its sides, the one nearer to the master's solution first."""
        splits: list[Split] = [*self._of_people(), *self._of_boxes()]
        for split in sorted(splits, key=self._promise, reverse=True):
            sides = split.sides(branch)
            weights = (
                [-split.employees % 1, split.employees % 1]
                if isinstance(split, PeopleSplit)
                else [self._weight_within(side, split.strand) for side in sides]
            )
            # Each side must keep a schedule, or its LP would wrongly prove that it has no plan.
            if all(weights):
                return split, sides if weights[0] >= weights[1] else sides[::-1]
        return None

    def _promise(self, split: Split) -> float:
        rate = 0.0
        for kind in split.kinds:  # from the widest to the narrowest
            rate = (_TRUST * rate + sum(self._seen[kind])) / (_TRUST + len(self._seen[kind]))
        return split.size * exp(rate)

    def _weight_within(self, branch: Branch, strand: int) -> float:
        shape = self._master.problem.strands[strand].shape
        fences = [fence for fence in branch.fences if fence.strand == strand]
        return sum(
            weight
            for column, weight in self._master.mix.items()
            if column.strand == strand and all(f.allows(shape, column.progress) for f in fences)
        )

    def _of_people(self) -> Iterator[PeopleSplit]:
        columns = self._master.decisions.employees
        employees = self._master.values[columns]
        each = _PERSON_GAIN * (1 + self._master.value) / (1 + employees.sum())
        for centre, run in fractional_runs(employees):
            count = float(employees[centre, run.stop - 1])
            size = each * min(count % 1, -count % 1)
            yield PeopleSplit(int(columns[centre, run.stop - 1]), count, size)

    def _of_boxes(self) -> Iterator[BoxSplit]:
        master = self._master
        strands = master.problem.strands
        each = (
            _HOUR_GAIN
            * (1 + self._master.value)
            / (1 + sum(strand.total_hours for strand in strands))
        )
        for s, progress in master.mean_progress().items():
            floors, ceilings = strands[s].shape.boxes
            past = np.maximum(progress[:, None] - ceilings[:-1], 0) @ strands[s].hours
            short = np.maximum(floors[1:] - progress[:, None], 0) @ strands[s].hours
            astray = np.minimum(past, short)  # periods x boxes
            for period, box in enumerate(astray.argmax(axis=1).tolist()):
                if astray[period, box] > _ASTRAY * strands[s].total_hours:
                    yield BoxSplit(s, period, box, each * float(astray[period, box]))
