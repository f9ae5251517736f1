from datetime import date
from io import BytesIO

from openpyxl import load_workbook

from capacity_model import read_workbook, write_workbook
from capacity_model.plant import OrderPart
from capacity_model.reports.documents.work_lists import work_lists_document
from capacity_model.reports.results.work_lists import supplier_table, work_table
from tests.planned import routed_plan, solved
from tests.plants import centre, chain, job, plant_of

NOW, NEXT = "Week of 4 Jan 2027", "Week of 11 Jan 2027"
TANK, LINKS = chain("Tank", {"Tack": 20, "Weld": 60}, deadline=4, customer="=Dairy<b>")
PLANT = plant_of(
    TANK,
    job("Drum", 10, 1, 2),
    job("Silo", 40, 1, 3, done=0.5),
    job("Vent", {"Cutting": 30}, 1, 3),
    periods=4,
    centres=[centre(), centre("Cutting")],
    settings={"first_period": date(2027, 1, 4), "period_length": "week"},
    order_parts=[
        *LINKS,
        OrderPart(order="Tank", part="Dip", after=("Weld",), lead_time=2, supplier="Galvco"),
    ],
)
WORK = [("Tank", "Weld", "Welding", [25, 35]), ("Tank", "Tack", "Welding", [20])]
WORK += [("Drum", "Body", "Welding", [10]), ("Silo", "Body", "Welding", [20])]
WORK += [("Vent", "Body", "Cutting", [0, 10, 20])]
PLAN = routed_plan(PLANT, WORK, bought={("Tank", "Dip")})


def test_each_centre_has_two_periods_in_the_order_in_which_to_work():
    table = work_table(PLANT, PLAN).drop(columns="Customer")
    assert table.to_numpy().tolist() == [
        ["Welding", NOW, "Tank", "Tack", 20, 0, "29 Jan 2027", ""],  # Weld waits for it
        ["Welding", NOW, "Silo", "Body", 20, 0, "22 Jan 2027", ""],  # under way
        ["Welding", NOW, "Drum", "Body", 10, 0, "15 Jan 2027", ""],
        ["Welding", NOW, "Tank", "Weld", 25, 35, "29 Jan 2027", "Tack at Welding"],
        ["Welding", NEXT, "Tank", "Weld", 35, 0, "29 Jan 2027", ""],
        ["Cutting", NEXT, "Vent", "Body", 10, 20, "22 Jan 2027", ""],
    ]


def test_what_goes_to_which_supplier_and_when_it_is_back():
    assert supplier_table(PLANT, PLAN).to_numpy().tolist() == [
        ["Galvco", "Tank", "=Dairy<b>", "Dip", NEXT, "Week of 25 Jan 2027", "Weld at Welding"]
    ]


def test_each_centre_prints_on_its_own_page_and_names_stay_text():
    page = work_lists_document(PLANT, solved(PLAN), "Shop")
    assert page.count('<section class="page">') == 3
    assert "=Dairy&lt;b&gt;" in page and f"{NOW}: 75 h" in page

    write_workbook(file := BytesIO(), PLANT, solved(PLAN))
    sheet = load_workbook(file)["Work lists"]
    assert [each.id for each in sheet.row_breaks.brk] == [6, 8]
    assert (sheet["D2"].value, sheet["D2"].data_type) == ("=Dairy<b>", "s")
    assert read_workbook(BytesIO(file.getvalue())).orders == PLANT.orders
