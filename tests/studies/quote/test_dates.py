from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from datetime import date

import pytest

from capacity_model.plan.check import breaches
from capacity_model.plant.demand import late_cost_of, parts_of
from capacity_model.plant.edits import with_part
from capacity_model.studies.quote import words
from capacity_model.studies.quote.enquiry import Enquiry, checked_with, full_cost
from capacity_model.studies.quote.findings import Delay, added_costs, delays_at, new_quote
from capacity_model.studies.quote.solving import Quoter
from capacity_model.studies.quote.spare_hours import in_spare_hours
from tests.optimise.generated import routed_plant
from tests.optimise.methods import by_milp
from tests.planned import checked_plan
from tests.plants import centre, job, plant_of
from tests.studies.quote.test_findings import EXACT, amounts, quoted


def full_shop():
    """One welder of 100 h a month, at 1,000 / 100 + 2 = 12 an hour. Drum fills two months."""
    return plant_of(
        job("Drum", 200, 1, 2, late_cost=300, customer="Dairy", status="Committed"),
        periods=4,
        centres=[centre(salary=1000, processing_cost=2)],
        settings={"first_period": date(2027, 1, 1)},
    )


def like_drum(plant, scale):
    return checked_with(plant, Enquiry(name="New", like="Drum", quantity=scale, price=2000))


def test_two_dates_and_two_costs():
    # New's 150 h can end in February. Then 350 h take until April, so Drum is two months late.
    # After Drum they end in April. Either way they cost 2 x 150 to process, and 12 x 150 in full.
    quote = quoted(plant := like_drum(full_shop(), 0.75), "New")

    assert (quote.earliest_deadline, quote.safe_deadline) == (2, 4)
    assert amounts(quote) == pytest.approx({2: 300 + 600, 3: 300 + 600, 4: 300})
    assert full_cost(plant, "New") == pytest.approx(1800)
    assert (delays_at(quote, 2), delays_at(quote, 4)) == ([Delay("Drum", "Dairy", 2, 600)], [])
    assert words.dates_in_words(quote) == [
        "Without delaying anybody, New can be finished by 30 Apr 2027 at the earliest.",
        "It can be finished by 26 Feb 2027 at the earliest if it may delay Drum for Dairy by "
        "2 months, for 600 in Late costs.",
    ]
    assert words.cost_in_words(quote, 4, added_costs(quote)[4]) == (
        "Its full cost at the plant’s rates is 1,800, so at 2,000 it earns 200. Due by "
        "30 Apr 2027, it adds 300 to this plan; against that alone it earns 1,700. "
        "Neither cost includes materials."
    )


def test_the_safe_date_delays_nobody_even_where_a_delay_is_cheaper():
    # By February, 100 h of overtime for 1,000 spare Drum a month's delay, which costs only 300.
    shop = full_shop().with_work_centre("Welding", overtime_hours=50, overtime_cost=10)

    quote = quoted(like_drum(shop, 0.5), "New")

    assert (quote.earliest_deadline, quote.safe_deadline) == (1, 1)
    assert amounts(quote) == pytest.approx({1: 1200, 2: 1200, 3: 200, 4: 200})
    assert [words.cheaper_in_words(quote, at, added_costs(quote)) for at in (1, 3)] == [
        "By 31 Mar 2027 it would add only 200.",
        None,
    ]


def test_the_horizon_grows_until_there_is_a_safe_date():
    # 600 h take six months, or eight after Drum's 200 h. The crew stays fixed.
    quote = quoted(like_drum(full_shop(), 3), "New")

    assert (quote.earliest_deadline, quote.safe_deadline) == (6, 8)
    assert amounts(quote)[8] == pytest.approx(1200)


def test_customers_are_promised_what_the_scenarios_own_plan_says():
    shop = full_shop()
    slow = checked_plan(shop, [("Drum", "Welding", [50, 50, 100])])

    with ThreadPoolExecutor(1) as executor:
        quote = Quoter(executor, new_quote(like_drum(shop, 0.5), "New")).complete(EXACT, slow)

    assert quote.safe_deadline == 1


@pytest.mark.parametrize("seed", range(1, 10))
@pytest.mark.slow
def test_trying_every_deadline_on_the_exact_milp_finds_the_same_dates(seed):
    shop = routed_plant(seed).with_settings(gamma=0.0)
    shop = shop.with_settings(fixed_capacity_periods=shop.settings.periods)
    shop = replace(shop, orders=tuple(replace(order, include="yes") for order in shop.orders))
    plant = checked_with(shop, Enquiry(name="New", like="Job 0", quantity=1.5))

    quote = quoted(plant, "New")

    if (best := by_milp(shop).plan) is None:
        assert quote.earliest_deadline is None
        return
    # Equally cheap plans may end their orders at different times, so the quote's own is used.
    assert quote.promised.keys() == {o.name for o in shop.orders if late_cost_of(shop, o)}
    as_promised = ending_by(shop, quote.promised)
    assert by_milp(as_promised).plan.objective == pytest.approx(best.objective)

    periods = quote.deadlines[-1]
    longer = plant.with_settings(periods=periods, fixed_capacity_periods=periods)

    def first_with_a_plan(plant):
        due = (plant.with_order("New", deadline=at, late_cost="never") for at in plant.periods)
        return next((at for at, each in enumerate(due, 1) if by_milp(each).plan), None)

    assert quote.earliest_deadline == first_with_a_plan(longer)
    assert quote.safe_deadline == first_with_a_plan(ending_by(longer, quote.promised))
    for at in added_costs(quote):
        assert not breaches(quote.chain[at].plant, quote.plans_behind(at)[1])
        assert bool(delays_at(quote, at)) == (at < quote.safe_deadline)


def ending_by(plant, finishes):
    for part in parts_of(plant):
        plant = with_part(plant, *part.key, deadline=finishes.get(part.order))
    return plant


def test_spare_hours_take_the_order_with_or_without_overtime():
    shop = full_shop().with_work_centre("Welding", overtime_hours=50)
    plan = checked_plan(shop, [("Drum", "Welding", [100, 100])])
    plant = like_drum(shop, 0.75)

    def hours(overtime):
        schedule = in_spare_hours(plant, plan, "New", overtime=overtime).schedule
        return {work.period: round(work.hours, 9) for work in schedule if work.order == "New"}

    assert (hours(False), hours(True)) == ({3: 100, 4: 50}, {1: 50, 2: 50, 3: 50})
