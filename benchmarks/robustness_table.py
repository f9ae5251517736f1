"""Rewrite the table in docs/robustness.md that sets the case study's sweep beside the thesis's."""

import json
import re
import subprocess
import sys
from pathlib import Path
from typing import Any

from benchmarks.markdown import row

ROOT = Path(__file__).resolve().parent.parent
PAGE = ROOT / "docs" / "robustness.md"

# Table 16 of the thesis, by Gamma: extra cost in percent, and its normal and lognormal figures.
THESIS = {
    0: (0.00, 0.906, 0.858),
    1: (0.34, 0.453, 0.441),
    2: (0.41, 0.338, 0.349),
    3: (0.47, 0.316, 0.325),
    4: (0.53, 0.300, 0.320),
    5: (0.57, 0.285, 0.309),
    10: (0.75, 0.235, 0.274),
    15: (0.82, 0.160, 0.221),
    30: (0.83, 0.150, 0.197),
    50: (0.84, 0.150, 0.192),
    85: (0.83, 0.150, 0.195),
}
HEADERS = (
    *("Gamma", "Total cost", "Gap", "Extra cost", "Thesis: extra cost", "Uniform: any"),
    *("Normal: any / mean", "Thesis: normal", "Lognormal: any / mean", "Thesis: lognormal"),
)


def swept() -> list[dict[str, Any]]:
    workbook, gammas = ROOT / "sample_data" / "case-study.xlsx", ",".join(map(str, THESIS))
    command = ["-m", "capacity_model", "sweep", str(workbook), "--gamma", gammas, "--json"]
    output = subprocess.run([sys.executable, *command], stdout=subprocess.PIPE, check=True).stdout
    return json.loads(output)["points"]


def cells(point: dict[str, Any], base_cost: float) -> list[str]:
    extra, normal, lognormal = THESIS[point["gamma"]]
    any_overload, mean = point["overload_probability"], point["mean_overload_probability"]
    return [
        f"{point['gamma']:g}",
        f"{point['total_cost']:,.0f}",
        f"{point['gap']:.2%}",
        f"{point['total_cost'] / base_cost - 1:.2%}",
        f"{extra:.2f}%",
        f"{any_overload['uniform']:.3f}",
        f"{any_overload['normal']:.3f} / {mean['normal']:.3f}",
        f"{normal:.3f}",
        f"{any_overload['lognormal']:.3f} / {mean['lognormal']:.3f}",
        f"{lognormal:.3f}",
    ]


def main() -> None:
    points = swept()
    rows = [HEADERS, ["---:"] * len(HEADERS), *(cells(p, points[0]["total_cost"]) for p in points)]
    table = "".join(f"{row(each)}\n" for each in rows)
    old_table = re.compile(r"^\| Gamma \| Total cost \|.*\n(\|.*\n)*", re.MULTILINE)
    text, tables = old_table.subn(table, PAGE.read_text(encoding="utf-8"))
    if tables != 1:
        sys.exit(f"{PAGE} must have one table whose headers begin with Gamma and Total cost.")
    PAGE.write_text(text, encoding="utf-8")
    print(table)


if __name__ == "__main__":
    main()
