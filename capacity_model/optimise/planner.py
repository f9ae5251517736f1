"""The order in which the methods take their turns."""

from math import inf

import numpy as np

from capacity_model.optimise.clock import Clock
from capacity_model.optimise.exact import binaries, solve_exactly
from capacity_model.optimise.headcount import rounded_up, rounded_with_care
from capacity_model.optimise.master import Master
from capacity_model.optimise.moves import descend
from capacity_model.optimise.problem import Problem
from capacity_model.optimise.record import Record
from capacity_model.optimise.schedules import Schedules
from capacity_model.optimise.trial import Draft, TrialProgram
from capacity_model.optimise.walks import walk_through


def optimise(problem, schedules, record, clock, seed, start):
    record.begin("Proving a lower bound")
    master = Master(problem, schedules, clock, {})
    for bound in master.bounds(2e-4):
        record.raise_bound(bound)
    if binaries(problem) < 500:
        solve_exactly(problem, record, clock, seed)
        return master
    record.begin("Searching for a plan")
    trials = TrialProgram(problem, clock)
    mean = master.mean_progress()
    walks = [
        walk_through(
            s.shape, schedules.nearest(s, mean[s.index]) if s.index in mean else schedules.steady(s)
        )
        for s in problem.strands
    ]
    trial = trials.run(
        Draft(
            walks,
            master.values[master.decisions.made] > 0.5,
            master.values[master.decisions.declined] > 0.5,
            trials.fewest,
            trials.most,
        )
    )
    trial = descend(trials, trial, lambda t: t.cost < record.bound * (1 + record.gap / 2), set())
    trial = rounded_with_care(trials, trial)
    trial = descend(trials, trial, lambda t: t.cost < record.bound * (1 + record.gap), set())
    record.offer_solution(trial.values, trials.decisions, trials.done)
    return master
