"""How much of the case study's plan a change moves, planned afresh and kept.

python -m benchmarks.stability
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from math import inf
from statistics import median

import numpy as np

from benchmarks.markdown import print_row
from capacity_model import Plant, SolveOptions, read_workbook, solve
from capacity_model.locations import CASE_STUDY
from capacity_model.optimise.clock import Clock
from capacity_model.optimise.exact import ExactMilp
from capacity_model.optimise.incumbent import Incumbent
from capacity_model.optimise.nearest.distance import NearnessObjective
from capacity_model.optimise.rules.problem import problem_of
from capacity_model.plan import Plan
from capacity_model.plan.in_force import ALLOWANCE, InForce, hours_moved, lined_up, moves_changed
from capacity_model.plant.demand import parts_of
from capacity_model.studies.keep_plan.solving import keep_plan

_LARGE = 0.1  # of all hours: such an order has rows of its own
_WORTH_A_BOUND = 0.003  # of the hours moved
_FORMATS = {
    "Afresh: hours moved": ".2%",
    "Afresh: hires and layoffs changed": ".0f",
    "Kept: hours moved": ".2%",
    "Kept: hires and layoffs changed": ".0f",
    "Hours that must move, at least": ".2%",
    "Price": ".2%",
    "Time, kept against afresh": ".1f",
}


def changes(plant: Plant) -> Iterator[tuple[str, str, Plant]]:
    """Each with the name of its row, and the order whose own hours are not counted."""
    centre = plant.work_centres[0]
    dearer = plant.with_work_centre(centre.name, overtime_cost=centre.overtime_cost * 1.01)
    yield "Overtime 1% dearer at one centre", "", dearer
    hours: Counter[str] = Counter()
    for part in parts_of(plant):
        hours[part.order] += round(part.hours)
    for order in sorted(plant.orders, key=lambda order: hours[order.name]):
        if order.include == "yes":
            name = order.name
            row = name if hours[name] > _LARGE * hours.total() else "A small order"
            sooner = plant.with_order(name, deadline=order.deadline - 1)
            yield f"{row} due a period sooner", name, sooner
            yield f"{row} lost", name, plant.with_order(name, include="no")


def figures(in_force: InForce, changed: Plant, order: str) -> list[float]:
    cold, kept = solve(changed), keep_plan(changed, in_force, ALLOWANCE, SolveOptions())
    assert cold.plan and kept.plan and kept.cheapest.objective
    moved, shared = hours_moved(in_force, kept.plan, but=[order])
    cap = kept.cheapest.objective * (1 + ALLOWANCE)
    least = least_moved(in_force, changed, order, cap) if moved > _WORTH_A_BOUND * shared else 0
    return [
        *_movement(in_force, cold.plan, order),
        *_movement(in_force, kept.plan, order),
        least / shared,
        kept.price / kept.cheapest.objective,
        kept.result.seconds / cold.seconds,
    ]


def least_moved(in_force: InForce, changed: Plant, order: str, cap: float) -> float:
    """The other orders' hours that any plan within the cap must move, by the exact model's LP."""
    problem = problem_of(changed, clock := Clock(inf))
    milp = ExactMilp(problem, Incumbent(problem, 0, clock), clock, seed=0)
    program, everything = milp.program, np.arange(len(milp.program.costs), dtype=np.int32)
    others = {key: hours for key, hours in in_force.hours.items() if key[0] != order}
    objective = NearnessObjective(program, problem, milp.decisions)
    beyond = objective.cap_cost()
    objective.set_cap(cap)
    objective.measure(replace(in_force, hours=others, moves={}), milp.done, [True] * len(milp.done))
    objective.set_price(program.unit)
    program.set_bounds(np.array([beyond], dtype=np.int32), 0, 0)
    program.set_costs(everything, 0)
    program.set_whole(everything, False)
    program.highs.setOptionValue("solver", "ipm")
    return program.solve() / program.unit


def _movement(in_force: InForce, plan: Plan, order: str) -> tuple[float, float]:
    moved, shared = hours_moved(in_force, plan, but=[order])
    people = sum(abs(now - then) for then, now in moves_changed(in_force, plan).values())
    return moved / shared, people


def _print(name: str, row: Sequence[float]) -> None:
    print_row([name, *map(format, row, _FORMATS.values())])


def main() -> None:
    plant = read_workbook(CASE_STUDY)
    first = solve(plant).plan
    assert first is not None
    rows = defaultdict(list)
    for name, order, changed in changes(plant):
        rows[name].append(figures(lined_up(plant, first, changed), changed, order))
    print_row(["Change", *_FORMATS])
    print_row(["---"] + ["---:"] * len(_FORMATS))
    for name, runs in rows.items():
        columns = list(zip(*runs, strict=True))
        if len(runs) == 1:
            _print(name, runs[0])
        else:
            _print(f"{name}: the median of {len(runs)}", [median(each) for each in columns])
            _print("the most of them", [max(each) for each in columns])


if __name__ == "__main__":
    main()
