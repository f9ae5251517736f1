"""How long a planner waits for an answer, beside an earlier commit: `python -m benchmarks.waiting`.

A *unit* is the time that the earlier commit takes for `solve` on the case study, as a command.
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
from benchmarks.plants import DATA, case_study, decisions_on, generated, steady
from benchmarks.runs import Code, Run, code_at
from benchmarks.shops import shop
from capacity_model import Plant, SolveOptions, write_workbook
from capacity_model.optimise.solve import find_plan

_SHOPS = "small-shop", "small-shop-weekly", *(f"ordinary-shop-{n}" for n in range(1, 5))
_GENERATED_SHOPS = *range(7, 11), *range(41, 45)  # the solver was tuned on shops up to 36
_QUOTED = "Q2731"
_SEEDS = range(5)


class Bench:
    def __init__(self, earlier: Code, folder: Path) -> None:
        self.earlier, self.today = earlier, Code("today")
        self._paths = (folder / f"{number}.xlsx" for number in count())
        self.case = self.saved(case_study())
        times = [[code.command("solve", self.case) for code in self.both] for _ in _SEEDS]
        self.unit, now = (median(each) for each in zip(*times, strict=True))
        print(f"One unit is {self.unit:.2f} s. Today that command takes {now / self.unit:.2f}.\n")

    @property
    def both(self) -> tuple[Code, Code]:
        return self.earlier, self.today

    def saved(self, plant: Plant) -> Path:
        write_workbook(path := next(self._paths), plant)
        return path

    def solves(self) -> None:
        work: dict[str, tuple[Path, list[dict[str, Any]]]] = {
            **{name: (DATA / f"{name}.xlsx", [{}]) for name in _SHOPS},
            **{f"generated shop {n}": (self.saved(shop(n)), [{}]) for n in _GENERATED_SHOPS},
            "case study to 0.3%": (self.case, [{"gap": 0.003, "seed": seed} for seed in _SEEDS]),
            "Min intensity 0.05": (self.saved(steady(case_study(), 0.05)), [{}]),
            "ten times": (DATA / "case-study-x10.xlsx", [{}]),
            "many-centres": (DATA / "many-centres.xlsx", [{}]),
            "long-windows, 10 s": (DATA / "long-windows.xlsx", [{"time_limit": 10}]),
            "25,000 activities, 10 s": (self.saved(generated(25_000, 156)), [{"time_limit": 10}]),
            "case-study-live to 1%": (DATA / "case-study-live.xlsx", [{"gap": 0.01}]),
        }
        # The earlier commit uses one core for a solve, so two of its runs go at once.
        with ThreadPoolExecutor(2) as pool:
            before = {
                name: [pool.submit(self.earlier.run, "solve_once", path, **each) for each in ways]
                for name, (path, ways) in work.items()
                if "live" not in name
            }
        figures = "first plan", "ends", "gap", "MB"
        headers = [f"{each.name}: {figure}" for each in self.both for figure in figures]
        print_row(["Plant", *headers, "Cost, today against then"])
        print_row(["---"] + ["---:"] * (len(headers) + 1))
        for name, (path, ways) in work.items():
            then = _middle([each.result() for each in before.get(name, [])])
            now = _middle([self.today.run("solve_once", path, **each) for each in ways])
            both = then.get("cost") and now.get("cost")
            change = f"{now['cost'] / then['cost'] - 1:+.2%}" if both else "–"
            print_row([name, *self._cells(then), *self._cells(now), change])

    def answers(self) -> None:
        print()
        print_row(["Units", *(code.name for code in self.both)])
        print_row(["---", "---:", "---:"])
        rough = SolveOptions(gap=0.2)
        decisions = {
            k: p for k, p in decisions_on(case_study()).items() if find_plan(p, rough).plan
        }
        changed = [str(self.saved(plant)) for plant in decisions.values()]
        runs = [code.run("solve_again", self.case, changed=changed) for code in self.both]
        again = [dict(zip(decisions, run["again"], strict=True)) for run in runs]
        rows: dict[str, Callable[[dict[str, float]], float]] = {
            f"planning again, the median of {len(decisions)} decisions": lambda t: median(
                t.values()
            ),
            "the slowest of them": lambda times: max(times.values()),
            "PJ26 accepted": lambda times: times["PJ26 accepted"],
        }
        for name, figure in rows.items():
            print_row([name, *(self._units(figure(times), 2) for times in again)])
        small = DATA / "small-shop.xlsx"
        wanted = self.today.run("quote_once", small, order=_QUOTED)["first"]
        print_row(["a quote in small-shop: the wanted deadline", "–", self._units(wanted)])
        whole = (self._units(code.command("quote", small, _QUOTED)) for code in self.both)
        print_row(["all deadlines", *whole])

    def _cells(self, run: Run) -> list[str]:
        if "megabytes" not in run:
            return [run.get("error", "–"), "–", "–", "–"]
        gap = "–" if run["gap"] is None else f"{run['gap']:.2%}"
        first = self._units(run["first"]) if run["first"] else "none"
        return [first, self._units(run["seconds"]), gap, f"{run['megabytes']:.0f}"]

    def _units(self, seconds: float, places: int = 1) -> str:
        return f"{seconds / self.unit:.{places}f}"


def _middle(runs: Sequence[Run]) -> Run:
    return sorted(runs, key=lambda run: run["seconds"])[len(runs) // 2] if runs else {}


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.waiting", description=__doc__)
    parser.add_argument("--against", default="cad9400", metavar="COMMIT")
    with TemporaryDirectory() as folder:
        bench = Bench(code_at(parser.parse_args().against, Path(folder) / "code"), Path(folder))
        bench.solves()
        bench.answers()


if __name__ == "__main__":
    main()
