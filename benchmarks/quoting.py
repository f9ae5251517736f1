"""How long sales waits for a quote, in the units of `waiting`: `python -m benchmarks.quoting`."""

from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from benchmarks.markdown import print_row
from benchmarks.plants import DATA
from benchmarks.runs import Code, Units, in_units

_QUOTES: dict[str, tuple[str, dict[str, Any]]] = {
    "vessel-shop: like J2620, half as large again": (
        "vessel-shop",
        {"order": "New", "like": "J2620", "quantity": 1.5, "material": 5},
    ),
    "small-shop: Q2731": ("small-shop", {"order": "Q2731"}),
}
_MOMENTS = {"first": "Wanted deadline", "dates": "Both dates", "seconds": "Every deadline's cost"}


def main(runs: int = 1) -> None:
    print_row(["Units", *_MOMENTS.values(), "Deadlines", "Earliest", "Delays nobody"])
    print_row(["---"] + ["---:"] * 6)
    with TemporaryDirectory() as folder:
        units = Units(Path(folder))
        for title, (name, enquiry) in _QUOTES.items():
            once = partial(Code("today").run, "quote_once", DATA / f"{name}.xlsx", **enquiry)
            timed = [run for _ in range(runs) for run in units.beside(once)]
            run = sorted(timed, key=lambda run: run["seconds"] / run["unit"])[runs // 2]
            if "error" in run:
                raise SystemExit(f"{title}: {run['error']}")
            times = (in_units(run, moment) for moment in _MOMENTS)
            print_row([title, *times, str(run["deadlines"]), run["earliest"], run["safe"]])
    print(f"\n{units}")


if __name__ == "__main__":
    main()
