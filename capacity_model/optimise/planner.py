"""The order in which the methods take their turns."""

from dataclasses import replace
from math import inf

import numpy as np

from capacity_model.check import HOURS_TOLERANCE, carried_over
from capacity_model.optimise.branching import Tree, dive
from capacity_model.optimise.clock import Clock
from capacity_model.optimise.exact import hardness, solve_exactly
from capacity_model.optimise.master import Master
from capacity_model.optimise.problem import Problem
from capacity_model.optimise.record import NO_HOURS, Record
from capacity_model.optimise.schedules import Schedules, progress_in
from capacity_model.optimise.search import E, Search, Sketch
from capacity_model.plan import HourValue, Plan

_SMALL = 300  # the hardness up to which the MILP is quicker than any search
_MIDDLING = 3_000  # up to which it takes over from a search that has stalled
_PROVABLE = 20_000  # up to which it does so when nothing but a proof will do
_HARDNESS_PER_IDLE_TURN = 100
_ROOT_TOLERANCE = E("ROOT", 3e-4)
_SHARE_OF_TIME_FOR_THE_ROOT = 0.5
_PRICE_RISES = 3
_MASTER_SOLVES_PER_TURN = E("MS", 30)
_SKETCHES_KEPT = 30


class Planner:
    def __init__(
        self, problem: Problem, schedules: Schedules, record: Record, clock: Clock, seed: int
    ) -> None:
        self.hour_values: tuple[HourValue, ...] = ()
        self._problem = problem
        self._schedules = schedules
        self._record = record
        self._clock = clock
        self._seed = seed
        self._sketches: list[Sketch] = []

    def run(self, start: Plan | None = None, most_idle_turns: float = inf) -> None:
        """Fill the record, until it is finished or TimeUp is raised."""
        problem, record, size = self._problem, self._record, hardness(self._problem)
        if start and (plan := carried_over(problem.plant, start)):
            record.offer(plan)
        master = self.prove_bound(start)
        if record.bound == inf:
            return
        reachable = size <= (_PROVABLE if record.gap == 0 else _MIDDLING)
        if size > _SMALL:
            idle_turns = size / _HARDNESS_PER_IDLE_TURN if reachable else inf
            self.search(master, start, min(idle_turns, most_idle_turns))
        if size <= _SMALL or (reachable and not record.finished):
            record.begin("Solving exactly")
            solve_exactly(problem, record, self._clock, self._seed, thorough=size <= _SMALL)

    def prove_bound(self, start: Plan | None = None) -> Master:
        problem, record, clock = self._problem, self._record, self._clock
        record.begin("Proving a lower bound")
        known = progress_in(start, problem.strands) if start else {}
        master = Master(problem, self._schedules, clock, known, self._seed)
        for rises in range(1, _PRICE_RISES + 2):
            for bound in master.bounds(_ROOT_TOLERANCE):
                record.raise_bound(bound)
                if record.bound == inf:
                    return master
                if master.value - bound <= 10 * _ROOT_TOLERANCE * master.value:
                    self._keep_sketch(master)
                if record.finished or clock.elapsed > _SHARE_OF_TIME_FOR_THE_ROOT * clock.limit:
                    break
            if problem.fewest_extra_hours or master.hours_short() <= NO_HOURS or record.plan:
                break
            if rises == 1 and self._proves_shortage(master):
                record.raise_bound(inf)
                break
            master.program.set_costs(master.decisions.short, problem.shortage_price * 10**rises)
        self.hour_values = _hour_values(master)
        return master

    def search(self, master: Master, start: Plan | None, idle_turns: float) -> None:
        """Find a plan, then let the tree and the search take turns until both stall."""
        record = self._record
        if record.finished:
            return
        record.begin("Searching for a plan")
        search = Search(self._problem, self._schedules, record, self._clock, self._seed)
        tree = Tree(master, record.bound)
        dive(master)
        sketch = self._keep_sketch(master)
        if start:
            search.follow(*self._sketch_of(start, sketch))
        if not record.finished:
            search.follow(sketch)
        record.begin("Improving the plan")
        idle = 0
        while not record.finished and idle < idle_turns:
            self._clock.check()
            before = record.objective
            self._grow(tree, master)
            if not record.finished:
                search.kick(self._sketches)
            idle = idle + 1 if record.objective == before else 0

    def _grow(self, tree: Tree, master: Master) -> None:
        last = master.program.runs + _MASTER_SOLVES_PER_TURN
        while master.program.runs < last and not tree.exhausted and not self._record.finished:
            tree.grow(self._record.enough)
            self._record.raise_bound(tree.bound)
            self._keep_sketch(master)
        if E("V", 0) > 1:
            print("   tree", self._clock.elapsed, len(tree._nodes), tree.bound, tree.exhausted)

    def _proves_shortage(self, master: Master) -> bool:
        """Whether even a master that cares for nothing else needs hours beyond capacity."""
        problem = replace(self._problem, fewest_extra_hours=True)
        shortage = Master(problem, self._schedules, self._clock, master.mean_progress(), self._seed)
        for bound in shortage.bounds(0):
            if bound > HOURS_TOLERANCE or shortage.value <= NO_HOURS:
                return bound > HOURS_TOLERANCE
        return False

    def _keep_sketch(self, master: Master) -> Sketch:
        decisions, values = master.decisions, master.values
        made, declined = values[decisions.made] > 0.5, values[decisions.declined] > 0.5
        sketch = Sketch(master.mean_progress(), made, declined)
        self._sketches = [*self._sketches[-_SKETCHES_KEPT:], sketch]
        return sketch

    def _sketch_of(self, plan: Plan, fresh: Sketch) -> tuple[Sketch, np.ndarray | None]:
        """An earlier plan's schedules where they still fit, and its headcounts if they all do."""
        problem = self._problem
        progress = {**fresh.progress, **progress_in(plan, problem.strands)}
        employees = {(row.work_centre, row.period): row.employees for row in plan.workforce}
        allowed = all(
            capacity.min_employees <= employees.get(slot, -1) <= capacity.max_employees
            for slot, capacity in problem.capacities.items()
        )
        counts = np.array([employees.get(slot, 0) for slot in problem.capacities], dtype=float)
        counts = counts.reshape(-1, len(problem.plant.periods))
        return replace(fresh, progress=progress), counts if allowed else None


def _hour_values(master: Master) -> tuple[HourValue, ...]:
    prices = master.duals[master.decisions.workload_rows].tolist()
    return tuple(
        HourValue(*slot, max(0.0, price - capacity.centre.processing_cost))
        for (slot, capacity), price in zip(master.problem.capacities.items(), prices, strict=True)
        if not capacity.closed
    )
