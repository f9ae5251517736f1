"""Takes the pictures in docs/images by following the guide: `python -m docs.screenshots`."""

from dataclasses import replace
from io import BytesIO
from pathlib import Path

from PIL import Image
from playwright.sync_api import Page

from capacity_model import read_workbook
from capacity_model.locations import CASE_STUDY
from capacity_model.scenarios.store import Store
from tests.browser.driving import fresh_dashboard, open_page, wait_until_drawn

IMAGES = Path(__file__).parent / "images"
_PATIENCE_SECONDS = 600
_SETTLING_MILLISECONDS = 1_000  # a chart is drawn once more when it learns its width


def main() -> None:
    IMAGES.mkdir(exist_ok=True)
    with fresh_dashboard(_PATIENCE_SECONDS) as tab:
        first_plan(tab)
        what_ifs(tab)
        quote_and_sweep(tab)
        impossible_plant(tab)


def first_plan(tab: Page) -> None:
    _press_plan(tab, until="Download the plan")
    _save(tab, "Overview", "overview")
    open_page(tab, "Capacity")
    _save(tab, "Capacity", "capacity", height=1160)


def what_ifs(tab: Page) -> None:
    open_page(tab, "Scenarios")
    tab.get_by_role("button", name="three what-ifs").click()
    _run(tab, "Plan and compare", until="Download the comparison")
    _save(tab, "Compare", "compare", height=1185)

    _visit(tab, "compare?scenario=4&compare=3-4", "Compare")
    tab.get_by_text("Download the comparison").wait_for()
    _wait_for_jobs(tab)
    _save(tab, "Compare", "postpone", height=790)

    _visit(tab, "decisions?scenario=2", "Decisions")
    tab.get_by_role("tab", name="Supply").click()
    tab.get_by_text("Forbid all subcontracting").wait_for()
    _save(tab, "Decisions", "decisions", height=800)


def quote_and_sweep(tab: Page) -> None:
    _visit(tab, "quote?scenario=1", "Quote")
    _run(tab, "Quote", until="Added cost by deadline")
    _save(tab, "Quote", "quote", height=1020)
    open_page(tab, "Robustness")
    _run(tab, "Run the sweep", until="Download the sweep")
    _save(tab, "Robustness", "robustness", height=940)


def impossible_plant(tab: Page) -> None:
    plant = read_workbook(CASE_STUDY)
    overbooked = tuple(
        replace(work, hours=7_000) if (work.work_centre, work.period) == ("Stamping", 1) else work
        for work in plant.committed_workload
    )
    scenario = Store().create("Overbooked", replace(plant, committed_workload=overbooked))
    _visit(tab, f"?scenario={scenario.id}", "Overview")
    _press_plan(tab, until="What would work")
    _save(tab, "Overview", "impossible", height=1100)


def _visit(tab: Page, path: str, title: str) -> None:
    tab.goto(f"{tab.evaluate('location.origin')}/{path}")
    wait_until_drawn(tab, title)


def _press_plan(tab: Page, until: str) -> None:
    tab.locator(".st-key-plan button").click()
    tab.get_by_text(until).wait_for()


def _run(tab: Page, button: str, until: str) -> None:
    tab.get_by_role("button", name=button, exact=True).click()
    tab.get_by_text(until).first.wait_for()
    _wait_for_jobs(tab)


def _wait_for_jobs(tab: Page) -> None:
    tab.locator('[class*="st-key-stop"]').wait_for(state="detached")


def _save(tab: Page, title: str, name: str, height: int = 900) -> None:
    tab.set_viewport_size({"width": 1280, "height": height})
    tab.mouse.move(1279, height - 1)  # off the charts, whose toolbars show under the pointer
    tab.get_by_test_id("stToast").wait_for(state="detached")
    wait_until_drawn(tab, title)
    tab.wait_for_timeout(_SETTLING_MILLISECONDS)
    picture = Image.open(BytesIO(tab.screenshot())).convert("RGB")
    # A palette makes the file a third of the size, and a dashboard has few colours.
    small = picture.quantize(256, Image.Quantize.MAXCOVERAGE, kmeans=2, dither=Image.Dither.NONE)
    small.save(IMAGES / f"{name}.png", optimize=True)


if __name__ == "__main__":
    main()
