"""Importing an export on the Data page, and the warnings that stay."""

from datetime import date, timedelta

import pytest

from capacity_model.plant.demand import hours_by_centre
from tests.dashboard import Dashboard
from tests.tables.books import book_of, only, saved
from tests.tables.importing.test_preview import HEADERS, PLANT


def uploaded(store, *lines):
    dashboard = Dashboard("Data", store.create("Shop", PLANT).id)
    return dashboard.upload("export.csv", "\n".join(lines).encode())


def test_nothing_changes_until_apply_and_one_undo_takes_it_back_with_its_warnings(store):
    dashboard = uploaded(store, HEADERS, "B,Frame,Laser,5,2027-06-30", "C,Cut,Paint,8,2027-03-31")
    assert dashboard.widget("button", "Apply").disabled
    dashboard.edit("import centres", 0, {"Becomes": "Saw"})
    dashboard.edit("import centres", 1, {"Becomes": "(add it)"})
    dashboard.edit("import centres", 1, {"People": 2, "Pay a month": 900})
    dashboard.click("Close all")
    assert "1 new order, 1 changed and 1 closed" in dashboard.text
    assert dashboard.scenario.plant == PLANT

    dashboard.click("Apply")
    assert hours_by_centre(dashboard.scenario.plant) == {"Saw": 5, "Weld": 0, "Paint": 8}
    assert "The horizon grows" in dashboard.text

    dashboard.click("Undo")
    assert dashboard.scenario.plant == PLANT
    assert "The horizon grows" not in dashboard.text


def test_foreign_headers_are_offered_for_matching(store):
    dashboard = uploaded(store, "Pedido;Produto;Prazo;Obs", "P1;Tank;03/04/2027;x")
    assert dashboard.widget("selectbox", "Deadline").value == "Prazo"
    dashboard.set("selectbox", "Dates have the", "day first")
    dashboard.set("selectbox", "Quantity", "Obs")
    assert '"Obs" is matched to Quantity' in dashboard.text
    dashboard.set("selectbox", "Quantity", None).click("Apply")
    assert dashboard.scenario.plant.orders[-1].deadline == 4


def test_questions_are_asked_once_and_a_bad_row_each_time(store):
    headers = "Job,Step,Resource,Run Time (min),Qty,Scrap,Rework,Due date"
    rows = "B,Frame,Saw,4,600,3,1,2027-02-26", "B,Trim,Saw,tbd,600,0,0,2027-02-26"
    dashboard = uploaded(store, headers, *rows)
    assert "Answer the 3 questions below" in dashboard.text
    dashboard.set("radio", dashboard.app.radio[0].label, "per piece")
    dashboard.set("selectbox", "Rework is", "unused").click("Use none of them")
    assert "Row 3 cannot be used" in dashboard.text
    dashboard.set("checkbox", "Leave out the 1 row that cannot be used", True)
    assert "600 x 4 min = 40 h" in dashboard.text
    assert hours_by_centre(dashboard.click("Apply").scenario.plant, {"B"})["Saw"] == 40

    dashboard.upload("next.csv", "\n".join([headers, *rows]).encode())
    assert "Row 3 cannot be used" in dashboard.text and "Answer the" not in dashboard.text


def test_a_table_of_ours_can_be_imported_instead_of_replacing(store):
    dashboard = uploaded(store, "Order,Product,Release,Deadline", "C,Tank,1,3")
    dashboard.click("Import it as an export").click("Apply")
    assert [order.name for order in dashboard.scenario.plant.orders] == ["A", "B", "C"]


def test_a_workbook_s_warnings_stay_in_any_tab_until_dismissed(store):
    content = saved(book_of({"Orders!H1": "Weight", "Orders!H2": 40}))
    scenario = Dashboard("Data", store.create("Shop", PLANT).id).upload("a.xlsx", content).scenario

    later = Dashboard("Overview", scenario.id)
    assert 'The column "Weight" is not known' in later.text
    assert "Weight" not in later.click("Dismiss it").text


def test_a_copy_has_its_origin_s_warnings_until_it_dismisses_them(store):
    origin = uploaded(store, HEADERS, "B,Frame,Saw,5,2027-06-30").click("Apply").scenario
    copy = Dashboard("Overview", store.create("Copy", origin.plant, copied_from=origin.id).id)
    assert "The horizon grows" in copy.text
    assert "The horizon grows" not in copy.click("Dismiss it").text
    assert "The horizon grows" in Dashboard("Overview", origin.id).text


def test_a_new_plant_from_the_second_sheet_by_months(store):
    rows = [HEADERS.split(","), ["X", "Cut", "Laser", 5, date(2020, 3, 4)]]
    content = saved(only(Notes=[list("abcdefgh"), list("ijklmnop")], Jobs=rows))
    dashboard = Dashboard("Data", store.create("Shop", PLANT).id).upload("jobs.xlsx", content)
    dashboard.set("selectbox", "Sheet", "Jobs")
    dashboard.edit("import centres", 0, {"People": 2, "Pay a week": 900})
    dashboard.set("selectbox", "Planned by", "month")
    assert "already gone by" in dashboard.text
    dashboard.click("Apply")

    plant = dashboard.scenario.plant
    (centre,) = plant.work_centres
    assert (centre.employees, centre.regular_hours, centre.salary) == (2, 160, 160 * 30)  # not 900
    assert (dashboard.scenario.name, plant.settings.first_period) == ("jobs", date(2020, 3, 1))


def test_a_new_plant_starts_this_week_with_its_crew_fixed_and_what_its_form_says(store):
    due = date.today() + timedelta(weeks=20)
    rows = f"X,10,Laser,50,{due}", f"X,20,Acme,3,{due}", f"X,30,Press,8,{due}"
    dashboard = uploaded(store, HEADERS, *rows)
    assert "needs its people" in dashboard.text
    dashboard.edit("import centres", 1, {"Becomes": "(a supplier)"})
    assert (
        'Laser: Employees is "few"' in dashboard.edit("import centres", 0, {"People": "few"}).text
    )
    dashboard.edit("import centres", 0, {"People": "3,0"})
    dashboard.set("number_input", "People, where blank", 3)
    dashboard.set("number_input", "Overtime, h a week", 5)
    dashboard.set("number_input", "Most people on a job", 2)
    dashboard.set("number_input", "A late week costs", 750).click("Apply")

    plant = dashboard.scenario.plant
    settings = plant.settings
    assert (settings.period_length, settings.late_cost) == ("week", 750)
    assert settings.first_period.weekday() == 0
    assert -4 <= (settings.first_period - date.today()).days <= 2
    assert settings.fixed_capacity_periods == settings.periods >= 20
    figures = {
        (c.employees, c.salary, c.overtime_hours, c.overtime_cost, c.max_crew)
        for c in plant.work_centres
    }
    assert figures == {(3, 40 * 30, 5, 45, 2)}
    assert [row.supplier for row in plant.order_parts] == ["Acme", None]


def test_the_sample_export_is_ready_to_apply_in_any_week(store):
    dashboard = Dashboard("Data", store.create("Shop", PLANT).id)
    plant = dashboard.click("Import a sample export").click("Apply").scenario.plant
    assert sum(hours_by_centre(plant).values()) == pytest.approx(21_625.5)
    assert sum(centre.employees for centre in plant.work_centres) == 52
    assert plant.orders[0].deadline == 1
