"""Why a plant has no plan, and the repairs that give it one."""

from datetime import date

import pytest

from capacity_model import SolveOptions, solve
from capacity_model.optimise.repair.explain import shortages
from capacity_model.optimise.solve import find_plan
from capacity_model.plan.check import breaches
from capacity_model.plant import CalendarEntry, Milestone, OrderPart
from tests.plants import centre, job, plant_of

HIRING = {"fixed_capacity_periods": 0}


def on(period, **changes):
    return CalendarEntry(work_centre="Welding", period=period, **changes)


def body(order="Tank", **changes):
    return OrderPart(order=order, part="Body", **changes)


def explained(plant):
    result = solve(plant, SolveOptions(gap=0))
    assert (result.status, result.plan) == ("infeasible", None)
    return result


CAUSES = {
    "closed throughout": (
        plant_of(job("Tank", 10), periods=1, calendar=[on(1, max_hours=0)]),
        "Tank, part Body, cannot be made in period 1: Welding is closed throughout.",
    ),
    "too few open periods": (
        plant_of(
            job("Tank", 10, 1, 3, activity={"max_intensity": 0.4}),
            periods=3,
            calendar=[on(2, max_hours=0)],
        ),
        "at a Max intensity of 40%, Welding does only 80% of its hours in 2 open periods.",
    ),
    "intensities that never add up": (  # 2 * 45% < 100% < 3 * 40%
        plant_of(
            job("Tank", 10, 1, 5, activity={"min_intensity": 0.4, "max_intensity": 0.45}), periods=5
        ),
        "between a Min intensity of 40% and a Max intensity of 45% adds up",
    ),
    "too short for the cadence": (  # two periods of cutting, then two of welding, can share one
        plant_of(
            job("Tank", {"Cutting": 10, "Welding": 10}, 1, 2, activity={"max_intensity": 0.5}),
            periods=2,
            centres=[centre("Cutting"), centre()],
            milestones=[Milestone(name="Cut", shares={"Cutting": 1, "Welding": 0})],
        ),
        "cannot keep to the cadence",
    ),
    "an empty window": (
        plant_of(job("Tank", 10, 1, 1), periods=2, order_parts=[body(release=2)]),
        "Tank, part Body, is due before it is released.",
    ),
    "bought with no price": (
        plant_of(job("Tank", 10), periods=1, order_parts=[body(subcontract="always")]),
        "must be bought but has no Subcontract price.",
    ),
    "committed work while closed": (
        plant_of(periods=2, committed=[0, 30], calendar=[on(2, max_hours=0)]),
        "Welding has 30 h of committed work in period 2, when it is closed.",
    ),
    "committed work above capacity": (
        plant_of(periods=1, committed=[130]),
        "Welding has 130 h of committed work in period 1, but can do at most 100 h.",
    ),
    "headcount limits against protected staff": (
        plant_of(
            periods=2,
            centres=[centre(employees=3, max_employees=2)],
            settings={**HIRING, "minimum_employment_periods": 2},
        ),
        "No headcount at Welding",
    ),
}


@pytest.mark.parametrize(("plant", "words"), CAUSES.values(), ids=CAUSES)
def test_a_simple_cause_is_named_before_any_solve(plant, words):
    stages = []

    result = find_plan(plant, on_progress=stages.append)

    [reason] = result.reasons
    assert (result.status, stages) == ("infeasible", [])
    assert words in reason.message


def test_every_simple_cause_is_named_at_once():
    plant = plant_of(job("Tank", 10, activity={"max_intensity": 0.5}), periods=1, committed=[130])

    first, second = explained(plant).reasons

    assert "Max intensity of 50%" in first.message
    assert "130 h of committed work" in second.message


@pytest.mark.parametrize(
    ("changes", "parts"), [({}, [body(subcontract_price=9)]), ({"include": "auto", "price": 9}, [])]
)
def test_a_part_that_cannot_be_made_is_no_cause_if_it_need_not_be(changes, parts):
    tank = job("Tank", 10, activity={"max_intensity": 0.5}, **changes)

    assert solve(plant_of(tank, periods=1, order_parts=parts)).objective == 9


