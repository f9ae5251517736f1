"""What a person has typed outlasts the page, and is theirs alone."""

import pytest

from capacity_model.ui.shell.session import services
from tests.dashboard import Dashboard
from tests.planned import checked_plan, solved
from tests.plants import centre, job, plant_of
from tests.ui.test_monthly_update import tank_shop
from tests.ui.test_quote_page import by_hours, done, three_proposals


def colleague(title):
    return Dashboard(title, browser="another")


def enquiry(dashboard):
    return by_hours(dashboard).set("number_input", "Welding hours", 50)


def test_an_enquiry_is_one_persons(dashboard):
    enquiry(dashboard).set("text_input", "Name", "Mine")

    theirs = colleague("Quote")
    assert theirs.widget("radio", "Order to quote").value == "From the order book"
    theirs.set("radio", "Order to quote", "A new enquiry").set("text_input", "Name", "Theirs")

    refreshed = dashboard("Quote")
    assert refreshed.widget("text_input", "Name").value == "Mine"
    assert refreshed.widget("number_input", "Welding hours").value == 50


def test_forced_proposals_are_one_persons(dashboard):
    mine = dashboard("Quote", three_proposals()).open_tab("quote", "Choose proposals")
    mine.set("multiselect", "Must take", ["Tank"])

    theirs = colleague("Quote").open_tab("quote", "Choose proposals")
    assert theirs.widget("multiselect", "Must take").value == []
    theirs.set("multiselect", "Must take", ["Drum"])

    mine.go_to("Costs").go_to("Quote").open_tab("quote", "Choose proposals")
    assert mine.widget("multiselect", "Must take").value == ["Tank"]


def test_the_appetite_for_risk_is_one_persons(dashboard):
    plant = plant_of(job("A", 80), periods=1, centres=[centre(deviation=0.5)])
    mine = dashboard("Robustness", plant, solved(checked_plan(plant, [("A", "Welding", [80])])))
    choice = mine.app.get("button_group")[0]
    choice.set_value(other := choice.options[-1].lower())

    assert mine.run().app.get("button_group")[0].value == other != "uniform"
    assert colleague("Robustness").app.get("button_group")[0].value == "uniform"


def test_a_renamed_enquiry_keeps_its_quote(dashboard):
    tab = done(enquiry(dashboard).set("selectbox", "Wanted by", 5).click("Quote"))

    tab.set("text_input", "Name", "Silo")

    assert "Silo can be finished by period 2 at the earliest." in tab.text
    assert "New order" not in tab.text
    kept = tab.click("Keep as a scenario").scenario
    assert {work.order for work in services().store.result(kept).plan.schedule} == {"Silo"}


def test_an_enquirys_faults_speak_of_its_own_fields(dashboard):
    tab = enquiry(dashboard)

    assert "Tank is in the order book" in tab.set("text_input", "Name", " tank").text
    assert "Give the order a name" in tab.set("text_input", "Name", "\u200b").text


@pytest.fixture
def closing(dashboard):
    page = dashboard("Scenarios", tank_shop())
    page.plan()
    return page.click("Close a period")


def test_corrections_outlast_the_page_until_they_are_cancelled(closing):
    closing.edit("closing-orders", 0, {"Done": "30%"}).edit("closing-people", 0, {"Employees": "1"})

    closing.go_to("Costs").go_to("Scenarios")

    assert closing.table("closing-orders")["Done"][0] == "30%"
    assert "Tank is 40 h behind. Welding has 1 person fewer." in closing.text
    assert "went as planned" in colleague("Scenarios").click("Close a period").text
    assert "went as planned" in closing.click("Cancel").click("Close a period").text


def test_a_correction_that_cannot_be_read_holds_the_period_open(closing):
    closing.edit("closing-orders", 0, {"Or hours left": "lots"})

    assert 'Tank: Hours left is "lots", which is not a number.' in closing.text
    assert closing.widget("button", "Close and plan the rest").disabled
    # The plan expected 100 h to be left.
    assert (
        "Tank is 20 h behind"
        in closing.edit("closing-orders", 0, {"Or hours left": "120,0 h"}).text
    )
