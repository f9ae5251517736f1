"""Planning a real order book: late, half done and in sequence.

One welder with 100 h a month, a fixed headcount, four months from January 2027, and no costs.
"""

from collections import Counter
from dataclasses import replace
from datetime import date

import pytest

from capacity_model import SolveOptions, solve
from capacity_model.plant import (
    CalendarEntry,
    Holiday,
    Milestone,
    Order,
    OrderPart,
    ProductPart,
)
from capacity_model.reports.results.lateness import late_headline
from tests.optimise.methods import treat_as_large
from tests.plants import centre, chain, job, plant_of

EXACT = SolveOptions(gap=0)


@pytest.fixture(autouse=True, params=["MILP", "decomposition"])
def method(request, monkeypatch):
    if request.param == "decomposition":
        treat_as_large(monkeypatch)


def shop(*jobs, settings=None, **more):
    return plant_of(
        *jobs, periods=4, settings={"first_period": date(2027, 1, 1), **(settings or {})}, **more
    )


def hours_by(field, plant):
    hours = Counter()
    for work in solve(plant, EXACT).plan.schedule:
        hours[getattr(work, field)] += work.hours
    return {key: round(total, 4) for key, total in hours.items()}


def hours_short(plant):
    result = solve(plant, EXACT)
    assert result.status == "infeasible"
    return round(sum(reason.hours_short or 0 for reason in result.reasons), 4)


def lateness(result):
    return {order.order: (order.finish, order.periods_late) for order in result.plan.late}


def repair(plant, lever):
    return next(each for each in solve(plant).repairs if each.lever == lever)


def test_a_quantity_multiplies_the_product():
    order = Order(name="Tanks", product="Tank", release=1, deadline=2, quantity=10)
    tank = ProductPart(product="Tank", part="Shell", hours={"Welding": 30})

    assert hours_short(shop((order, []), products=[tank])) == 300 - 200


@pytest.mark.parametrize("progress", [{"done": 0.6}, {"activity": {"remaining_hours": 120}}])
def test_only_the_hours_left_are_planned(progress):
    assert hours_by("order", shop(job("Tank", 300, 1, 2, **progress))) == {"Tank": 120}


def paced(**progress):
    return shop(
        job("Tank", {"Cutting": 100, "Welding": 200}, 1, 4, **progress),
        centres=[centre("Cutting"), centre()],
        milestones=[Milestone(name="Half", shares={"Cutting": 0.6, "Welding": 0.3})],
    )


def test_progress_follows_the_cadence():
    # 40% of 300 h is 120 h, which is just the milestone: 60 h + 60 h.
    assert hours_by("work_centre", paced(done=0.4)) == {"Cutting": 40, "Welding": 140}


def test_an_activity_that_is_ahead_waits_for_the_others():
    plant = paced()
    cutting, welding = plant.activities
    plant = replace(
        plant,
        activities=(replace(cutting, done=0.9), replace(welding, done=0.1)),
        # Welding needs 40 h more to reach 30%, and has 20 h in each of the first two months.
        calendar=(CalendarEntry(work_centre="Welding", period=1, until=2, max_hours=20),),
    )

    cuts = [work for work in solve(plant, EXACT).plan.schedule if work.work_centre == "Cutting"]

    assert sum(work.hours for work in cuts) == pytest.approx(10)
    assert min(work.period for work in cuts) >= 2


def test_an_overdue_order_is_finished_first_at_no_cost():
    result = solve(shop(job("Pump", 150, 1, 0), job("Tank", 100, 1, 3)), EXACT)

    assert (result.status, result.total_cost) == ("solved", 0)
    assert lateness(result) == {"Pump": (2, 2)}


def test_the_oldest_overdue_order_goes_first_and_other_deadlines_are_kept():
    # January is Tank's. Old's 150 h end in March, and New's 100 h in April.
    plant = shop(job("New", 100, 1, 0), job("Old", 150, 1, -1), job("Tank", 100))

    assert lateness(solve(plant, EXACT)) == {"Old": (3, 4), "New": (4, 4)}


def test_an_overdue_order_takes_overtime_if_that_finishes_it_sooner():
    welding = centre(overtime_hours=25, overtime_cost=15)

    result = solve(shop(job("Pump", 120, 1, 0), centres=[welding]), EXACT)

    assert (lateness(result), result.total_cost) == ({"Pump": (1, 1)}, pytest.approx(20 * 15))


@pytest.mark.parametrize(("price", "declined"), [(299, ["Pump"]), (301, [])])
def test_an_optional_overdue_order_is_hurried_or_declined(price, declined):
    pump = job("Pump", 120, 1, 0, include="auto", price=price)

    result = solve(shop(pump, centres=[centre(overtime_hours=25, overtime_cost=15)]), EXACT)

    assert [order.order for order in result.plan.declined] == declined


