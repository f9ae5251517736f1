"""One welder has 100 h a month. Tank's 100 h are locked in month 1, where Rush now wants to be."""

from dataclasses import replace

import pytest

from capacity_model.plan import SolveOptions
from capacity_model.plan.check import breaches
from capacity_model.plan.in_force import hours_by_activity, lined_up
from capacity_model.plant.edits import with_part
from capacity_model.studies.keep_plan.locks import keep_locks
from tests.planned import checked_plan
from tests.plants import centre, job, plant_of

TANK = ("Tank", "Body", "Welding")


def replanned(*jobs, tank=(100,), locked=("Tank",), edit=lambda plant: plant, bought=(), **plant):
    earlier = plant_of(job("Tank", sum(tank), 1, 3), job("Drum", 50, 1, 3), periods=3, **plant)
    work = [("Tank", "Welding", tank), ("Drum", "Welding", [0, 0, 50])]
    plan = checked_plan(
        earlier, [row for row in work if (row[0], "Body") not in bought], bought=bought
    )
    new = plant_of(*jobs, periods=3)
    orders = tuple(replace(o, locked=o.name in locked) for o in earlier.orders + new.orders)
    now = edit(replace(earlier, orders=orders, activities=earlier.activities + new.activities))
    result = keep_locks(now, lined_up(earlier, plan, now), 0, SolveOptions(gap=0)).result
    assert result.plan is None or breaches(now, result.plan) == []
    return result


def test_a_lock_holds_whatever_it_costs():
    rush = job("Rush", 100, late_cost=5000)
    assert replanned(rush, locked=()).objective == 0

    result = replanned(rush)
    assert hours_by_activity(result.plan)[TANK] == {1: 100}
    assert (result.objective, result.lower_bound) == pytest.approx((5000, 5000))
    assert result.locked


def test_a_lock_that_leaves_no_plan_is_named_and_no_other_is():
    result = replanned(job("Rush", 100), locked=("Tank", "Drum"))

    assert result.status == "infeasible"
    assert [reason.message for reason in result.reasons] == [
        "Tank is locked, and with it in place the work does not fit."
    ]
    (repair,) = result.repairs
    assert [order.name for order in repair.plant.orders if order.locked] == ["Drum"]


def test_no_lock_is_blamed_for_a_plant_that_has_no_plan_anyway():
    result = replanned(job("Rush", 150))
    assert result.status == "infeasible"
    assert "locked" not in result.reasons[0].message


def test_a_lock_that_no_longer_fits_its_own_order_is_named():
    result = replanned(edit=lambda plant: plant.with_order("Tank", release=2))
    assert result.reasons[0].message.startswith("Tank is locked, but no longer fits")


def test_a_lock_on_an_order_that_the_plan_in_force_lacks_holds_nothing():
    result = replanned(job("Rush", 100), locked=("Rush",))
    assert result.plan and not result.locked


def test_a_locked_order_keeps_its_periods_when_less_work_is_left():
    result = replanned(tank=(60, 40), edit=lambda plant: plant.with_order("Tank", done=0.5))
    assert hours_by_activity(result.plan)[TANK] == pytest.approx({1: 30, 2: 20})


def test_a_locked_order_keeps_its_bought_part_and_pays_for_its_lateness():
    row = with_part(plant_of(periods=3), "Tank", "Body", subcontract_price=700, lead_time=1)
    result = replanned(
        bought={("Tank", "Body")},
        order_parts=row.order_parts,
        edit=lambda plant: plant.with_order("Tank", deadline=1, late_cost=30),
    )
    assert (result.objective, result.lower_bound) == pytest.approx((730, 730))


@pytest.mark.parametrize(("hours", "cost"), [(25, 0), (26, 5000)])
def test_locked_hours_count_in_the_gamma_buffer_as_any_others(hours, cost):
    # Tank's 50 h may overrun by 25 h, the largest overrun, which leaves 25 h of month 1.
    result = replanned(
        job("Rush", hours, late_cost=5000),
        tank=(50,),
        centres=[centre(deviation=0.5)],
        settings={"gamma": 1},
    )
    assert result.objective == pytest.approx(cost)
