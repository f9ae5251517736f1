from concurrent.futures import ThreadPoolExecutor

import pytest

from capacity_model.plan import Result, SolveOptions
from capacity_model.plant import OrderPart
from capacity_model.studies.quote import words
from capacity_model.studies.quote.findings import Link, added_costs, new_quote, with_finding
from capacity_model.studies.quote.proposals import same_choice, with_open_choice
from capacity_model.studies.quote.solving import Quoter
from tests.planned import checked_plan, solved, workshop
from tests.plants import centre, job, plant_of

EXACT = SolveOptions(gap=0)
INFEASIBLE = Result(status="infeasible", seconds=0)


def busy_plant(price=None):
    """Each period has 20 regular hours to spare, and 20 of overtime at 10 an hour.

    Tank's 100 h cost 200 to process, and need 3 periods. With overtime of 40 h, 20 h and none,
    it adds 600 by period 3, 400 by period 4 and 200 by period 5.
    """
    welding = centre(overtime_hours=20, overtime_cost=10, processing_cost=2, salary=1000)
    tank = job("Tank", 100, 1, 4, include="no", price=price)
    return plant_of(tank, periods=5, centres=[welding], committed=[80] * 5)


def quoted(plant, order="Tank", options=EXACT, **more):
    with ThreadPoolExecutor(max_workers=1) as one_solve_at_a_time:
        return Quoter(one_solve_at_a_time, new_quote(plant, order), **more).complete(options)


def amounts(quote):
    return {deadline: cost.amount for deadline, cost in added_costs(quote).items()}


def found(quote, at, hours, slack=0.0):
    plan = checked_plan(quote.chain[at].plant, [("Tank", "Welding", hours)])
    return with_finding(quote, Link(at), solved(plan, slack))


def test_the_earliest_deadline_and_what_blocks_the_one_before():
    # 20 h are free in each period, so 100 h take 5 periods, and 4 periods are 20 h short.
    quote = quoted(plant_of(job("Tank", 100, 1, 6), periods=6, committed=[80] * 6))

    assert quote.earliest_deadline == 5
    assert [quote.feasible(at) for at in quote.deadlines] == [False] * 4 + [True] * 2
    assert sum(reason.hours_short for reason in quote.blockers) == pytest.approx(20)
    assert words.blocked_in_words(quote) == "What blocks period 4:"


def test_proven_plans_give_the_exact_difference_and_its_drivers():
    quote = quoted(busy_plant(price=500))
    cost = added_costs(quote)[3]

    assert amounts(quote) == pytest.approx({3: 600, 4: 400, 5: 200})
    assert (cost.low, cost.high) == pytest.approx((600, 600))
    assert words.cost_in_words(quote, 3, cost).count("against that alone it loses 100.")
    assert "40 h more overtime" in words.drivers_in_words(
        quote.without.plan, quote.chain[3].plan, None
    )


def test_an_order_pays_for_the_proposal_that_it_pushes_out():
    plant = plant_of(job("Tank", 60), job("Drum", 60, include="auto", price=700), periods=1)

    quote = quoted(plant)

    assert amounts(quote) == pytest.approx({1: 700})
    assert "declines Drum" in words.drivers_in_words(quote.without.plan, quote.chain[1].plan, None)


def test_a_deadline_that_empties_a_part_s_window_is_impossible():
    late_material = OrderPart(order="Tank", part="Body", release=3)

    quote = quoted(plant_of(job("Tank", 10, 1, 3), periods=3, order_parts=[late_material]))

    assert [quote.feasible(at) for at in quote.deadlines] == [False, False, True]


def test_an_impossible_plant_is_not_blamed_on_the_order():
    quote = quoted(plant_of(job("Tank", 10, 1, 2), periods=2, committed=[150]))

    assert words.dates_in_words(quote) == ["The plant has no possible plan even without Tank."]
    assert "150 h" in quote.blockers[0].message


def test_a_plan_serves_every_later_deadline_and_the_plant_without_the_order():
    quote = found(new_quote(busy_plant(), "Tank"), 3, [40, 40, 20])
    quote = found(quote, 5, [40, 30, 30], slack=500)

    # Without Tank: payroll 5,000 and processing 800.
    assert quote.without.plan.objective == 5800
    assert amounts(quote) == {3: 600, 4: 600, 5: 600}
    assert quote.feasible(2) is None
    assert words.dates_in_words(quote) == ["Tank can be finished by period 3 (earliest found)."]


def test_a_bound_and_an_impossibility_hold_for_every_earlier_deadline():
    quote = found(new_quote(busy_plant(), "Tank"), 3, [40, 40, 20], slack=3000)
    quote = found(quote, 4, [40, 20, 20, 20], slack=50)
    quote = with_finding(quote, Link(2), INFEASIBLE)
    quote = with_finding(quote, Link(1), Result(status="no_plan", seconds=1))

    # The bound for period 4 is 6,200 - 50, and the plan without the order costs 5,800.
    assert [cost.low for cost in added_costs(quote).values()] == [350, 350, 0]
    assert quote.feasible(1) is False


