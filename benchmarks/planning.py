"""Planning again after one change to the case study: `python -m benchmarks.planning`.

Timed from the Plan button's own call until the checked result is saved.
"""

import argparse
import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import cycle
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from time import perf_counter

from benchmarks.markdown import print_row
from benchmarks.plants import case_study
from capacity_model import Plant, SolveOptions
from capacity_model.demand import parts_of
from capacity_model.edits import with_part
from capacity_model.jobs.pool import WorkerPool
from capacity_model.jobs.runner import JobRunner
from capacity_model.optimise.solve import find_plan
from capacity_model.scenarios.runs.plan import Planning
from capacity_model.scenarios.store import Store

HEADERS = "Change", "Runs", "Cold", "Again", "Slowest again", "Share of cold", "At most half"
_SEEDS = range(5)


def changes_to(plant: Plant) -> dict[str, list[Plant]]:
    """By kind, every such change."""
    taken = [order for order in plant.orders if order.include != "no"]
    early = [order for order in taken if order.deadline < plant.settings.periods]
    buyable = [part for part in parts_of(plant) if part.price is not None]
    return {
        "A deadline a period later": [
            plant.with_order(order.name, deadline=order.deadline + 1) for order in early
        ],
        "A deadline a period sooner": [
            plant.with_order(order.name, deadline=order.deadline - 1) for order in taken
        ],
        "An order declined": [plant.with_order(order.name, include="no") for order in taken],
        "A part kept in-house": [
            with_part(plant, part.order, part.name, subcontract="never") for part in buyable
        ],
        "A part bought": [
            with_part(plant, part.order, part.name, subcontract="always") for part in buyable
        ],
        "PJ26 accepted": [plant.with_order("PJ26", include="yes")],
        "Gamma 1 or 15": [plant.with_settings(gamma=gamma) for gamma in (1, 15)],
    }


def main() -> None:
    argparse.ArgumentParser(prog="python -m benchmarks.planning", description=__doc__).parse_args()
    plant, everything = case_study(), []
    print_row(HEADERS)
    print_row(["---"] + ["---:"] * (len(HEADERS) - 1))
    for name, changed in changes_to(plant).items():
        possible = [each for each in changed if find_plan(each, SolveOptions(gap=0.1)).plan]
        runs = zip(range(max(len(possible), len(_SEEDS))), cycle(possible), cycle(_SEEDS))
        pairs = [
            (seconds_to_plan([each], seed), seconds_to_plan([plant, each], seed))
            for _, each, seed in runs
        ]
        print_row([name, *_figures(pairs)])
        everything += pairs
    print_row(["All", *_figures(everything)])


def seconds_to_plan(versions: Sequence[Plant], seed: int) -> float:
    """Plan each version of one scenario in turn, to the default gap. The last one is timed."""
    with _idle_dashboard() as (store, planning):
        scenario = store.create("Measured", versions[0])
        for number, plant in enumerate(versions):
            if number:
                scenario = store.update(scenario, plant, "A decision")
            started = perf_counter()
            job = planning.start(scenario, SolveOptions(seed=seed))
            assert job is not None
            job.wait()
            seconds = perf_counter() - started
        result = store.result(scenario)
        assert result is not None and result.status == "solved", store.incidents(scenario.id)
        return seconds


@contextmanager
def _idle_dashboard() -> Iterator[tuple[Store, Planning]]:
    """An empty store and a new worker, so that no run gains from the one before."""
    with TemporaryDirectory() as home, WorkerPool(1) as pool:
        pool.submit(os.getpid).result()  # a worker imports the solver before Plan is pressed
        store = Store(Path(home) / "scenarios.sqlite")
        yield store, Planning(store, JobRunner(pool))


def _figures(pairs: Sequence[tuple[float, float]]) -> list[str]:
    cold, again = zip(*pairs, strict=True)
    shares = [fast / slow for slow, fast in pairs]
    seconds = (f"{figure:.2f}" for figure in (median(cold), median(again), max(again)))
    halved = sum(share <= 0.5 for share in shares)
    return [str(len(pairs)), *seconds, f"{median(shares):.0%}", str(halved)]


if __name__ == "__main__":
    main()
