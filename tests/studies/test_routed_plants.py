"""Studies and repairs of a plant with an outside step, Max crew and a Late cost of never.

Tank's 300 h take three periods with one welder on it. It leaves in the period in which welding
ends, and is back two periods later: in period 5 at the earliest.
"""

from concurrent.futures import ThreadPoolExecutor

import pytest

from capacity_model import SolveOptions, solve
from capacity_model.plant import OrderPart
from capacity_model.studies.bids.solving import run_bids
from capacity_model.studies.compare.what_changed import changes_in_words
from capacity_model.studies.quote.findings import added_costs, new_quote
from capacity_model.studies.quote.solving import Quoter
from tests.plants import centre, job, plant_of

EXACT = SolveOptions(gap=0)


def shop(deadline=5, lead_time=2, crew=1.0, late_cost="never", **more):
    away = OrderPart(
        order="Tank", part="Paint", after=("Body",), lead_time=lead_time, subcontract_price=50
    )
    return plant_of(
        job("Tank", 300, 1, deadline, late_cost=late_cost, **more),
        periods=6,
        centres=[centre(employees=3, max_crew=crew)],
        settings={"late_cost": 10},
        order_parts=[away],
    )


@pytest.mark.parametrize("late_cost", [None, "never"])
def test_a_quote_waits_for_the_crew_and_the_supplier_and_pays_the_supplier(late_cost):
    with ThreadPoolExecutor(1) as executor:
        quote = Quoter(executor, new_quote(shop(late_cost=late_cost), "Tank")).complete(EXACT)

    assert {at: cost.amount for at, cost in added_costs(quote).items()} == {5: 50, 6: 50}
    assert quote.feasible(4) is False


def test_a_bid_may_be_one_that_is_never_late():
    plant = shop(win_chance=0.5).with_settings(fixed_capacity_periods=0)

    with ThreadPoolExecutor(1) as executor:
        outlook = run_bids(executor, plant, EXACT)

    assert {each.won: each.result.total_cost for each in outlook.futures} == {("Tank",): 50, (): 0}


def test_the_repairs_include_a_larger_crew_and_a_quicker_supplier():
    repairs = {repair.lever: repair.message for repair in solve(shop(deadline=4)).repairs}

    assert repairs["max_crew"] == "Raise Max crew to 2 at Welding."
    assert repairs["lead_time"] == "Get Tank’s Paint back 1 period sooner."
    assert repairs["lateness"].endswith("although the Late cost of Tank is never.")


def test_an_order_that_is_never_late_stays_so_if_another_can_give_way():
    plant = plant_of(job("Firm", 90, late_cost="never"), job("Other", 20), periods=2)

    (late,) = [repair for repair in solve(plant).repairs if repair.lever == "lateness"]

    assert [row.order for row in late.result.plan.late] == ["Other"]
    assert late.plant.orders[0].late_cost == "never"


def test_the_longer_horizon_of_a_repair_has_room_for_the_supplier():
    repairs = solve(shop(lead_time=30)).repairs

    (late,) = [repair for repair in repairs if repair.lever == "lateness"]
    assert late.result.plan.late[0].finish == 33


@pytest.mark.parametrize(
    ("changed", "words"),
    [
        (shop(lead_time=1), "lead time 2 → 1"),
        (shop(crew=2.0), "Welding’s max crew 1 → 2"),
        (shop(late_cost=500), "Tank’s late cost never → 500"),
        (shop(customer="Acme"), "Tank’s customer blank → Acme"),
        (shop().with_settings(working_days="Mon-Sat"), "working days Mon-Fri → Mon-Sat"),
    ],
)
def test_what_changed_names_each_rule(changed, words):
    assert words in changes_in_words(shop(), changed)
