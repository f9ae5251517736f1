"""Plan a workbook and save the plan: `python plan_a_workbook.py plant.xlsx`."""

import sys

from capacity_model import read_workbook, solve, write_workbook

plant = read_workbook(sys.argv[1])
result = solve(plant)
if result.plan is None:
    sys.exit(f"No plan: {result.status}")

print(f"Total cost {result.total_cost:,.0f}, within {result.gap:.2%} of the optimum")
for row in result.plan.workforce:
    if row.hired:
        print(f"Hire {row.hired} at {row.work_centre} in period {row.period}")
write_workbook("plan.xlsx", plant, result)
