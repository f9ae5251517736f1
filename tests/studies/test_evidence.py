"""Tank has 120 h and a welder 100 h. Overtime costs 10, and a salary 1,000 in both periods."""

from capacity_model.plan import Result
from capacity_model.studies.evidence import with_others
from tests.planned import checked_plan, rush_plant, solved

RUSH = rush_plant()
RELAXED = RUSH.with_order("Tank", deadline=2)
OUT_OF_TIME, IMPOSSIBLE = (Result(status=status, seconds=1) for status in ("no_plan", "infeasible"))


def planned(plant, hours, slack):
    return solved(checked_plan(plant, [("Tank", "Welding", hours)]), slack)


def figures(result):
    return result.total_cost, result.lower_bound


def test_a_worse_run_loses_neither_the_plan_nor_the_bound():
    good, wasteful = planned(RELAXED, [60, 60], 30), planned(RELAXED, [0, 120], 210)

    assert figures(with_others(RELAXED, good, [(RELAXED, wasteful)])) == (2000, 1990)
    assert figures(with_others(RELAXED, OUT_OF_TIME, [(RELAXED, good)])) == (2000, 1970)


def test_a_bound_passes_to_the_stricter_plant_and_a_plan_to_the_looser():
    rush, relaxed = planned(RUSH, [120], 900), planned(RELAXED, [60, 60], 30)
    exact_rush = planned(RUSH, [120], 0)

    assert figures(with_others(RUSH, rush, [(RELAXED, relaxed)])) == (2200, 1970)
    assert figures(with_others(RELAXED, OUT_OF_TIME, [(RUSH, exact_rush)])) == (2200, None)


def test_a_plan_is_costed_at_the_rates_of_its_new_plant_and_brings_no_bound():
    cheap = RELAXED.with_work_centre("Welding", salary=100)

    found = with_others(cheap, OUT_OF_TIME, [(RELAXED, planned(RELAXED, [60, 60], 0))])

    assert figures(found) == (200, None)


def test_only_a_looser_plant_rules_one_out():
    assert with_others(RUSH, OUT_OF_TIME, [(RELAXED, IMPOSSIBLE)]).status == "infeasible"
    assert with_others(RELAXED, OUT_OF_TIME, [(RUSH, IMPOSSIBLE)]).status == "no_plan"
