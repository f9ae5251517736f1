"""A problem as the tables of the annealing loop. Periods count from 0.

A field `new_x` holds what x becomes if the move in hand stays.
"""

from dataclasses import replace
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from capacity_model.optimise.compiling import Table
from capacity_model.optimise.rules.problem import Problem, Strand
from capacity_model.optimise.rules.shapes import Floats, Ints, Shape, shared
from capacity_model.optimise.schedules.valid import Schedules
from capacity_model.plant import Order
from capacity_model.plant.capacity import Capacity, most_lent
from capacity_model.plant.sources import PAID_SOURCES

Rows = list[dict[str, Any]]
_LARGEST_PIECE = 16  # parts
_LONGER = 1.3  # from one course's number of periods to the next's
_MOST_MOVED = 16  # pieces


class Book(NamedTuple):
    pieces: Table  # an order, or some parts in a row of a large one
    parts: Table  # each after those that it follows; an order's last only marks its finish
    links: Ints  # for each part, those before it, and then its followers
    steps: Table  # activities. A step's cell and slot in period t are t past its own two fields.
    shares: Floats  # for a step with a cadence, its course over 1, 2, 3... periods; -1 for none
    ways: Table  # the parts of one piece x periods
    chosen: Ints  # the pieces of the move in hand


class Floor(NamedTuple):
    cells: Table  # one step in one period
    slots: Table  # one centre in one period
    loans: Table  # one row of Shared people in one period


def _kind(real: str, whole: str = "", flags: str = "", *, wide: bool = False) -> np.dtype[Any]:
    kinds = (real, "f8"), (whole, "i8" if wide else "i4"), (flags, "?")
    return np.dtype([(name, kind) for names, kind in kinds for name in names.split()], align=True)


# fmt: off
RUN = _kind("heat penalty toll most_lean lean staffing partly rivalry pushing rise",
            "dice effort fixed touched chosen first_staffed staffed more", "enough", wide=True)
_PIECE = _kind("hours late_cost price cost", "start stop low high due",
               "is_optional is_in is_out is_chosen taken new_taken")
_PART = _kind("hours to_make to_buy",
              "piece release deadline wait lead_time first_link stop_link stop_follower "
              "first_step stop_step first last new_first new_last until",
              "may_buy is_finish was_bought made new_made")
_STEP = _kind("hours least most deviation opened rest paid fitted roomy",
              "part slot cell course kept_until")
_WAY = _kind("cost", "first last", "made")
_CELL = _kind("hours old_hours kept deviation", "slot piece next previous touched", "is_touched")
_SLOT = _kind("free room load price rate gamma threshold buffer short bill cost committed regular "
              "paid_each paid_besides cheap_each cheap_besides dearer ceiling gained lent "
              "wanted heads hired kept_move move_hours fewest most",
              "first_cell cells first_loan stop_loan", "is_open may_hire may_fire")
_LOAN = _kind("hours most efficiency", "lender borrower")
_CENTRE = _kind("employees protected salary hiring_cost firing_cost", "tenure")
# fmt: on


def _table(kind: np.dtype[Any], rows: Rows) -> Table:
    table = np.zeros(len(rows), kind).view(np.recarray)
    for field in rows[0] if rows else ():
        table[field] = [row[field] for row in rows]
    return table


