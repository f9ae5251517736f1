"""Runs of the annealing loop, each from an empty shop or from a plan to a checked plan."""

from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor
from copy import copy, deepcopy
from math import inf, sqrt
from typing import NamedTuple

import numpy as np

from capacity_model.optimise.clock import spend
from capacity_model.optimise.compiling import compiled
from capacity_model.optimise.incumbent import NO_HOURS, Incumbent
from capacity_model.optimise.rules.empty_plant import EmptyPlant
from capacity_model.optimise.rules.shapes import Flags, Floats
from capacity_model.optimise.schedules.guides import Guide
from capacity_model.optimise.schedules.timetable import Timetables
from capacity_model.optimise.search.annealing import floor, loop, ways
from capacity_model.optimise.search.annealing.layout import RUN, Layout
from capacity_model.optimise.search.staffing import (
    cheapest_headcounts,
    hours_by_slot,
    offer_staffed,
)
from capacity_model.plan import Plan
from capacity_model.plan.in_force import ActivityKey, InForce, hours_by_activity

_STAGES = 100  # of a run, each with its own heat
_WORK_PER_EFFORT, _LONG = 2.2e-8, 1.0
_HEAT, _COOLING = 0.45, 40  # the first is a share of the gap, over the root of the pieces
_MOST_HEAT = 4  # times a usual Late cost or Salary
_PENALTY_RISE, _STILL_SHORT = 20, 1.2  # over a run; and after each late stage that ends short
_MEMORY, _EVENNESS = 0.9, 0.25  # of the hours that are wanted: from stage to stage; as a power
_STAFFING, _PARTLY, _RIVALRY = 0.3, 0.3, 0.3  # shares of the moves
_BINDING = 1e3  # as a toll, times the penalty


class _Best(NamedTuple):
    cost: float
    hours: Floats  # by cell
    made: Flags  # by row of the book, as is the next
    taken: Flags
    heads: Floats  # by slot, as is the next
    short: Floats


