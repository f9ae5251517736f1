"""A plant laid out for the solver: its capacities, and its parts cut into strands."""

from collections import defaultdict
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from capacity_model.optimise.clock import Clock
from capacity_model.optimise.rules.shapes import Flags, Floats, Ints, Shape, cut_to, shared
from capacity_model.plan.finishes import in_sequence
from capacity_model.plan.unavoidable import at_stake, unavoidable_cost
from capacity_model.plant import People, Plant
from capacity_model.plant.capacity import Capacity, Slot, capacities_of, people
from capacity_model.plant.demand import (
    Activity,
    Part,
    late_cost_of,
    optional_orders,
    overdue_orders,
    parts_of,
)

_SHORTAGE_MARKUP = 10
_MOST_PARTS_PRICED_TOGETHER = 40
_MOST_CELLS = 100_000  # activities x periods. With more, one LP of them all is too slow.
_MOST_TABLE_ENTRIES = 500_000  # each takes about half a kilobyte, and all are read at every step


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

    def within(self, first: int, last: int) -> "Strand":
        """The same strand in some periods of its window."""
        start, stop = first - self.part.release, last - self.part.release + 1
        part = replace(self.part, release=first, deadline=last)
        shape, slots = cut_to(self.shape, start, stop), self.slots[start:stop]
        return Strand(self.index, self.part_index, part, self.activities, shape, slots)


class Due(NamedTuple):
    """An order pays `cost` for each period that it ends past `deadline`, up to `last`."""

    deadline: int
    cost: float
    last: int

    @property
    def late_periods(self) -> range:
        return range(self.deadline + 1, self.last + 1)


