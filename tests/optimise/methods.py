"""Each of the solver's methods on its own. No other test knows how they are put together."""

from math import inf

from capacity_model.optimise import planner
from capacity_model.optimise.causes import committed_overloads, screen
from capacity_model.optimise.clock import Clock
from capacity_model.optimise.exact import solve_exactly
from capacity_model.optimise.problem import problem_of
from capacity_model.optimise.record import Record

IDLE_TURNS = 2


class Witness(Record):
    """Also remembers every plan that it was offered, before the checker sifts them."""

    def __init__(self, problem, clock, keeps_plans=True):
        super().__init__(problem, 0.0, clock)
        self.offered = []
        self.keeps_plans = keeps_plans

    def offer(self, plan, *more, **named):
        self.offered.append(plan)
        if self.keeps_plans:
            super().offer(plan, *more, **named)


def by_milp(plant, time_limit=inf):
    """The record of the exact MILP, with no screening first. An infinite bound means no plan."""
    clock = Clock(time_limit)
    problem = problem_of(plant, clock)
    record = Witness(problem, clock)
    solve_exactly(problem, record, clock, 0, thorough=True)
    return record


def by_decomposition(plant, *, seed=0, keeps_plans=True, time_limit=inf):
    """The record of the master, the tree and the search, with no help from the MILP.

    A record that keeps no plans never has enough, so the tree raises its bound as far as it can.
    """
    clock = Clock(time_limit)
    problem, schedules, causes = screen(plant, clock)
    record = Witness(problem, clock, keeps_plans)
    if causes or any(committed_overloads(problem)):
        record.raise_bound(inf)
        return record
    turns = planner.Planner(problem, schedules, record, clock, seed)
    master = turns.prove_bound()
    if record.bound < inf:
        turns.search(master, None, IDLE_TURNS)
    return record


def treat_as_large(monkeypatch):
    """From here on, `solve` searches first, however small the plant."""
    monkeypatch.setattr(planner, "_SMALL", 0)