class Annealer:
    """The bound's prices of an hour steer each order away from the periods that others need."""

    def __init__(
        self, plant: EmptyPlant, timetables: Timetables, incumbent: Incumbent, chains: int
    ) -> None:
        self._plant, self._incumbent, self._chains = plant, incumbent, chains
        self._problem = timetables.problem
        self._layout = layout = Layout(timetables.problem, timetables.schedules)
        self._random = np.random.default_rng(plant.seed)
        slots = layout.floor.slots
        self._may_staff = bool((slots.fewest < slots.most).any())
        units = np.append(layout.book.pieces.late_cost, layout.centres.salary * self._may_staff)
        self._most_heat = _MOST_HEAT * np.median(units[units > 0]) if units.any() else inf
        by_the_hour = units.max() / max(1.0, slots.regular.max()) / _MOST_HEAT
        self._penalty = max(slots.rate.max(), by_the_hour) or 1.0

    def run(
        self,
        work: float,
        warmth: float = 1.0,
        start: Plan | None = None,
        guide: Guide | None = None,
        keep: tuple[InForce, float] | None = None,
    ) -> None:
        """`warmth` scales the heat. `keep` has a toll for each hour that leaves a plan in force."""
        incumbent, best = self._incumbent, None
        chains = self._loaded(start, guide, keep)
        gap = max(0.0, min(chains[0].cost(), incumbent.objective) - incumbent.bound)
        heat = warmth * min(self._most_heat, _HEAT * gap / sqrt(len(self._layout.book.pieces)))
        with ThreadPoolExecutor(len(chains)) as cores:  # the loop lets go of Python's lock
            for progress in np.linspace(0, 1, _STAGES):
                self._plant.clock.check()
                for chain in chains:
                    if not chain.is_short and chain.cost() < (best.cost if best else inf):
                        best = chain.snapshot()
                    chain.cool(progress, heat, warmth)
                if best and best.cost <= incumbent.good_enough and not keep:
                    break
                if best and incumbent.plan is None and work > _LONG:
                    self._offer(best)  # time may be up before its end
                spend(max(cores.map(lambda chain: chain.anneal(work / _STAGES), chains)))
        if best:
            self._offer(best, restaffed=not keep)
        else:
            self._penalty *= 2

    def _loaded(
        self, start: Plan | None, guide: Guide | None, keep: tuple[InForce, float] | None
    ) -> list["_Chain"]:
        """A start is loaded as a plan to keep at any price, so what no longer fits is mended."""
        problem, layout, first = self._problem, self._layout, _Chain(self._layout)
        run, book, slots = first.run, first.book, first.floor.slots
        prices = {(at.work_centre, at.period): at.value for at in self._incumbent.hour_values}
        slots.price = first.prices = [prices.get(slot, 0.0) for slot in problem.capacities]
        slots.heads = self._headcounts(guide) if self._may_staff else slots.fewest
        run.penalty = first.penalty = max(self._penalty, slots.price.max() / 2)
        run.most_lean, run.toll = 1e-5 * run.penalty, _BINDING * run.penalty * bool(start)
        run.staffing = _STAFFING * self._may_staff
        first.keep(hours_by_activity(start) if start else {})
        if guide:
            for name in problem.declined_orders(guide.declined) & layout.pieces_of.keys():
                book.pieces.is_out[layout.pieces_of[name]] = True
            book.parts.was_bought[layout.rows[~guide.made & (layout.rows >= 0)]] = True
        chains = [first, *(first.copy() for _ in range(self._chains - 1))]
        for chain in chains:
            chain.run.dice = self._random.integers(1, 2**31 - 1)
            spend(chain.move(len(book.pieces)))
            chain.hold_to(*keep or (None, 0.0))
        return chains

    def _headcounts(self, guide: Guide | None) -> list[float]:
        """The cheapest that carry the guide's load, or else today's regular hours."""
        problem, slots = self._problem, self._layout.floor.slots
        today = np.repeat(self._layout.centres.employees, problem.plant.settings.periods)
        loads = np.maximum(0, slots.regular * today - slots.committed)
        if guide:
            done = {s: share * problem.strands[s].hours for s, share in guide.progress.items()}
            loads = hours_by_slot(problem, done)
        for wanted in np.minimum(loads, problem.room) + slots.committed, slots.committed, 0 * loads:
            if headcounts := cheapest_headcounts(self._plant, wanted):
                return list(headcounts.values())
        return list(slots.fewest)

    def _offer(self, best: _Best, *, restaffed: bool = False) -> None:
        problem, layout = self._problem, self._layout
        taken = np.append(best.taken, False)[layout.rows]
        made = np.append(best.made, False)[layout.rows] & taken
        out = [not taken[problem.parts_of_order[name]].all() for name in problem.optional_orders]
        declined = np.array(out, dtype=bool)
        done = [np.zeros(s.slots.shape) for s in problem.strands]
        cells = np.array(layout.book.steps.cell)
        for s, first in layout.first_steps.items():
            part, width = problem.strands[s].part, problem.strands[s].shape.width
            periods = np.arange(part.release - 1, part.deadline)[:, None]
            done[s] = best.hours[cells[first : first + width] + periods].cumsum(axis=0)
        short = zip(problem.capacities, best.short.tolist(), strict=True)
        extra = {slot: hours for slot, hours in short if hours > NO_HOURS}
        employees = problem.headcounts(best.heads - problem.part_time)
        self._incumbent.offer_work(done, made, declined, employees, extra)
        if restaffed and self._may_staff and not problem.fewest_extra_hours:
            offer_staffed(self._plant, self._incumbent, done, made, declined)


