"""Editing dates, progress, links and holidays in the dashboard."""

from dataclasses import replace
from datetime import date

import pandas as pd

from capacity_model.plant import CalendarEntry, Holiday, Order, OrderPart, ProductPart
from capacity_model.plant.edits import with_centres_renamed, with_part
from capacity_model.reports.results.differences import differences
from tests.plants import centre, job, plant_of

PLAIN = plant_of(job("A", 80, deadline=2), periods=4, settings={"first_period": date(2027, 1, 1)})
DATED = PLAIN.with_order("A", deadline=date(2027, 2, 19))
LINKED = replace(
    PLAIN,
    products=(
        ProductPart(product="Tank", part="Shell", hours={"Welding": 9}),
        ProductPart(product="Tank", part="Legs", hours={"Welding": 5}, after=("Shell",)),
    ),
    orders=(Order(name="A", product="Tank", release=1, deadline=2),),
    order_parts=(OrderPart(order="A", part="Legs", after=("Shell", "Body")),),
)


def links(plant):
    return [row.after for row in (*plant.products, *plant.order_parts)]


def test_a_new_user_can_pick_the_small_shop(dashboard):
    page = dashboard("Overview").click("Open small shop")
    assert page.scenario.name == "Small shop"
    assert page.go_to("Data").open_tab("table", "Holidays").table("sheet Holidays").shape == (3, 3)


def test_unused_columns_appear_only_on_request(dashboard):
    page = dashboard("Data", PLAIN).open_tab("table", "Orders")
    assert "Done" not in page.table("sheet Orders")
    assert "Holidays" not in [tab.label for tab in page.app.tabs]

    page.set("toggle", "All columns", True).open_tab("table", "Orders")
    page.edit("sheet Orders", 0, {"Done": 25}).open_tab("table", "Holidays")
    page.add_row("sheet Holidays", {"From": "2027-02-08"})

    assert page.scenario.plant.holidays == (Holiday(first_day=date(2027, 2, 8)),)
    assert "To be planned: 60 h" in page.open_tab("table", "Summary").text
    page.set("toggle", "All columns", False).open_tab("table", "Orders")
    assert list(page.table("sheet Orders"))[-2:] == ["Uncertainty factor", "Done"]


def test_dates_are_shown_and_taken(dashboard):
    page = dashboard("Decisions", DATED)
    assert page.table("orders")["Deadline"][0] == pd.Timestamp(2027, 2, 19)

    page.edit("orders", 0, {"Deadline": "2026-12-18"})

    (order,) = page.scenario.plant.orders
    assert (order.deadline, order.deadline_date) == (0, date(2026, 12, 18))
    assert "deadline 2027-02-19 → 2026-12-18" in page.text


def test_a_part_s_date_can_be_typed_and_taken_back():
    dated = with_part(DATED, "A", "Body", release=date(2027, 2, 3))
    assert [(row.release, row.release_date) for row in dated.order_parts] == [(2, date(2027, 2, 3))]
    assert with_part(dated, "A", "Body", release=None) == DATED


def test_another_first_period_keeps_the_dates(dashboard):
    page = dashboard("Data", DATED).open_tab("table", "Settings")
    page.set("date_input", "First period", date(2026, 12, 1))
    (order,) = page.scenario.plant.orders
    assert (order.deadline, order.deadline_date) == (3, date(2027, 2, 19))


def test_after_follows_a_renamed_or_removed_part(dashboard):
    page = dashboard("Data", LINKED).open_tab("table", "Products")
    page.edit("sheet Products", 0, {"Part": "Drum"})
    assert links(page.scenario.plant) == [(), ("Drum",), ("Drum", "Body")]
    assert page.table("sheet Products")["After"][1] == "Drum"

    page.delete_row("sheet Products", 0)
    assert links(page.scenario.plant) == [(), ("Body",)]

    page.open_tab("table", "Activities").edit("sheet Activities", 0, {"Part": "Lid"})
    assert links(page.scenario.plant) == [(), ("Lid",)]


