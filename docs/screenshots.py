"""Takes the pictures in docs/images by following the guide: `python -m docs.screenshots`."""

from io import BytesIO
from pathlib import Path

from PIL import Image
from playwright.sync_api import Page

from tests.browser.driving import fresh_dashboard, open_page, wait_until_drawn

IMAGES = Path(__file__).parent / "images"
_PATIENCE_SECONDS = 600
_SETTLING_MILLISECONDS = 1_000  # a chart is drawn once more when it learns its width


def main() -> None:
    IMAGES.mkdir(exist_ok=True)
    with fresh_dashboard(_PATIENCE_SECONDS) as tab:
        first_plan(tab)
        board(tab)
        what_ifs(tab)
        quote_and_sweep(tab)
        vessel_shop(tab)


def first_plan(tab: Page) -> None:
    tab.get_by_text("Download the plan").wait_for()
    _save(tab, "Overview", "overview")
    open_page(tab, "Capacity")
    _save(tab, "Capacity", "capacity", height=1100)


def board(tab: Page) -> None:
    open_page(tab, "Decisions")
    tab.locator(".st-key-board_proposals").get_by_text("PJ26").click()
    tab.get_by_text("With PJ26 planned").wait_for()
    _save(tab, "Decisions", "decisions")
    tab.get_by_text("Overtime", exact=True).first.click()
    tab.get_by_text("What would work").wait_for()
    _save(tab, "Decisions", "impossible")
    tab.get_by_role("button", name="Reset", exact=True).click()
    tab.get_by_text("With 25 orders").wait_for()


def what_ifs(tab: Page) -> None:
    open_page(tab, "Scenarios")
    tab.get_by_role("button", name="three what-ifs").click()
    tab.get_by_text("Download the comparison").wait_for()
    _wait_for_jobs(tab)
    _save(tab, "Compare", "compare", height=1185)

    _visit(tab, "compare?scenario=4&compare=3-4", "Compare")
    tab.get_by_text("Download the comparison").wait_for()
    _wait_for_jobs(tab)
    _save(tab, "Compare", "postpone")


def quote_and_sweep(tab: Page) -> None:
    _visit(tab, "quote?scenario=1", "Quote")
    _run(tab, "Quote", until="Added cost by deadline")
    _save(tab, "Quote", "quote", height=1020)
    open_page(tab, "Robustness")
    _run(tab, "Run the sweep", until="Download the sweep")
    _save(tab, "Robustness", "robustness", height=940)


def vessel_shop(tab: Page) -> None:
    open_page(tab, "Data")
    tab.get_by_role("button", name="Import a sample export").click()
    tab.get_by_role("button", name="Apply").click()
    tab.get_by_text("You are now in").wait_for()
    open_page(tab, "Overview")
    tab.get_by_role("button", name="Put on time").first.wait_for()
    _wait_for_jobs(tab)
    _save(tab, "Overview", "late")
    open_page(tab, "Schedule")
    tab.get_by_role("tab", name="Work lists").click()
    tab.get_by_role("button", name="Print all work lists").wait_for()
    _save(tab, "Schedule", "work-lists")


def _visit(tab: Page, path: str, title: str) -> None:
    tab.goto(f"{tab.evaluate('location.origin')}/{path}")
    wait_until_drawn(tab, title)


def _run(tab: Page, button: str, until: str) -> None:
    tab.get_by_role("button", name=button, exact=True).click()
    tab.get_by_text(until).first.wait_for()
    _wait_for_jobs(tab)


def _wait_for_jobs(tab: Page) -> None:
    """One job may follow another."""
    while (stop := tab.locator('[class*="st-key-stop"]')).count():
        stop.first.wait_for(state="detached")
        tab.wait_for_timeout(2 * _SETTLING_MILLISECONDS)


def _save(tab: Page, title: str, name: str, height: int = 768) -> None:
    tab.set_viewport_size({"width": 1366, "height": height})
    tab.mouse.move(1365, height - 1)  # off the charts, whose toolbars show under the pointer
    tab.get_by_test_id("stToast").wait_for(state="detached")
    wait_until_drawn(tab, title)
    tab.wait_for_timeout(_SETTLING_MILLISECONDS)
    picture = Image.open(BytesIO(tab.screenshot())).convert("RGB")
    # A palette makes the file a third of the size, and a dashboard has few colours.
    small = picture.quantize(256, Image.Quantize.MAXCOVERAGE, kmeans=2, dither=Image.Dither.NONE)
    small.save(IMAGES / f"{name}.png", optimize=True)


if __name__ == "__main__":
    main()
