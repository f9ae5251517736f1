"""The vessel shop with a Usual load, and with agency welders and fitters who can weld.

python -m benchmarks.staffing
"""

import time
from dataclasses import replace
from pathlib import Path
from statistics import median

from benchmarks.markdown import print_row
from capacity_model import Plant, SolveOptions, read_workbook, solve
from capacity_model.plant import SharedPeople

VESSEL_SHOP = Path(__file__).parent / "data" / "vessel-shop.xlsx"
SEEDS = range(3)
COLUMNS = [
    *("Plant", "Seconds", "Times those without help", "Total cost", "Gap", "Late orders"),
    *("Hired", "Let go", "Overtime, h", "Agency, h", "Lent, h"),
]


def with_help(plant: Plant) -> Plant:
    """Three agency welders at 48 an hour, and up to four fitters who weld at 80%."""
    loan = SharedPeople(from_centre="FITUP", to_centre="WELD", people=4, efficiency=0.8)
    plant = plant.with_work_centre("WELD", agency_hours=3 * 39.0, agency_cost=48.0)
    return replace(plant, shared_people=(loan,))


def measured(plant: Plant) -> tuple[float, list[str]]:
    """The median time of the seeds, and the first seed's plan."""
    seconds, results = [], []
    for seed in SEEDS:
        started = time.perf_counter()
        results.append(solve(plant, SolveOptions(seed=seed)))
        seconds.append(time.perf_counter() - started)
    plan, gap = results[0].plan, results[0].gap
    assert plan is not None
    fields = ("hired", "fired", "overtime_hours", "agency_hours")
    sums = [sum(getattr(row, field) for row in plan.workforce) for field in fields]
    sums.append(sum(loan.hours for loan in plan.lent))
    cells = [f"{plan.total_cost:,.0f}", f"{gap or 0:.2%}", str(len(plan.late))]
    return median(seconds), cells + [f"{each:,.0f}" for each in sums]


def main() -> None:
    shop = read_workbook(VESSEL_SHOP)
    usual = shop.with_settings(fixed_capacity_periods=4, usual_load=0.9)
    solve(shop, SolveOptions(gap=0.5))  # so that no timed run loads the solver
    print_row(COLUMNS)
    print_row(["---"] * len(COLUMNS))
    for name, plant in {"Crew fixed": shop, "4 fixed weeks, Usual load 90%": usual}.items():
        alone, cells = measured(plant)
        print_row([name, f"{alone:.1f}", "", *cells])
        helped, cells = measured(with_help(plant))
        print_row([f"{name}, with help", f"{helped:.1f}", f"{helped / alone:.2f}", *cells])


if __name__ == "__main__":
    main()
