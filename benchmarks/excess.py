"""How near the best known plan routed shops end: `python -m benchmarks.excess [WORKBOOK ...]`.

*Excess* is the cost above what no plan can avoid. `--seconds 60` looks for new best known plans.
"""

import argparse
from functools import partial
from pathlib import Path
from statistics import mean
from tempfile import TemporaryDirectory

from benchmarks.markdown import print_row
from benchmarks.plants import DATA
from benchmarks.routed import routed_shop
from benchmarks.runs import Code, Run, Units, in_units
from capacity_model import Plant, read_workbook, write_workbook
from capacity_model.plan.unavoidable import unavoidable_cost

# The least excess that any method has reached, with any time.
BEST_KNOWN = {
    "routed-30": 40_798,
    "routed-100": 22_923,
    "routed-400": 53_967,
    "vessel-shop": 23_221,
    "gear-shop": 4_980,
    "30 orders": 5_205,
    "150 orders": 13_838,
    "60 orders, hiring": 1_934,
    "60 orders, mixed": 3_613,
}
_STORED = "routed-30", "routed-100", "routed-400", "vessel-shop"
_HELD_OUT = {  # of tuning
    "30 orders": partial(routed_shop, 201, 30),
    "150 orders": partial(routed_shop, 202, 150),
    "60 orders, hiring": partial(routed_shop, 203, 60, hiring=True),
    "60 orders, mixed": partial(routed_shop, 204, 60, mixed=True),
    "4,000 orders": partial(routed_shop, 205, 4_000),
}
_COLUMNS = "Excess", "Times the best known", "Bound", "Late", "First plan", "Ends", "Again", "MB"


def measured(plant: Plant, path: Path, units: Units, seconds: float | None) -> Run:
    """Planned, and again with one order due a period sooner."""
    order = max(plant.orders, key=lambda each: each.deadline - each.release)
    write_workbook(path, plant)
    sooner = order.name, order.deadline - 1
    run = partial(Code("today").run, "solve_once", path, then=sooner, time_limit=seconds)
    return units.beside(run)[0]


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.excess", description=__doc__)
    parser.add_argument("workbooks", nargs="*", type=Path, help="more shops to plan")
    parser.add_argument("--seconds", type=float)
    asked, ratios = parser.parse_args(), []
    paths = [*(DATA / f"{name}.xlsx" for name in _STORED), *asked.workbooks]
    plants = {path.stem: partial(read_workbook, path) for path in paths} | _HELD_OUT
    print_row(["Shop", *_COLUMNS])
    print_row(["---"] + ["---:"] * len(_COLUMNS))
    with TemporaryDirectory() as folder:
        units = Units(Path(folder))
        Code("today").run("solve_once", paths[0], gap=0.02)  # so that no timed run compiles
        for name, make in plants.items():
            run = measured(plant := make(), Path(folder) / "shop.xlsx", units, asked.seconds)
            if not run.get("cost"):
                print_row([name, run.get("error", "no plan")])
                continue
            excess, bound = (run[key] - unavoidable_cost(plant) for key in ("cost", "bound"))
            ratios += (ratio := [excess / BEST_KNOWN[name]] if name in BEST_KNOWN else [])
            money = f"{excess:,.0f}", f"{ratio[0]:.2f}" if ratio else "–", f"{bound:,.0f}"
            times = (in_units(run, moment) for moment in ("first", "ends", "again"))
            print_row([name, *money, str(run["late"]), *times, f"{run['megabytes']:.0f}"])
    print(f"\nOn average {mean(ratios):.2f} times the best known. {units}")


if __name__ == "__main__":
    main()
