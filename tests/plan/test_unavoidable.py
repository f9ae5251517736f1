import pytest

from capacity_model.plan.unavoidable import at_stake, unavoidable_cost
from capacity_model.plant import CalendarEntry, OrderPart
from tests.plants import centre, job, plant_of


@pytest.mark.parametrize(
    ("settings", "person_periods"),
    [
        ({}, 3 + 3 + 3 + 3),
        ({"fixed_capacity_periods": 1}, 3 + 0 + 0 + 1),
        ({"fixed_capacity_periods": 1, "minimum_employment_periods": 2}, 3 + 3 + 0 + 1),
        ({"fixed_capacity_periods": 1, "hiring_freeze": True}, 3 + 1 + 1 + 1),
        ({"fixed_capacity_periods": 0, "no_layoffs": True}, 3 + 3 + 3 + 3),
    ],
)
def test_the_smallest_payroll_that_the_rules_allow(settings, person_periods):
    plant = plant_of(
        periods=4,
        centres=[centre(employees=3, salary=10)],
        settings=settings,
        calendar=[CalendarEntry(work_centre="Welding", period=4, min_employees=1)],
    )

    assert unavoidable_cost(plant) == 10 * person_periods


def test_only_work_that_no_plan_escapes_counts():
    plant = plant_of(
        job("Made", 20),
        job("Either", 300),
        job("Bought", 4000),
        job("Optional", 50_000, include="auto", price=1),
        periods=1,
        centres=[centre(processing_cost=2)],
        committed=[1],
        order_parts=[
            OrderPart(order="Either", part="Body", subcontract_price=7),
            OrderPart(order="Bought", part="Body", subcontract_price=900, subcontract="always"),
        ],
    )

    assert unavoidable_cost(plant) == 2 * (1 + 20) + 900


def test_half_a_percent_of_what_is_at_stake_is_two_percent_of_the_avoidable_cost_at_most():
    assert 0.005 * at_stake(1000, 980) == pytest.approx(0.02 * 20)
    assert at_stake(1000, 500) == 1000
