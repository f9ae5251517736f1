"""The solver against the thesis's formulation as printed, on the same plants (Linux)."""

import argparse
import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from math import inf
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from benchmarks.markdown import row
from benchmarks.plants import PLANTS
from benchmarks.runs import PRINTED, PRODUCT, Run, measure
from capacity_model import SolveOptions, write_workbook
from capacity_model.demand import optional_orders

DOCS = Path(__file__).resolve().parent.parent / "docs"
TIGHTEST = 0.003
HEADERS = "Plant", "Method", "First plan", "1%", "0.5%", "0.3%", "Final gap", "Worst seed", "MB"


@dataclass(frozen=True)
class Measured:
    plant: str
    method: str
    runs: list[Run]  # asked for the tightest gap
    usual: list[Run]  # asked for the default gap, which the search heads for more directly

    def cells(self) -> list[str]:
        finals = [run.gap_at() for run in self.runs]
        return [
            self.plant,
            self.method,
            _seconds(run.seconds_to(1) for run in self.runs),
            _seconds(run.seconds_to(0.01) for run in self.runs),
            _seconds(run.seconds_to(SolveOptions().gap) for run in self.usual),
            _seconds(run.seconds_to(TIGHTEST) for run in self.runs),
            *("no plan" if gap == inf else f"{gap:.2%}" for gap in (median(finals), max(finals))),
            f"{max(run.megabytes for run in self.runs):,.0f}",
        ]


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("plants", nargs="*", metavar="PLANT", help=" | ".join(PLANTS))
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--time-limit", type=float, default=30, metavar="SECONDS")
    parser.add_argument("--docs", action="store_true", help="rewrite the docs' table and chart")
    asked = parser.parse_args()
    if unknown := set(asked.plants) - PLANTS.keys():
        parser.error(f"no such plant: {', '.join(unknown)}")
    options = [
        SolveOptions(gap=TIGHTEST, time_limit=asked.time_limit, seed=seed)
        for seed in range(asked.seeds)
    ]

    lines = [row(HEADERS), row(["---"] * 2 + ["---:"] * (len(HEADERS) - 2))]
    print(*lines, sep="\n")
    curves = {}
    for name in asked.plants or PLANTS:
        for measured in _measure_plant(name, options):
            lines.append(row(measured.cells()))
            print(lines[-1], flush=True)
            curves[name, measured.method] = measured.runs
    if asked.docs:
        from benchmarks.gap_chart import save_gap_chart

        page = DOCS / "benchmarks.md"
        table = re.compile(rf"^{re.escape(lines[0])}\n(\|.*\n)*", re.MULTILINE)
        page.write_text(table.sub("\n".join(lines) + "\n", page.read_text()))
        save_gap_chart(curves, asked.time_limit, DOCS / "images" / "gap.png")


def _measure_plant(name: str, options: list[SolveOptions]) -> list[Measured]:
    plant, default_gap = PLANTS[name](), SolveOptions().gap
    with TemporaryDirectory() as folder:
        write_workbook(workbook := Path(folder) / "plant.xlsx", plant)
        runs = [measure(PRODUCT, workbook, each) for each in options]
        usual = [
            measure(PRODUCT, workbook, replace(each, gap=default_gap))
            if run.gap_at() <= default_gap
            else run
            for each, run in zip(options, runs, strict=True)
        ]
        product = Measured(name, PRODUCT, runs, usual)
        if optional_orders(plant):
            return [product]
        printed = [measure(PRINTED, workbook, options[0])]
        if printed[0].gap_at() < 0.1:  # further seeds would only time the limit
            printed += [measure(PRINTED, workbook, each) for each in options[1:]]
        return [product, Measured(name, PRINTED, printed, printed)]


def _seconds(by_seed: Iterable[float]) -> str:
    middle = median(by_seed)
    return "–" if middle == inf else f"{middle:.1f}"


if __name__ == "__main__":
    main()
