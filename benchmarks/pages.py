"""How long a planner waits in the dashboard: `python -m benchmarks.pages`.

Pages are timed in Chromium, from the click in the menu until every chart and table is drawn.
"""

import argparse
from collections.abc import Callable
from functools import partial
from statistics import median
from time import perf_counter

from playwright.sync_api import Page

from benchmarks.markdown import print_row
from benchmarks.plants import TEN_TIMES
from capacity_model import Plant, read_workbook
from capacity_model.locations import CASE_STUDY
from capacity_model.scenarios.store import Store
from capacity_model.ui.frame.navigation import PAGES
from tests.browser.driving import fresh_dashboard, open_page, wait_until_drawn

WORKBOOKS = {
    "Case study": CASE_STUDY,
    "Ten times": TEN_TIMES,
}
_PATIENCE_SECONDS = 600


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=3, help="further visits to each page")
    report_pages(parser.parse_args().runs)


def report_pages(visits: int) -> None:
    plants = [page_seconds(read_workbook(path), visits) for path in WORKBOOKS.values()]
    print(f"Seconds to draw a page: first after a reload, then the median of {visits} more.\n")
    print_row(["Page", *(f"{name}, {when}" for name in WORKBOOKS for when in ("first", "again"))])
    print_row(["---"] * (1 + 2 * len(plants)))
    for title in plants[0]:
        cells = [title]
        for first, *later in (seconds[title] for seconds in plants):
            cells += [f"{first:.2f}", f"{median(later):.2f}" if later else "–"]
        print_row(cells)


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


def _timed(action: Callable[[], None]) -> float:
    started = perf_counter()
    action()
    return perf_counter() - started


if __name__ == "__main__":
    main()
