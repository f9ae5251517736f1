"""What does it cost to do without overtime? `python try_a_what_if.py plant.xlsx`."""

import sys

from capacity_model import read_workbook, solve

plant = read_workbook(sys.argv[1])
before = solve(plant)

for centre in plant.work_centres:
    plant = plant.with_work_centre(centre.name, overtime_allowed=False)
after = solve(plant, start=before)  # an earlier result makes it quicker

if before.plan and after.plan:
    print(f"Without overtime: {after.plan.total_cost - before.plan.total_cost:+,.0f}")
else:
    print("There is no plan without overtime.")
