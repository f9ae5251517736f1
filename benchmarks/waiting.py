"""How long plants with a cadence take, beside an earlier commit: `python -m benchmarks.waiting`."""

import argparse
from functools import partial
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from typing import Any

from benchmarks.markdown import print_row
from benchmarks.plants import DATA, TEN_TIMES
from benchmarks.runs import Code, Run, Units, code_at, in_units

_SHOPS = "small-shop", "small-shop-weekly", *(f"ordinary-shop-{n}" for n in range(1, 5))
_HELD_OUT = range(81, 85)  # of all tuning


def solves(codes: list[Code], units: Units, folder: Path, only: list[str]) -> None:
    work: dict[str, tuple[Path, dict[str, Any]]] = {
        **{name: (DATA / f"{name}.xlsx", {}) for name in _SHOPS},
        **{path.stem: (path, {}) for path in sorted(folder.glob("generated*"))},
        "case study": (folder / "case study.xlsx", {}),
        "case study to 0.3%": (folder / "case study.xlsx", {"gap": 0.003}),
        "Min intensity 0.05": (folder / "Min intensity 0.05.xlsx", {}),
        "ten times": (TEN_TIMES, {}),
        "many-centres": (DATA / "many-centres.xlsx", {}),
        "long-windows, 10 s": (DATA / "long-windows.xlsx", {"time_limit": 10}),
        "25,000 activities, 10 s": (folder / "25,000 activities.xlsx", {"time_limit": 10}),
        "case-study-live to 1%": (DATA / "case-study-live.xlsx", {"gap": 0.01, "time_limit": 25}),
    }
    figures = "first plan", "ends", "gap", "MB"
    headers = [f"{when}: {figure}" for when in ("Then", "Now") for figure in figures]
    print_row(["Plant", *headers, "Cost, now against then"])
    print_row(["---"] + ["---:"] * (len(headers) + 1))
    for name, (path, options) in work.items():
        if only and not name.startswith(tuple(only)):
            continue
        then, now = units.beside(*(partial(c.run, "solve_once", path, **options) for c in codes))
        both = then.get("cost") and now.get("cost")
        change = f"{now['cost'] / then['cost'] - 1:+.2%}" if both else "–"
        print_row([name, *_cells(then), *_cells(now), change])


def answers(codes: list[Code], units: Units, folder: Path) -> None:
    changed, case = sorted(map(str, folder.glob("decision*"))), folder / "case study.xlsx"
    runs = units.beside(*(partial(c.run, "solve_again", case, changed=changed) for c in codes))
    print()
    print_row(["Units", "Then", "Now"])
    print_row(["---", "---:", "---:"])
    times = [[seconds / run["unit"] for seconds in run["again"]] for run in runs]
    usual = f"planning again, the median of {len(changed)} decisions"
    print_row([usual, *(f"{median(each):.2f}" for each in times)])
    print_row(["the slowest of them", *(f"{max(each):.2f}" for each in times)])

    def quote(code: Code) -> Run:
        return {"seconds": code.command("quote", DATA / "small-shop.xlsx", "Q2731")}

    quotes = units.beside(*(partial(quote, code) for code in codes))
    print_row(["a quote in small-shop, all deadlines", *map(in_units, quotes)])


def _cells(run: Run) -> list[str]:
    if "megabytes" not in run:
        return [run["error"], "–", "–", "–"]
    gap = "–" if run["gap"] is None else f"{run['gap']:.2%}"
    return [in_units(run, "first"), in_units(run), gap, f"{run['megabytes']:.0f}"]


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.waiting", description=__doc__)
    parser.add_argument("--against", default="cdedb65", metavar="COMMIT")
    parser.add_argument("plants", nargs="*", help="only those whose names start so")
    asked = parser.parse_args()
    with TemporaryDirectory() as name:
        folder = Path(name)
        codes = [code_at(asked.against, folder / "code"), Code("today")]
        codes[0].run("save_plants", folder, shops=[*_HELD_OUT])
        solves(codes, units := Units(folder), folder, asked.plants)
        answers(codes, units, folder)
        print(f"\n{units}")


if __name__ == "__main__":
    main()
