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
from capacity_model.store.scenarios import Store
from capacity_model.ui.shell.navigation import PAGES
from tests.browser.driving import fresh_dashboard, open_page, wait_until_drawn

WORKBOOKS = {
    "Case study": CASE_STUDY,
    "Ten times": TEN_TIMES,
}
_STEP_UP = '.stNumberInput:has-text("{}") [data-testid="stNumberInputStepUp"] >> visible=true'
LEVERS = {
    "Subcontracting off": 'text="Subcontracting" >> visible=true',
    "No layoffs on": 'text="No layoffs" >> visible=true',
    "Gamma at 1": _STEP_UP.format("Gamma"),
    "ME at 7": _STEP_UP.format("Hires stay"),
    "PJ26 planned": '.st-key-board_proposals button:has-text("PJ26")',
}
_PATIENCE_SECONDS, _CLICK_PATIENCE_SECONDS = 600, 30
_SAYS = 'words => document.querySelector(".st-key-board_sentence")?.innerText.includes(words)'


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=3, help="further visits to each page")
    parser.add_argument("--board", action="store_true", help="only the board's clicks, once")
    arguments = parser.parse_args()
    if not arguments.board:
        report_pages(arguments.runs)
        print()
    report_clicks(1 if arguments.board else max(1, arguments.runs))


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
        tab.get_by_text("Download the plan").wait_for()  # the sample's own plan is out of the way
        store, address = Store(), tab.url.partition("?")[0]
        # Under another currency it is a new plant, which has no saved plan.
        plant = plant.with_settings(currency="X")
        origin = store.create("Measured", plant)
        order = plant.orders[0]
        later = plant.with_order(order.name, deadline=order.deadline + 1)
        copy = store.create("Later", later, copied_from=origin.id)
        first_plan = partial(_open_unplanned, tab, f"{address}?scenario={origin.id}")
        seconds = {"From opening with no plan to Overview drawn": [_timed(first_plan)]}
        tab.goto(f"{address}compare?scenario={copy.id}")
        _settle_comparison(tab)
        tab.goto(f"{address}scenarios?scenario={copy.id}")
        wait_until_drawn(tab, "Scenarios")
        for _ in range(1 + visits):
            for title in PAGES:
                seconds.setdefault(title, []).append(_timed(partial(open_page, tab, title)))
        return seconds


def report_clicks(runs: int) -> None:
    """On the case study. Each run has a new store, because a saved plan would answer at once."""
    seconds: dict[str, list[float]] = {}
    for _ in range(runs):
        with fresh_dashboard(_CLICK_PATIENCE_SECONDS) as tab:
            tab.get_by_text("Download the plan").wait_for()
            tab.set_viewport_size({"width": 1366, "height": 768})
            open_page(tab, "Decisions")
            for change, selector in LEVERS.items():
                seconds.setdefault(change, []).append(_timed(partial(_pull, tab, change, selector)))
                tab.get_by_role("button", name="Reset", exact=True).click()
                tab.get_by_text("With 25 orders").wait_for()
                wait_until_drawn(tab, "Decisions")
    print(f"Seconds from a click on the Decisions board to its new figures, median of {runs}.\n")
    print_row(["Change", "Seconds"])
    print_row(["---"] * 2)
    for change, times in seconds.items():
        print_row([change, f"{median(times):.2f}"])


def _pull(tab: Page, change: str, selector: str) -> None:
    tab.locator(selector).first.click(force=True)
    tab.wait_for_function(_SAYS, arg=f"With {change}, the plan")


def _open_unplanned(tab: Page, address: str) -> None:
    tab.goto(address)
    tab.get_by_text("Download the plan").wait_for()
    wait_until_drawn(tab, "Overview")


def _settle_comparison(tab: Page) -> None:
    """Compare solves when it is first opened, which would slow every page after it."""
    tab.get_by_text("Download the comparison").wait_for()
    tab.locator(".st-key-stop_comparing").wait_for(state="detached")


def _timed(action: Callable[[], None]) -> float:
    started = perf_counter()
    action()
    return perf_counter() - started


if __name__ == "__main__":
    main()
