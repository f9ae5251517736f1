"""Usual load, agency hours and shared people: by hand, and against the exact MILP."""

from dataclasses import replace
from itertools import permutations
from math import inf
from random import Random

import numpy as np
import pytest

from capacity_model import SolveOptions, solve
from capacity_model.optimise.clock import Clock
from capacity_model.optimise.rules.empty_plant import EmptyPlant
from capacity_model.optimise.rules.models import exact_model
from capacity_model.optimise.rules.problem import problem_of
from capacity_model.optimise.rules.program import Program
from capacity_model.optimise.search.staffing import cheapest_headcounts
from capacity_model.optimise.solve import find_plan
from capacity_model.plan import Loan
from capacity_model.plan.check import breaches, carried_over
from capacity_model.plan.costing import costed_plan, recosted
from capacity_model.plant import CalendarEntry, CommittedWork, SharedPeople
from capacity_model.plant.capacity import capacities_of
from capacity_model.studies.strictness import only_stricter
from tests.optimise.generated import generated_plant
from tests.optimise.methods import by_milp
from tests.plants import centre, fitters_who_weld, job, plant_of

EXACT = SolveOptions(gap=0)


def expected(plant):
    return [each.expected_hours for each in capacities_of(plant).values()]


def five_people(*jobs, periods=6, fixed=2, **tables):
    settings = {"fixed_capacity_periods": fixed, "usual_load": 0.9}
    crew = centre(employees=5, overtime_hours=20, salary=1000, firing_cost=1)
    return plant_of(*jobs, periods=periods, centres=[crew], settings=settings, **tables)


def test_booked_work_beyond_the_pace_spills_into_the_expected_work():
    plant = five_people(job("Tank", 1050, 1, 2))  # 150 h more than two periods of 450 h

    assert expected(plant) == pytest.approx([0, 0, 300, 450, 450, 450])
    assert [row.employees for row in solve(plant, EXACT).plan.workforce] == [
        5,
        5,
        3,
        4,
        4,
        4,
    ]  # 120 h each


def test_overdue_work_is_booked_in_period_one_and_an_excluded_order_nowhere():
    jobs = job("Tank", 500, 1, -1), job("Silo", 400, 1, 3, include="no")

    plant = five_people(*jobs, periods=3, fixed=0, committed=[0, 0, 50])

    assert expected(plant) == pytest.approx([0, 400, 400])


def test_no_work_is_expected_beyond_what_a_period_offers():
    calendar = [
        CalendarEntry(work_centre="Welding", period=1, max_hours=0),
        CalendarEntry(work_centre="Welding", period=2, regular_hours=50),
    ]

    assert expected(five_people(periods=3, fixed=0, calendar=calendar)) == [0, 225, 450]


@pytest.mark.parametrize(("rate", "overtime", "agency"), [(4, 0, 30), (6, 20, 10)])
def test_the_cheaper_of_overtime_and_agency_comes_first(rate, overtime, agency):
    shop = centre(overtime_hours=20, overtime_cost=5, agency_hours=40, agency_cost=rate)

    plan = solve(plant_of(job("Tank", 130), periods=1, centres=[shop])).plan

    (row,) = plan.workforce
    assert (row.overtime_hours, row.agency_hours) == pytest.approx((overtime, agency))
    assert (plan.costs.overtime, plan.costs.agency) == pytest.approx((5 * overtime, rate * agency))


def test_efficiency_does_not_multiply_agency_hours_and_a_shutdown_has_none():
    shutdown = CalendarEntry(work_centre="Welding", period=2, regular_hours=0)
    more = CalendarEntry(work_centre="Welding", period=3, agency_hours=70)
    shop = centre(efficiency=0.5, agency_hours=40, max_hours=110)

    plant = plant_of(periods=3, centres=[shop], calendar=[shutdown, more])

    assert [each.most_hours for each in capacities_of(plant).values()] == [90, 0, 110]


def test_a_loan_is_no_load_and_nobody_is_moved_for_nothing():
    plant = fitters_who_weld(140, efficiency=0.8).with_work_centre("Fitting", max_hours=0)
    plant = plant.with_work_centre("Fitting", processing_cost=9)

    plan = solve(plant).plan

    assert plan.lent == (Loan("Fitting", "Welding", 1, pytest.approx(50)),)
    assert plan.total_cost == 0


