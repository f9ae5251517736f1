"""Plans and bounds that pass between plants, where an overdue order comes before money."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from datetime import date

import pytest

from capacity_model.plan import SolveOptions
from capacity_model.studies.evidence import with_others
from capacity_model.studies.quote import words
from capacity_model.studies.quote.findings import added_costs, new_quote
from capacity_model.studies.quote.solving import Quoter
from capacity_model.studies.sweep.findings import GammaEvidence
from capacity_model.studies.sweep.words import extra_cost
from capacity_model.tables.plant_sheets import validated
from tests.planned import checked_plan, solved
from tests.plants import centre, job, plant_of

EXACT = SolveOptions(gap=0)


def overdue_plant(*more):
    """Old's 120 h end in period 1 with 20 h of overtime, for 200, or in period 2 for nothing."""
    welding = centre(overtime_hours=20, overtime_cost=10, deviation=0.1)
    return plant_of(job("Old", 120, 1, 0), *more, periods=3, centres=[welding])


def rushed_and_slow(plant):
    return [checked_plan(plant, [("Old", "Welding", hours)]) for hours in ([120], [60, 60])]


def quoted(plant, order):
    with ThreadPoolExecutor(max_workers=1) as one_solve_at_a_time:
        return Quoter(one_solve_at_a_time, new_quote(plant, order)).complete(EXACT)


def test_a_bound_holds_only_for_the_finishes_that_it_was_found_with():
    plant = overdue_plant()
    rushed, slow = rushed_and_slow(plant)
    dear = replace(slow, costs=replace(slow.costs, overtime=500))

    best = with_others(plant, solved(dear, slack=320), [(plant, solved(rushed, slack=150))])

    assert (best.plan, best.lower_bound) == (rushed, 50)  # not the slow plan's 180


def test_a_sweep_keeps_the_sooner_finish_and_lets_protection_cost_less():
    plant = overdue_plant()
    rushed, slow = rushed_and_slow(plant)
    evidence = GammaEvidence(plant, EXACT)
    evidence.add(1, solved(slow))
    assert not evidence.answers(0)  # the plan is free, but not shown to be the soonest

    evidence.add(0, solved(rushed))
    sweep = evidence.sweep((0, 1))

    assert [plan for _, plan in sweep.planned] == [rushed, slow]
    extra = extra_cost(sweep, sweep.at(1))
    assert (extra.amount, extra.low, extra.high) == (-200, -200, -200)


def test_a_quote_says_that_an_overdue_order_waits_and_may_then_save_money():
    # Due in period 1, New's 50 h push Old into period 2, where it needs no overtime.
    quote = quoted(overdue_plant(job("New", 50, include="no")), "New")
    costs = added_costs(quote)

    assert {at: cost.amount for at, cost in costs.items()} == pytest.approx({1: -200, 2: 0, 3: 0})
    assert words.dates_in_words(quote)[1].endswith("if it may delay Old by 1 month.")
    assert "no price on the wait" in words.lateness_in_words(quote, 1)
    assert words.lateness_in_words(quote, 2) is None


@pytest.mark.parametrize("late_cost", [None, 1.0])
def test_a_quoted_deadline_is_hard_for_an_overdue_half_done_dated_order(late_cost):
    # 150 h are left, at 100 h a month.
    plant = plant_of(
        job("Old", 300, 1, 0, done=0.5, deadline_date=date(2026, 12, 18)),
        periods=3,
        settings={"first_period": date(2027, 1, 1), "late_cost": late_cost},
    )

    quote = quoted(plant, "Old")

    assert [quote.feasible(at) for at in quote.deadlines] == [False, True, True]
    assert validated(quote.chain[2].plant).plant == quote.chain[2].plant