class _Chain:
    """One copy of the shop, which the loop changes move by move."""

    def __init__(self, layout: Layout) -> None:
        self._layout, self._moves, self.penalty = layout, 10, 0.0
        self.book, self.floor = deepcopy(layout.book), deepcopy(layout.floor)
        self.prices: list[float] = []  # the bound's, by slot
        self.run = run = np.zeros(1, RUN).view(np.recarray)[0]
        run.fixed = layout.problem.plant.settings.fixed_capacity_periods
        run.partly, run.rivalry = _PARTLY, _RIVALRY

    def copy(self) -> "_Chain":
        twin = copy(self)
        twin.book, twin.floor, twin.run = deepcopy(self.book), deepcopy(self.floor), self.run.copy()
        return twin

    @property
    def is_short(self) -> bool:
        allowed = self._layout.problem.fewest_extra_hours
        return bool(self.floor.slots.short.max() > NO_HOURS) and not allowed

    def cool(self, progress: float, heat: float, warmth: float) -> None:
        self.penalty *= _STILL_SHORT if self.is_short and progress > 0.5 else 1
        self.run.heat = heat / _COOLING**progress
        self._price_what_is_wanted()
        self.run.penalty = self.penalty * _PENALTY_RISE ** (1 - warmth * (1 - progress))

    def _price_what_is_wanted(self) -> None:
        """Orders with time to spare drift out of the hours that late ones lately pushed into."""
        slots = self.floor.slots
        if slots.wanted.any():
            share = (slots.wanted / slots.wanted.max()) ** _EVENNESS
            slots.price = self.prices + share * self.run.heat / self.book.steps.hours.mean()
            slots.wanted *= _MEMORY

    def anneal(self, work: float) -> float:
        """About that much. Returns what it did."""
        done = self.move(self._moves)
        self._moves = max(1, int(self._moves * min(4, work / done)))
        return done

    def move(self, moves: int) -> float:
        self.run.effort = len(self.floor.slots)
        anneal = compiled(loop.anneal, floor, ways)
        anneal(self.run, self.book, self.floor, self._layout.centres, moves)
        return _WORK_PER_EFFORT * int(self.run.effort)

    def hold_to(self, in_force: InForce | None, toll: float) -> None:
        """Once it is loaded: each hour and hire that leaves the plan in force pays the toll."""
        problem, rows, slots = self._layout.problem, self._layout.rows, self.floor.slots
        self.run.toll, self.book.parts.was_bought = toll, False
        self.keep(in_force.hours if in_force else {})
        if in_force:
            reversed_ = np.array([in_force.takes_on(part.key) for part in problem.parts])
            self.book.parts.was_bought[rows[reversed_ & (rows >= 0)]] = True
            slots.kept_move = [in_force.moves.get(slot, 0) for slot in problem.capacities]
            slots.move_hours = slots.regular * [s in in_force.moves for s in problem.capacities]

    def keep(self, hours: Mapping[ActivityKey, Mapping[int, float]]) -> None:
        steps, cells = self.book.steps, self.floor.cells
        firsts, kept, until = steps.cell.tolist(), np.zeros(len(cells)), np.zeros(len(steps))
        for s, first in self._layout.first_steps.items() if hours else ():
            strand = self._layout.problem.strands[s]
            for step, activity in enumerate(strand.activities, first):
                for period, then in hours.get((*strand.part.key, activity.work_centre), {}).items():
                    if period in strand.part.window:
                        kept[firsts[step] + period - 1] = then
                        until[step] = max(until[step], period - 1)
        cells.kept, steps.kept_until = kept, until

    def cost(self) -> float:
        """With the penalty and the toll."""
        (cells, slots, _), centres, run = self.floor, self._layout.centres, self.run
        if not self.book.pieces.is_in.all():
            return inf
        if self._layout.problem.fewest_extra_hours:
            return float(slots.short.sum())
        heads = slots.heads.reshape(len(centres), -1)
        moves = np.diff(heads, prepend=centres.employees[:, None])
        cost = heads.sum(axis=1) @ centres.salary + moves.clip(0).sum(axis=1) @ centres.hiring_cost
        cost += (-moves).clip(0).sum(axis=1) @ centres.firing_cost + self.book.pieces.cost.sum()
        cost += slots.bill.sum() + run.penalty * slots.short.sum() + self._layout.fixed_cost
        if run.toll:
            cost += run.toll * (cells.kept - cells.hours).clip(0).sum()
            cost += run.toll * abs(moves.ravel() - slots.kept_move) @ slots.move_hours
        return float(cost)

    def snapshot(self) -> _Best:
        (cells, slots, _), parts = self.floor, self.book.parts
        taken = self.book.pieces.taken[parts.piece]
        tables = cells.hours, parts.made, taken, slots.heads, slots.short
        return _Best(self.cost(), *map(np.array, tables))