@dataclass(frozen=True, eq=False)
class Problem:
    plant: Plant
    capacities: Mapping[Slot, Capacity]
    parts: tuple[Part, ...]
    strands: tuple[Strand, ...]  # of the parts that may be made in-house
    optional_orders: dict[str, float]
    fewest_extra_hours: bool = False  # minimise the hours beyond capacity instead of the cost
    finishes: Mapping[str, int] = field(default_factory=dict)  # settled, for overdue orders
    soonest_finishes: Mapping[str, int] = field(default_factory=dict)  # proven, for timed orders
    buffered: bool = True  # False leaves out the Gamma buffer, which is a relaxation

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

    @cached_property
    def index_of(self) -> dict[tuple[str, str], int]:
        return {part.key: p for p, part in enumerate(self.parts)}

    @cached_property
    def links(self) -> list[tuple[int, int]]:
        """Pairs of parts, the earlier first."""
        pairs = (
            (self.index_of[part.order, name], q)
            for q, part in enumerate(self.parts)
            for name in part.after
        )
        return [(p, q) for p, q in pairs if self.parts[p].window and self.parts[q].window]

    @cached_property
    def before(self) -> list[list[int]]:
        """By part, those that it follows."""
        before: list[list[int]] = [[] for _ in self.parts]
        for p, q in self.links:
            before[q].append(p)
        return before

    @cached_property
    def after(self) -> list[list[int]]:
        after: list[list[int]] = [[] for _ in self.parts]
        for p, q in self.links:
            after[p].append(q)
        return after

    @cached_property
    def sequences(self) -> dict[str, list[int]]:
        """By order, its parts, each after those that hold it back."""
        sequences = defaultdict(list)
        for part in in_sequence(self.parts):
            sequences[part.order].append(self.index_of[part.key])
        return sequences

    @cached_property
    def late_costs(self) -> dict[str, Due]:
        """By order, for those that could pay any."""
        dues = {
            order.name: Due(
                max(order.deadline, 0),
                late_cost_of(self.plant, order) or 0.0,
                max((self.parts[p].deadline for p in self.parts_of_order[order.name]), default=0),
            )
            for order in ([] if self.fewest_extra_hours else self.plant.orders)
        }
        return {name: due for name, due in dues.items() if due.cost and due.late_periods}

    @cached_property
    def timed_orders(self) -> dict[str, None]:
        """Those for which it matters when a part starts or finishes."""
        return dict.fromkeys([*self.late_costs, *(self.parts[p].order for p, _ in self.links)])

    @cached_property
    def whole_orders(self) -> dict[str, None]:
        """Those that the bound prices whole. For a large project that takes too many rounds."""
        return {
            name: None
            for name in self.timed_orders
            if all(map(self.obtainable, parts := self.parts_of_order[name]))
            and (name in self.late_costs or len(parts) <= _MOST_PARTS_PRICED_TOGETHER)
        }

    @cached_property
    def is_routed(self) -> bool:
        """Whether most of its work has no cadence, or there is very much of it."""
        cells = sum(strand.slots.size for strand in self.strands)
        paced = sum(s.slots.size for s in self.strands if s.shape.has_a_cadence)
        if 2 * paced <= cells or cells > _MOST_CELLS:
            return True
        widest = np.max([strand.slots.shape for strand in self.strands], axis=0).prod()
        return len(self.strands) * int(widest) > _MOST_TABLE_ENTRIES

    @cached_property
    def unhurried(self) -> set[str]:
        """The overdue orders whose finish is still open."""
        return {order.name for order in overdue_orders(self.plant)} - self.finishes.keys()

    @cached_property
    def watched_starts(self) -> dict[int, range]:
        """By part, the periods at whose end it matters whether it has started."""
        return {q: self.parts[q].window[:-1] for _, q in self.links}

    @cached_property
    def watched_finishes(self) -> dict[int, range]:
        """Likewise, whether it has finished."""
        paying = {
            p: range(max(due.deadline, self.parts[p].release), self.parts[p].deadline)
            for name, due in self.late_costs.items()
            for p in self.parts_of_order[name]
        }
        linked = (p for link in self.links for p in link)
        return paying | {p: self.parts[p].window[:-1] for p in linked}

    def declined_orders(self, declined: Flags) -> set[str]:
        return {name for name, out in zip(self.optional_orders, declined, strict=True) if out}

    @cached_property
    def room(self) -> Floats:
        """By slot, the most hours that orders can have."""
        hours = [each.most_hours - each.committed_hours for each in self.capacities.values()]
        return np.maximum(hours, 0.0)

    def paces(self, strand: Strand) -> Floats:
        """Periods x activities: the largest share that it can do with the plant to itself."""
        if self.fewest_extra_hours:
            return strand.shape.most_step
        return np.minimum(strand.shape.most_step, self.room[strand.slots] / strand.hours)

    @cached_property
    def part_time(self) -> Floats:
        """By slot. The models count whole people, and this comes on top."""
        return np.array([each.part_time for each in self.capacities.values()], dtype=float)

    def headcounts(self, whole_people: Floats) -> dict[Slot, People]:
        counts = (np.rint(whole_people).ravel() + self.part_time).tolist()
        return dict(zip(self.capacities, map(people, counts), strict=True))

    def buyable(self, part: int) -> bool:
        own = self.parts[part]
        return own.price is not None and len(own.window) > own.lead_time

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
        any_buffer = self.buffered and any(each.gamma for each in self.capacities.values())
        for strand in self.strands if any_buffer else ():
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

    def within(self, windows: Mapping[int, range]) -> "Problem":
        """The same problem, with narrower windows for these parts."""
        parts = tuple(
            replace(part, release=windows[p].start, deadline=windows[p].stop - 1)
            if p in windows
            else part
            for p, part in enumerate(self.parts)
        )
        kept = self.without_parts({p for p, window in windows.items() if not window})
        strands = tuple(
            s.within(windows[p][0], windows[p][-1]) if (p := s.part_index) in windows else s
            for s in kept.strands
        )
        return replace(self, parts=parts, strands=strands)

    @cached_property
    def unavoidable(self) -> float:
        return 0.0 if self.fewest_extra_hours else unavoidable_cost(self.plant)

    def at_stake(self, cost: float) -> float:
        """What a gap or a gain is a share of: the cost, or less if little of it can be avoided."""
        return at_stake(cost, self.unavoidable)

    @cached_property
    def shortage_price(self) -> float:
        """The price of an hour beyond capacity: well above that of any honest way to get one."""
        if self.fewest_extra_hours:
            return 1.0
        tenure = max(1, self.plant.settings.minimum_employment_periods)
        by_hiring = (
            centre.processing_cost
            + max(centre.overtime_cost, centre.agency_cost)
            + (centre.salary * tenure + centre.hiring_cost + centre.firing_cost)
            / (centre.regular_hours or centre.overtime_hours or 1)
            for centre in self.plant.work_centres
        )
        hours = sum(part.hours for part in self.parts)
        prices = sum(part.price or 0 for part in self.parts) + sum(self.optional_orders.values())
        prices += sum(due.cost * len(due.late_periods) for due in self.late_costs.values())
        return _SHORTAGE_MARKUP * max(1.0, prices / (hours or 1), *by_hiring)


def problem_of(plant: Plant, clock: Clock, finishes: Mapping[str, int] | None = None) -> Problem:
    """`finishes` are the last periods of overdue orders."""
    finishes = finishes or {}
    capacities = capacities_of(plant)
    position = {slot: index for index, slot in enumerate(capacities)}
    closed = {slot for slot, capacity in capacities.items() if capacity.closed}
    parts = tuple(
        replace(part, deadline=min(part.deadline, finishes[part.order]))
        if part.order in finishes
        else part
        for part in parts_of(plant)
    )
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
            shape = shared(shape)
            strands.append(Strand(len(strands), part_index, part, activities, shape, positions))
    return Problem(
        plant, capacities, parts, tuple(strands), optional_orders(plant), False, finishes
    )


def _moving_together(part: Part) -> list[tuple[Activity, ...]]:
    listed = part.milestones[0] if part.milestones else {}
    paced = tuple(activity for activity in part.activities if activity.work_centre in listed)
    free = [(activity,) for activity in part.activities if activity.work_centre not in listed]
    return [paced, *free] if paced else list(free)


def _milestones(part: Part, activities: tuple[Activity, ...]) -> tuple[tuple[float, ...], ...]:
    if len(activities) == 1:  # one activity is always in step with itself
        return ()
    return tuple(tuple(row[a.work_centre] for a in activities) for row in part.milestones)
