import pytest
from playwright.sync_api import expect

from capacity_model.plant import OrderPart
from tests.browser.driving import wait_until_drawn
from tests.planned import AWKWARD_NAMES, awkward_names, workshop
from tests.plants import centre, job, plant_of

NAME = "<b>Tank</b>"


def test_a_switch_is_flipped_a_deadline_dragged_and_both_undone(store, server, page):
    # Buying the part costs 150, making it in one period 20 h x 10, and making it in two nothing.
    welding = centre(overtime_hours=25, salary=1000, overtime_cost=10)
    price = OrderPart(order=NAME, part="Body", subcontract_price=150)
    plant = plant_of(job(NAME, 120), periods=2, centres=[welding], order_parts=[price])
    store.create("Rush", plant)
    page.set_viewport_size({"width": 1366, "height": 768})
    page.goto(f"{server.url}/decisions")
    total = page.get_by_test_id("stMetric").first
    expect(total).to_contain_text("2,150")

    page.get_by_text("Subcontracting", exact=True).click()
    expect(total).to_contain_text("+50")
    expect(page.get_by_text("With Subcontracting off, the plan costs 50 more")).to_be_visible()
    wait_until_drawn(page, "Decisions")
    deadline = page.get_by_role("slider", name=f"{NAME} deadline")
    for part in (deadline, *page.locator(".js-plotly-plot").all()):
        expect(part).to_be_in_viewport(ratio=1)

    deadline.hover()
    page.mouse.down()
    page.mouse.move(1300, deadline.bounding_box()["y"] + 5, steps=3)
    page.mouse.up()
    expect(total).to_contain_text("-150")

    page.get_by_role("button", name="Undo").click()
    expect(total).to_contain_text("+50")
    expect(deadline).to_have_attribute("aria-valuenow", "1")
    deadline.press("ArrowRight")
    expect(total).to_contain_text("-150")

    page.get_by_role("button", name="Reset").click()
    expect(total).to_contain_text("2,150")
    assert store.get(1).plant == plant


@pytest.mark.long
def test_a_bar_is_drilled_into_and_the_report_opens_offline(store, server, page, tmp_path):
    for name, (plant, result) in (("Workshop", workshop()), ("Awkward", awkward_names())):
        store.create(name, plant, result=result)
    page.goto(f"{server.url}/capacity?scenario=1")
    expect(page.get_by_text("What fills period 3")).to_be_visible()
    wait_until_drawn(page, "Capacity")

    proposals = page.locator(".js-plotly-plot").first.locator(".trace.bars").nth(2)
    proposals.locator(".point").last.hover(force=True)
    expect(
        page.locator(".hoverlayer .hovertext")
    ).to_be_visible()  # Plotly clicks what it hovers over
    page.mouse.down()
    page.mouse.up()

    expect(page.get_by_text("What fills period 4")).to_be_visible()
    expect(page.locator(".js-plotly-plot").nth(1).locator(".ytick")).to_have_text(["Drum"])

    page.goto(f"{server.url}/?scenario=2")
    with page.expect_download() as download:
        page.get_by_role("button", name="Meeting report").click()
    download.value.save_as(path := tmp_path / download.value.suggested_filename)
    report, requests = page.context.new_page(), []
    report.on("request", lambda request: requests.append(request.url))
    report.goto(path.as_uri())

    expect(report.locator(".js-plotly-plot")).to_have_count(4)
    expect(report.locator(".js-plotly-plot").nth(2).locator(".ytick")).to_have_text(AWKWARD_NAMES)
    expect(report.get_by_role("cell", name="<b>x</b>").first).to_be_visible()
    assert requests == [path.as_uri()]