class Layout:
    """`rows` has each part's place in the book, and `first_steps` each strand's.

    An order that cannot be had is in no piece.
    """

    def __init__(self, problem: Problem, schedules: Schedules) -> None:
        self.problem = problem
        self.rows = np.full(len(problem.parts), -1)
        self.first_steps: dict[int, int] = {}
        self.pieces_of: dict[str, range] = {}
        self._schedules = schedules
        self._periods = problem.plant.settings.periods
        self._courses: dict[tuple[Shape, int], int] = {}
        self._shares: list[float] = []
        pieces, parts, links = self._orders()
        steps, cells = self._steps(pieces, parts)
        ways, chosen = np.zeros((_LARGEST_PIECE, self._periods), _WAY), np.zeros(_MOST_MOVED, int)
        self.book = Book(pieces, parts, links, steps, np.array(self._shares), ways, chosen)
        slots = _table(_SLOT, [*map(_slot, problem.capacities.values())])
        self.floor = Floor(cells, slots, self._loans(slots))
        self.centres = centres = self._centres()
        lost = (
            n
            for n in problem.optional_orders
            if n not in self.pieces_of and problem.parts_of_order[n]
        )
        self.fixed_cost = sum(map(problem.optional_orders.__getitem__, lost)) + sum(
            each.committed_hours * each.centre.processing_cost
            for each in problem.capacities.values()
        )
        if problem.fewest_extra_hours:
            pieces.price = parts.to_make = parts.to_buy = slots.rate = slots.dearer = 0
            centres.salary = centres.hiring_cost = centres.firing_cost = self.fixed_cost = 0

    def _orders(self) -> tuple[Table, Table, Ints]:
        """The most urgent come first, since that is the order in which they are put in."""
        problem = self.problem
        pieces, parts, before = Rows(), Rows(), list[list[int]]()
        rates = {centre.name: centre.processing_cost for centre in problem.plant.work_centres}

        def urgency(order: Order) -> tuple[bool, int]:
            return order.name in problem.late_costs, order.deadline

        for order in sorted(problem.plant.orders, key=urgency):
            sequence, start = problem.sequences.get(order.name), len(parts)
            if not (sequence and all(map(problem.obtainable, sequence))):
                continue
            rows = {p: row for row, p in enumerate(sequence, start)}
            self.rows[sequence] = [*rows.values()]
            parts += [_part(problem, p, rates) for p in sequence]
            before += [[rows[earlier] for earlier in problem.before[p]] for p in sequence]
            last, due = (
                max(row["deadline"] for row in parts[start:]),
                problem.late_costs.get(order.name),
            )
            on_time = due.deadline - 1 if due else last
            finish = {
                "may_buy": True,
                "is_finish": True,
                "release": max(0, on_time),
                "deadline": last,
            }
            parts.append(dict.fromkeys(parts[-1], 0) | finish)
            before.append([rows[p] for p in sequence if not problem.after[p]])
            cuts = [start, *reversed(range(len(parts), start, -_LARGEST_PIECE))]
            self.pieces_of[order.name] = range(len(pieces), len(pieces) + len(cuts) - 1)
            price = problem.optional_orders.get(order.name)
            pieces += [
                {
                    "start": first, "stop": stop, "due": on_time,
                    "price": (price or 0) * (first == start),
                    "late_cost": due.cost if due and stop == len(parts) else 0,
                    "is_optional": price is not None and len(cuts) == 2,
                }
                for first, stop in pairwise(cuts)
            ]  # fmt: skip
        piece_table, part_table = _table(_PIECE, pieces), _table(_PART, parts)
        part_table.piece = np.repeat(range(len(pieces)), piece_table.stop - piece_table.start)
        part_table.last = part_table.new_last = -1
        return piece_table, part_table, _linked(part_table, before)

    def _steps(self, pieces: Table, parts: Table) -> tuple[Table, Table]:
        listed, rows = Rows(), self.rows.tolist()
        for strand in sorted(self.problem.strands, key=lambda s: rows[s.part_index]):
            if rows[strand.part_index] >= 0:
                self.first_steps[strand.index] = len(listed)
                listed += [
                    {
                        "hours": a.hours, "least": a.hours * a.min_intensity,
                        "most": a.hours * a.max_intensity, "deviation": a.deviation,
                        "slot": strand.slots[0, at] - strand.part.release + 1,
                        "part": rows[strand.part_index],
                        "course": self._course(strand, at) if strand.shape.has_a_cadence else -1,
                    }
                    for at, a in enumerate(strand.activities)
                ]  # fmt: skip
        steps = _table(_STEP, listed)
        own, each = parts[steps.part], np.arange(len(parts))
        parts.first_step = np.searchsorted(steps.part, each)
        parts.stop_step = np.searchsorted(steps.part, each, "right")
        pieces.hours = np.bincount(own.piece, steps.hours, len(pieces))
        lengths = own.deadline + 1 - own.release
        steps.cell = lengths.cumsum() - lengths - own.release
        cells = np.zeros(lengths.sum(), _CELL).view(np.recarray)
        cells.slot = np.arange(len(cells)) + np.repeat(steps.slot - steps.cell, lengths)
        cells.piece, cells.deviation = (x.repeat(lengths) for x in (own.piece, steps.deviation))
        return steps, cells

    def _course(self, strand: Strand, activity: int) -> int:
        """The same for all strands that differ only in their windows."""
        key = replace(strand.shape, open_periods=()), activity
        if key not in self._courses:
            self._courses[key], wanted = len(self._shares), 1.0
            for periods in range(1, self._periods + 1):
                shape = replace(key[0], open_periods=((True,) * strand.shape.width,) * periods)
                stretched, shares = replace(strand, shape=shared(shape)), np.full(periods, -1.0)
                if periods >= int(wanted) and self._schedules.exists(stretched):
                    progress = self._schedules.steady(stretched)[:, activity]
                    shares, wanted = np.diff(progress, prepend=0).clip(0), periods * _LONGER
                self._shares += shares.tolist()
        return self._courses[key]

    def _loans(self, slots: Table) -> Table:
        capacities, plant = self.problem.capacities, self.problem.plant
        at, listed = {slot: index for index, slot in enumerate(capacities)}, Rows()
        for t in plant.periods:
            now = [
                {
                    "lender": at[row.from_centre, t], "borrower": at[row.to_centre, t],
                    "most": most_lent(row, capacities[row.from_centre, t]),
                    "efficiency": row.efficiency,
                }
                for row in sorted(plant.shared_people, key=lambda row: -row.efficiency)
                if not capacities[row.to_centre, t].closed
            ]  # fmt: skip
            shared_slots = [loan[side] for loan in now for side in ("lender", "borrower")]
            slots.first_loan[shared_slots] = len(listed)
            listed += now
            slots.stop_loan[shared_slots] = len(listed)
        return _table(_LOAN, listed)

    def _centres(self) -> Table:
        plant, fields = self.problem.plant, ("employees", "salary", "hiring_cost", "firing_cost")
        table = _table(_CENTRE, [{f: getattr(c, f) for f in fields} for c in plant.work_centres])
        table.tenure = plant.settings.minimum_employment_periods
        table.protected = table.employees * plant.settings.protect_current_staff
        return table


