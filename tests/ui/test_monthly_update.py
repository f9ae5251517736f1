import io
from datetime import date, timedelta
from pathlib import Path

import pytest

from capacity_model import write_workbook
from capacity_model.plan import Result
from capacity_model.plant.demand import hours_by_centre
from capacity_model.store.keeping import keeping_of
from capacity_model.tables.importing.new_plant import first_day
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


def test_an_export_closes_a_period_that_is_begun_by_hand(dashboard):
    page = dashboard("Scenarios", tank_shop())
    page.plan()

    page.click("Close a period").upload("x.csv", b"Order,Work centre,Done\nTank,Welding,40%\n")
    assert "80 h done, of 100 h planned. Tank is 20 h behind." in page.text
    assert "Missing from the export, and kept with no progress: Drum." in page.text
    page.click("Close and plan the rest").plan()

    assert hours_by_centre(page.scenario.plant) == {"Welding": 120 + 50}


def weeks_ago(weeks):
    """Tank needs its first three weeks in full, and Drum has the fourth."""
    tank, drum = job("Tank", 300, 1, 3), job("Drum", 50, 4, 5, status="Committed")
    first = first_day(date.today(), "week") - timedelta(weeks=weeks)
    settings = {"first_period": first, "period_length": "week", "late_cost": 500.0}
    return plant_of(tank, drum, periods=6, centres=[centre(max_hours=100)], settings=settings)


def tank_with(worked):
    due = date.today() + timedelta(weeks=2)
    return f"Job,Work centre,Est Hrs,Act Hrs,Due Date\nTank,Welding,300,{worked},{due}\n".encode()


def test_an_upload_offers_to_close_the_week_that_has_passed(dashboard, store):
    page = dashboard("Scenarios", plant := weeks_ago(1))
    page.plan()

    page.go_to("Data").upload("week.csv", tank_with(70))
    assert "Tank is 30 h behind." in page.text
    page.click("Close, and remove Drum").go_to("Scenarios").plan()

    assert page.scenario.plant.settings.first_period == plant.settings.first_period + timedelta(7)
    assert hours_by_centre(page.scenario.plant) == {"Welding": 230}
    second = page.scenario
    page.upload("week.csv", tank_with(170)).click("Close a week with this export")
    assert "Everything went as planned." in page.text
    page.click("Close and plan the rest").plan()
    assert [record.name for record in store.records()] == [second.name, "Test plant"]


def test_an_export_needs_no_plan_to_close_a_week_and_may_be_only_imported(dashboard):
    page = dashboard("Data", plant := weeks_ago(2))

    page.upload("week.csv", tank_with(70)).click("Only import it").click("Apply")
    assert page.scenario.plant.settings == plant.settings
    page.upload("week.csv", tank_with(90)).click("Close and plan the rest").go_to(
        "Scenarios"
    ).plan()

    assert page.scenario.plant.settings.first_period == plant.settings.first_period + timedelta(14)
    assert hours_by_centre(page.scenario.plant) == {"Welding": 210 + 50}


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


def test_a_note_comes_back_with_its_download(dashboard):
    note, download = "=Closed week 1.\nWhat if Drum is late?", io.BytesIO()
    write_workbook(download, tank_shop(), note=note)

    page = dashboard("Scenarios", weeks_ago(0)).upload("shop.xlsx", download.getvalue())

    assert (page.scenario.plant, page.scenario.note) == (tank_shop(), note)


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
