from itertools import pairwise

from capacity_model.reports.results.differences import differences
from tests.plants import job, plant_of

PLANT = plant_of(job("A", 80), periods=2)


def test_a_copy_is_named_noted_and_edited_apart_from_its_origin(dashboard, store):
    page = dashboard("Scenarios", PLANT, name="Base").click("Copy scenario")

    page.set("text_input", "Name", "Late").set("text_area", "Note", "Customer can wait")
    page.go_to("Decisions").edit("orders", 0, {"Deadline": 2})

    assert store.names() == {1: "Base", 2: "Late"}
    assert (store.get(2).note, store.get(2).copied_from) == ("Customer can wait", 1)
    assert [store.get(number).plant.orders[0].deadline for number in (1, 2)] == [1, 2]
    assert page.set("selectbox", "Scenario", 1).table("orders")["Deadline"][0] == "1"


def test_a_name_that_is_taken_is_refused(dashboard, store):
    store.create("Base", PLANT)
    page = dashboard("Scenarios", PLANT, name="Other").set("text_input", "Name", "base")

    assert "already a scenario named base" in page.text
    assert page.widget("text_input", "Name").value == "Other"


def test_a_deleted_scenario_waits_in_the_bin_and_another_tab_is_told(dashboard, store):
    store.create("Base", PLANT)
    page = dashboard("Scenarios", PLANT, name="Doomed")
    other_tab = dashboard("Data").set("selectbox", "Scenario", 2)

    assert page.click("Delete").click("Bring back").scenario.name == "Doomed"
    page.click("Delete")

    assert store.names() == {1: "Base"}
    assert page.scenario.name == "Base" and "no longer exists" not in page.text
    assert "no longer exists" in other_tab.run().text
    page.click("Yes, with its plans and history")
    assert store.binned() == {}


def test_one_click_adds_the_three_what_ifs_once(dashboard, store):
    page = dashboard("Scenarios")
    for _ in range(2):
        page.go_to("Scenarios").click("Add the thesis's three what-ifs")

    assert page.widget("selectbox", "Baseline").value == 1
    assert page.widget("multiselect", "Compare with").value == [2, 3, 4]
    chain = [store.get(number) for number in store.names()]
    assert [each.copied_from for each in chain] == [None, 1, 2, 3]
    assert [list(map(str, differences(a.plant, b.plant))) for a, b in pairwise(chain)] == [
        ["PJ01, F: subcontract allowed → never"],
        ["PJ26: include no → yes"],
        ["PJ26: deadline 12 → 14"],
    ]
