from datetime import date

import pytest
from playwright.sync_api import expect

from capacity_model.plan import SolveOptions
from capacity_model.tables.read import read_workbook
from tests.browser.driving import open_page, wait_until_drawn
from tests.browser.test_editing import type_into
from tests.plants import DATA, plant_of

AS_TYPED = DATA / "small-shop-as-typed.xlsx"


def upload_and_plan(page, path):
    open_page(page, "Data")
    page.locator("input[type=file]").set_input_files(path)
    expect(page.get_by_text(f"{path.name} is loaded into")).to_be_visible()
    # A click in the menu just as progress is polled can crash Streamlit's page: see the README.
    expect(page.get_by_text("Plan is up to date")).to_be_visible()
    open_page(page, "Overview")
    expect(page.get_by_role("button", name="Download the plan")).to_be_visible()


@pytest.mark.long
def test_a_shop_as_first_typed_is_planned_and_its_download_plans_again(
    store, server, page, tmp_path
):
    store.create("Empty", plant_of(periods=1))  # or the case study would be planned first
    store.save_preference("solve_options", SolveOptions(gap=0.2))
    page.goto(server.url)
    upload_and_plan(page, AS_TYPED)
    with page.expect_download() as download:
        page.get_by_role("button", name="Download the plan").click()
    download.value.save_as(path := tmp_path / "again.xlsx")

    plant = read_workbook(path)
    assert plant == read_workbook(AS_TYPED)
    assert (plant.orders[2].deadline_date, plant.orders[3].quantity) == (date(2026, 12, 18), 3)

    # Plans are saved by their plant, so the first must go before the download can be planned.
    store.delete(store.holding(plant))
    page.goto(server.url)
    upload_and_plan(page, path)
    assert "J2608" in [late.order for late in store.result(store.holding(plant)).plan.late]


def test_a_deadline_is_typed_as_a_date_and_all_columns_brings_tabs(store, server, page):
    store.save_preference("solve_options", SolveOptions(gap=0.2))  # each edit is planned
    scenario = store.create("Shop", read_workbook(AS_TYPED))
    page.goto(f"{server.url}/decisions")
    wait_until_drawn(page, "Decisions")

    type_into(page, 0, 4, "2027-03-12")

    expect(page.get_by_text("deadline 2027-02-19 → 2027-03-12")).to_be_visible()
    assert store.get(scenario.id).plant.orders[0].deadline == 3

    page.goto(f"{server.url}/data")
    wait_until_drawn(page, "Data")
    page.get_by_text("All columns").click()
    for tab, words in (("Holidays", "days off"), ("Calendar", "differs")):
        page.get_by_role("tab", name=tab).click()
        expect(page.get_by_role("tabpanel").get_by_text(words).first).to_be_visible()