def _part(problem: Problem, p: int, rates: dict[str, float]) -> dict[str, Any]:
    part = problem.parts[p]
    return {
        "to_make": sum(each.hours * rates[each.work_centre] for each in part.activities),
        "to_buy": part.price or 0, "hours": part.hours, "may_buy": problem.buyable(p),
        "release": part.release - 1, "deadline": part.deadline - 1, "wait": part.wait,
        "lead_time": part.lead_time, "is_finish": False,
    }  # fmt: skip


def _slot(capacity: Capacity) -> dict[str, Any]:
    """Of the paid sources, the cheapest has its own rate, and the others count as the dearest."""
    centre = capacity.centre
    paid = [source for source in PAID_SOURCES if source.hours(capacity)] or [*PAID_SOURCES[:1]]
    cheap, dear = (pick(paid, key=lambda source: source.rate(centre)) for pick in (min, max))
    return {
        "committed": capacity.committed_hours, "gamma": capacity.gamma,
        "regular": capacity.regular_hours, "ceiling": capacity.max_hours,
        "paid_each": sum(source.hours(capacity) for source in paid if source.per_employee),
        "paid_besides": sum(source.limit(capacity, 0) for source in paid),
        "cheap_each": cheap.hours(capacity) * cheap.per_employee,
        "cheap_besides": cheap.limit(capacity, 0),
        "rate": cheap.rate(centre), "dearer": dear.rate(centre) - cheap.rate(centre),
        "fewest": capacity.min_employees, "most": capacity.max_employees, "first_cell": -1,
        "may_hire": capacity.may_hire, "may_fire": capacity.may_fire,
        "is_open": not capacity.closed,
    }  # fmt: skip


def _linked(parts: Table, before: list[list[int]]) -> Ints:
    after = [list[int]() for _ in before]
    for q, earlier in enumerate(before):
        for p in earlier:
            after[p].append(q)
    sides = [side for pair in zip(before, after, strict=True) for side in pair]
    ends = np.cumsum([0, *map(len, sides)])
    parts.first_link, parts.stop_link, parts.stop_follower = ends[:-1:2], ends[1::2], ends[2::2]
    return np.array([p for side in sides for p in side], dtype=int)
