"""A user's program, written against the first release. It must never need an edit."""

import io
import sys
from dataclasses import astuple, replace
from datetime import date

from capacity_model import (
    Plan,
    Plant,
    Result,
    SolveOptions,
    WorkbookError,
    read_workbook,
    solve,
    write_workbook,
)

plant = read_workbook(sys.argv[1])
stages = []
result = solve(
    plant,
    SolveOptions(gap=0, time_limit=60, seed=1),
    on_progress=lambda progress: stages.append(progress.stage),
    should_stop=lambda: False,
)
assert isinstance(plant, Plant) and isinstance(result, Result) and isinstance(result.plan, Plan)
assert stages and result.hour_values and not result.reasons and not result.repairs
assert sum(astuple(result.plan.costs)) == result.total_cost
print(result.status, round(result.total_cost), round(result.objective), round(result.gap, 6))
print(*(order.order for order in result.plan.declined))
print(f"{plant.work_centres[0].employees:d} {result.plan.workforce[0].employees:d}")

# Periods are numbers: other dates for them, or an order copied by hand, change no cost.
moved = plant.with_settings(first_period=date(2030, 3, 1))
moved = replace(moved, orders=tuple(replace(o, deadline=o.deadline + 0) for o in moved.orders))
write_workbook(saved := io.BytesIO(), moved, result)
print(round(solve(read_workbook(saved), SolveOptions(gap=0), start=result.plan).total_cost))

closed = plant.with_work_centre("Welding", max_hours=0).with_order("Dairy tank", deadline=2)
print(solve(closed, SolveOptions(time_limit=5), start=result).status)
try:
    read_workbook(b"no workbook")
except WorkbookError as error:
    print(len(error.faults), bool(error.faults[0].problem and error.faults[0].cure))
