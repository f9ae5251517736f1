from urllib.parse import parse_qs, urlsplit

import pytest
from openpyxl import load_workbook
from playwright.sync_api import expect

from tests.planned import rush_plant

VERDICT = "Rush copy costs 200 less than Rush."


def planned(page, cost):
    expect(page.get_by_test_id("stSidebar")).to_contain_text(f"Cost {cost}")


def type_into_first_row(page, column, text):
    """The table is a canvas: only its hidden copy for screen readers has cells to find."""
    table = page.get_by_test_id("stDataFrame").first
    headers = table.locator("th")
    expect(headers.filter(has_text=column)).to_be_attached()
    steps = headers.all_text_contents().index(column)
    table.click(position={"x": 20, "y": 52})
    for step in range(steps + 1):
        expect(table.locator(f"#glide-cell-{step}-0")).to_have_attribute("aria-selected", "true")
        page.keyboard.press("ArrowRight" if step < steps else "Enter")
    editor = page.locator("#portal :is(input, textarea)")
    editor.fill(text)
    editor.press("Enter")


@pytest.mark.long
def test_a_what_if_survives_a_restart(store, server, page, tmp_path):
    store.create("Rush", rush_plant())
    store.create("Unrelated", rush_plant().with_settings(periods=3))
    page.goto(f"{server.url}/decisions")
    planned(page, "2,200")

    type_into_first_row(page, "Deadline", "2")
    expect(page.get_by_role("button", name="1 change")).to_be_visible()
    planned(page, "2,000")
    page.get_by_role("button", name="Save as").click()
    page.get_by_role("textbox", name="Name").fill("Rush copy")
    page.get_by_role("button", name="Save as a new scenario").click()
    expect(page.get_by_text("You are now in Rush copy.")).to_be_visible()
    page.get_by_role("link", name="Compare").click()
    expect(page.get_by_text(VERDICT)).to_be_visible()
    page.wait_for_url(lambda url: parse_qs(urlsplit(url).query).get("compare") == ["1-3"])

    page.close()
    server.restart()
    # Opened in another scenario, so that only the link can say what to compare.
    tab = page.context.new_page()
    tab.goto(f"{server.url}/compare?scenario=2&compare=1-3")

    expect(tab.get_by_text(VERDICT)).to_be_visible()
    expect(tab.get_by_text("What differs: Tank: deadline 1 → 2")).to_be_visible()
    expect(tab.get_by_role("row").filter(has_text="Total cost")).to_contain_text("2,000 (−200)")
    expect(tab.locator(".js-plotly-plot")).to_have_count(2)
    tab.get_by_role("tab", name="Overtime").click()
    expect(tab.get_by_text("Overtime at Welding")).to_be_visible()
    with tab.expect_download() as download:
        tab.get_by_role("button", name="Download the comparison").click()
    download.value.save_as(tmp_path / "comparison.xlsx")
    assert load_workbook(tmp_path / "comparison.xlsx")["Summary"]["A2"].value == VERDICT


def test_the_address_keeps_the_scenario_and_the_tab_through_a_refresh(store, server, page):
    store.create("First", rush_plant())
    store.create("Second", rush_plant().with_settings(periods=3))
    page.goto(f"{server.url}/?scenario=2")
    page.get_by_test_id("stSidebarNav").get_by_role("link", name="Decisions").click()
    page.get_by_role("tab", name="Employees").click()
    expect(page.get_by_text("Headcount limits")).to_be_visible()

    page.reload()

    expect(page.get_by_text("Headcount limits")).to_be_visible()
    assert parse_qs(urlsplit(page.url).query) == {"scenario": ["2"], "decisions": ["Employees"]}
