"""Lead times, outside steps, Max crew and deadlines that stay hard.

One welder with 100 h a period, a fixed headcount, and no costs but those named.
"""

from dataclasses import replace
from functools import cache
from math import inf

import pytest

from capacity_model import SolveOptions, solve
from capacity_model.optimise.solve import find_plan
from capacity_model.plan import ScheduledWork
from capacity_model.plan.check import breaches
from capacity_model.plan.costing import costed_plan
from capacity_model.plant import OrderPart
from capacity_model.plant.demand import parts_of
from capacity_model.reports.results.actions import actions
from capacity_model.reports.results.lateness import planned_spans
from capacity_model.reports.results.timeline import part_table, part_timings
from capacity_model.studies.roll_forward.findings import rolled_forward
from tests.optimise.generated import routed_plant, supplied_plant
from tests.optimise.methods import (
    bound_of_tree,
    by_decomposition,
    by_milp,
    master_started_from,
    treat_as_large,
)
from tests.plants import centre, chain, job, plant_of

EXACT = SolveOptions(gap=0)


@pytest.fixture(params=["MILP", "decomposition"])
def method(request, monkeypatch):
    if request.param == "decomposition":
        treat_as_large(monkeypatch)


def galvanised(lead_time=2, deadline=4, periods=6, **order):
    """Weld, 200 h, ends in period 2 at the soonest. Then Galvanise, and then Fit, 50 h."""
    jobs, _ = chain("Tank", {"Weld": 200, "Fit": 50}, 1, deadline, **order)
    outside = OrderPart(
        order="Tank", part="Galvanise", after=("Weld",), lead_time=lead_time,
        subcontract_price=70, supplier="Zinc & Co",
    )  # fmt: skip
    fit = OrderPart(order="Tank", part="Fit", after=("Galvanise",))
    return plant_of(jobs, periods=periods, order_parts=[outside, fit])


def test_an_outside_step_is_bought_and_holds_back_what_follows(method):
    plan = solve(plant := galvanised(), EXACT).plan

    assert plan.objective == 70
    assert planned_spans(plant, plan) == {
        ("Tank", "Weld"): range(1, 3),
        ("Tank", "Galvanise"): range(2, 5),
        ("Tank", "Fit"): range(4, 5),
    }


def test_its_lead_time_counts_for_the_finish(method):
    # Fit ends in period 2 + 3, which is one late.
    assert solve(galvanised(3, late_cost=500), EXACT).objective == 570


def test_a_chain_that_it_makes_too_long_is_named(method):
    result = solve(galvanised(3), EXACT)

    assert result.status == "infeasible"
    assert "Weld → Galvanise" in result.reasons[0].message
    assert "away for 3 periods" in result.reasons[0].message


def test_the_checker_refuses_work_while_the_part_is_away():
    plant = galvanised()
    hours = ("Weld", 1, 100), ("Weld", 2, 100), ("Fit", 3, 50)
    plan = costed_plan(
        plant,
        schedule=[ScheduledWork("Tank", part, "Welding", t, h) for part, t, h in hours],
        employees={("Welding", t): 1 for t in plant.periods},
        bought={("Tank", "Galvanise")},
    )

    assert [breach.rule for breach in breaches(plant, plan)] == ["sequence"]


@pytest.mark.parametrize(("lead_time", "cost"), [(1, 30), (2, 50)])
def test_a_part_that_cannot_be_back_in_time_is_made(method, lead_time, cost):
    row = OrderPart(order="Tank", part="Body", subcontract_price=30, lead_time=lead_time)
    welding = centre(overtime_hours=50, overtime_cost=1)
    plant = plant_of(job("Tank", 250, 1, 2), periods=4, centres=[welding], order_parts=[row])

    assert solve(plant, EXACT).objective == pytest.approx(cost)


def test_a_slow_supplier_does_not_delay_a_part_that_can_be_made(method):
    row = OrderPart(order="Tank", part="Body", subcontract_price=1, lead_time=3)
    plant = plant_of(job("Tank", 100, late_cost=500), periods=4, order_parts=[row])

    assert solve(plant, EXACT).objective == 0


def test_an_outside_step_with_no_price_is_free_and_one_that_is_done_is_gone():
    rows = [OrderPart(order="Tank", part="Paint", lead_time=1)]
    rows.append(OrderPart(order="Tank", part="Blast", subcontract_price=9, done=1))

    parts = parts_of(plant_of(job("Tank", 10), periods=2, order_parts=rows))

    assert [(p.name, p.must_buy, p.price) for p in parts] == [
        ("Body", False, None),
        ("Paint", True, 0),
    ]


