import pytest
from openpyxl import load_workbook
from playwright.sync_api import expect

from tests.buffered import tank_plant

ADVICE = "Gamma 0.5 gives the cheapest plan found with a risk of at most 30%."


@pytest.mark.long
def test_a_sweep_is_chosen_from_kept_and_found_again_after_a_restart(store, server, page, tmp_path):
    store.create("Tank", tank_plant())
    page.goto(server.url)
    page.get_by_role("link", name="Robustness").click()
    page.get_by_role("spinbutton", name="Gap for each").fill("0")
    page.get_by_role("button", name="Run the sweep").click()
    expect(page.get_by_text("No plan keeps every rule at Gamma 0.75 and 1.")).to_be_visible()
    expect(page.get_by_role("button", name="Run the sweep")).to_be_visible()

    accepted = page.get_by_role("spinbutton", name="Risk you accept")
    accepted.fill("30")
    accepted.press("Enter")
    page.get_by_role("button", name="Keep Gamma 0.5 as a scenario").click()
    expect(page.get_by_test_id("stSidebar")).to_contain_text("Cost 2,200")

    page.close()
    server.restart()
    tab = page.context.new_page()
    tab.goto(f"{server.url}/robustness")

    expect(tab.get_by_text(ADVICE)).to_be_visible()
    expect(tab.locator(".js-plotly-plot")).to_have_count(4)
    tab.get_by_role("tab", name="Headcount by Gamma").click()
    expect(tab.locator(".legendtext").filter(has_text="Gamma 0.5")).to_be_visible()
    with tab.expect_download() as download:
        tab.get_by_role("button", name="Download the sweep").click()
    download.value.save_as(tmp_path / "sweep.xlsx")
    assert load_workbook(tmp_path / "sweep.xlsx")["Summary"]["A2"].value == ADVICE