def test_a_shortage_says_where_and_who_competes_the_largest_first():
    # February has 30 + 40 + 70 h to do in 100. The order in January is not to blame.
    orders = job("Early", 90), job("Silo", 40, 2, 2), job("Tank", 70, 2, 2)
    dated = {"first_period": date(2027, 1, 1)}

    [reason] = explained(plant_of(*orders, periods=2, committed=[0, 30], settings=dated)).reasons

    assert reason.message == "Welding is 40 h short in Feb 2027."
    assert (reason.work_centre, reason.periods) == ("Welding", (2,))
    assert (reason.hours_short, reason.orders) == (pytest.approx(40), ("Tank", "Silo"))


SHORTAGES = {
    "each centre has its own": (
        plant_of(
            job("Tank", {"Cutting": 110, "Welding": 125}),
            periods=1,
            centres=[centre("Cutting"), centre()],
        ),
        {("Cutting", 1): 10, ("Welding", 1): 25},
    ),
    "an hour past two limits counts once": (
        plant_of(job("Tank", 150), periods=1, centres=[centre(max_hours=90)]),
        {("Welding", 1): 60},
    ),
    "committed work counts once": (
        plant_of(job("Tank", 20), periods=1, committed=[130]),
        {("Welding", 1): 50},
    ),
    "the buffer is included": (  # 80 + 40
        plant_of(
            job("Tank", 80), periods=1, centres=[centre(deviation=0.5)], settings={"gamma": 1}
        ),
        {("Welding", 1): 20},
    ),
    "never in a closed period": (
        plant_of(job("Tank", 150, 1, 2), periods=2, calendar=[on(1, max_hours=0)]),
        {("Welding", 2): 50},
    ),
    "what can be bought or declined is not short": (
        plant_of(
            job("Tank", 110),
            job("Silo", 50),
            job("Vat", 50, include="auto", price=1e6),
            periods=1,
            order_parts=[body("Silo", subcontract_price=1e6)],
        ),
        {("Welding", 1): 10},
    ),
    "work that cannot pause": (  # 200 h fit periods 1 and 3, but period 2 must take 10%
        plant_of(
            job("Tank", 200, 1, 3, activity={"min_intensity": 0.1}), periods=3, committed=[0, 100]
        ),
        {("Welding", 2): 20},
    ),
    "a hundredth of an hour": (plant_of(job("Tank", 100.01), periods=1), {("Welding", 1): 0.01}),
}


@pytest.mark.parametrize(("plant", "short"), SHORTAGES.values(), ids=SHORTAGES)
def test_the_fewest_hours_short(plant, short):
    reasons = explained(plant).reasons

    assert len(reasons) == len(short)
    assert {(r.work_centre, *r.periods): r.hours_short for r in reasons} == pytest.approx(short)


