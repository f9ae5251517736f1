from dataclasses import replace

import pytest

from capacity_model.plan import Repair, SolveOptions
from capacity_model.plan.best_result import best_of, handed_over
from capacity_model.reports.documents.meeting import plan_report
from capacity_model.reports.results.proof import gap_in_words
from capacity_model.store.background.plan import is_final
from capacity_model.studies.evidence import with_others
from tests.planned import checked_plan, solved
from tests.plants import centre, job, plant_of

# 100,000 of payroll is unavoidable, and 20 h of overtime at 10 is not: 4 x 200 are at stake.
WELDING = centre(overtime_hours=25, salary=100_000, overtime_cost=10)
PLANT = plant_of(job("Tank", 120), periods=1, centres=[WELDING], settings={"currency": "GBP"})
PLAN = checked_plan(PLANT, [("Tank", "Welding", [120])])
FINISHED = replace(solved(PLAN, slack=100), status="stopped")
DRAFT = replace(FINISHED, draft=True)


def test_the_gap_is_money_and_no_more_is_claimed_than_the_bound_proves():
    assert gap_in_words(PLANT, FINISHED) == "No plan can be more than GBP 100 cheaper."
    assert gap_in_words(PLANT, solved(PLAN)) == "This is the best possible plan."
    assert gap_in_words(PLANT, handed_over(PLAN)).startswith("Nothing is proven")
    locked = replace(solved(PLAN), locked=True)
    assert gap_in_words(PLANT, locked) == "No plan that keeps the locks is cheaper."


def test_a_gap_is_judged_against_what_is_at_stake_unless_one_was_stated():
    assert FINISHED.gap_at_stake(PLANT) == pytest.approx(100 / 800)
    assert not is_final(PLANT, FINISHED, SolveOptions())
    assert is_final(PLANT, FINISHED, SolveOptions(gap=0.005))  # 100 / 100,200
    assert is_final(PLANT, solved(PLAN, slack=4), SolveOptions())  # 2% of the avoidable 200
    assert Repair(message="", lever="", plant=PLANT, result=FINISHED).rough


@pytest.mark.parametrize(
    ("known", "found", "draft"),
    [
        (DRAFT, FINISHED, False),
        (FINISHED, DRAFT, False),
        (handed_over(PLAN), DRAFT, True),
        (DRAFT, handed_over(PLAN), True),
    ],
)
def test_a_plan_is_a_draft_until_a_search_has_run_its_course(known, found, draft):
    assert best_of(known, found).draft is draft


def test_a_draft_stays_one_when_shared_stored_shown_and_printed(dashboard):
    assert with_others(PLANT, DRAFT, [(PLANT, handed_over(PLAN))]).draft
    assert "[Draft]" in dashboard("Costs", PLANT, DRAFT).text
    assert "<h1>Capacity plan (draft): Shop</h1>" in plan_report(PLANT, DRAFT, "Shop")
