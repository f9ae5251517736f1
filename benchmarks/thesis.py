"""The solver against the thesis's formulation on HiGHS: `python -m benchmarks.thesis`."""

from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.markdown import print_row
from benchmarks.plants import case_study, generated
from benchmarks.runs import Code
from capacity_model import write_workbook

_SECONDS = 20


def main() -> None:
    plants = {f"{n} activities": generated(n, t) for n, t in ((30, 12), (100, 15), (250, 18))}
    plants["case study"], today = case_study(), Code("today")
    print_row(["Plant", "Seconds", "Gap", f"As printed, after {_SECONDS} s"])
    print_row(["---", "---:", "---:", "---:"])
    with TemporaryDirectory() as folder:
        paths = [Path(folder) / f"{name}.xlsx" for name in plants]
        for path, plant in zip(paths, plants.values(), strict=True):
            write_workbook(path, plant)
        with ThreadPoolExecutor(2) as pool:
            printed = [
                pool.submit(today.run, "solve_as_printed", p, time_limit=_SECONDS) for p in paths
            ]
        for path, theirs in zip(paths, printed, strict=True):
            ours, gap = today.run("solve_once", path), theirs.result()["gap"]
            figures = f"{ours['seconds']:.1f}", f"{ours['gap']:.2%}"
            print_row([path.stem, *figures, "no plan" if gap is None else f"{gap:.0%}"])


if __name__ == "__main__":
    main()
