"""The MILP as Carvalho (2015) prints it, in Pyomo on HiGHS: what the product is measured against.

Numbers in brackets are the thesis's constraints. Three are read as its text means them, so that
both models have the same plans: an activity may work in the period that it finishes in (4), a hire
stays for ME periods and not ME + 1 (23), and a bought part needs no buffer (37). Big M is 1.
It has no calendar and no optional orders.
"""

from collections import defaultdict
from collections.abc import Callable
from math import inf, isfinite
from typing import Any

import pyomo.core as pyo

from capacity_model import Plant
from capacity_model.optimise.clock import Clock
from capacity_model.optimise.rules.program import Program
from capacity_model.plan import Progress
from capacity_model.plant.capacity import capacities_of
from capacity_model.plant.demand import parts_of


def solve_as_printed(
    plant: Plant, gap: float, time_limit: float, seed: int, report: Callable[[Progress], None]
) -> None:
    clock = Clock(time_limit)
    program = Program(printed_model(plant), clock, integer=True, seed=seed)
    program.highs.setOptionValue("mip_rel_gap", gap)

    def watch(objective: float, bound: float) -> None:
        report(
            Progress(
                stage="MILP",
                seconds=clock.elapsed,
                objective=objective * program.unit if isfinite(objective) else None,
                lower_bound=max(0.0, bound * program.unit),
            )
        )

    program.highs.cbMipInterrupt.subscribe(
        lambda event: watch(event.data_out.mip_primal_bound, event.data_out.mip_dual_bound)
    )
    program.run()
    found, info = program.highs.getSolution().value_valid, program.highs.getInfo()
    watch(info.objective_function_value if found else inf, info.mip_dual_bound)


def printed_model(plant: Plant) -> pyo.ConcreteModel:
    model = pyo.ConcreteModel()
    model.rules = pyo.ConstraintList()
    for name, domain in [
        ("amounts", pyo.NonNegativeReals),
        ("counts", pyo.NonNegativeIntegers),
        ("flags", pyo.Binary),
    ]:
        model.add_component(name, pyo.VarList(domain=domain))
    work: dict[tuple[str, int], list[tuple[Any, Any, float]]] = defaultdict(list)
    cost = _add_parts(model, plant, work) + _add_capacity(model, plant, work)
    model.objective = pyo.Objective(expr=cost)
    return model


def _add_parts(model: pyo.ConcreteModel, plant: Plant, work: dict[tuple[str, int], Any]) -> Any:
    """Fills `work` with each activity's regular hours, overtime and deviation."""
    rule, amount, flag = model.rules.add, model.amounts.add, model.flags.add
    cost = 0
    for part in parts_of(plant):
        d, c = flag(), [flag() for _ in part.activities]
        n = {(g, t): flag() for g in range(len(part.milestones)) for t in part.window}
        rule(sum(c) == len(c) * d)  # (11)
        rule(d + int(part.price is not None) >= 1)  # (12)
        cost += (part.price or 0) * (1 - d)
        for activity, in_house in zip(part.activities, c, strict=True):
            done, bought, finished = 0, 0, 0
            for t in part.window:
                x, z, r, o, s = (amount() for _ in range(5))
                e, f, w = flag(), flag(), flag()
                done, bought = done + x, bought + s
                rule(z == done)
                rule(e >= done)  # (2)
                rule(f <= done)  # (3)
                rule(w == e - finished)  # (4)
                rule(x >= activity.min_intensity * w)  # (5)
                rule(x <= activity.max_intensity * w)  # (6)
                for g, shares in enumerate(part.milestones):
                    rule(z <= shares[activity.work_centre] + n[g, t])  # (7)
                    rule(z >= shares[activity.work_centre] - (1 - n[g, t]))  # (8)
                rule(activity.hours * x == r + o + s)  # (9)
                work[activity.work_centre, t].append((r, o, activity.deviation))
                finished = f
            rule(done == 1)  # (1)
            rule(bought == activity.hours * (1 - in_house))  # (10)
    return cost


def _add_capacity(model: pyo.ConcreteModel, plant: Plant, work: dict[tuple[str, int], Any]) -> Any:
    rule, amount, count = model.rules.add, model.amounts.add, model.counts.add
    tenure, cost = plant.settings.minimum_employment_periods, 0
    cohorts: list[tuple[int, Any]] = []  # when each was hired, and who is left of it
    for (name, t), limits in capacities_of(plant).items():
        centre, cells = limits.centre, work[name, t]
        hired = 0 if limits.fixed else count()
        cohorts = [(1, centre.employees)] if t == 1 else cohorts
        for i, (since, before) in enumerate(cohorts):
            left, fired = count(), count()
            rule(left == before - fired)  # (20, 21, 24)
            if limits.fixed or t < since + tenure:
                rule(fired == 0)  # (23)
            cohorts[i] = since, left
            cost += centre.firing_cost * fired
        cohorts += [] if limits.fixed else [(t, hired)]
        ea, (er, eo, wr, wo) = count(), (amount() for _ in range(4))
        regular, overtime = sum(r for r, _, _ in cells) + wr, sum(o for _, o, _ in cells) + wo
        rule(ea == sum(left for _, left in cohorts))  # (19)
        rule(er <= ea)  # (15, 16)
        rule(eo <= ea)  # (17, 18)
        rule(wr + wo == limits.committed_hours)  # (25)
        rule(regular == limits.regular_hours * er)  # (26)
        rule(overtime == limits.overtime_hours * eo)  # (27)
        if limits.max_hours < inf:
            rule(limits.regular_hours * er + limits.overtime_hours * eo <= limits.max_hours)  # (13)
        if limits.max_employees < inf:
            ea.setub(limits.max_employees)
        if limits.gamma:
            threshold, excess = amount(), [amount() for _ in cells]
            for p, (r, o, deviation) in zip(excess, cells, strict=True):
                rule(threshold + p >= deviation * (r + o))  # (37)
            reserved = limits.gamma * threshold + sum(excess)
            rule(regular + overtime + reserved <= limits.most_hours)  # (14, 36)
        cost += centre.processing_cost * (regular + overtime) + centre.overtime_cost * overtime
        cost += centre.salary * ea + centre.hiring_cost * hired
    return cost