def test_a_lender_works_overtime_where_that_is_cheaper():
    # Both are full. 40 h at Welding cost 10 each, or 50 h at Fitting 2 each.
    plant = fitters_who_weld(140, fitting=100, efficiency=0.8)
    plant = plant.with_work_centre("Welding", overtime_hours=50, overtime_cost=10)

    plan = solve(plant.with_work_centre("Fitting", overtime_hours=50, overtime_cost=2)).plan

    assert plan.total_cost == pytest.approx(100)


@pytest.mark.parametrize(
    ("loan", "rule"),
    [
        (Loan("Welding", "Fitting", 1, 1), "shared_people"),
        (Loan("Fitting", "Welding", 1, 151), "shared_people"),
        (Loan("Fitting", "Welding", 1, 101), "own_hours"),
        (Loan("Fitting", "Welding", 1, 39), "capacity"),
    ],
)
def test_the_checker_refuses_a_wrong_loan(loan, rule):
    plant = fitters_who_weld(140, people=1.5).with_work_centre("Fitting", overtime_hours=50)
    plan = recosted(plant, replace(solve(plant).plan, lent=(loan,)), same_loans=True)

    assert rule in {breach.rule for breach in breaches(plant, plan)}


def test_less_help_is_stricter_and_more_is_not():
    loose = fitters_who_weld(140).with_work_centre("Welding", agency_hours=9, agency_cost=2)
    stricter = [
        replace(loose, shared_people=()),
        replace(loose, shared_people=fitters_who_weld(140, people=1).shared_people),
        replace(loose, shared_people=fitters_who_weld(140, efficiency=0.5).shared_people),
        loose.with_work_centre("Welding", agency_hours=8),
        loose.with_work_centre("Welding", agency_hours=0, agency_cost=0),
    ]
    free = loose.with_settings(fixed_capacity_periods=0)

    assert all(only_stricter(each, loose) and not only_stricter(loose, each) for each in stricter)
    assert not only_stricter(loose.with_work_centre("Welding", agency_cost=1), loose)
    assert not only_stricter(free, free.with_settings(usual_load=0.5))


def helped(seed):
    """A generated plant with all three in use."""
    plant, dice = generated_plant(seed), Random(seed)
    for each in plant.work_centres:
        hours, cost = dice.choice([0, 15, 60]), dice.choice([0, 3, 20, 70])
        plant = plant.with_work_centre(each.name, agency_hours=hours, agency_cost=cost)
    shared = tuple(
        SharedPeople(
            from_centre=giver.name,
            to_centre=taker.name,
            people=dice.choice([None, 0.5, 1]),
            efficiency=dice.choice([0.5, 0.8, 1, 1.2]),
        )
        for giver, taker in permutations(plant.work_centres, 2)
        if dice.random() < 0.6
    )
    plant = plant.with_settings(usual_load=dice.choice([None, 0.5, 0.9]))
    return replace(plant, shared_people=shared)


def optimum_of(plant):
    """The model's own, with no costing and no checker."""
    clock = Clock(inf)
    program = Program(exact_model(problem_of(plant, clock), clock), clock, integer=True)
    program.highs.setOptionValue("mip_rel_gap", 0.0)
    return program.solve()


@pytest.mark.parametrize("seed", range(40))
@pytest.mark.slow
def test_plan_and_bound_agree_with_the_exact_milp(seed):
    plant = helped(seed)
    optimum, exact, result = optimum_of(plant), by_milp(plant), find_plan(plant, EXACT)

    assert exact.objective == pytest.approx(optimum, rel=1e-6)
    if optimum == inf:
        assert result.status == "infeasible"
        return
    assert (result.objective, result.lower_bound) == pytest.approx((optimum, optimum), rel=1e-6)
    alone = replace(plant, shared_people=())
    if without := by_milp(alone).plan:
        assert only_stricter(alone, plant)
        assert carried_over(plant, without).objective <= without.objective + 1e-6


@pytest.mark.parametrize("seed", range(30))
def test_settled_loads_get_the_cheapest_headcounts(seed):
    plant, dice = helped(seed), Random(seed)
    work = tuple(
        CommittedWork(
            work_centre=name, period=period, hours=dice.uniform(0, min(400, c.most_hours))
        )
        for (name, period), c in capacities_of(plant).items()
    )
    plant = replace(plant, orders=(), order_parts=(), activities=(), committed_workload=work)
    problem = problem_of(plant, clock := Clock(inf))
    loads = np.array([each.committed_hours for each in problem.capacities.values()])

    employees = cheapest_headcounts(EmptyPlant(problem, clock), loads)

    cost = costed_plan(plant, schedule=(), employees=employees).objective if employees else inf
    assert cost == pytest.approx(optimum_of(plant), rel=1e-6)
