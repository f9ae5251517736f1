"""How much of the case study's plan a change moves, planned afresh and kept.

python -m benchmarks.stability
"""

from collections.abc import Iterator

from benchmarks.markdown import print_row
from capacity_model import Plant, SolveOptions, read_workbook, solve
from capacity_model.in_force import ALLOWANCE, InForce, hours_moved, lined_up, moves_changed
from capacity_model.locations import CASE_STUDY
from capacity_model.plan import Plan
from capacity_model.studies.keep.solving import keep_plan

HEADERS = (
    "Change",
    "Afresh: hours moved",
    "hires and releases changed",
    "time",
    "Kept: hours moved",
    "hires and releases changed",
    "price",
    "time",
)


def changes(plant: Plant) -> Iterator[tuple[str, str, Plant]]:
    """Each with the order that it concerns, whose own hours are not counted."""
    centre = plant.work_centres[0]
    dearer = plant.with_work_centre(centre.name, overtime_cost=centre.overtime_cost * 1.01)
    yield "Overtime 1% dearer at one centre", "", dearer
    taken = [order for order in plant.orders if order.include == "yes"]
    for order in taken[:: len(taken) // 3][:3]:
        name = order.name
        yield (
            f"{name} due a period sooner",
            name,
            plant.with_order(name, deadline=order.deadline - 1),
        )
        yield f"{name} lost", name, plant.with_order(name, include="no")


def movement(in_force: InForce, plan: Plan | None, order: str) -> list[str]:
    if plan is None:
        return ["no plan", ""]
    moved, shared = hours_moved(in_force, plan, but=[order])
    people = sum(abs(now - then) for then, now in moves_changed(in_force, plan).values())
    return [f"{moved / shared:.2%}", f"{people:g}"]


def main() -> None:
    plant = read_workbook(CASE_STUDY)
    first = solve(plant).plan
    assert first is not None
    print_row(HEADERS)
    print_row(["---"] * len(HEADERS))
    for name, order, changed in changes(plant):
        in_force, cold = lined_up(plant, first, changed), solve(changed)
        kept = keep_plan(changed, in_force, ALLOWANCE, SolveOptions())
        afresh = [*movement(in_force, cold.plan, order), f"{cold.seconds:.1f} s"]
        price = f"{kept.price / (kept.cheapest.objective or 1):.2%}"
        steady = [*movement(in_force, kept.plan, order), price, f"{kept.result.seconds:.1f} s"]
        print_row([name, *afresh, *steady])


if __name__ == "__main__":
    main()
