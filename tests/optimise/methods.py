"""Each of the solver's methods on its own. No other test knows how they are put together."""

from math import inf

import numpy as np

from capacity_model.optimise import planner
from capacity_model.optimise.causes import committed_overloads, screen
from capacity_model.optimise.clock import Clock
from capacity_model.optimise.exact import solve_exactly
from capacity_model.optimise.models import strand_model
from capacity_model.optimise.pricing import Pricer
from capacity_model.optimise.problem import problem_of
from capacity_model.optimise.program import Program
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
    master = turns.master()
    turns.prove_bound(master)
    if record.bound < inf:
        turns.search(master, None, IDLE_TURNS)
    return record


def cheapest_schedules(plant, seed):
    """For each strand at random prices: its width, and its least cost by the pricer and by MILP."""
    clock, dice = Clock(inf), np.random.default_rng(seed)
    problem, _, _ = screen(plant, clock)
    for strand in problem.strands:
        prices = dice.choice([0.0, 0.0, 1.0, 2.5, 7.0], size=strand.slots.shape)
        [shares] = Pricer(strand.shape).cheapest(prices[None])
        program = Program(strand_model(strand), clock, integer=True)
        program.highs.setOptionValue("mip_rel_gap", 0.0)
        # The columns are accumulated hours, so each pays its period's price less the next one's.
        steps = -np.diff(prices, axis=0, append=0) / strand.hours
        program.set_costs(program.columns(program.model.done.values()), steps.ravel())
        yield strand.shape.width, (shares * prices).sum(), program.solve()


def treat_as_large(monkeypatch):
    """From here on, `solve` searches first, however small the plant."""
    monkeypatch.setattr(planner, "_SMALL", 0)