def test_max_crew_sets_the_pace(method):
    # 1.5 people x 100 h x 0.8 = 120 h a period, so 300 h end in period 3, which is two late.
    welding = centre(employees=9, efficiency=0.8, max_crew=1.5)
    plant = plant_of(job("Tank", 300, late_cost=10), periods=4, centres=[welding])

    assert solve(plant, EXACT).objective == 20


def test_max_crew_gives_way_to_min_intensity_and_is_named_as_a_cause():
    def plant(least):
        welding = centre(employees=9, max_crew=1, min_intensity=least)
        return plant_of(job("Tank", 400, 1, 2), periods=2, centres=[welding])

    assert solve(plant(0.5), EXACT).status == "solved"
    assert "the 100 h a period that its Max crew allows" in solve(plant(0)).reasons[0].message


def test_never_keeps_a_deadline_hard_whatever_settings_says(method):
    jobs = job("Tank", 100, late_cost="never"), job("Silo", 100, late_cost=900)
    plant = plant_of(*jobs, periods=2, settings={"late_cost": 1})

    assert [(late.order, late.cost) for late in solve(plant, EXACT).plan.late] == [("Silo", 900)]


def test_the_plan_says_when_a_part_goes_out_and_is_back():
    plan = solve(plant := galvanised(), EXACT).plan

    table = part_table(plant.settings, part_timings(plant, plan, "Tank"))

    assert table[["Part", "At a supplier"]].to_numpy().tolist() == [
        ["Weld", ""],
        ["Galvanise", "Zinc & Co: out 2, back 4"],
        ["Fit", ""],
    ]
    assert [(a.kind, a.periods[0], a.detail, a.cost) for a in actions(plant, plan)] == [
        ("Send out", 2, "Galvanise to Zinc & Co, back in period 4", 70)
    ]


@pytest.mark.parametrize(("closed", "lead_time"), [(1, 2), (2, 1), (3, 0)])
def test_a_part_that_is_away_keeps_the_rest_of_its_lead_time(closed, lead_time):
    plant = galvanised()

    rolled = rolled_forward(plant, solve(plant, EXACT).plan, closed)

    assert [p.lead_time for p in parts_of(rolled.plant) if p.outside] == [lead_time]
    assert planned_spans(rolled.plant, rolled.plan)["Tank", "Galvanise"][-1] == 4 - closed


def test_a_part_with_hours_that_is_away_stays_bought():
    row = OrderPart(order="Tank", part="Body", subcontract_price=30, lead_time=2)
    plant = plant_of(job("Tank", 900, 1, 3), periods=3, order_parts=[row])

    rolled = rolled_forward(plant, solve(plant, EXACT).plan, 1)

    assert rolled.plant.order_parts == (replace(row, subcontract="always", lead_time=1),)
    assert rolled.plan.objective == 30


CASES = [(make, seed) for make in (supplied_plant, routed_plant) for seed in range(30)]


@cache
def solved_exactly(make, seed):
    return by_milp(make(seed))


def optimum_of(make, seed):
    exact = solved_exactly(make, seed)
    assert exact.bound == pytest.approx(exact.objective, abs=1e-5), "the checker refused the MILP"
    return exact.objective


@pytest.mark.parametrize(("make", "seed"), CASES)
@pytest.mark.slow
def test_the_optimum_lies_between_the_bound_and_the_plan(make, seed):
    plant, optimum = make(seed), optimum_of(make, seed)
    slack = 1e-7 * optimum + 1e-5

    found = by_decomposition(plant, seed=seed)

    assert max(found.bound, bound_of_tree(plant, splits=10)[0]) <= optimum + slack
    assert found.plan is None or (
        breaches(plant, found.plan),
        found.objective >= optimum - slack,
    ) == ([], True)
    if best := solved_exactly(make, seed).plan:
        assert master_started_from(plant, best) <= optimum + slack
    assert (find_plan(plant, EXACT).objective or 0) == pytest.approx(
        optimum if optimum < inf else 0, abs=1e-4
    )


def test_enough_of_those_plants_have_a_plan_with_a_part_away():
    plants = [make(seed) for make, seed in CASES if optimum_of(make, seed) < inf]

    assert len(plants) >= 25
    assert sum(any(p.must_buy and p.lead_time for p in parts_of(each)) for each in plants) >= 10
