from playwright.sync_api import expect

from tests.studies.quote.test_findings import busy_plant


def test_an_order_is_quoted_and_won(store, server, page):
    store.create("Busy", busy_plant(price=500))
    page.goto(f"{server.url}/quote")

    page.get_by_role("button", name="Quote", exact=True).click()

    expect(page.get_by_text("What blocks period 2:")).to_be_visible()
    expect(page.get_by_text("Tank can be finished by period 3 at the earliest.")).to_be_visible()
    expect(page.get_by_text("against that alone it earns 100.")).to_be_visible()
    expect(page.locator(".js-plotly-plot")).to_have_count(2)

    page.reload()
    page.get_by_role("button", name="Won", exact=True).click()

    expect(page.get_by_text("It is in Busy as Committed.")).to_be_visible()
    # 5,800 without the order, and 400 more with it.
    expect(page.get_by_test_id("stSidebar")).to_contain_text("Cost 6,200")
    kept = store.get(1).plant.orders[0]
    assert (kept.status, kept.include, kept.deadline) == ("Committed", "yes", 4)
