"""What only a real browser and a real server can show: typing in tables, and being killed."""

import psutil
import pytest
from playwright.sync_api import expect

from capacity_model.locations import DASHBOARD
from capacity_model.plan import SolveOptions
from capacity_model.tables.read import read_workbook
from tests.plants import job, plant_of
from tests.waiting import is_alive, wait_until

PLANT = plant_of(job("A", 80), job("B", 10), job("C", 5), periods=12)

# A server that is killed inside the transaction of a save, after the new plant has been written.
DIES_WHILE_SAVING = """
import os, signal
from streamlit.web.cli import main
from capacity_model.store.database import filing

def die(connection):
    connection.execute("PRAGMA cache_size = 1")  # so that the half-done work reaches the file
    connection.execute("INSERT INTO preferences VALUES ('filler', zeroblob(1000000))")
    os.kill(os.getpid(), signal.SIGKILL)

filing.drop_unused_plants = die
main()
"""


def type_into(page, row, column, text, table=None):
    """The table is drawn on a canvas, so its cells are reached with the keyboard."""
    table = table or page
    cell = table.get_by_test_id(f"glide-cell-{column}-{row}").first
    expect(cell).to_be_attached()
    table.get_by_test_id("data-grid-canvas").first.focus()
    selected = table.locator('td[aria-selected="true"]').first
    while (at := selected.get_attribute("data-testid")) != f"glide-cell-{column}-{row}":
        now_column, now_row = map(int, at.split("-")[2:])
        across = "ArrowRight" if now_column < column else "ArrowLeft"
        down = "ArrowDown" if now_row < row else "ArrowUp"
        page.keyboard.press(across if now_column != column else down)
        expect(selected).not_to_have_attribute("data-testid", at)
    page.keyboard.press("Enter")
    field = page.locator(".gdg-input, #portal input[type=date]")
    field.fill(text)
    expect(field).to_have_value(text)
    field.press("Enter")
    expect(field).to_have_count(0)


@pytest.mark.long
def test_edits_typed_one_after_another_survive_a_bad_one_a_refresh_and_a_restart(
    store, server, page
):
    store.create("Other", PLANT)
    name = "**B** $1$ :smile: www.example.invalid -> <i>"
    scenario = store.create(name, plant_of(job("A", 80), job("B", 110), job("C", 5), periods=12))
    page.goto(f"{server.url}/decisions?scenario={scenario.id}")

    for row, deadline in enumerate(["10", "99", "12"]):
        type_into(page, row, 4, deadline)

    expect(page.get_by_text("Saved: C: deadline 1 → 12")).to_be_visible()
    expect(page.get_by_text("B, column Deadline")).to_be_visible()
    assert [order.deadline for order in store.get(scenario.id).plant.orders] == [10, 1, 12]

    page.get_by_role("link", name="Costs").click()
    notice = page.get_by_text("No plan can meet every rule of")
    assert notice.inner_text().replace("\u2060", "").endswith(f"{name}.")
    expect(notice.get_by_role("link")).to_have_count(0)

    page.get_by_role("link", name="Decisions").click()
    expect(page).to_have_url(f"{server.url}/decisions?scenario={scenario.id}")
    server.restart()
    page.reload()
    expect(page.get_by_test_id("glide-cell-4-2").first).to_have_text("12")
    expect(page.get_by_role("link", name="Overview")).to_be_visible()


def test_a_server_killed_in_mid_save_leaves_the_store_whole_and_says_so(store, server, page):
    scenario = store.create("Base", PLANT)
    server.stop()
    server.start(launcher=("-c", DIES_WHILE_SAVING))
    page.goto(f"{server.url}/decisions?decisions=Uncertainty")

    page.get_by_role("spinbutton", name="Gamma").fill("2")
    page.keyboard.press("Enter")
    server.process.wait(60)
    page.goto("about:blank")
    assert store.path.with_name("scenarios.sqlite-journal").exists()

    server.start()
    page.goto(f"{server.url}/decisions?decisions=Uncertainty")
    expect(
        page.get_by_text("server stopped while saving a change (Settings: gamma 0 → 2)")
    ).to_be_visible()
    expect(page.get_by_role("spinbutton", name="Gamma")).to_have_value("0")
    assert store.get(scenario.id) == scenario


@pytest.mark.long
def test_a_job_outlives_its_tab_but_not_its_server(store, server, page):
    store.create("Large", read_workbook(DASHBOARD / "benchmarks/data/case-study-x10.xlsx"))
    store.save_preference("solve_options", SolveOptions(gap=0, time_limit=600))
    page.goto(server.url)
    expect(page.locator(".st-key-stop")).to_be_visible()
    tab = page.context.new_page()
    page.close()

    tab.goto(server.url)
    expect(tab.locator(".st-key-stop")).to_be_visible()
    workers = [child.pid for child in psutil.Process(server.process.pid).children()]
    assert workers

    server.kill()

    wait_until(lambda: not any(map(is_alive, workers)))
    server.start()
    tab.reload()
    expect(tab.get_by_text("server stopped while this scenario was being planned")).to_be_visible()