REPAIRS = {
    "the nearest deadline": (  # 350 h take 4 periods, at 2 an hour
        plant_of(job("Tank", 350), periods=9, centres=[centre(processing_cost=2)]),
        ("deadline", "Move the deadline of Tank from period 1 to period 4.", 700),
    ),
    "a part's deadline moves with its order's": (
        plant_of(job("Tank", 150, 1, 2), periods=3, order_parts=[body(deadline=1)]),
        (
            "deadline",
            "Move the deadline of Tank from period 2 to period 3, "
            "and the parts’ own deadlines as far.",
            0,
        ),
    ),
    "several deadlines": (  # neither fits one period alone; 290 h fit three
        plant_of(job("Tank", 150), job("Silo", 140), periods=4),
        ("deadline", "Move the deadlines of Tank and Silo by 2 periods.", 0),
    ),
    "barred overtime": (  # 20 h at 3
        plant_of(
            job("Tank", 120),
            periods=1,
            centres=[centre(overtime_hours=25, overtime_cost=3, overtime_allowed=False)],
        ),
        ("overtime", "Authorise overtime at Welding.", 60),
    ),
    "more overtime": (  # 2 people share 30 h, at 3
        plant_of(job("Tank", 230), periods=1, centres=[centre(employees=2, overtime_cost=3)]),
        ("overtime", "Authorise 15 h of overtime per employee at Welding in period 1.", 90),
    ),
    "max hours, beside another calendar cell": (  # 40 h beyond the calendar's 50, at 3
        plant_of(
            job("Tank", 90),
            periods=1,
            centres=[centre(max_hours=80, overtime_hours=50, overtime_cost=3)],
            calendar=[on(1, regular_hours=50)],
        ),
        ("max_hours", "Allow Welding Max hours of 90 in period 1.", 120),
    ),
    "max employees": (  # 250 h would be more than a double shift for one; three cost 10 each
        plant_of(
            job("Tank", 250),
            periods=1,
            centres=[centre(max_employees=1, salary=10)],
            settings=HIRING,
        ),
        ("max_employees", "Allow Welding 3 employees in period 1.", 30),
    ),
    "subcontracting": (
        plant_of(
            job("Tank", 150),
            periods=1,
            order_parts=[body(subcontract="never", subcontract_price=70)],
        ),
        ("subcontracting", "Allow subcontracting of Tank’s part Body.", 70),
    ),
    "a proposal, never a committed order": (  # Tank's 80 h remain, at 2
        plant_of(
            job("Tank", 80, status="Committed"),
            job("Silo", 50),
            periods=1,
            centres=[centre(processing_cost=2)],
        ),
        ("proposal", "Drop the proposal Silo.", 160),
    ),
    "several proposals": (
        plant_of(job("Tank", 90), job("Silo", 80), job("Vat", 70), periods=1),
        ("proposal", "Drop the proposals Tank and Silo.", 0),
    ),
    "committed work": (  # 30 h are short, and periods 2 and 3 have 20 h and 100 h free
        plant_of(job("Tank", 60), periods=3, committed=[70, 80]),
        (
            "committed_workload",
            "Move committed work: 30 h at Welding from period 1 to periods 2 and 3.",
            0,
        ),
    ),
    "committed work in a shutdown": (
        plant_of(periods=2, committed=[0, 30], calendar=[on(2, max_hours=0)]),
        (
            "committed_workload",
            "Move committed work: 30 h at Welding from period 2 to period 1.",
            0,
        ),
    ),
    "gamma, in the calendar too": (  # 70 + 20 fits, and 70 + 20 + 15 does not
        plant_of(
            job("Tank", 40),
            job("Silo", 30),
            periods=1,
            centres=[centre(deviation=0.5)],
            settings={"gamma": 3},
            calendar=[on(1, gamma=5)],
        ),
        ("gamma", "Lower Gamma from 5 to 1.", 0),
    ),
    "fixed capacity": (  # one hire at 400 for period 3
        plant_of(job("Tank", 150, 3, 3), periods=4, centres=[centre(hiring_cost=400)]),
        (
            "fixed_capacity",
            "Lower the fixed capacity periods from 4 to 2, so that hiring starts sooner.",
            400,
        ),
    ),
    "minimum employment": (  # today's person must be gone in period 3
        plant_of(
            periods=3,
            settings={**HIRING, "minimum_employment_periods": 3},
            calendar=[on(3, max_employees=0)],
        ),
        ("minimum_employment", "Lower the minimum employment periods from 3 to 2.", 0),
    ),
}


@pytest.mark.parametrize(("plant", "expected"), REPAIRS.values(), ids=REPAIRS)
def test_a_lever_gives_its_mildest_repair_with_a_plan(plant, expected):
    lever, message, cost = expected

    repairs = explained(plant).repairs

    offered = {(r.lever, r.message): r.result.total_cost for r in repairs}
    assert offered[lever, message] == pytest.approx(cost)
    assert len(offered) == len(repairs)
    assert [breaches(r.plant, r.result.plan) for r in repairs] == [[]] * len(repairs)
    objectives = [repair.result.objective for repair in repairs]
    assert objectives == sorted(objectives)


def test_a_change_that_does_not_help_is_not_offered():
    # 900 h never fit two periods of 100 h, with double shifts or without.
    tank = job("Tank", 900, status="Committed")
    welding = centre(overtime_hours=25, overtime_allowed=False, max_employees=1)

    repairs = explained(plant_of(tank, periods=2, centres=[welding])).repairs

    assert [repair.lever for repair in repairs] == ["lateness"]


def test_a_stop_after_the_proof_keeps_the_proof():
    questions = []

    def stop_at(question):
        questions.clear()
        return solve(
            plant_of(job("Tank", 300, 1, 2), periods=4),
            should_stop=lambda: questions.append(None) or len(questions) > question,
        )

    first = next(result for n in range(1000) if (result := stop_at(n)).status != "no_plan")

    assert (first.status, first.repairs) == ("infeasible", ())
    assert "time ran out" in first.reasons[0].message


def test_no_shortage_is_invented():
    assert shortages(plant_of(job("Tank", 100), periods=1), 60) == ()
    assert shortages(plant_of(job("Tank", 300), periods=1), 60, should_stop=lambda: True) == ()
