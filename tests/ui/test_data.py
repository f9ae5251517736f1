from dataclasses import replace
from datetime import date
from io import BytesIO

import pytest
from openpyxl import load_workbook

from capacity_model.plant import CalendarEntry, Milestone, OrderPart, ProductPart
from capacity_model.tables.writing.write import write_plant
from capacity_model.ui.pages.data.data_tabs import tab_titles
from capacity_model.ui.pages.decisions.decision_tabs import TABS as DECISION_TABS
from tests.plants import centre, job, plant_of

PLANT = plant_of(
    job("A", {"Welding": 80, "Cutting": 5}),
    job("B", 30, deadline=2),
    job("C", 7, include="no"),
    periods=2,
    centres=[centre(), centre("Cutting")],
    committed=[10, 15],
    products=[ProductPart(product="Tank", part="Shell", hours={"Welding": 9, "Cutting": 1})],
    order_parts=[OrderPart(order="A", part="Body", subcontract_price=900)],
    milestones=[Milestone(name="Half", shares={"Welding": 0.5, "Cutting": 0.6})],
    calendar=[CalendarEntry(work_centre="Cutting", period=2, max_hours=0)],
)


def workbook_of(plant, change=lambda book: None):
    write_plant(file := BytesIO(), plant)
    book = load_workbook(file)
    change(book)
    book.save(file := BytesIO())
    return file.getvalue()


def test_the_first_visit_opens_the_case_study(dashboard):
    page = dashboard("Data")
    assert page.scenario.name == "Case study"
    assert "Work centres 5" in page.text and "Months 18" in page.text


def test_the_summary_says_what_was_understood(dashboard):
    page = dashboard("Data", PLANT)
    assert "115 h for 2 orders, on top of 25 h" in page.text  # 80 + 5 + 30, and 10 + 15
    assert page.app.dataframe[0].value.to_numpy().tolist() == [
        ["Welding", 1, 110, 25, 7],
        ["Cutting", 1, 5, 0, 0],
        ["All work centres", 2, 115, 25, 7],
    ]


@pytest.mark.parametrize(
    "plant", [PLANT.with_settings(first_period=date(2027, 1, 1)), plant_of(periods=1)]
)
def test_every_tab_opens_and_changes_nothing(dashboard, plant):
    page = dashboard("Data", plant).copy_scenario()
    for tab in DECISION_TABS:
        assert page.open_tab("decisions", tab).app.main.subheader[1:] or page.app.main.info
    page.go_to("Data").set("toggle", "All columns", True)
    for tab in tab_titles(plant, all_columns=True)[2:]:
        assert page.open_tab("table", tab).table(f"sheet {tab}") is not None
    assert page.open_tab("table", "Settings").scenario.revision == 1


def test_a_whole_workbook_becomes_a_new_scenario(dashboard, store):
    page = dashboard("Data", plant_of(periods=1))

    page.upload("*March*.xlsx", workbook_of(PLANT, lambda book: book.create_sheet("Canteen")))

    assert (page.scenario.name, page.scenario.plant) == ("*March*", PLANT)
    assert store.get(1).plant == plant_of(periods=1)
    assert "1 notice" in page.text and "Canteen" in page.text


def test_a_bad_workbook_lists_every_fault_and_changes_nothing(dashboard, store):
    def spoil(book):
        book["Work centres"]["B2"] = "many"
        book["Orders"]["E3"] = 40

    page = dashboard("Data", PLANT).upload("bad.xlsx", workbook_of(PLANT, spoil))

    assert "2 faults" in page.text
    assert "Work centres, cell B2" in page.text and "Orders, cell E3" in page.text
    assert (len(store.names()), page.scenario.plant) == (1, PLANT)
    assert "1 fault" in page.upload("letter.xlsx", b"Dear planner").text


