"""The advice, against hand arithmetic and against brute force."""

from itertools import product
from math import inf, prod
from random import Random

import pytest

from capacity_model.plan.check import breaches
from capacity_model.plant import OrderPart
from capacity_model.plant.edits import with_calendar
from capacity_model.studies.bids import words
from capacity_model.studies.bids.evidence import Futures
from capacity_model.studies.bids.findings import advised_plant, headcount_bands, swings
from capacity_model.tables.plant_sheets import validated
from tests.bidding import advised, boiler_plant, two_bid_plant
from tests.plants import centre, job, plant_of

CENTRES = ("Welding", "Painting")
MOST_PEOPLE = 4


@pytest.mark.parametrize(
    ("chance", "employees", "cost", "sentence"),
    [
        (0.5, 2, 2500, "Hire 1 person at Welding for period 1 now."),  # not 1,000 + 2,000
        (0.25, 1, 2000, "Hire nobody for period 1."),  # 1,000 + 1,000, not 2,500
    ],
)
def test_the_case_by_hand(chance, employees, cost, sentence):
    outlook = advised(plant := boiler_plant(chance))

    assert (outlook.now, outlook.exact) == ((employees,), True)
    assert outlook.expected_cost == pytest.approx(cost)
    assert words.advice(plant, outlook)[0] == sentence


def test_a_layoff_that_comes_from_the_book_running_out_is_neither_advised_nor_kept():
    plant = plant_of(
        job("Tank", 100, 1, 1, win_chance=0.5),
        periods=2,
        centres=[centre(employees=3, salary=1000)],
        settings={"fixed_capacity_periods": 1},
    )

    outlook = advised(plant)

    first, *_, last = words.advice(plant, outlook)
    assert (outlook.now, first) == ((0,), "Hire nobody for period 2.")
    assert "3 people at Welding only because the order book runs out" in last
    assert advised_plant(plant, outlook) == plant


def test_the_saving_against_each_rule_of_thumb():
    outlook = advised(plant := boiler_plant(0.25))

    # All: hire, 2,500. None: 2,000. Weighted: 25 h are bought for 1,000, so nobody is hired.
    assert [(rule.now, rule.objective) for rule in outlook.rules] == [
        ((2,), 2500),
        ((1,), 2000),
        ((1,), 2000),
    ]
    assert words.saving(plant, outlook, outlook.rules[0]) == "500"
    assert outlook.foresight_bound == pytest.approx(0.75 * 1000 + 0.25 * 2500)


def test_having_a_plan_comes_before_cost():
    outlook = advised(plant := boiler_plant(0.01, price=None))

    assert (outlook.now, outlook.no_plan) == ((2,), 0)
    assert words.saving(plant, outlook, outlook.rules[1]).endswith("no plan: 0%, not 1%")


def test_a_future_with_no_plan_is_counted_and_explained():
    outlook = advised(plant := boiler_plant(0.3, price=None, max_employees=1))

    (future,) = outlook.without_plan
    assert (outlook.no_plan, outlook.expected_cost) == pytest.approx((0.3, 1000))
    assert words.why_no_plan(plant, future).startswith(
        "All bids won (30%): no headcount gives it a plan. Welding is 100 h short in period 1"
    )


def test_later_hires_are_held_for_the_bid_that_needs_them():
    outlook = advised(plant := two_bid_plant())

    assert words.advice(plant, outlook)[0] == (
        "Hire 1 person at Welding for period 1 now, and hold 3 more at Welding until Silo is "
        "decided."
    )
    # Silo lost: the second welder goes. Won: three more are hired, and four more are paid.
    top = swings(plant, outlook)[0]
    assert (top.bid, top.cost) == ("Silo", pytest.approx(3 * 500 + 4 * 1000))
    assert headcount_bands(outlook) == {("Welding", 1): (2, 2, 2), ("Welding", 2): (1, 1, 5)}


def test_a_part_timer_stays_in_the_advice():
    outlook = advised(boiler_plant(0.5, employees=1.5))

    assert (outlook.now, outlook.expected_cost) == ((2.5,), 3000)  # not 1,500 + 2,000


def test_the_advice_is_a_valid_plant_after_a_part_timer_is_agreed_to_leave():
    plant = with_calendar(two_bid_plant(), "Welding", 1, employees=2)
    plant = plant.with_settings(fixed_capacity_periods=1).with_work_centre("Welding", employees=2.5)

    outlook = advised(plant)

    assert outlook.now == (5,)  # the fewest that have room for Silo
    assert not validated(advised_plant(plant, outlook)).faults


def test_with_every_period_fixed_the_futures_are_still_planned():
    plant = boiler_plant(0.5).with_settings(fixed_capacity_periods=1)

    outlook = advised(plant)

    assert (outlook.now, outlook.expected_cost) == ((), 3000)
    assert "fixed in every period" in words.advice(plant, outlook)[0]


