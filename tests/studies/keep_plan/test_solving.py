from dataclasses import replace
from datetime import date

import pytest

from benchmarks.shops import shop
from capacity_model import solve
from capacity_model.optimise.nearest import nearest
from capacity_model.plan import SolveOptions
from capacity_model.plan.check import breaches
from capacity_model.plan.in_force import AnotherPlantError, hours_moved, lined_up, periods_between
from capacity_model.plant import OrderPart
from capacity_model.studies.keep_plan.findings import changes_since
from capacity_model.studies.keep_plan.solving import keep_plan
from capacity_model.studies.keep_plan.words import changes_in_words
from capacity_model.studies.roll_forward.findings import rolled_forward
from tests.planned import checked_plan
from tests.plants import centre, job, plant_of

FREE = {"fixed_capacity_periods": 0}


@pytest.fixture(params=["local search", "and the MILP"])
def keep(request, monkeypatch):
    if request.param == "local search":
        monkeypatch.setattr(nearest, "_SMALL", 0)

    def run(earlier, plan, plant, allowance):
        kept = keep_plan(plant, lined_up(earlier, plan, plant), allowance, SolveOptions(gap=0))
        assert breaches(plant, kept.plan) == []
        return kept, changes_since(earlier, plan, plant, kept.plan)

    return run


@pytest.mark.parametrize(("allowance", "moved"), [(0.2, 0), (0.05, 10), (0, 20)])
def test_no_more_hours_move_than_the_allowance_asks_for(keep, allowance, moved):
    people = centre(salary=1000, overtime_hours=20, overtime_cost=10)
    plant = plant_of(job("Tank", 120, 1, 2), periods=2, centres=[people])
    hurried = checked_plan(plant, [("Tank", "Welding", [120, 0])])

    kept, changes = keep(plant, hurried, plant, allowance)

    # The cheapest plan costs 2,000, and each of the 20 hours of overtime that stays costs 10.
    assert changes.hours_moved == pytest.approx(moved, abs=1e-3)
    assert kept.price == pytest.approx(10 * (20 - moved), abs=1e-2)
    assert kept.result.lower_bound == pytest.approx(2000)


def test_an_earlier_deadline_pushes_aside_only_what_it_must(keep):
    plant = plant_of(job("A", 50, 1, 3), job("B", 150, 1, 3), periods=3)
    plan = checked_plan(plant, [("A", "Welding", [0, 20, 30]), ("B", "Welding", [100, 50, 0])])

    _, changes = keep(plant, plan, plant.with_order("A", deadline=2), 0.003)

    assert changes.hours_moved == pytest.approx(30)  # period 2 has just the room
    assert changes.finishes == {"A": (3, 2)}


@pytest.mark.parametrize(("allowance", "lines"), [(0.6, []), (0.1, ["1 at Welding in period 2"])])
def test_a_hire_for_a_lost_order_stays_only_within_the_allowance(keep, allowance, lines):
    people = [centre(salary=100, min_employees=1)]
    plant = plant_of(
        job("A", 100, 2, 2), job("B", 100, 2, 2), periods=2, centres=people, settings=FREE
    )
    work = [(name, "Welding", [0, 100]) for name in "AB"]
    plan = checked_plan(plant, work, {"Welding": [1, 2]})

    _, changes = keep(plant, plan, plant.with_order("B", include="no"), allowance)

    # 300 with the hire, and 200 without.
    hires = [f"Hires dropped: {line}." for line in lines]
    assert changes_in_words(changes)[:-1] == ["No longer in the plan: B.", *hires]


@pytest.mark.parametrize(("allowance", "bought"), [(0.3, ()), (0.2, (("A", "Body"),))])
def test_a_part_is_still_made_while_that_is_within_the_allowance(keep, allowance, bought):
    plant = plant_of(job("A", 100), periods=1, centres=[centre(processing_cost=1)])
    offer = OrderPart(order="A", part="Body", subcontract_price=80.0)
    plan = checked_plan(plant, [("A", "Welding", [100])])

    _, changes = keep(plant, plan, replace(plant, order_parts=(offer,)), allowance)

    assert changes.now_bought == bought  # making it costs 25% more


@pytest.mark.parametrize("seed", [7, 10, 13])
@pytest.mark.slow
def test_a_shop_that_loses_an_order_keeps_far_nearer_than_its_cheapest_plan(seed):
    plant, rough = shop(seed), SolveOptions(gap=0.02)
    changed = plant.with_order("J7", include="no")
    in_force = lined_up(plant, solve(plant, rough).plan, changed)

    kept = keep_plan(changed, in_force, 0.01, rough)

    assert breaches(changed, kept.plan) == []
    assert kept.is_within(0.01)
    assert hours_moved(in_force, kept.plan)[0] < hours_moved(in_force, kept.cheapest.plan)[0] / 2


@pytest.mark.parametrize("first", [None, date(2027, 1, 1)])
def test_rolling_on_changes_nothing(keep, first):
    settings = {"first_period": first, "fixed_capacity_periods": 1}
    people = [centre(salary=100, firing_cost=500)]
    plant = plant_of(job("A", 400, 1, 3), periods=3, centres=people, settings=settings)
    plan = checked_plan(plant, [("A", "Welding", [100, 100, 200])], {"Welding": [1, 1, 2]})

    _, changes = keep(plant, plan, rolled_forward(plant, plan, 1).plant, 0.003)

    assert changes_in_words(changes)[:-1] == ["No finish, hire, layoff or bought part has changed."]
    assert (changes.costs, changes.cost_beyond) == ((300, 300), 200)


@pytest.mark.parametrize(
    ("other", "why"),
    [
        ({"period_length": "week"}, "goes by weeks"),
        ({"first_period": date(2027, 2, 1)}, "starts later"),
        ({"first_period": date(2026, 11, 1)}, "ends before 1 Jan 2027"),
    ],
)
def test_plans_that_share_no_period_are_not_lined_up(other, why):
    plant = plant_of(job("A", 1), periods=2, settings={"first_period": date(2027, 1, 1)})
    with pytest.raises(AnotherPlantError, match=why):
        periods_between(plant.with_settings(**other), plant)
