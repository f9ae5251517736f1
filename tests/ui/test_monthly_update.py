from datetime import date
from pathlib import Path

import pytest

from capacity_model.plan import Result
from capacity_model.plant.demand import hours_by_centre
from capacity_model.store.keeping import keeping_of
from capacity_model.ui.pages.scenarios.record import report_sections
from tests.planned import checked_plan
from tests.plants import centre, job, plant_of

RELEASED = Path(__file__).parents[1] / "released" / "small-plant-plan.xlsx"
ALLOWANCE = "Keeping the plan may cost this much more than the cheapest (%)"


def tank_shop():
    """Tank needs January and February in full, and Drum has March."""
    return plant_of(
        job("Tank", 200, 1, 2, price=9000.0),
        job("Drum", 50, 3, 4),
        periods=4,
        centres=[centre(employees=2, salary=1000, max_hours=100)],
        settings={"first_period": date(2027, 1, 1), "late_cost": 500.0},
    )


def test_a_month_is_closed_with_a_slip_and_a_leaver(dashboard, store):
    page = dashboard("Scenarios", tank_shop())
    page.plan()
    page.click("Close a period")
    assert page.table("closing-orders")["Done"].tolist() == ["50.0%", "0.0%"]
    assert "Everything went as planned." in page.text

    page.edit("closing-orders", 0, {"Done": 30}).edit("closing-people", 0, {"Employees": 1})
    assert "Tank is 40 h behind. Welding has 1 person fewer." in page.text
    page.click("Close and plan the rest").plan()

    assert page.scenario.name == "Test plant, from Feb 2027"
    assert hours_by_centre(page.scenario.plant) == {"Welding": pytest.approx(140 + 50)}
    assert "The plan of record is **Test plant**" in page.text
    assert "Finishing later: Tank by 1 month" in page.text
    # Three months of one person fewer, less one month late.
    assert "Cost in Feb 2027 to Apr 2027: 3,500, which is 2,500 less." in page.text
    (section,) = report_sections(page.scenario, keeping_of(store, page.scenario))
    assert "Finishing later: Tank by 1 month" in section.blocks[1]


def test_an_export_of_progress_alone_leaves_the_other_operations(dashboard):
    plant = plant_of(
        job("Tank", {"Welding": 100, "Paint": 40}, price=9000.0),
        periods=2,
        centres=[centre(), centre("Paint")],
    )
    page = dashboard("Scenarios", plant)
    page.plan()

    page.click("Close a period").upload("x.csv", b"Order,Work centre,Done\nTank,Welding,75%\n")
    assert "Tank is 25 h behind." in page.text
    page.click("Close and plan the rest").plan()

    (tank,) = page.scenario.plant.orders
    assert (tank.price, tank.deadline) == (9000, 0)
    assert {row.work_centre: row.hours for row in page.scenario.plant.activities} == {
        "Welding": 100,
        "Paint": 40,
    }
    assert hours_by_centre(page.scenario.plant) == {"Welding": 25, "Paint": 0}


def test_the_plan_of_record_outlasts_a_cheaper_plan_and_an_edit(dashboard, store):
    people = centre(salary=10_000, overtime_hours=20, overtime_cost=1)
    plant = plant_of(job("Tank", 110, 1, 2), periods=2, centres=[people])
    page = dashboard("Scenarios", plant)
    page.plan()  # with no overtime
    hurried = checked_plan(plant, [("Tank", "Welding", [110, 0])])
    store.make_record(page.scenario, Result(status="stopped", seconds=0, plan=hurried))

    assert "Total cost 20,010" in page.go_to("Overview").text
    assert "Keeping to the plan costs 10 (0.05%) more than the cheapest" in page.text
    assert "Total cost 20,000" in page.click("Show the cheapest plan").text
    page.click("Keep the plan")

    store.update(page.scenario, plant.with_work_centre("Welding", overtime_cost=2), "dearer")
    page.go_to("Decisions").plan()
    assert "Total cost 20,020" in page.go_to("Overview").text
    assert "Against the plan of record" in page.go_to("Decisions").text

    # With no allowance, the 10 hours of overtime move and the other 100 stay.
    page.go_to("Scenarios").widget("number_input", ALLOWANCE).set_value(0.0)
    page.run().plan()
    assert "Work in another period: 10 h" in page.text
    page.click("Make this the plan of record")
    assert [record.plan.total_cost for record in store.records()] == pytest.approx([20_000, 20_010])


def test_a_download_of_the_last_release_comes_back_with_its_plan(dashboard, store):
    page = dashboard("Scenarios", tank_shop()).upload("old.xlsx", RELEASED.read_bytes())

    assert "Its plan keeps every rule, and came with it." in page.text
    plan = store.result(page.scenario).plan
    assert [order.order for order in plan.declined] == ["Harbour tank"]
    assert (plan.schedule[0].period, plan.schedule[0].hours) == (2, pytest.approx(108))


def test_with_no_dates_each_round_finds_its_own_plan_of_record(dashboard, store):
    page = dashboard("Scenarios", tank_shop().with_settings(first_period=None))
    page.plan()
    first = page.scenario
    page.click("Close a period").click("Close and plan the rest").plan()

    assert "No finish, hire, layoff or bought part has changed." in page.text
    assert "Against the plan of record" not in page.go_to("Decisions").text  # its periods differ
    page.go_to("Scenarios").click("Make this the plan of record")
    records = [keeping_of(store, each).record.name for each in (first, page.scenario)]
    assert records == ["Test plant", "Test plant, 1 month on"]