def test_stop_keeps_the_futures_that_are_planned():
    seen = []

    outlook = advised(two_bid_plant(), on_change=seen.append, should_stop=lambda: len(seen) > 2)

    assert (outlook.finished, outlook.now) == (False, None)
    assert (len(outlook.planned), outlook.waiting, outlook.no_plan) == (2, 2, 0)


def test_without_proofs_it_steps_to_a_headcount_that_no_guess_names(monkeypatch):
    """A 100 h bid is bought for 20,000, so a welder at 1,500 pays if needed 7.5% of the time."""
    monkeypatch.setattr(Futures, "proven", lambda *_: False)
    names = ["A", "B", "C"]
    plant = plant_of(
        *(job(name, 100, win_chance=0.2) for name in names),
        periods=1,
        centres=[centre(salary=1000, hiring_cost=500)],
        committed=[100],
        settings={"fixed_capacity_periods": 0},
        order_parts=[OrderPart(order=n, part="Body", subcontract_price=20_000) for n in names],
    )

    outlook = advised(plant)

    # At least one is won 49% of the time, two 10%, and all three 0.8%.
    assert [rule.now for rule in outlook.rules] == [(4,), (1,), (2,)]
    assert (outlook.now, outlook.exact) == ((3,), False)
    assert "not proven" in " ".join(words.how_sure(plant, outlook))


def tiny_plant(seed):
    """Two periods, and each bid in one of them, so a plan is what to buy and whom to pay."""
    dice = Random(seed)
    names = CENTRES[: dice.randint(1, 2)]
    jobs = [
        job(
            f"Bid {n}",
            {name: dice.choice([60, 100, 130, 190]) for name in names},
            *[dice.choice([1, 1, 2])] * 2,
            win_chance=dice.choice([0.1, 0.3, 0.5, 0.8]),
        )
        for n in range(dice.randint(2, 3))
    ]
    centres = [
        centre(
            name,
            salary=dice.choice([300, 1000]),
            hiring_cost=dice.choice([0, 500]),
            firing_cost=dice.choice([0, 900]),
            overtime_hours=dice.choice([0, 40]),
            overtime_cost=dice.choice([15, 60]),
            max_employees=dice.randint(3, MOST_PEOPLE),
        )
        for name in names
    ]
    prices = [
        OrderPart(order=order.name, part="Body", subcontract_price=dice.randint(20, 90) * 100)
        for order, _ in jobs
        if dice.random() < 0.7
    ]
    settings = {"fixed_capacity_periods": 0, "no_layoffs": dice.random() < 0.5}
    return plant_of(*jobs, periods=2, centres=centres, order_parts=prices, settings=settings)


def cost_by_brute_force(plant, won, now):
    prices = {row.order: row.subcontract_price for row in plant.order_parts}
    when = {order.name: order.release for order in plant.orders}

    def staffing(at, counts, made):
        cost, before = 0, at.employees
        for period, count in enumerate(counts, 1):
            rows = (a for a in plant.activities if a.work_centre == at.name and a.order in made)
            overtime = max(0, sum(a.hours for a in rows if when[a.order] == period) - 100 * count)
            if overtime > count * at.overtime_hours or (
                plant.settings.no_layoffs and count < before
            ):
                return inf
            cost += at.salary * count + at.overtime_cost * overtime
            cost += max(at.hiring_cost * (count - before), at.firing_cost * (before - count))
            before = count
        return cost

    return min(
        sum(prices.get(bid, inf) for bid in won if bid not in made)
        + sum(
            min(staffing(at, (first, later), made) for later in range(at.max_employees + 1))
            for at, first in zip(plant.work_centres, now, strict=True)
        )
        for made in map(set, product(*((bid, None) for bid in won)))
    )


def score_by_brute_force(plant, now):
    no_plan = cost = 0
    for wins in product((True, False), repeat=len(plant.orders)):
        sides = list(zip(plant.orders, wins, strict=True))
        weight = prod(order.win_chance if won else 1 - order.win_chance for order, won in sides)
        least = cost_by_brute_force(plant, [order.name for order, won in sides if won], now)
        no_plan += weight * (least == inf)
        cost += weight * least if least < inf else 0
    return round(no_plan, 9), cost


@pytest.mark.parametrize("seed", range(10))
@pytest.mark.slow
def test_no_headcount_beats_the_advice(seed):
    plant = tiny_plant(seed)
    headcounts = product(*(range(at.max_employees + 1) for at in plant.work_centres))
    no_plan, cost = min(score_by_brute_force(plant, now) for now in headcounts)

    outlook = advised(plant)

    assert outlook.exact
    assert score_by_brute_force(plant, outlook.now) == pytest.approx((no_plan, cost))
    assert outlook.no_plan == pytest.approx(no_plan, abs=1e-8)
    assert outlook.expected_cost == pytest.approx(cost / (1 - no_plan))
    for future, plan in outlook.planned:
        assert breaches(advised_plant(plant, outlook, future), plan) == []
