from dataclasses import replace
from datetime import date

import pytest

from capacity_model.plant import Holiday, Order, OrderPart
from capacity_model.plant.edits import with_calendar, with_part
from capacity_model.studies import strictness
from capacity_model.studies.strictness import only_stricter
from tests.plants import centre, job, plant_of

PLANT = plant_of(
    job("Tank", 120, 1, 3),
    job("Drum", 50, 1, 2, include="auto", price=900, late_cost=40),
    periods=4,
    centres=[centre(overtime_hours=20, salary=100, min_intensity=0.1, deviation=0.2)],
    settings={"fixed_capacity_periods": 1},
    order_parts=[OrderPart(order="Tank", part="Body", subcontract_price=500)],
)


def welding(**changes):
    return PLANT.with_work_centre("Welding", **changes)


STRICTER = {
    "later release": PLANT.with_order("Tank", release=2),
    "earlier deadline": PLANT.with_order("Tank", deadline=2),
    "earlier due date": PLANT.with_order("Drum", deadline=1),
    "no lateness": PLANT.with_order("Drum", late_cost=None),
    "no declining": PLANT.with_order("Drum", include="yes"),
    "no buying": with_part(PLANT, "Tank", "Body", subcontract="never"),
    "no making": with_part(PLANT, "Tank", "Body", subcontract="always"),
    "no overtime": welding(overtime_allowed=False),
    "max hours": welding(max_hours=90),
    "min intensity": welding(min_intensity=0.2),
    "max intensity": welding(max_intensity=0.5),
    "gamma": PLANT.with_settings(gamma=1),
    "FC": PLANT.with_settings(fixed_capacity_periods=2),
    "ME": PLANT.with_settings(minimum_employment_periods=2),
    "no layoffs": PLANT.with_settings(no_layoffs=True),
    "hiring freeze": PLANT.with_settings(hiring_freeze=True),
}
OTHER = {
    "salary": welding(salary=90),
    "regular hours": welding(regular_hours=90),
    "a moved window": PLANT.with_order("Tank", release=2, deadline=4),
    "fewer orders": PLANT.with_order("Tank", include="no"),
    "a closure, in which steady work may pause": with_calendar(PLANT, "Welding", 2, max_hours=0),
    "a longer horizon": PLANT.with_settings(periods=5),
    "other hours": replace(
        PLANT, activities=(replace(PLANT.activities[0], hours=100), PLANT.activities[1])
    ),
}


@pytest.mark.parametrize("change", STRICTER)
def test_a_restriction_is_recognised_in_one_direction_only(change):
    assert only_stricter(STRICTER[change], PLANT)
    assert not only_stricter(PLANT, STRICTER[change])


@pytest.mark.parametrize("change", OTHER)
def test_other_changes_prove_nothing(change):
    assert not only_stricter(OTHER[change], PLANT)
    assert not only_stricter(PLANT, OTHER[change])


def test_fixed_periods_restrict_only_if_they_keep_the_rules_that_they_replace():
    no_layoffs = PLANT.with_settings(no_layoffs=True)
    longer = no_layoffs.with_settings(fixed_capacity_periods=2)
    assert only_stricter(longer, no_layoffs)

    # Min employees holds only after the fixed periods, so more of them put off a costly hire.
    two = welding(min_employees=2)
    assert not only_stricter(two.with_settings(fixed_capacity_periods=2), two)


def routed(lead_time=1, price=50.0, crew=None, late_cost=None, **more):
    """Tank is welded and then galvanised outside. Settings charges 10 for a period late."""
    away = OrderPart(
        order="Tank",
        part="Galvanise",
        after=("Body",),
        lead_time=lead_time,
        subcontract_price=price,
    )
    return plant_of(
        job("Tank", 300, 1, 4, late_cost=late_cost, **more),
        periods=8,
        centres=[centre(employees=3, max_crew=crew)],
        settings={"late_cost": 10},
        order_parts=[away],
    )


@pytest.mark.parametrize("change", [{"lead_time": 2}, {"crew": 1}, {"late_cost": "never"}])
def test_the_rules_of_a_routing_restrict_in_one_direction_only(change):
    assert only_stricter(routed(**change), routed())
    assert not only_stricter(routed(), routed(**change))


def test_a_quicker_supplier_makes_up_for_no_restriction_and_a_customer_is_no_rule():
    assert not only_stricter(routed(lead_time=0, crew=1), routed())
    assert not only_stricter(routed(price=40.0), routed())
    assert only_stricter(routed(customer="Acme"), routed())


def test_more_working_days_lose_more_hours_to_a_weekend_holiday():
    dated = plant_of(
        job("Tank", 50),
        periods=1,
        settings={"first_period": date(2027, 1, 4), "period_length": "week"},
        holidays=[Holiday(first_day=date(2027, 1, 9))],
    )

    assert not only_stricter(dated, dated.with_settings(working_days="Mon-Sat"))


def test_a_field_that_the_proof_does_not_know_must_be_equal(monkeypatch):
    monkeypatch.setattr(strictness, "_unknown", lambda kind: ["customer"] * (kind is Order))

    assert not only_stricter(routed(customer="Acme"), routed())
