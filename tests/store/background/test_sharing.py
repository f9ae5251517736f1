"""Tank has 120 h and a welder 100 h. Overtime costs 10, and a salary 1,000 in both periods."""

import pytest

from capacity_model.store.background.sharing import save_and_share
from capacity_model.store.offers import offer_for, take
from tests.planned import checked_plan, rush_plant, solved

STRICT = rush_plant()
LOOSE = STRICT.with_order("Tank", deadline=2)


def planned(plant, hours):
    return solved(checked_plan(plant, [("Tank", "Welding", hours)]), slack=300)


@pytest.fixture
def loose(store):
    """Its plan is valid, but wastes 20 h of overtime: 2,200."""
    return store.create("Loose", LOOSE, result=planned(LOOSE, [0, 120]))


def test_a_stricter_copy_offers_its_origin_a_cheaper_plan_which_it_gets_only_if_asked(store, loose):
    capped = LOOSE.with_work_centre("Welding", max_hours=70)
    copy = store.create("Strict", capped, copied_from=loose.id)

    save_and_share(store, copy, planned(capped, [60, 60]))

    assert store.result(loose).total_cost == 2200
    assert offer_for(store, loose).saving == 200
    take(store, loose, offer_for(store, loose))
    assert (store.result(loose).total_cost, offer_for(store, loose)) == (2000, None)


def test_so_does_a_stricter_version_for_the_one_that_undo_brings_back(store, loose):
    capped = store.update(loose, LOOSE.with_work_centre("Welding", max_hours=70), "A cap")

    save_and_share(store, capped, planned(capped.plant, [60, 60]))

    undone = store.undo(capped)
    assert (store.result(undone).total_cost, offer_for(store, undone).saving) == (2200, 200)


def test_a_looser_copy_takes_the_cheaper_plan_of_its_origin(store):
    capped = LOOSE.with_work_centre("Welding", max_hours=70)
    origin = store.create("Strict", capped, result=planned(capped, [60, 60]))
    copy = store.create("Loose", LOOSE, copied_from=origin.id)

    save_and_share(store, copy, planned(LOOSE, [0, 120]))

    assert store.result(copy).total_cost == 2000


def test_a_plan_that_breaks_a_relative_s_rules_stays_away(store):
    origin = store.create("Strict", STRICT, result=planned(STRICT, [120]))
    copy = store.create("Loose", LOOSE, copied_from=origin.id)

    save_and_share(store, copy, planned(LOOSE, [60, 60]))

    assert (store.result(origin).total_cost, offer_for(store, origin)) == (2200, None)