def test_one_table_is_previewed_then_applied_and_can_be_undone(dashboard):
    csv = b"Work centre;1;2\nWelding;10;42,5\n"
    page = dashboard("Data", PLANT).upload("Committed workload.csv", csv)
    assert "committed hours 15 → 42.5" in page.text
    assert page.click("Cancel").scenario.plant == PLANT

    page.upload("Committed workload.csv", csv).click("Update this scenario")

    assert [work.hours for work in page.scenario.plant.committed_workload] == [10, 42.5]
    assert page.scenario.plant.orders == PLANT.orders
    assert page.click("Undo").scenario.plant == PLANT


def test_an_edit_made_during_a_preview_survives_it(dashboard):
    page = dashboard("Data", PLANT).upload("Committed workload.csv", b"Work centre,1\nWelding,1\n")
    page.open_tab("table", "Settings").set("text_input", "Currency", "EUR")

    plant = page.click("Update this scenario").scenario.plant

    assert (plant.settings.currency, len(plant.committed_workload)) == ("EUR", 1)


def test_a_plant_can_be_built_from_nothing_and_planned(dashboard):
    page = dashboard("Data", PLANT).click("Start from nothing").open_tab("table", "Work centres")
    page.add_row(
        "sheet Work centres", {"Work centre": "Paint", "Employees": 2, "Regular hours": 50}
    )
    page.edit("sheet Work centres", 0, {"Work centre": "Saw", "Processing cost": 3})
    page.open_tab("table", "Products")
    page.add_row("sheet Products", {"Product": "Gate", "Part": "Frame", "Saw": 40, "Paint": 10})
    page.open_tab("table", "Orders")
    page.add_row("sheet Orders", {"Order": "007", "Product": "Gate", "Release": 1, "Deadline": 1})

    plan = page.plan().plan

    assert {(work.order, work.work_centre, round(work.hours)) for work in plan.schedule} == {
        ("007", "Saw", 40),
        ("007", "Paint", 10),
    }
    assert plan.total_cost == pytest.approx(40 * 3)


def test_a_half_typed_row_holds_up_no_other_edit(dashboard):
    page = dashboard("Data", PLANT).open_tab("table", "Orders")

    page.add_row("sheet Orders", {"Order": "D"}).edit("sheet Orders", 0, {"Deadline": 2})

    assert page.scenario.plant == PLANT.with_order("A", deadline=2)
    assert "D: Release is blank" in page.text
    # A bad value leaves the last good one, not the one that the table opened with.
    assert page.edit("sheet Orders", 0, {"Deadline": 9}).scenario.plant.orders[0].deadline == 2


def test_removing_or_renaming_an_order_follows_through(dashboard):
    page = dashboard("Data", PLANT).open_tab("table", "Orders")

    plant = (
        page.edit("sheet Orders", 1, {"Order": "Z"}).delete_row("sheet Orders", 0).scenario.plant
    )

    assert [order.name for order in plant.orders] == ["Z", "C"]
    assert [(row.order, row.hours) for row in plant.activities] == [("Z", 30), ("C", 7)]
    assert plant.order_parts == ()


def test_removing_or_renaming_a_work_centre_follows_through(dashboard):
    page = dashboard("Data", PLANT).open_tab("table", "Work centres")
    assert "Not saved" in page.edit("sheet Work centres", 0, {"Work centre": "Cutting"}).text

    page.edit("sheet Work centres", 0, {"Work centre": "TIG"}).delete_row("sheet Work centres", 1)

    plant = page.scenario.plant
    assert plant.work_centres == (replace(PLANT.work_centres[0], name="TIG"),)
    assert (plant.products[0].hours, plant.milestones[0].shares) == ({"TIG": 9}, {"TIG": 0.5})
    assert {row.work_centre for row in (*plant.activities, *plant.committed_workload)} == {"TIG"}
    assert plant.calendar == ()


def test_a_setting_that_would_drop_work_is_refused(dashboard):
    page = dashboard("Data", PLANT).open_tab("table", "Settings").set("number_input", "Periods", 1)

    assert "Not saved" in page.text
    assert page.scenario.plant == PLANT
    assert page.widget("number_input", "Periods").value == 2
