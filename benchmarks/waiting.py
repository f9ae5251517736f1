"""How near the best known plants with a cadence end, and when: `python -m benchmarks.waiting`."""

import argparse
from functools import partial
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from typing import Any

from benchmarks.markdown import print_row
from benchmarks.plants import DATA, TEN_TIMES
from benchmarks.runs import Code, Run, Units, code_at, in_units, mean_of

_SHOPS = "small-shop", "small-shop-weekly", *(f"ordinary-shop-{n}" for n in range(1, 5))
_HELD_OUT = range(91, 95)  # of tuning
_SEEDS = range(3)  # one run's time can halve or double with its seed
# The least cost and the highest bound that any method has reached, with any time.
BEST_KNOWN = {
    "small-shop": (1_019_850, 1_019_850),
    "small-shop-weekly": (1_063_751, 1_010_786),
    "ordinary-shop-1": (2_820_834, 2_812_562),
    "ordinary-shop-2": (3_165_197, 3_117_137),
    "ordinary-shop-3": (1_698_518, 1_698_518),
    "ordinary-shop-4": (2_743_464, 2_691_123),
    "generated shop 91": (1_812_226, 1_794_462),
    "generated shop 92": (3_289_439, 3_272_453),
    "generated shop 93": (5_588_853, 5_577_250),
    "generated shop 94": (7_114_917, 7_102_950),
    "case study": (29_100_345, 29_038_726),
    "Min intensity 0.05": (29_281_696, 29_165_476),
    "ten times": (286_944_372, 286_554_272),
    "many-centres": (24_600_000, 24_302_608),
    "case-study-live": (28_917_108, 28_803_942),
    "long-windows": (36_232_081, 28_271_566),
}


def solves(codes: list[Code], units: Units, folder: Path, only: list[str]) -> None:
    work: dict[str, tuple[Path, dict[str, Any]]] = {
        **{name: (DATA / f"{name}.xlsx", {}) for name in _SHOPS},
        **{path.stem: (path, {}) for path in sorted(folder.glob("generated*"))},
        "case study": (folder / "case study.xlsx", {}),
        "case study, to 0.3%": (folder / "case study.xlsx", {"gap": 0.003}),
        "Min intensity 0.05": (folder / "Min intensity 0.05.xlsx", {}),
        "ten times": (TEN_TIMES, {}),
        "many-centres": (DATA / "many-centres.xlsx", {}),
        "long-windows, 10 s": (DATA / "long-windows.xlsx", {"time_limit": 10}),
        "25,000 activities, 10 s": (folder / "25,000 activities.xlsx", {"time_limit": 10}),
        "case-study-live, to 1%": (DATA / "case-study-live.xlsx", {"gap": 0.01, "time_limit": 25}),
    }
    headers = "Above the best plan", "Below the best bound", "Gap", "First plan", "Ends", "MB"
    print_row(["Plant", *headers, "Time to the last release's", "Cost to its"])
    print_row(["---"] + ["---:"] * (len(headers) + 2))
    for name, (path, options) in work.items():
        if only and not name.startswith(tuple(only)):
            continue
        seeds = _SEEDS[:1] if "time_limit" in options else _SEEDS
        works = (
            partial(c.run, "solve_once", path, seed=s, **options) for s in seeds for c in codes
        )
        runs = units.beside(*works)
        released, run = mean_of(runs[::2]), mean_of(runs[1::2])
        if not run.get("cost"):
            print_row([name, runs[1].get("error", "no plan")])
            continue
        plan, bound = BEST_KNOWN.get(name.partition(", ")[0], (None, None))
        nearness = _against(run["cost"], plan), _against(run["bound"], bound), f"{run['gap']:.2%}"
        effort = in_units(run, "first"), in_units(run), f"{run['megabytes']:.0f}"
        time = f"{run['seconds'] / released['seconds']:.2f}"
        print_row([name, *nearness, *effort, time, _against(run["cost"], released.get("cost"))])


def answers(codes: list[Code], units: Units, folder: Path) -> None:
    changed, case = sorted(map(str, folder.glob("decision*"))), folder / "case study.xlsx"
    runs = units.beside(*(partial(c.run, "solve_again", case, changed=changed) for c in codes))
    print()
    print_row(["Units", "Time", "That of the last release"])
    print_row(["---", "---:", "---:"])
    times = [[seconds / run["unit"] for seconds in run["again"]] for run in reversed(runs)]
    usual = f"planning again, the median of {len(changed)} decisions"
    print_row([usual, *(f"{median(each):.2f}" for each in times)])
    print_row(["the slowest of them", *(f"{max(each):.2f}" for each in times)])

    def quote(code: Code) -> Run:
        return {"seconds": code.command("quote", DATA / "small-shop.xlsx", "Q2731")}

    quotes = units.beside(*(partial(quote, code) for _ in _SEEDS for code in codes))
    means = mean_of(quotes[1::2]), mean_of(quotes[::2])
    print_row(["a quote in small-shop, all deadlines", *map(in_units, means)])


def _against(figure: float, other: float | None) -> str:
    return f"{figure / other - 1:+.2%}" if other else "–"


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