def test_holidays_follow_a_renamed_or_removed_work_centre():
    days = [Holiday(first_day=date(2027, 2, 8), work_centre=at) for at in (None, "Welding", "Saw")]
    plant = replace(PLAIN, work_centres=(centre(), centre("Saw")), holidays=tuple(days))
    renamed = with_centres_renamed(plant, {"Welding": "Fab", "Saw": None})
    assert [row.work_centre for row in renamed.holidays] == [None, "Fab"]


def test_one_period_is_changed_without_touching_a_row_for_several(dashboard):
    closed = CalendarEntry(work_centre="Welding", period=2, until=3, max_hours=0)
    page = dashboard("Decisions", replace(PLAIN, calendar=(closed,)))
    page.open_tab("decisions", "Capacity").edit("max hours by period", 0, {"Feb 2027": 40})
    page.edit("max hours by period", 0, {"Mar 2027": None})

    own = CalendarEntry(work_centre="Welding", period=2, max_hours=40)
    assert page.scenario.plant.calendar == (closed, own)
    assert "comes from a Calendar row" in page.text


def test_the_columns_of_a_routed_shop_are_edited_on_data_and_then_on_decisions(dashboard):
    page = dashboard("Data", PLAIN).set("toggle", "All columns", True)
    page.open_tab("table", "Settings").set("text_input", "Working days", "monday to saturday")
    page.open_tab("table", "Work centres").edit("sheet Work centres", 0, {"Max crew": "1,5"})
    page.open_tab("table", "Orders")
    page.edit("sheet Orders", 0, {"Customer": "Acme", "Late cost": "Never"})
    page.open_tab("table", "Order parts")
    part = {"Order": "A", "Part": "Paint", "Lead time": "1", "Supplier": "Dip"}
    plant = page.add_row("sheet Order parts", part).scenario.plant

    assert (plant.settings.working_days, plant.work_centres[0].max_crew) == ("Mon-Sat", 1.5)
    assert (plant.order_parts[0].lead_time, plant.order_parts[0].supplier) == (1, "Dip")
    orders = page.go_to("Decisions").table("orders")
    assert (orders["Customer"][0], orders["Late cost"][0]) == ("Acme", "never")
    page.edit("orders", 0, {"Late cost": "250"})
    page.open_tab("decisions", "Capacity").edit("centre limits", 0, {"Max crew": "2"})
    page.open_tab("decisions", "Supply")
    page.edit("parts", list(page.table("parts")["Part"]).index("Paint"), {"Lead time": "2"})

    plant = page.scenario.plant
    assert (plant.orders[0].late_cost, plant.work_centres[0].max_crew) == (250, 2)
    assert plant.order_parts[0].lead_time == 2


def test_late_cost_and_staffing_rules_are_decisions(dashboard):
    page = dashboard("Decisions", PLAIN).copy_scenario().set("text_input", "Late cost", "500")
    assert "was blank" in page.text
    page.edit("orders", 0, {"Late cost": 900}).open_tab("decisions", "Employees")
    page.set("toggle", "No layoffs", True).open_tab("decisions", "Employees")
    page.set("toggle", "Hiring freeze", True)

    expected = PLAIN.with_settings(late_cost=500, no_layoffs=True, hiring_freeze=True)
    assert page.scenario.plant == expected.with_order("A", late_cost=900)


def test_differences_name_progress_links_spans_and_holidays():
    changed = replace(
        with_part(LINKED.with_order("A", done=0.6), "A", "Legs", after=()),
        calendar=(CalendarEntry(work_centre="All", period=2, until=4, max_hours=0),),
        holidays=(Holiday(first_day=date(2027, 2, 8), last_day=date(2027, 2, 9)),),
    )
    assert list(map(str, differences(LINKED, changed))) == [
        "A: done blank → 60%",
        "A, Legs: after Shell; Body → none",
        "All, Feb 2027 to Apr 2027: max hours blank → 0",
        "All, 2027-02-08 to 2027-02-09: holiday added",
    ]
