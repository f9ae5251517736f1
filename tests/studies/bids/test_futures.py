import pytest

from capacity_model.locations import CASE_STUDY
from capacity_model.plant.capacity import capacities_of
from capacity_model.plant.demand import hours_by_centre
from capacity_model.studies.bids.futures import (
    chances_of,
    futures_of,
    in_future,
    with_weighted_hours,
)
from capacity_model.tables.read import read_workbook
from tests.plants import job, plant_of


def test_few_futures_have_their_exact_weights():
    plant = plant_of(
        job("A", 1, win_chance=0.25),
        job("B", 1, win_chance=0.6),
        job("Sure", 1, win_chance=1.0),
        job("Lost", 1, win_chance=0.0),
        job("Left out", 1, win_chance=0.5, include="no"),
        job("Firm", 1),
        periods=1,
    )

    assert futures_of(plant) == pytest.approx(
        {("B", "Sure"): 0.45, ("Sure",): 0.3, ("A", "B", "Sure"): 0.15, ("A", "Sure"): 0.1}
    )


@pytest.mark.parametrize("seed", range(3))
def test_a_sample_wins_each_bid_as_often_as_its_chance_says(seed):
    plant = read_workbook(CASE_STUDY)

    futures = futures_of(plant, seed=seed)

    assert len(chances_of(plant)) == 12
    assert sum(futures.values()) == pytest.approx(1)
    for bid, chance in chances_of(plant).items():
        assert sum(weight for won, weight in futures.items() if bid in won) == pytest.approx(chance)
    # The two boilers dwarf the rest: 0.6 x 0.4 = 0.24, and the nearest twentieth is 0.25.
    both = sum(weight for won, weight in futures.items() if {"PJ06", "PJ07"} <= set(won))
    assert both == pytest.approx(0.25)
    assert futures == futures_of(plant, seed=seed) != futures_of(plant, seed=seed + 1)


def test_weighted_hours_shrink_only_the_bids():
    jobs = job("A", 100, win_chance=0.25), job("B", 40), job("C", 7, win_chance=0.0)

    assert hours_by_centre(with_weighted_hours(plant_of(*jobs, periods=1))) == {"Welding": 65}


def test_a_committed_order_is_won_whatever_its_chance():
    won, bid = job("Won", 1, status="Committed", win_chance=0.25), job("Bid", 1, win_chance=0.75)
    plant = plant_of(won, bid, periods=1)

    assert futures_of(plant) == {("Bid",): 0.75, (): 0.25}
    assert [order.include for order in in_future(plant, ()).orders] == ["yes", "no"]


def test_every_future_expects_the_same_work_with_each_bid_booked_at_its_chance():
    settings = {"fixed_capacity_periods": 0, "usual_load": 0.9}
    plant = plant_of(job("Bid", 80, win_chance=0.25), periods=2, committed=[10], settings=settings)

    for won in ((), ("Bid",)):
        loads = [each.committed_hours for each in capacities_of(in_future(plant, won)).values()]
        assert loads == pytest.approx([90 - 20, 90])
