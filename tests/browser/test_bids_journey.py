import pytest
from playwright.sync_api import expect

from tests.bidding import boiler_plant
from tests.browser.test_editing import type_into

ADVICE = "Hire 1 person at Welding for period 1 now."


@pytest.mark.long
def test_a_chance_becomes_advice_a_scenario_and_a_report(store, server, page, tmp_path):
    store.create("Shop", boiler_plant(None))
    page.goto(f"{server.url}/bids")
    expect(page.get_by_text("Give each open bid its chance")).to_be_visible()

    type_into(page, 0, 2, "50")
    page.get_by_role("button", name="Plan the futures").click()
    expect(page.get_by_role("button", name="Plan the futures again")).to_be_visible()
    expect(page.get_by_text(ADVICE)).to_be_visible()
    expect(page.locator(".js-plotly-plot")).to_have_count(2)

    page.get_by_role("button", name="Keep the advice as a scenario").click()
    expect(page.get_by_text("You are now in Shop, as advised.")).to_be_visible()
    expect(page.get_by_test_id("stSidebar")).to_contain_text("Cost 2,500")
    (entry,) = store.get(2).plant.calendar
    assert (entry.period, entry.min_employees, entry.max_employees) == (1, 2, 2)

    page.get_by_role("link", name="Overview").click()
    with page.expect_download() as download:
        page.get_by_role("button", name="Meeting report").click()
    download.value.save_as(tmp_path / "report.html")
    assert ADVICE in (tmp_path / "report.html").read_text("utf-8")
