"""Each of the solver's methods on its own. No other test knows how they are put together."""

from itertools import count
from math import inf
from unittest.mock import patch

import numpy as np

from capacity_model.optimise import planner
from capacity_model.optimise.bound import prover
from capacity_model.optimise.bound.branching import Tree
from capacity_model.optimise.bound.master import Master
from capacity_model.optimise.causes import committed_overloads, screen
from capacity_model.optimise.clock import Clock
from capacity_model.optimise.exact import ExactMilp
from capacity_model.optimise.incumbent import Incumbent
from capacity_model.optimise.pricing.strands import Pricer
from capacity_model.optimise.rules.empty_plant import EmptyPlant
from capacity_model.optimise.rules.models import strand_model
from capacity_model.optimise.rules.problem import Problem, problem_of
from capacity_model.optimise.rules.program import Program
from capacity_model.optimise.rules.shapes import BoxLimit, Shape, padded
from capacity_model.optimise.schedules.timetable import Timetables
from capacity_model.optimise.schedules.walks import walk_through
from capacity_model.optimise.search import search
from capacity_model.optimise.search.aggregate import lp as aggregate
from capacity_model.optimise.search.aggregate.dive import dive
from capacity_model.optimise.search.local.trial import Draft, TrialProgram
from capacity_model.optimise.stopping import PATIENCE_AGAIN
from capacity_model.plan import HourValue

TURNS = 8


def by_milp(plant, time_limit=inf):
    """What the exact MILP finds, with no screening first. An infinite bound means no plan."""
    clock = Clock(time_limit)
    problem = problem_of(plant, clock)
    incumbent = Incumbent(problem, 0.0, clock)
    ExactMilp(problem, incumbent, clock, 0).solve()
    return incumbent


def by_decomposition(plant, *, seed=0, keeps_plans=True, pooled=1):
    """What the master, the tree and the search find in a few turns, with no MILP.

    `offered` has every plan before the checker sifts them. With no plans kept there is never
    enough, so the tree raises its bound as far as it can. Odd seeds use the aggregate LP.
    """
    clock, turns = Clock(inf), count()
    problem, schedules, causes = screen(plant, clock)
    incumbent = Witness(problem, clock, keeps_plans)
    if causes or any(committed_overloads(problem)):
        incumbent.raise_bound(inf)
        return incumbent
    with (
        patch.multiple(planner, TINY=0, _PROVABLE=0, _MOST_LISTED=0),
        patch.object(prover, "_pooling", lambda _: pooled),
        patch.object(search, "_MANY_STRANDS", 1 if seed % 2 else inf),
    ):
        solver = planner.Planner(incumbent, schedules, clock, seed)
        return solver.run(rule=lambda *_: next(turns) >= TURNS, patience=PATIENCE_AGAIN)


class Witness(Incumbent):
    def __init__(self, problem, clock, keeps_plans):
        super().__init__(problem, 0.0, clock)
        self.offered = []
        self.keeps_plans = keeps_plans

    def offer(self, plan, *more, **named):
        self.offered.append(plan)
        if self.keeps_plans:
            super().offer(plan, *more, **named)


def bound_at_random_prices(plant, seed):
    """None if the plant is refused before any bound."""
    clock, dice = Clock(inf), np.random.default_rng(seed)
    problem, schedules, causes = screen(plant, clock)
    values = [HourValue(*slot, dice.choice([0.0, 5.0, 20.0, 900.0])) for slot in problem.capacities]
    return None if causes else Master(EmptyPlant(problem, clock), schedules, {}).bound_at(values)


def bound_of_tree(plant, splits):
    """Of a tree split this often with no plan to cut it short, and its count of box limits."""
    clock = Clock(inf)
    problem, schedules, causes = screen(plant, clock)
    incumbent, box_limits = Incumbent(problem, 0.0, clock), set()
    if causes or any(committed_overloads(problem)):
        return inf, 0
    master = Master(EmptyPlant(problem, clock), schedules, {})
    incumbent.raise_bound(max(master.bounds(0)))
    if incumbent.bound == inf:
        return inf, 0
    tree = Tree(master, incumbent)
    for _ in range(splits):
        if tree.can_grow:
            tree.grow()
        box_limits.update(master.branch.box_limits)
    return incumbent.bound, len(box_limits)


def master_started_from(plant, plan):
    """The master's value before any pricing."""
    clock = Clock(inf)
    problem, schedules, _ = screen(plant, clock)
    incumbent = Incumbent(problem, 0.0, clock)
    incumbent.offer(plan)
    master = prover.Prover(EmptyPlant(problem, clock), schedules, incumbent, plan)._master
    return master._solve()


