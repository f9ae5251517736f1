"""Say why a plant has no plan, and take the cheapest cure: `python repair_a_plant.py FILE`."""

import sys

from capacity_model import read_workbook, solve, write_workbook

result = solve(read_workbook(sys.argv[1]))
for reason in result.reasons:
    print(reason.message)

if result.repairs:
    repair = result.repairs[0]
    print(f"{repair.message} Total cost {repair.result.total_cost:,.0f}")
    write_workbook("repaired.xlsx", repair.plant, repair.result)
