"""How long a planner waits for an answer, beside an earlier commit: `python -m benchmarks.waiting`.

A *unit* is the time that the earlier commit takes for `solve` on the case study, as a command.
It is measured before and after each run, since a shared machine's speed drifts.
"""

import argparse
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from itertools import count
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from typing import Any

from benchmarks.markdown import print_row
from benchmarks.plants import DATA, TEN_TIMES, case_study, decisions_on, generated, steady
from benchmarks.runs import Code, Run, code_at
from benchmarks.shops import shop
from capacity_model import Plant, SolveOptions, write_workbook
from capacity_model.optimise.solve import find_plan

_SHOPS = "small-shop", "small-shop-weekly", *(f"ordinary-shop-{n}" for n in range(1, 5))
_HELD_OUT = range(81, 85)  # of all tuning
_GENERATED_SHOPS = *range(7, 11), *range(41, 45), *range(61, 65), *_HELD_OUT
_QUOTED = "Q2731"
_SEEDS = range(5)


class Bench:
    def __init__(self, earlier: Code, folder: Path) -> None:
        self.earlier, self.today = earlier, Code("today")
        self._paths = (folder / f"{number}.xlsx" for number in count())
        self.case = self.saved(case_study())
        times = [[code.command("solve", self.case) for code in self.both] for _ in _SEEDS]
        self._units = [unit for unit, _ in times]
        print(f"Today that command takes {median(now / unit for unit, now in times):.2f} units.\n")

    @property
    def both(self) -> tuple[Code, Code]:
        return self.earlier, self.today

    def saved(self, plant: Plant) -> Path:
        write_workbook(path := next(self._paths), plant)
        return path

    def with_unit(self, work: Callable[[], Run]) -> Run:
        before, run = self.earlier.command("solve", self.case), work()
        self._units.append(unit := (before + self.earlier.command("solve", self.case)) / 2)
        return run | {"unit": unit}

    def run(self, code: Code, function: str, workbook: Path, **arguments: Any) -> Run:
        return self.with_unit(lambda: code.run(function, workbook, **arguments))

    def command(self, code: Code, *arguments: str | Path) -> Run:
        return self.with_unit(lambda: {"seconds": code.command(*arguments)})

    def solves(self) -> None:
        work: dict[str, tuple[Path, list[dict[str, Any]]]] = {
            **{name: (DATA / f"{name}.xlsx", [{}]) for name in _SHOPS},
            **{f"generated shop {n}": (self.saved(shop(n)), [{}]) for n in _GENERATED_SHOPS},
            "case study to 0.3%": (self.case, [{"gap": 0.003, "seed": seed} for seed in _SEEDS]),
            "Min intensity 0.05": (self.saved(steady(case_study(), 0.05)), [{}]),
            "ten times": (TEN_TIMES, [{}] * len(_SEEDS)),
            "many-centres": (DATA / "many-centres.xlsx", [{}]),
            "long-windows, 10 s": (DATA / "long-windows.xlsx", [{"time_limit": 10}]),
            "25,000 activities, 10 s": (self.saved(generated(25_000, 156)), [{"time_limit": 10}]),
            "case-study-live to 1%": (DATA / "case-study-live.xlsx", [{"gap": 0.01}]),
        }
        # The earlier commit uses one core for a solve, so two of its runs go at once.
        with ThreadPoolExecutor(2) as pool:
            before = {
                name: [
                    pool.submit(self.run, self.earlier, "solve_once", path, **each) for each in ways
                ]
                for name, (path, ways) in work.items()
                if "live" not in name
            }
        figures = "first plan", "ends", "gap", "MB"
        headers = [f"{each.name}: {figure}" for each in self.both for figure in figures]
        print_row(["Plant", *headers, "Cost, today against then"])
        print_row(["---"] + ["---:"] * (len(headers) + 1))
        for name, (path, ways) in work.items():
            then = _middle([each.result() for each in before.get(name, [])])
            now = _middle([self.run(self.today, "solve_once", path, **each) for each in ways])
            both = then.get("cost") and now.get("cost")
            change = f"{now['cost'] / then['cost'] - 1:+.2%}" if both else "–"
            print_row([name, *_cells(then), *_cells(now), change])

    def answers(self) -> None:
        print()
        print_row(["Units", *(code.name for code in self.both)])
        print_row(["---", "---:", "---:"])
        rough = SolveOptions(gap=0.2)
        decisions = {
            k: p for k, p in decisions_on(case_study()).items() if find_plan(p, rough).plan
        }
        changed = [str(self.saved(plant)) for plant in decisions.values()]
        runs = [self.run(code, "solve_again", self.case, changed=changed) for code in self.both]
        again = [
            {name: time / run["unit"] for name, time in zip(decisions, run["again"], strict=True)}
            for run in runs
        ]
        rows: dict[str, Callable[[dict[str, float]], float]] = {
            f"planning again, the median of {len(decisions)} decisions": lambda t: median(
                t.values()
            ),
            "the slowest of them": lambda times: max(times.values()),
            "PJ26 accepted": lambda times: times["PJ26 accepted"],
        }
        for name, figure in rows.items():
            print_row([name, *(f"{figure(times):.2f}" for times in again)])
        small = DATA / "small-shop.xlsx"
        wanted = _middle([self.run(self.today, "quote_once", small, order=_QUOTED) for _ in _SEEDS])
        print_row(["a quote in small-shop: the wanted deadline", "–", _in_units(wanted, "first")])
        whole = (_in_units(self.command(code, "quote", small, _QUOTED)) for code in self.both)
        print_row(["all deadlines", *whole])

    def units(self) -> None:
        least, usual, most = (figure(self._units) for figure in (min, median, max))
        print(f"\nA unit was {usual:.2f} s as a rule, and from {least:.2f} to {most:.2f} s.")


def _cells(run: Run) -> list[str]:
    if "megabytes" not in run:
        return [run.get("error", "–"), "–", "–", "–"]
    gap = "–" if run["gap"] is None else f"{run['gap']:.2%}"
    first = _in_units(run, "first") if run["first"] else "none"
    return [first, _in_units(run), gap, f"{run['megabytes']:.0f}"]


def _in_units(run: Run, time: str = "seconds") -> str:
    return f"{run[time] / run['unit']:.1f}"


def _middle(runs: Sequence[Run]) -> Run:
    by_time = sorted(runs, key=lambda run: run["seconds"] / run["unit"])
    return by_time[len(runs) // 2] if runs else {}


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.waiting", description=__doc__)
    parser.add_argument("--against", default="cad9400", metavar="COMMIT")
    with TemporaryDirectory() as folder:
        bench = Bench(code_at(parser.parse_args().against, Path(folder) / "code"), Path(folder))
        bench.solves()
        bench.answers()
        bench.units()


if __name__ == "__main__":
    main()
