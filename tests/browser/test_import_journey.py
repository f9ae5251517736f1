from datetime import date

import pytest
from playwright.sync_api import expect

from capacity_model.plan import SolveOptions
from capacity_model.plant.demand import hours_by_centre
from tests.browser.driving import open_page
from tests.browser.test_editing import type_into
from tests.tables.importing.exports import FEBRUARY, JANUARY


def upload(page, name, content):
    open_page(page, "Data")
    file = {"name": name, "mimeType": "text/csv", "buffer": content}
    page.locator("input[type=file]").set_input_files(file)


def apply_and_plan(page):
    page.get_by_role("button", name="Apply").click()
    expect(page.get_by_role("button", name="Undo")).to_be_visible()
    open_page(page, "Overview")
    expect(page.get_by_role("button", name="Download the plan")).to_be_visible()


@pytest.mark.long
def test_an_export_alone_gets_to_a_plan_and_next_month_s_is_one_click(store, server, page):
    store.save_preference("solve_options", SolveOptions(gap=0.2))
    page.goto(server.url)
    upload(page, "Januar.csv", JANUARY)
    expect(page.get_by_text("A new work centre needs its people")).to_be_visible()
    centres = page.locator('[class*="st-key-import-centres"]')
    for row, column, figure in [(0, 2, "1"), (0, 4, "3000"), (1, 2, "2"), (1, 4, "3500")]:
        type_into(page, row, column, figure, centres)
        expect(page.locator('[data-test-script-state="notRunning"]')).to_be_attached()
    # 3,000 + 9,000 + 1,230 + 12,000 minutes, and the 600 of a cancelled order
    expect(page.get_by_text("2 new orders. 420 h taken of 430 h in the file")).to_be_visible()
    apply_and_plan(page)

    scenario = store.get(max(store.names()))
    assert hours_by_centre(scenario.plant) == {"Säge": 70.5, "Schweißerei": 350}
    assert [(c.employees, c.salary) for c in scenario.plant.work_centres] == [(1, 3000), (2, 3500)]
    assert store.result(scenario).plan is not None

    upload(page, "Februar.csv", FEBRUARY)
    expect(page.get_by_text("1 new order, 1 changed and 1 missing")).to_be_visible()
    expect(page.get_by_text("Matched as last time")).to_be_visible()
    apply_and_plan(page)

    scenario = store.get(scenario.id)
    assert hours_by_centre(scenario.plant) == {"Säge": 50 + 20, "Schweißerei": 150 + 250 + 100}
    assert scenario.plant.orders[1].deadline_date == date(2027, 4, 30)
    assert store.result(scenario).plan is not None


def test_a_new_user_gets_from_the_sample_export_to_a_meeting_report(store, server, page, tmp_path):
    store.save_preference("solve_options", SolveOptions(gap=0.2, time_limit=15))
    page.goto(server.url)
    open_page(page, "Data")
    page.get_by_role("button", name="Import a sample export").click()
    expect(page.get_by_text("25 new orders. 21,626 h taken")).to_be_visible()
    apply_and_plan(page)
    with page.expect_download() as download:
        page.get_by_role("button", name="Meeting report").click()
    download.value.save_as(tmp_path / "report.html")

    assert "J2625" in (tmp_path / "report.html").read_text("utf-8")
    assert len(store.result(store.get(max(store.names()))).plan.subcontracted) == 21
