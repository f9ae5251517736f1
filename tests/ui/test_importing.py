"""Importing an export on the Data page, and the warnings that stay."""

from datetime import date

from capacity_model.demand import hours_by_centre
from tests.dashboard import Dashboard
from tests.importing.test_preview import HEADERS, PLANT
from tests.workbook.books import book_of, only, saved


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


def test_a_new_plant_from_the_second_sheet_by_weeks(store):
    rows = [HEADERS.split(","), ["X", "Cut", "Laser", 5, date(2020, 3, 4)]]
    content = saved(only(Notes=[list("abcdefgh"), list("ijklmnop")], Jobs=rows))
    dashboard = Dashboard("Data", store.create("Shop", PLANT).id).upload("jobs.xlsx", content)
    dashboard.set("selectbox", "Sheet", "Jobs")
    dashboard.edit("import centres", 0, {"People": 2, "Pay a month": 4000})
    dashboard.set("selectbox", "Planned by", "week")
    assert "needs its pay" in dashboard.text  # a month's is not a week's
    dashboard.edit("import centres", 0, {"Pay a week": 900}).click("Apply")

    plant = dashboard.scenario.plant
    (centre,) = plant.work_centres
    assert (centre.employees, centre.regular_hours, centre.salary) == (2, 40, 900)
    assert (dashboard.scenario.name, plant.settings.first_period) == ("jobs", date(2020, 3, 2))
