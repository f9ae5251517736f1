"""What the Monday meeting waits for: `python -m benchmarks.meeting`.

The causes of lateness are timed against planning, and Put on time in the units of `runs.py`.
"""

import time
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.markdown import print_row
from benchmarks.plants import DATA
from benchmarks.runs import Units
from capacity_model import SolveOptions, read_workbook, solve
from capacity_model.reports.results.causes import late_causes
from capacity_model.studies.on_time.solving import put_on_time


def causes() -> None:
    plant = read_workbook(DATA / "routed-400.xlsx")
    result = solve(plant)
    assert result.plan is not None
    started = time.perf_counter()
    found = late_causes(replace(plant), result.plan)  # a copy, for which nothing is worked out yet
    seconds = time.perf_counter() - started
    print_row(columns := ["Plant", "Late orders", "Planning, s", "Causes, s", "Causes add"])
    print_row(["---"] * len(columns))
    figures = f"{result.seconds:.1f}", f"{seconds:.2f}", f"{seconds / result.seconds:.1%}"
    print_row(["routed-400", str(len(found)), *figures])


def cures(unit: float) -> None:
    plant = read_workbook(DATA / "vessel-shop.xlsx")
    result = solve(plant)
    assert result.plan is not None
    print_row(
        columns := ["Vessel shop’s order", "Weeks late", "Weeks late after", "Costs", "Units"]
    )
    print_row(["---"] * len(columns))
    for late in result.plan.late:
        started = time.perf_counter()
        cure = put_on_time(plant, result, late.order, SolveOptions())
        units = (time.perf_counter() - started) / unit
        plan = cure.result and cure.result.plan
        extra = f"{plan.objective - result.plan.objective:+,.0f}" if plan else ""
        weeks = str(late.periods_late), str(cure.finish - late.deadline)
        print_row([late.order, *weeks, extra, f"{units:.1f}"])


def main() -> None:
    causes()
    with TemporaryDirectory() as folder:
        unit = Units(Path(folder)).beside(dict)[0]["unit"]
    print(f"\nA unit is {unit:.2f} s.\n")
    cures(unit)


if __name__ == "__main__":
    main()
