"""What Gamma promises, on random small plants, and which values are worth planning."""

from collections import defaultdict
from dataclasses import replace
from itertools import permutations

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from capacity_model.optimise.solve import find_plan
from capacity_model.plant import CalendarEntry, OrderPart
from capacity_model.reports.results.risk import overload_risk
from capacity_model.studies.sweep.gammas import (
    full_protection,
    nothing_to_protect,
    nothing_to_sweep,
    proposed_gammas,
    proposed_options,
)
from capacity_model.studies.sweep.options import read_gammas
from tests.buffered import EXACT
from tests.plants import centre, job, plant_of

CENTRES = ("Welding", "Cutting")
HOURS_IN_A_FIXED_PERIOD = 100

quickly = settings(max_examples=12, deadline=None, derandomize=True, database=None)


@st.composite
def tight_plants(draw):
    """Two fixed periods, which are worth filling: the third, with ample overtime, is dear."""
    hours = st.fixed_dictionaries(dict.fromkeys(CENTRES, st.integers(60, 160)))
    deviations = st.lists(st.sampled_from([0.1, 0.25, 0.5, 1.0]), min_size=3, max_size=4)
    jobs = [
        job(f"Order {n}", draw(hours), draw(st.integers(1, 2)), 3, activity={"deviation": d})
        for n, d in enumerate(draw(deviations))
    ]
    return plant_of(
        *jobs,
        periods=3,
        centres=[centre(name, overtime_cost=10, max_employees=1) for name in CENTRES],
        committed=[draw(st.integers(0, 50))],
        settings={"fixed_capacity_periods": 2},
        calendar=[CalendarEntry(work_centre=at, period=3, overtime_hours=999) for at in CENTRES],
    )


def worst_loads(plant, plan, gamma):
    """By trying every choice of the activities that overrun, without the product's buffer rule."""
    deviation = {(row.order, row.work_centre): row.deviation for row in plant.activities}
    loads, overruns = defaultdict(float), defaultdict(list)
    for work in plant.committed_workload:
        loads[work.work_centre, work.period] += work.hours
    for work in plan.schedule:
        slot = work.work_centre, work.period
        loads[slot] += work.hours
        overruns[slot].append(work.hours * deviation[work.order, work.work_centre])
    return [
        load + sum(hours * min(1, max(0, gamma - rank)) for rank, hours in enumerate(chosen))
        for slot, load in loads.items()
        if slot[1] <= 2
        for chosen in permutations(overruns[slot])
    ]


@quickly
@given(tight_plants(), st.sampled_from([0.3, 1, 1.5, 2, 2.75]))
def test_a_plan_withstands_any_gamma_activities_overrunning_fully(plant, gamma):
    plan = find_plan(plant.with_settings(gamma=gamma), EXACT).plan

    assert max(worst_loads(plant, plan, gamma)) <= HOURS_IN_A_FIXED_PERIOD + 0.001


@quickly
@given(tight_plants())
def test_gamma_0_is_the_deterministic_model(plant):
    certain = replace(plant, activities=tuple(replace(a, deviation=0) for a in plant.activities))

    assert find_plan(plant, EXACT).objective == pytest.approx(find_plan(certain, EXACT).objective)


@quickly
@given(tight_plants())
def test_full_protection_has_no_uniform_risk_and_more_gamma_changes_nothing(plant):
    full, beyond = (
        find_plan(plant.with_settings(gamma=gamma), EXACT) for gamma in (full_protection(plant), 99)
    )

    risk = overload_risk(plant, full.plan)
    assert (risk.probability, risk.possible) == (0, False)
    assert beyond.objective == pytest.approx(full.objective)


def crowded(jobs, **more):
    orders = (job(f"Order {n}", 1, 1, 2) for n in range(jobs))
    return plant_of(*orders, **{"periods": 2, "centres": [centre(deviation=0.5)], **more})


def test_full_protection_counts_only_what_can_overrun_together():
    plant = plant_of(
        job("First", 10, 1, 2),
        job("Second", 10, 2, 3),
        job("Gone by then", 10, 1, 1, uncertainty_factor=0),
        job("Excluded", 10, 2, 2, include="no"),
        job("Bought", 10, 2, 2),
        *(job(f"Late {n}", 10, 3, 3) for n in range(3)),
        periods=3,
        centres=[centre(deviation=0.5)],
        settings={"fixed_capacity_periods": 2},
        order_parts=[
            OrderPart(order="Bought", part="Body", subcontract="always", subcontract_price=1)
        ],
    )

    assert full_protection(plant) == 2  # First and Second, in period 2


@pytest.mark.parametrize(
    ("jobs", "expected"),
    [
        (0, [0]),
        (1, [0, 0.25, 0.5, 0.75, 1]),
        (4, [0, 1, 2, 3, 4]),
        (64, [0, 1, 2, 4, 8, 16, 32, 64]),
    ],
)
def test_the_proposed_values_run_from_0_to_full_protection(jobs, expected):
    assert proposed_gammas(crowded(jobs)) == expected


def test_a_large_plant_is_proposed_more_time():
    small, large = (proposed_options(crowded(jobs)).time_limit for jobs in (1, 1000))

    assert large == 4 * small


def test_it_says_why_gamma_does_nothing():
    own_gammas = [CalendarEntry(work_centre="Welding", period=p, gamma=1) for p in (1, 2)]

    assert "has none" in nothing_to_sweep(crowded(2, settings={"fixed_capacity_periods": 0}))
    assert "has a deviation" in nothing_to_sweep(crowded(2, centres=[centre()]))
    assert "Calendar" in nothing_to_sweep(crowded(2, calendar=own_gammas))
    assert nothing_to_protect(crowded(2, calendar=own_gammas)) is None
    assert nothing_to_sweep(crowded(2, calendar=own_gammas[:1])) is None


def test_a_typed_list_is_sorted_and_loses_its_repeats():
    assert read_gammas(" 5,0; 0.5  5.0,") == [0, 0.5, 5]


@pytest.mark.parametrize("text", ["", ",", "1,two", "-1", "nan", "inf", "1e999"])
def test_a_bad_list_gets_an_example(text):
    with pytest.raises(ValueError, match=r"0, 0\.5, 5"):
        read_gammas(text)