def test_the_added_cost_is_the_plans_difference_however_wide_its_range():
    quote = found(new_quote(busy_plant(), "Tank"), 5, [20] * 5, 150)
    quote = found(quote, 6, [], 150)

    cost = added_costs(quote)[5]

    assert (cost.low, cost.amount, cost.high) == (50, 200, 350)
    assert "it adds 200 to" in words.cost_in_words(quote, 5, cost)
    assert "between 50 and 350" in words.certainty_in_words(quote, cost)


def test_a_wanted_deadline_that_is_impossible_is_said_first():
    quote = quoted(busy_plant().with_order("Tank", deadline=2))

    assert words.wanted_in_words(quote) == "Tank cannot be finished by period 2, as wanted."
    assert words.rush_in_words(quote) is None


def test_a_large_job_done_in_one_period_is_pointed_out():
    quote = quoted(plant_of(job("Tank", 450, 1, 2), periods=2, centres=[centre(employees=5)]))

    assert words.wanted_in_words(quote) is None
    assert "all its 450 h done in one month" in words.rush_in_words(quote)


def test_a_stopped_quote_is_finished_without_planning_anything_twice():
    heard = []
    stopped = quoted(busy_plant(), on_change=heard.append, should_stop=lambda: len(heard) >= 2)
    assert (stopped.finished, stopped.planned) == (False, {4, 6})

    with ThreadPoolExecutor(max_workers=1) as executor:
        finished = Quoter(executor, stopped).complete(EXACT)

    assert finished.finished
    assert amounts(finished) == pytest.approx({3: 600, 4: 400, 5: 200})
    assert finished.chain[4].result.seconds == stopped.chain[4].result.seconds


def test_refine_narrows_the_range():
    quote = found(new_quote(busy_plant(), "Tank"), 4, [40, 40, 20], slack=1000)

    with ThreadPoolExecutor(max_workers=1) as executor:
        cost = added_costs(Quoter(executor, quote).refine(4, SolveOptions()))[4]

    assert (cost.low, cost.amount, cost.high) == pytest.approx((400, 400, 400))


@pytest.mark.parametrize(("stay", "cost"), [(0, 1100), (3, 2300)])
def test_the_last_period_pays_for_the_people_hired_for_it(stay, cost):
    # One person at 600, for one period or for the three of minimum employment, and let go for 500.
    welding = centre(employees=0, salary=600, firing_cost=500)
    free = {"fixed_capacity_periods": 0, "minimum_employment_periods": stay}
    plant = plant_of(job("Tank", 100, 1, 2), periods=2, centres=[welding], settings=free)

    costs = added_costs(quoted(plant))

    assert {at: each.amount for at, each in costs.items()} == pytest.approx({1: cost, 2: cost})
    assert all(each.exact for each in costs.values())


def test_the_last_period_takes_overtime_where_a_hire_only_looks_cheaper():
    # A hire is 600 and 500 to let go; 100 h of overtime are 800.
    rates = {"salary": 600, "firing_cost": 500, "overtime_cost": 8, "overtime_hours": 100}
    plant = plant_of(
        job("Tank", 100, 2, 2),
        periods=2,
        centres=[centre(**rates)],
        committed=[100, 100],
        settings={"fixed_capacity_periods": 0},
    )

    assert amounts(quoted(plant)) == pytest.approx({2: 800})


def test_with_a_usual_load_nothing_is_expected_and_nobody_is_let_go():
    # The welder stays without the order too, so Tank fills paid hours and adds only its processing.
    welding = centre(salary=1000, processing_cost=2)
    free = {"fixed_capacity_periods": 0, "usual_load": 0.9}
    plant = plant_of(job("Tank", 100, 1, 2), periods=2, centres=[welding], settings=free)

    assert amounts(quoted(plant)) == pytest.approx({1: 200, 2: 200})


def test_only_priced_proposals_are_opened_and_forcing_wins():
    plant, _ = workshop()

    opened = with_open_choice(plant, forced_in=["Flue"], forced_out=["Coil"])

    # Tank is committed, Drum has a Price, and Silo has none.
    assert [order.include for order in opened.orders] == ["yes", "auto", "no", "yes", "no"]


def test_the_present_choice_is_the_one_to_beat():
    plant = busy_plant(price=500)

    same = same_choice(plant, checked_plan(plant), with_open_choice(plant))

    assert same.objective == 5800 + 500
    assert same_choice(plant, checked_plan(plant), with_open_choice(plant, ["Tank"])) is None
