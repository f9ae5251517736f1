from datetime import date

import pytest

from capacity_model.store.offers import offer_for
from capacity_model.ui.shell.session import services
from tests.planned import AWKWARD_NAMES, checked_plan, solved
from tests.plants import centre, job, plant_of
from tests.studies.quote.test_dates import full_shop
from tests.studies.quote.test_findings import busy_plant
from tests.waiting import wait_until


def done(tab):
    wait_until(lambda: "Stop" not in [button.label for button in tab.run().app.main.button])
    return tab


def by_hours(dashboard):
    tab = dashboard("Quote", busy_plant()).set("radio", "Order to quote", "A new enquiry")
    return tab.set("selectbox", "Like", "Nothing: type its hours")


def three_proposals():
    """100 h hold Tank alone for 900, or Drum and Coil for 1,100."""
    jobs = job("Tank", 80, price=900), job("Drum", 50, price=600), job("Coil", 50, price=500)
    return plant_of(*jobs, periods=1)


def test_an_enquiry_is_quoted_from_its_hours_and_a_new_price_needs_no_solve(dashboard):
    tab = by_hours(dashboard)
    assert "Type the order’s hours" in tab.text
    tab.set("text_input", "Name", AWKWARD_NAMES[4]).set("number_input", "Welding hours", 50)
    tab.set("selectbox", "Wanted by", 5)

    done(tab.click("Quote")).set("number_input", "Price", 250)

    # 40 h fit in a period; by period 5 none is overtime, so it costs 2 x 50.
    assert f"{AWKWARD_NAMES[4]} can be finished by period 2 at the earliest." in tab.text
    assert "against that alone it earns 150." in tab.text
    assert "earns 150" in tab.go_to("Costs").go_to("Quote").text

    kept = tab.set("selectbox", "Deadline", 2).click("Keep as a scenario").scenario
    assert (kept.plant.orders[-1].deadline, kept.plant.orders[-1].price) == (2, 250)
    assert services().store.result(kept).total_cost == pytest.approx(5800 + 100 + 10 * 10)


def test_an_enquiry_like_an_order_is_won_and_the_rest_of_the_plan_stays(dashboard, store):
    plant = full_shop()
    before = checked_plan(plant, [("Drum", "Welding", [100, 100])])
    tab = dashboard("Quote", plant, solved(before)).set("selectbox", "Like", "Drum · Dairy")
    tab.set("text_input", "Name", "Silo").set("number_input", "Price", 5000)
    assert "The scale must be above 0" in tab.set("number_input", "Scale", 0).text
    tab.set("number_input", "Scale", 2).edit("steps", 0, {"Hours": 300})

    # Drum fills January and February, so 300 h end in May, past the horizon's four months.
    done(tab.click("Quote"))
    assert "Without delaying anybody, Silo can be finished by 31 May 2027 at the" in tab.text
    assert "is 3,600, so at 5,000 it earns 1,400." in tab.text

    won = tab.click("Won").scenario
    order, plan = won.plant.orders[-1], store.result(won).plan
    assert (order.name, order.status, order.price) == ("Silo", "Committed", 5000)
    assert (order.deadline_date, won.plant.settings.periods) == (date(2027, 5, 31), 5)
    assert tuple(work for work in plan.schedule if work.order == "Drum") == before.schedule
    assert tab.widget("text_input", "Name").value == "New order"
    assert store.undo(won).plant == plant


def test_won_leaves_a_locked_order_where_it_is(dashboard, store):
    plant = full_shop().with_order("Drum", locked=True)
    before = solved(checked_plan(plant, [("Drum", "Welding", [100, 100])]))
    tab = dashboard("Quote", plant, before)
    store.make_record(tab.scenario, before)
    done(tab.run().set("selectbox", "Like", "Drum · Dairy").click("Quote"))

    # February needs Drum to wait.
    won = tab.set("selectbox", "Deadline", 2).click("Won").scenario

    assert (won.plant.orders[-1].deadline, store.held_result(won)) == (2, None)


def test_an_order_that_has_left_the_book_is_found_in_a_plan_of_record(dashboard, store):
    then = plant_of(job("Drum", 50), job("Gone", 30), periods=2)
    work = [("Drum", "Welding", [50]), ("Gone", "Welding", [30])]
    store.make_record(store.create("Then", then), solved(checked_plan(then, work)))
    tab = dashboard("Quote", plant_of(job("Drum", 50, status="Committed"), periods=2))

    tab.set("selectbox", "Like", "Gone · no longer in the book")

    assert list(tab.table("steps")["Hours"]) == [30]


def test_a_faulty_enquiry_is_told_why(dashboard):
    tab = by_hours(dashboard).set("number_input", "Welding hours", 50)

    assert "Tank is in the order book" in tab.set("text_input", "Name", "Tank").text
    tab.set("text_input", "Name", "Drum").set("selectbox", "Release", 3)
    assert "wanted before it can start" in tab.set("selectbox", "Wanted by", 2).text


def test_a_plant_with_nothing_to_quote_or_choose_says_what_to_do(dashboard):
    tab = dashboard("Quote", plant_of(periods=2))

    assert "Type the order’s hours" in tab.text
    assert "No proposal has a Price" in tab.open_tab("quote", "Choose proposals").text


def test_the_best_proposals_are_chosen_forced_and_kept(dashboard):
    tab = dashboard("Quote", three_proposals()).open_tab("quote", "Choose proposals")

    done(tab.click("Choose the best proposals"))
    assert "leaves out Tank." in tab.text
    assert "Profit 1,100" in tab.text

    done(tab.set("multiselect", "Must take", ["Tank", "Drum"]).click("Choose the best proposals"))
    assert "Force fewer in" in tab.text

    done(tab.set("multiselect", "Must take", ["Tank"]).click("Choose the best proposals"))
    kept = tab.click("Keep as a scenario").scenario
    assert [order.include for order in kept.plant.orders] == ["yes", "auto", "auto"]
    assert [order.order for order in services().store.result(kept).plan.declined] == [
        "Drum",
        "Coil",
    ]


def test_the_kept_scenario_and_its_origin_differ_by_the_quoted_figure(dashboard, store):
    # The origin's saved plan keeps an idle second welder, whom the quote's plans let go at once.
    welding = centre(employees=2, salary=1000, processing_cost=2)
    free = {"fixed_capacity_periods": 0}
    plant = plant_of(
        job("Tank", 10, include="no"), periods=1, centres=[welding], committed=[50], settings=free
    )
    tab = dashboard("Quote", plant, solved(checked_plan(plant), slack=1500))
    origin = tab.scenario

    assert "it adds 20 to" in done(tab.click("Quote")).text
    kept = tab.click("Keep as a scenario").scenario

    offered = offer_for(store, origin)
    assert offered.saving == pytest.approx(1000)
    assert store.result(kept).total_cost - offered.result.total_cost == pytest.approx(20)
