"""Tank needs 160 h from one welder with 100 h a period, and pays 1,000 for ending a period late."""

from concurrent.futures import ThreadPoolExecutor

import pytest

from capacity_model import SolveOptions, solve
from capacity_model.studies.remedies import words
from capacity_model.studies.remedies.candidates import wants_help
from capacity_model.studies.remedies.findings import plan_remedies, those_that_pay
from tests.plants import centre, job, plant_of


def late_shop(hours=160, **welding):
    centres = [centre(salary=100, **welding), centre("Fitting", salary=100)]
    return plant_of(job("Tank", hours, late_cost=1000), periods=2, centres=centres)


def remedies_of(plant):
    result = solve(plant, options := SolveOptions(gap=0))
    with ThreadPoolExecutor(1) as executor:
        planned = plan_remedies(executor, plant, result, options)
    return result.plan, {r.change.lever: r for r in those_that_pay(plant, result.plan, planned)}


def test_the_changes_that_pay_are_priced_and_the_best_comes_first():
    before, found = remedies_of(late_shop(agency_cost=5, overtime_hours=45, overtime_cost=9))

    # The idle fitter is free, and 60 agency hours cost 300. A hire comes too late.
    assert {lever: r.saving(before) for lever, r in found.items()} == pytest.approx(
        {"shared_people": 1000, "agency": 700}
    )
    assert list(found) == ["shared_people", "agency"]
    assert words.effect_in_words(found["agency"], before).startswith("0 late orders instead of 1")


def test_a_rate_that_is_not_given_is_not_invented():
    before, found = remedies_of(late_shop(overtime_hours=20, overtime_cost=10))
    agency = found["agency"]

    # With 20 h of overtime for 200, the other 40 h may cost 800.
    assert words.price_in_words(agency, before) == "Pays below 20 an hour, for 40 h"
    assert words.price_in_words(agency.at_rate(15), before) == "Saves 200"
    assert words.price_in_words(agency.at_rate(25), before) == "Costs 200"


def test_more_overtime_is_offered_where_it_ends_the_lateness():
    before, found = remedies_of(late_shop(125, overtime_hours=20, overtime_cost=10))

    assert found["overtime"].saving(before) == pytest.approx(1000 - 25 * 10)


def test_a_hire_is_offered_in_a_fixed_period():
    welder = centre(salary=100, hiring_cost=50)
    plant = plant_of(job("Tank", 290, 1, 2, late_cost=1000), periods=3, centres=[welder])

    before, found = remedies_of(plant)

    assert found["hire"].saving(before) == pytest.approx(1000 - 50 - 2 * 100)


def test_a_plan_that_is_on_time_in_regular_hours_wants_no_help():
    assert not wants_help(solve(late_shop(100)).plan) and wants_help(solve(late_shop()).plan)
