"""Time to advise on each sample's bids, from starting the workers.

python -m benchmarks.bids
"""

import time
from pathlib import Path

from benchmarks.markdown import print_row
from capacity_model.jobs.pool import WorkerPool, cores
from capacity_model.locations import CASE_STUDY, SMALL_PLANT, SMALL_SHOP
from capacity_model.studies.bids.findings import Outlook
from capacity_model.studies.bids.futures import chances_of
from capacity_model.studies.bids.options import BIDS_OPTIONS
from capacity_model.studies.bids.solving import run_bids
from capacity_model.tables.read import read_workbook

COLUMNS = [
    *("Plant", "Bids", "Futures", "Headcounts tried"),
    *("First future, s", "First advice, s", "Finished, s", "Above foresight’s bound"),
]


def measured(path: Path) -> list[str]:
    plant, started, firsts = read_workbook(path), time.perf_counter(), dict[str, float]()

    def note(outlook: Outlook) -> None:
        for event, happened in (("future", outlook.planned), ("advice", outlook.now)):
            if happened:
                firsts.setdefault(event, time.perf_counter() - started)

    with WorkerPool() as pool:
        outlook = run_bids(pool, plant, BIDS_OPTIONS, note, workers=cores())
        seconds = firsts["future"], firsts["advice"], time.perf_counter() - started
    assert outlook.objective and outlook.foresight_bound
    return [
        path.stem,
        *map(str, (len(chances_of(plant)), len(outlook.futures), outlook.tried)),
        *(f"{each:.1f}" for each in seconds),
        f"{1 - outlook.foresight_bound / outlook.objective:.2%}",
    ]


def main() -> None:
    print_row(COLUMNS)
    print_row(["---"] * len(COLUMNS))
    for path in (CASE_STUDY, SMALL_SHOP, SMALL_PLANT):
        print_row(measured(path))


if __name__ == "__main__":
    main()
