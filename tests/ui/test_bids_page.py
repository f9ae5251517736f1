from capacity_model.reports.documents.document import html_document
from capacity_model.store.background.bids import advice_sections, save_outlook
from tests.bidding import advised, boiler_plant, two_bid_plant
from tests.waiting import wait_until


def test_from_no_chances_to_advice_and_a_changed_chance_withdraws_it(dashboard):
    tab = dashboard("Bids", boiler_plant(None))
    assert "Give each open bid its chance" in tab.text

    tab.edit("chances", 0, {"Win chance": 140})
    assert "Not saved yet" in tab.text
    tab.edit("chances", 0, {"Win chance": 50}).click("Plan the futures")
    wait_until(lambda: "Plan the futures again" in [b.label for b in tab.run().app.button])
    assert "Hire 1 person at Welding for period 1 now.** Expect a cost of 2,500." in tab.text

    tab.edit("chances", 0, {"Win chance": 25})
    assert "Hire 1 person" not in tab.text


def test_a_future_is_kept_with_its_plan_and_the_advised_headcount(dashboard, store):
    plant = two_bid_plant()
    save_outlook(store, plant, advised(plant))
    tab = dashboard("Bids", plant).open_tab("bids", "Futures")

    tab.set("selectbox", "Future", 1).click("Keep this future as a scenario")

    assert tab.scenario.name == "Test plant: No bid won"
    assert [(o.include, o.win_chance) for o in tab.scenario.plant.orders] == [("no", None)] * 2
    # The second welder is hired all the same, and paid for one period.
    assert store.result(tab.scenario).total_cost == 500 + 3 * 1000


def test_the_advice_follows_its_scenario_into_the_meeting_report(dashboard, store):
    plant = boiler_plant(0.25)
    tab = dashboard("Bids", plant)
    assert advice_sections(store, tab.scenario) == []
    save_outlook(store, plant, advised(plant))

    tab.run().click("Keep the advice as a scenario")

    assert store.result(tab.scenario).total_cost == 5000  # one welder, and the boiler is bought
    assert "Hire nobody for period 1." in html_document("", advice_sections(store, tab.scenario))


def test_a_future_with_no_plan_is_on_the_page(dashboard, store):
    plant = boiler_plant(0.3, price=None, max_employees=1)
    save_outlook(store, plant, advised(plant))

    text = dashboard("Bids", plant).text

    assert "The chance is 30% that the work has no plan." in text
    assert "Welding is 100 h short" in text