def bounds_at_guides(plant, gap):
    """At the first two guides of a root that counts as slow from the start."""
    clock = Clock(inf)
    problem, schedules, _ = screen(plant, clock)
    incumbent = Incumbent(problem, gap, clock)
    with patch.object(prover, "_SLOW_ROOT", -1):
        proving = prover.Prover(EmptyPlant(problem, clock), schedules, incumbent, None)
        return [proving.prove(inf) and incumbent.bound for _ in range(2)]


def cheapest_schedules(plant, seed, limited=False):
    """For each strand at random prices: its width, and its least cost by the pricer and by MILP."""
    clock, dice = Clock(inf), np.random.default_rng(seed)
    problem, _, _ = screen(plant, clock)
    strands = problem.strands
    tariffs = [dice.choice([0.0, 0.0, 1.0, 2.5, 7.0], size=s.slots.shape) for s in strands]
    box_limits = [
        BoxLimit(s.index, *dice.integers([s.shape.periods, len(s.shape.boxes[0]) - 1]), beyond)
        for s, beyond in zip(strands, dice.random(len(strands)) < 0.5, strict=True)
    ]
    if not strands:
        return
    together = Pricer([s.shape for s in strands]).cheapest(
        padded(tariffs, 0.0), box_limits * limited
    )
    for strand, prices, box_limit, shares in zip(
        strands, tariffs, box_limits, together, strict=True
    ):
        (_, period, box, beyond), (floor, ceiling) = box_limit, strand.shape.boxes
        shares = shares[: strand.shape.periods, : strand.shape.width]
        program = Program(strand_model(strand), clock, integer=True)
        done = program.columns(program.model.done.values()).reshape(prices.shape)
        # Just clear of the border, where a schedule could be counted on either side.
        if limited and beyond:
            least = np.maximum(floor[box + 1], np.minimum(ceiling[box] + 1e-3, 1))
            program.set_bounds(done[period], least * strand.hours, strand.hours)
        elif limited:
            most = np.minimum(ceiling[box], np.maximum(floor[box + 1] - 1e-3, 0))
            program.set_bounds(done[period], 0, most * strand.hours)
        program.highs.setOptionValue("mip_rel_gap", 0.0)
        # The columns are accumulated hours, so each pays its period's price less the next one's.
        steps = -np.diff(prices, axis=0, append=0) / strand.hours
        program.set_costs(program.columns(program.model.done.values()), steps.ravel())
        yield strand.shape.width, (shares * prices).sum(), program.solve()


def at_random_walks(plant, seed):
    """The aggregate LP, the walk LP and its trial. None if there is no such trial."""
    clock, dice = Clock(inf), np.random.default_rng(seed)
    problem, schedules, causes = screen(plant, clock)
    if causes or any(committed_overloads(problem)) or not problem.strands:
        return None
    empty = EmptyPlant(problem, clock, seed)
    trials, lp = TrialProgram(empty, Timetables(problem, schedules)), aggregate.AggregateLP(empty)
    trials.mark_up_shortage(aggregate._SHORTAGE_MARKUP)
    walks = [
        walk_through(s.shape, schedules.nearest(s, np.sort(dice.random(s.slots.shape), axis=0)))
        for s in problem.strands
    ]
    choices = dice.random(len(problem.parts)) < 0.8, np.zeros(len(problem.optional_orders), bool)
    draft = Draft(walks, *problem.allowed(*choices), trials.fewest, trials.most)
    if (trial := trials.run(draft)) is None:
        return None
    lp.load(draft)
    return lp, trials, trial


def aggregate_and_walk_lp(plant, seed):
    """From random walks: the costs of both LPs, and the draft, as loaded and as dived."""
    if not (loaded := at_random_walks(plant, seed)):
        return
    lp, trials, trial = loaded
    yield lp.cost, trial.cost, trial.draft

    lp.improve()
    dive(lp, target=0)
    if lp.cost < inf:
        staff = lp.employees
        lp.load(draft := lp.draft().with_headcount(staff, staff))
        trial = trials.run(draft)
        yield lp.cost, trial.cost if trial else inf, draft


def anneal_everything(monkeypatch):
    """As for a plant too large for one LP."""
    monkeypatch.setattr(Problem, "is_routed", True)


def treat_as_large(monkeypatch):
    """From here on, `solve` searches first, however small the plant."""
    monkeypatch.setattr(planner, "TINY", 0)


def price_nothing(monkeypatch):
    """As for windows that are too long to price."""
    monkeypatch.setattr(Shape, "is_priced", False)
