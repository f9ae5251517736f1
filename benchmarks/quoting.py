"""How long sales waits for a quote, in the units of `waiting`: `python -m benchmarks.quoting`."""

import argparse
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from typing import Any

from benchmarks.markdown import print_row
from benchmarks.plants import DATA
from benchmarks.runs import Code, code_at

_QUOTES: dict[str, tuple[str, dict[str, Any]]] = {
    "vessel-shop: like J2620, half as large again": (
        "vessel-shop",
        {"order": "New", "like": "J2620", "quantity": 1.5, "material": 5},
    ),
    "small-shop: Q2731": ("small-shop", {"order": "Q2731"}),
}
_MOMENTS = {"first": "Wanted deadline", "dates": "Both dates", "seconds": "Every deadline's cost"}


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.quoting", description=__doc__)
    parser.add_argument("--against", default="cad9400", metavar="COMMIT")
    parser.add_argument("--runs", type=int, default=3)
    arguments = parser.parse_args()
    print_row(["Units", *_MOMENTS.values(), "Deadlines", "Earliest", "Delays nobody"])
    print_row(["---"] + ["---:"] * 6)
    with TemporaryDirectory() as folder:
        earlier = code_at(arguments.against, Path(folder) / "code")
        earlier.command("sample", case := Path(folder) / "case.xlsx")  # in a format that it reads
        units = [earlier.command("solve", case)]
        for title, (name, enquiry) in _QUOTES.items():
            runs = []
            for _ in range(arguments.runs):
                run = Code("today").run("quote_once", DATA / f"{name}.xlsx", **enquiry)
                if "error" in run:
                    raise SystemExit(f"{title}: {run['error']}")
                units.append(earlier.command("solve", case))
                runs.append(run | {"unit": (units[-2] + units[-1]) / 2})
            times = (
                f"{median(each[moment] / each['unit'] for each in runs):.1f}"
                if run[moment]
                else "–"
                for moment in _MOMENTS
            )
            print_row([title, *times, str(run["deadlines"]), run["earliest"], run["safe"]])
    print(f"\nA unit was {median(units):.2f} s as a rule.")


if __name__ == "__main__":
    main()
