from openpyxl import load_workbook
from playwright.sync_api import expect

from capacity_model.tables.writing.write import write_plant
from tests.planned import rush_plant
from tests.plants import plant_of


def test_upload_plan_look_and_download(store, server, page, tmp_path):
    store.create("Empty", plant_of(periods=1))  # or the case study would be planned first
    write_plant(tmp_path / "Rush.xlsx", rush_plant())
    requests = []
    page.on("request", lambda request: requests.append(request.url))
    page.goto(f"{server.url}/data")
    page.locator("input[type=file]").set_input_files(tmp_path / "Rush.xlsx")
    expect(page.get_by_text("is loaded into")).to_be_visible()

    page.get_by_role("link", name="Overview").click()
    total = page.get_by_test_id("stMetricValue").first
    expect(total).to_have_text("2,200")
    on_screen = float(total.inner_text().replace(",", ""))
    expect(page.get_by_role("row").filter(has_text="Overtime")).to_contain_text("20 h")
    with page.expect_download() as download:
        page.get_by_role("button", name="Download the plan").click()
    download.value.save_as(tmp_path / download.value.suggested_filename)

    for title, legend in [
        ("Capacity", "Regular capacity"),
        ("Workforce", "Headcount is fixed"),
        ("Schedule", "Release to deadline"),
        ("Costs", "Payroll"),
    ]:
        page.get_by_role("link", name=title).click()
        expect(page.locator(".legendtext", has_text=legend).first).to_be_visible()
    components = page.locator(".js-plotly-plot").first.locator(".bartext")
    expect(components.nth(0)).to_have_text("2,000 (90.9%)")
    expect(components.nth(1)).to_have_text("200 (9.1%)")

    summary = load_workbook(tmp_path / "Rush plan.xlsx")["Summary"]
    figures = {name: value for name, value, *_ in summary.values}
    assert round(figures["Total cost"]) == on_screen
    assert (round(figures["Payroll"]), round(figures["Overtime"])) == (2000, 200)
    assert [url for url in requests if url.startswith("http") and server.url not in url] == []
