"""Where to split a branch: at a fraction of a person, a choice or a finish, or between boxes."""

from collections.abc import Iterator
from dataclasses import replace
from math import ceil, floor, inf
from typing import NamedTuple

import numpy as np

from capacity_model.optimise.bound.master import Branch, Master
from capacity_model.optimise.bound.whole_orders import FinishLimit
from capacity_model.optimise.rules.headcounts import fractional_runs
from capacity_model.optimise.rules.shapes import BoxLimit

_ASTRAY = 1e-4  # a smaller share of a strand's hours outside every box is not worth a split
# A split of a person or an hour is taken to gain this share of its mean cost.
_PERSON_GAIN, _HOUR_GAIN = 0.1, 0.06
_LATE_GAIN, _CHOICE_GAIN = 0.5, 1.0  # likewise, of a Late cost and of a price


class ColumnSplit(NamedTuple):
    """At a fraction of a person or of a choice."""

    column: int
    value: float
    size: float  # the money at stake, at a guess

    def sides(self, branch: Branch) -> list[Branch]:
        fewer = self.column, -inf, floor(self.value)
        more = self.column, ceil(self.value), inf
        return [replace(branch, limits=(*branch.limits, side)) for side in (fewer, more)]


class BoxSplit(NamedTuple):
    strand: int
    period: int
    box: int
    size: float

    def sides(self, branch: Branch) -> list[Branch]:
        box_limits = (
            BoxLimit(self.strand, self.period, self.box, beyond) for beyond in (False, True)
        )
        return [
            replace(branch, box_limits=(*branch.box_limits, box_limit)) for box_limit in box_limits
        ]


class FinishSplit(NamedTuple):
    order: int
    period: int
    value: float  # how much of the order ends later
    size: float

    def sides(self, branch: Branch) -> list[Branch]:
        limits = (FinishLimit(self.order, self.period, beyond) for beyond in (False, True))
        return [replace(branch, finishes=(*branch.finishes, limit)) for limit in limits]


Split = ColumnSplit | BoxSplit | FinishSplit


class Splitter:
    """Picks the split with the most money at stake."""

    def __init__(self, master: Master) -> None:
        self._master = master

    def sides(self, branch: Branch) -> list[Branch]:
        """The one nearer to the master's solution first. None if nothing is worth a split."""
        splits: list[Split] = [
            *self._of_people(),
            *self._of_boxes(),
            *self._of_lateness(),
            *self._of_choices(),
        ]
        for split in sorted(splits, key=lambda split: split.size, reverse=True):
            sides = split.sides(branch)
            weights = (
                [-split.value % 1, split.value % 1]
                if not isinstance(split, BoxSplit)
                else [self._weight_within(side, split.strand) for side in sides]
            )
            # Each side must keep a schedule, or its LP would wrongly prove that it has no plan.
            if all(weights):
                return sides if weights[0] >= weights[1] else sides[::-1]
        return []

    def _weight_within(self, branch: Branch, strand: int) -> float:
        shape = self._master.problem.strands[strand].shape
        box_limits = [box_limit for box_limit in branch.box_limits if box_limit.strand == strand]
        return sum(
            weight
            for column, weight in self._master.mix.items()
            if strand in column.progress
            and all(each.allows(shape, column.progress[strand]) for each in box_limits)
        )

    def _of_people(self) -> Iterator[ColumnSplit]:
        columns = self._master.decisions.employees
        employees = self._master.values[columns]
        each = _PERSON_GAIN * (1 + self._master.value) / (1 + employees.sum())
        for centre, run in fractional_runs(employees):
            count = float(employees[centre, run.stop - 1])
            size = each * min(count % 1, -count % 1)
            yield ColumnSplit(int(columns[centre, run.stop - 1]), count, size)

    def _of_lateness(self) -> Iterator[FinishSplit]:
        if orders := self._master.orders:
            late = self._master.late_by()[:, :-1]
            sizes = _LATE_GAIN * np.diff(orders.pricer.lateness) * np.minimum(late, 1 - late)
            for order, period in np.argwhere(
                (sizes > 0) & (abs(late - 0.5) < 0.5 - _ASTRAY)
            ).tolist():
                yield FinishSplit(order, period, late[order, period], sizes[order, period])

    def _of_choices(self) -> Iterator[ColumnSplit]:
        master, problem = self._master, self._master.problem
        prices = [*problem.optional_orders.values(), *(part.price or 0 for part in problem.parts)]
        values = master.values[master.decisions.choices]
        for at in np.flatnonzero(abs(values - 0.5) < 0.5 - _ASTRAY).tolist():
            size = _CHOICE_GAIN * (1 + prices[at]) * min(values[at], 1 - values[at])
            yield ColumnSplit(int(master.decisions.choices[at]), values[at], size)

    @property
    def _hour_gain(self) -> float:
        hours = sum(strand.total_hours for strand in self._master.problem.strands)
        return _HOUR_GAIN * (1 + self._master.value) / (1 + hours)

    def _of_boxes(self) -> Iterator[BoxSplit]:
        master, each = self._master, self._hour_gain
        strands = master.problem.strands
        for s, progress in master.mean_progress().items():
            if not (
                strands[s].shape.has_a_cadence
                or strands[s].part.order not in master.problem.whole_orders
            ):
                continue
            floors, ceilings = strands[s].shape.boxes
            past = np.maximum(progress[:, None] - ceilings[:-1], 0) @ strands[s].hours
            short = np.maximum(floors[1:] - progress[:, None], 0) @ strands[s].hours
            astray = np.minimum(past, short)  # periods x boxes
            for period, box in enumerate(astray.argmax(axis=1).tolist()):
                if astray[period, box] > _ASTRAY * strands[s].total_hours:
                    yield BoxSplit(s, period, box, each * float(astray[period, box]))