@pytest.mark.parametrize(
    ("late_cost", "finish", "overtime", "late"), [(1000, 2, 50 * 15, 1000), (300, 3, 0, 2 * 300)]
)
def test_lateness_is_weighed_against_overtime(late_cost, finish, overtime, late):
    welding = centre(overtime_hours=25, overtime_cost=15)

    result = solve(shop(job("Tank", 250, late_cost=late_cost), centres=[welding]), EXACT)

    assert lateness(result) == {"Tank": (finish, finish - 1)}
    assert (result.plan.costs.overtime, result.plan.costs.lateness) == pytest.approx(
        (overtime, late)
    )


def test_a_chain_that_cannot_fit_is_named_and_a_later_deadline_repairs_it():
    jobs, links = chain("Tank", {"Shell": 150, "Fit-out": 50}, deadline=2, wait=1)
    plant = shop(jobs, order_parts=links)

    result = solve(plant)

    assert result.status == "infeasible"
    assert "Shell → Fit-out" in result.reasons[0].message
    assert [3] in ([order.deadline for order in each.plant.orders] for each in result.repairs)


def test_with_no_wait_a_part_starts_in_the_period_in_which_the_other_ends():
    jobs, links = chain("Tank", {"Shell": 150, "Fit-out": 50}, deadline=2)

    assert hours_by("period", shop(jobs, order_parts=links)) == {1: 100, 2: 100}


def test_a_bought_part_takes_one_period_of_its_chain():
    # Shell arrives in January, so Fit-out has February alone: 150 - 100.
    jobs, links = chain("Tank", {"Shell": 900, "Fit-out": 150}, deadline=2, wait=1)
    bought = OrderPart(order="Tank", part="Shell", subcontract="always", subcontract_price=1)

    assert hours_short(shop(jobs, order_parts=[bought, *links])) == 50


def test_half_a_person_works_half_the_hours():
    assert hours_by("period", shop(job("Tank", 240), centres=[centre(employees=2.5)])) == {1: 240}
    assert hours_short(shop(job("Tank", 290), centres=[centre(employees=2.5)])) == 40


def test_hires_are_whole_people_beside_a_part_timer():
    welding = centre(employees=2.5, salary=10)
    plant = shop(job("Tank", 290), centres=[welding], settings={"fixed_capacity_periods": 0})

    assert [row.employees for row in solve(plant, EXACT).plan.workforce] == [3.5, 0.5, 0.5, 0.5]


def test_efficiency_shrinks_the_hours():
    assert hours_short(shop(job("Tank", 90), centres=[centre(efficiency=0.8)])) == 10


def test_holidays_shrink_a_period_by_its_weekdays():
    # February 2027 has 20 weekdays, so two off leave 90 h.
    days_off = Holiday(first_day=date(2027, 2, 8), last_day=date(2027, 2, 9))

    assert hours_short(shop(job("Tank", 100, 2, 2), holidays=[days_off])) == 10


def test_a_calendar_row_for_all_closes_every_centre_until_its_end():
    plant = shop(
        job("Tank", {"Cutting": 200, "Welding": 200}, 1, 4),
        centres=[centre("Cutting"), centre()],
        calendar=[CalendarEntry(work_centre="All", period=2, until=3, max_hours=0)],
    )

    assert hours_by("period", plant) == {1: 200, 4: 200}


def test_a_date_inside_a_period():
    plant = shop(job("Tank", 150)).with_order("Tank", deadline=date(2027, 2, 1))

    assert "25 days late" in late_headline(plant, solve(plant).plan)
    assert hours_short(plant.with_settings(dates_inside_a_period="nearest")) == 50


@pytest.mark.parametrize(
    ("plant", "finish"),
    [
        (shop(job("Tank", 250)), 3),
        (shop(job("Tank", 650), centres=[centre(max_employees=1)]), 7),  # past the horizon
        (shop(job("Tank", 150), committed=[130]), 3),
        (
            shop(
                job("Tank", 250, 1, 4),
                order_parts=[OrderPart(order="Tank", part="Body", deadline=1)],
            ),
            None,
        ),
    ],
    ids=["within the horizon", "beyond it", "committed work", "a part's own deadline"],
)
@pytest.mark.slow
def test_an_overloaded_plant_can_always_run_late(plant, finish):
    offered = repair(plant, "lateness")

    assert "Let Tank run late" in offered.message
    assert {order.finish for order in offered.result.plan.late} == {finish} - {None}


@pytest.mark.parametrize("policy", ["hiring_freeze", "no_layoffs"])
def test_a_policy_that_leaves_no_plan_can_be_lifted(policy):
    plant = shop(
        job("Tank", 150 if policy == "hiring_freeze" else 50),
        settings={"fixed_capacity_periods": 0, policy: True},
        calendar=[CalendarEntry(work_centre="Welding", period=4, max_employees=0)]
        * (policy == "no_layoffs"),
    )

    assert not getattr(repair(plant, policy).plant.settings, policy)
