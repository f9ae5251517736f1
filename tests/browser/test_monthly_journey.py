from playwright.sync_api import expect

from tests.browser.driving import open_page, wait_until_drawn
from tests.browser.test_editing import type_into
from tests.ui.test_monthly_update import tank_shop

# Measured in the page, at once: a toast may be gone before a second request arrives.
TOAST_TOP = "document.querySelector('[data-testid=stToast]')?.getBoundingClientRect().y"


def test_a_month_is_closed_with_one_order_behind(store, server, page):
    store.create("Shop", tank_shop())
    page.goto(server.url)
    expect(page.get_by_role("button", name="Download the plan")).to_be_visible()
    open_page(page, "Scenarios")
    page.get_by_role("button", name="Make this the plan of record").click()
    expect(page.get_by_text("You are looking at it.")).to_be_visible()

    page.get_by_role("button", name="Close a period").click()
    expect(page.get_by_text("Everything went as planned.")).to_be_visible()
    wait_until_drawn(page, "Scenarios")
    type_into(page, 0, 2, "30,0 %", page.locator('[class*="st-key-closing-orders"]'))
    # Half of 200 hours was planned, and 30% is done.
    expect(page.get_by_text("Tank is 40 h behind.")).to_be_visible()
    people = page.locator('[class*="st-key-closing-people"]')
    people.hover()
    tools = people.get_by_test_id("stElementToolbar").bounding_box()
    cancel = page.get_by_role("button", name="Cancel").bounding_box()
    assert tools["y"] >= cancel["y"] + cancel["height"]
    page.get_by_role("button", name="Close and plan the rest").click()
    assert page.wait_for_function(TOAST_TOP).json_value() > 450  # clear of every page's Undo

    expect(page.get_by_text("What changed since the plan of record")).to_be_visible()
    expect(page.get_by_text("Finishing later: Tank by 1 month")).to_be_visible()
    expect(page.get_by_text("Feb 2027 to Apr 2027: 6,500, which is 500 more.")).to_be_visible()
