"""Which parts to buy and which orders to decline: a small MILP that learns from the master.

At any prices, the work that is made costs at least what the cheapest schedules do:

sum(price[r] * work[r] for each row r that schedules load) >= sum(cheapest[p] * made[p])

Each round of pricing proves one such cut. With the cuts in place of the schedules, the plant's own
rules are a relaxation in which HiGHS can search whole choices (Benders decomposition).
"""

from math import inf

import numpy as np

from capacity_model.optimise.bound.master import Cut, Master
from capacity_model.optimise.rules.program import Status
from capacity_model.optimise.rules.shapes import Flags

_GAP = 2e-4
_MOST_NODES = 300


class Chooser:
    """Proposes one set of choices after another. `bound` holds for all not yet ruled out."""

    def __init__(self, master: Master) -> None:
        self.bound = 0.0
        self._master = master
        self._choices = master.decisions.choices
        self._program = program = master.plant.copy()
        program.set_costs(master.decisions.short, master.shortage_price)
        program.set_whole(self._choices, True)
        rows = master.plant.shared_rows
        program.add_columns(rows[:, None], -np.ones((len(rows), 1)))
        work = np.arange(len(rows), dtype=np.int32) + len(program.costs)
        self._cut_columns = np.concatenate([work, master.decisions.made, master.decisions.declined])
        self._add_total_hours()

        program.highs.setOptionValue("mip_rel_gap", _GAP)
        program.highs.setOptionValue("mip_max_nodes", _MOST_NODES)
        program.highs.setOptionValue("mip_allow_restart", False)
        for heuristic in ("rins", "rens", "feasibility_jump", "root_reduced_cost"):
            program.highs.setOptionValue(f"mip_heuristic_run_{heuristic}", False)

    def propose(self) -> Flags | None:
        """The choices that look cheapest by the cuts so far; None if there is none to be found."""
        program = self._program
        while self._master.cuts:
            self._add(self._master.cuts.pop())
        status = program.run()
        program.clock.check()
        if status == Status.kInfeasible:
            self.bound = inf
        elif status in (Status.kOptimal, Status.kSolutionLimit):
            self.bound = max(self.bound, program.proven_bound())
            if program.highs.getSolution().value_valid:
                return program.values()[self._choices] > 0.5
        return None

    def rule_out(self, choices: Flags) -> None:
        """At least one choice must differ from these."""
        self._program.add_row(self._choices, np.where(choices, -1.0, 1.0), 1 - choices.sum())

    def _add_total_hours(self) -> None:
        """However it is scheduled, a part that is made takes just its hours at each centre."""
        problem = self._master.problem
        centres = {centre.name: w for w, centre in enumerate(problem.plant.work_centres)}
        hours = np.zeros((len(centres), len(problem.parts)))
        for p, part in enumerate(problem.parts):
            for activity in part.activities:
                hours[centres[activity.work_centre], p] = activity.hours
        for name, w in centres.items():
            prices = np.zeros(len(self._master.plant.shared_rows))
            prices[: len(problem.capacities)] = [centre == name for centre, _ in problem.capacities]
            self._add(Cut(prices, hours[w], np.zeros(len(problem.whole_orders))), most=0)

    def _add(self, cut: Cut, most: float = inf) -> None:
        if scale := np.abs(cut.prices).max():
            problem = self._master.problem
            by_order = dict(zip(problem.whole_orders, cut.by_order, strict=True))
            saved = [by_order.get(name, 0) for name in problem.optional_orders]
            coefficients = np.concatenate([cut.prices, -cut.cheapest, saved]) / scale
            self._program.add_row(self._cut_columns, coefficients, cut.by_order.sum() / scale, most)
