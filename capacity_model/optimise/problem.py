"""A plant laid out for the solver: its capacities, and its parts cut into strands."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from capacity_model.capacity import Capacity, Slot, capacities_of
from capacity_model.demand import Activity, Part, optional_orders, parts_of
from capacity_model.optimise.clock import Clock
from capacity_model.optimise.shapes import Flags, Floats, Ints, Shape
from capacity_model.plant import Plant

_SHORTAGE_MARKUP = 10


@dataclass(frozen=True, eq=False)
class Strand:
    """The activities of a part that move together: those under its cadence, or one free of it."""

    index: int
    part_index: int
    part: Part
    activities: tuple[Activity, ...]
    shape: Shape
    slots: Ints  # periods x activities: positions in Problem.capacities

    @cached_property
    def hours(self) -> Floats:
        return np.array([activity.hours for activity in self.activities], dtype=float)

    @cached_property
    def total_hours(self) -> float:
        return float(self.hours.sum())


@dataclass(frozen=True, eq=False)
class Problem:
    plant: Plant
    capacities: dict[Slot, Capacity]
    parts: tuple[Part, ...]
    strands: tuple[Strand, ...]  # of the parts that may be made in-house
    optional_orders: dict[str, float]
    fewest_extra_hours: bool = False  # minimise the hours beyond capacity instead of the cost

    @cached_property
    def strands_of(self) -> dict[int, list[Strand]]:
        """By part. A part that is absent cannot be made in-house."""
        strands = defaultdict(list)
        for strand in self.strands:
            strands[strand.part_index].append(strand)
        return dict(strands)

    @cached_property
    def parts_of_order(self) -> dict[str, list[int]]:
        parts: dict[str, list[int]] = {order.name: [] for order in self.plant.orders}
        for index, part in enumerate(self.parts):
            parts[part.order].append(index)
        return parts

    def buyable(self, part: int) -> bool:
        return self.parts[part].price is not None and bool(self.parts[part].window)

    def obtainable(self, part: int) -> bool:
        return part in self.strands_of or self.buyable(part)

    @cached_property
    def must_make(self) -> list[bool]:
        """By part: whether every plan makes it in-house."""
        return [
            p in self.strands_of and not self.buyable(p) and part.order not in self.optional_orders
            for p, part in enumerate(self.parts)
        ]

    def allowed(self, made: Flags, declined: Flags) -> tuple[Flags, Flags]:
        """The nearest choices that the plant allows, by part and by optional order."""
        made = np.array(
            [p in self.strands_of and (own or not self.buyable(p)) for p, own in enumerate(made)],
            dtype=bool,
        )
        declined = declined.copy()
        for index, name in enumerate(self.optional_orders):
            parts = self.parts_of_order[name]
            declined[index] |= not all(map(self.obtainable, parts))
            made[parts] &= ~declined[index]
        return made, declined

    @cached_property
    def exposed_cells(self) -> dict[Slot, list[tuple[int, int, int]]]:
        """The (strand, period, activity) triples whose overruns each buffer covers."""
        cells = defaultdict(list)
        fixed = self.plant.settings.fixed_capacity_periods
        for strand in self.strands:
            for k, period in enumerate(range(strand.part.release, fixed + 1)[: len(strand.slots)]):
                for a, activity in enumerate(strand.activities):
                    slot = activity.work_centre, period
                    if activity.deviation > 0 and self.capacities[slot].gamma > 0:
                        cells[slot].append((strand.index, k, a))
        return dict(cells)

    def without_parts(self, part_indices: Collection[int]) -> "Problem":
        """The same problem, but these parts cannot be made in-house."""
        kept = (strand for strand in self.strands if strand.part_index not in part_indices)
        return replace(self, strands=tuple(replace(s, index=i) for i, s in enumerate(kept)))

    @cached_property
    def shortage_price(self) -> float:
        """The price of an hour beyond capacity: well above that of any honest way to get one."""
        if self.fewest_extra_hours:
            return 1.0
        tenure = max(1, self.plant.settings.minimum_employment_periods)
        by_hiring = (
            centre.processing_cost
            + centre.overtime_cost
            + (centre.salary * tenure + centre.hiring_cost + centre.firing_cost)
            / (centre.regular_hours or centre.overtime_hours or 1)
            for centre in self.plant.work_centres
        )
        hours = sum(part.hours for part in self.parts)
        prices = sum(part.price or 0 for part in self.parts) + sum(self.optional_orders.values())
        return _SHORTAGE_MARKUP * max(1.0, prices / (hours or 1), *by_hiring)


def problem_of(plant: Plant, clock: Clock) -> Problem:
    capacities = capacities_of(plant)
    position = {slot: index for index, slot in enumerate(capacities)}
    closed = {slot for slot, capacity in capacities.items() if capacity.closed}
    parts = parts_of(plant)
    shapes: dict[Shape, Shape] = {}
    strands: list[Strand] = []
    for part_index, part in enumerate(parts):
        clock.check()
        if part.must_buy or not part.window:
            continue
        for activities in _moving_together(part):
            slots = [[(a.work_centre, period) for a in activities] for period in part.window]
            shape = Shape(
                milestones=_milestones(part, activities),
                min_intensities=tuple(activity.min_intensity for activity in activities),
                max_intensities=tuple(activity.max_intensity for activity in activities),
                open_periods=tuple(tuple(slot not in closed for slot in row) for row in slots),
            )
            positions = np.array([[position[slot] for slot in row] for row in slots])
            shape = shapes.setdefault(shape, shape)
            strands.append(Strand(len(strands), part_index, part, activities, shape, positions))
    return Problem(plant, capacities, parts, tuple(strands), optional_orders(plant))


def _moving_together(part: Part) -> list[tuple[Activity, ...]]:
    listed = part.milestones[0] if part.milestones else {}
    paced = tuple(activity for activity in part.activities if activity.work_centre in listed)
    free = [(activity,) for activity in part.activities if activity.work_centre not in listed]
    return [paced, *free] if paced else list(free)


def _milestones(part: Part, activities: tuple[Activity, ...]) -> tuple[tuple[float, ...], ...]:
    if len(activities) == 1:  # one activity is always in step with itself
        return ()
    return tuple(tuple(row[a.work_centre] for a in activities) for row in part.milestones)
