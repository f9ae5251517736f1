"""List a workbook's faults with their cures: `python list_the_faults.py plant.xlsx`."""

import sys

from capacity_model import WorkbookError, read_workbook

try:
    plant = read_workbook(sys.argv[1])
except WorkbookError as error:
    for fault in error.faults:
        print(f"{fault.sheet} {fault.cell}: {fault.problem} {fault.cure}")
else:
    print(f"No faults in {len(plant.orders)} orders.")
