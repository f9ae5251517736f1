"""How long a planner waits in the dashboard: `python -m benchmarks.pages`.

Pages are timed in Chromium, from the click in the menu until every chart and table is drawn.
Planning is timed from the Plan button's own call until the checked result is saved.
"""

import argparse
import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from time import perf_counter

from playwright.sync_api import Page

from capacity_model import Plant, SolveOptions, read_workbook
from capacity_model.edits import with_part
from capacity_model.locations import CASE_STUDY
from capacity_model.scenarios.jobs import JobRunner
from capacity_model.scenarios.planning import Planning
from capacity_model.scenarios.pool import WorkerPool
from capacity_model.scenarios.store import Scenario, Store
from capacity_model.ui.navigation import PAGES
from tests.browser.driving import fresh_dashboard, open_page, wait_until_drawn

WORKBOOKS = {
    "Case study": CASE_STUDY,
    "Ten times": Path(__file__).parent / "data" / "case-study-x10.xlsx",
}
CHANGES: dict[str, Callable[[Plant], Plant]] = {
    "A reactor due a period sooner": lambda plant: plant.with_order("PJ11", deadline=9),
    "A reactor declined": lambda plant: plant.with_order("PJ17", include="no"),
    "A boiler due a period sooner": lambda plant: plant.with_order("PJ05", deadline=10),
    "Gamma 1": lambda plant: plant.with_settings(gamma=1),
    "PJ26 accepted": lambda plant: plant.with_order("PJ26", include="yes"),
    "PJ01's part F in-house": lambda plant: with_part(plant, "PJ01", "F", subcontract="never"),
}
_PATIENCE_SECONDS = 600


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=["pages", "planning"])
    parser.add_argument("--runs", type=int, default=3, help="visits to a page, seeds of a plan")
    asked = parser.parse_args()
    if asked.only != "planning":
        report_pages(asked.runs)
    if asked.only != "pages":
        report_planning(asked.runs)


def report_pages(visits: int) -> None:
    plants = [page_seconds(read_workbook(path), visits) for path in WORKBOOKS.values()]
    print(f"Seconds to draw a page: first after a reload, then the median of {visits} more.\n")
    _print_row(["Page", *(f"{name}, {when}" for name in WORKBOOKS for when in ("first", "again"))])
    _print_row(["---"] * (1 + 2 * len(plants)))
    for title in plants[0]:
        cells = [title]
        for first, *later in (seconds[title] for seconds in plants):
            cells += [f"{first:.2f}", f"{median(later):.2f}" if later else "–"]
        _print_row(cells)
    print()


def page_seconds(plant: Plant, visits: int) -> dict[str, list[float]]:
    with fresh_dashboard(_PATIENCE_SECONDS) as tab:
        store, address = Store(), tab.url.partition("?")[0]
        origin = store.create("Measured", plant)
        order = plant.orders[0]
        later = plant.with_order(order.name, deadline=order.deadline + 1)
        copy = store.create("Later", later, copied_from=origin.id)
        tab.goto(f"{address}?scenario={origin.id}")
        wait_until_drawn(tab, "Overview")
        seconds = {"From pressing Plan to Overview drawn": [_timed(partial(_press_plan, tab))]}
        tab.goto(f"{address}compare?scenario={copy.id}")
        _settle_comparison(tab)
        tab.goto(f"{address}scenarios?scenario={copy.id}")
        wait_until_drawn(tab, "Scenarios")
        for _ in range(1 + visits):
            for title in PAGES:
                seconds.setdefault(title, []).append(_timed(partial(open_page, tab, title)))
        return seconds


def _press_plan(tab: Page) -> None:
    tab.locator(".st-key-plan button").click()
    tab.get_by_text("Download the plan").wait_for()
    wait_until_drawn(tab, "Overview")


def _settle_comparison(tab: Page) -> None:
    """Compare solves when it is first opened, which would slow every page after it."""
    tab.get_by_role("button", name="Plan and compare").click()
    tab.get_by_text("Download the comparison").wait_for()
    tab.locator(".st-key-stop_comparing").wait_for(state="detached")


def report_planning(seeds: int) -> None:
    plant = read_workbook(CASE_STUDY)
    options = [SolveOptions(seed=seed) for seed in range(seeds)]
    print(f"Seconds to plan the case study to {options[0].gap:.1%}: median of {seeds} seeds.\n")
    _print_row(["Change", "Cold", "After the case study's plan", "Share of cold", "Widest gap"])
    _print_row(["---"] * 5)
    seconds, gaps = zip(*(planning_seconds([plant], each) for each in options), strict=True)
    _print_row(["None", f"{median(seconds):.2f}", "–", "–", f"{max(gaps):.2%}"])
    for name, change in CHANGES.items():
        cold = [planning_seconds([change(plant)], each) for each in options]
        again = [planning_seconds([plant, change(plant)], each) for each in options]
        slow, fast = (median(seconds for seconds, _ in runs) for runs in (cold, again))
        widest = max(gap for _, gap in cold + again)
        _print_row([name, f"{slow:.2f}", f"{fast:.2f}", f"{fast / slow:.0%}", f"{widest:.2%}"])


def planning_seconds(versions: Sequence[Plant], options: SolveOptions) -> tuple[float, float]:
    """Plan each version of one scenario in turn. Returns the last one's seconds and gap."""
    with _idle_dashboard() as (store, planning):
        scenario = store.create("Measured", versions[0])
        seconds = _timed(partial(_plan, planning, scenario, options))
        for plant in versions[1:]:
            scenario = store.update(scenario, plant, "A decision")
            seconds = _timed(partial(_plan, planning, scenario, options))
        result = store.result(scenario)
        assert result is not None and result.gap is not None, store.incidents(scenario.id)
        return seconds, result.gap


@contextmanager
def _idle_dashboard() -> Iterator[tuple[Store, Planning]]:
    """An empty store and a new worker, so that no run gains from the one before."""
    with TemporaryDirectory() as home, WorkerPool(1) as pool:
        pool.submit(os.getpid).result()  # a worker imports the solver before Plan is pressed
        store = Store(Path(home) / "scenarios.sqlite")
        yield store, Planning(store, JobRunner(pool))


def _plan(planning: Planning, scenario: Scenario, options: SolveOptions) -> None:
    job = planning.start(scenario, options)
    assert job is not None
    job.wait()


def _timed(action: Callable[[], None]) -> float:
    started = perf_counter()
    action()
    return perf_counter() - started


def _print_row(cells: Sequence[str]) -> None:
    print(f"| {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
