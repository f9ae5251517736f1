"""What `solve` promises about stopping, repeating, starting warm and pricing an hour."""

import pickle
import subprocess
import sys
import threading
from collections import Counter
from dataclasses import replace
from itertools import combinations, count, product
from unittest.mock import Mock

import pytest

from capacity_model import SolveOptions, read_workbook, solve
from capacity_model.locations import CASE_STUDY
from capacity_model.optimise.bound import prover
from capacity_model.optimise.rules.program import Program, SolverFailure
from capacity_model.optimise.solve import find_plan
from capacity_model.plan.check import breaches
from capacity_model.plan.costing import recosted
from capacity_model.plant import CalendarEntry
from tests.optimise.methods import treat_as_large
from tests.planned import checked_plan
from tests.plants import DATA, centre, job, plant_of
from tests.waiting import wait_until

EXACT = SolveOptions(gap=0)
ROUGH = SolveOptions(gap=0.02, time_limit=600)

# From an independent solver: no plan of the case study is cheaper, and one costs this much.
CASE_STUDY_BOUND, CASE_STUDY_PLAN = 29_031_387, 29_160_853
SMALL_PLANT_OPTIMUM = 60_939
SMALL_SHOP = DATA / "small-shop-as-typed.xlsx"


@pytest.fixture(scope="module")
def case_study():
    return read_workbook(CASE_STUDY)


@pytest.fixture(scope="module")
def planned(case_study):
    return solve(case_study, ROUGH)


@pytest.fixture(scope="module")
def small_plant():
    return read_workbook(DATA / "small-plant-1.xlsx")


def after(questions):
    """A Stop button that is pressed once the solver has looked at it this often."""
    asked = count()
    return lambda: next(asked) >= questions


def test_the_case_study_reaches_its_gap(case_study, planned):
    assert planned.status == "solved"
    assert planned.gap <= ROUGH.gap
    assert planned.objective >= CASE_STUDY_BOUND
    assert planned.lower_bound <= CASE_STUDY_PLAN
    assert breaches(case_study, planned.plan) == []


def test_the_same_seed_gives_the_same_plan(case_study, planned):
    again = solve(case_study, ROUGH)

    assert (again.plan, again.lower_bound) == (planned.plan, planned.lower_bound)


def test_stop_returns_the_best_plan_so_far_with_its_proven_bound(case_study):
    seen = []

    result = solve(
        case_study,
        SolveOptions(gap=0, time_limit=600),
        on_progress=seen.append,
        should_stop=lambda: bool(seen) and seen[-1].gap is not None,
    )

    assert result.status == "stopped"
    assert CASE_STUDY_BOUND <= result.objective <= seen[-1].objective
    assert 0 < result.lower_bound <= CASE_STUDY_PLAN
    assert breaches(case_study, result.plan) == []
    bounds = [progress.lower_bound or 0 for progress in seen]
    assert bounds == sorted(bounds)


@pytest.mark.parametrize("large", [False, True], ids=["exact", "search"])
def test_a_stop_at_any_moment_gives_a_valid_plan_or_none(small_plant, large, monkeypatch):
    if large:
        treat_as_large(monkeypatch)
    statuses = Counter()

    for questions in (int(1.5**power) - 1 for power in count(1)):
        result = solve(small_plant, EXACT, should_stop=after(questions))
        statuses[result.status] += 1
        if result.plan:
            assert breaches(small_plant, result.plan) == []
            assert result.lower_bound - 0.01 <= SMALL_PLANT_OPTIMUM <= result.objective + 0.01
        if result.status not in ("no_plan", "stopped"):
            break

    assert statuses["no_plan"] > 0
    assert statuses["solved"] == 1


@pytest.mark.parametrize("hours", [100, 300], ids=["possible", "impossible"])
def test_running_out_of_time_is_not_infeasible(hours):
    result = solve(plant_of(job("Tank", hours), periods=1), SolveOptions(time_limit=1e-9))

    assert (result.status, result.plan, result.reasons) == ("no_plan", None, ())


def test_a_warm_start_is_never_bettered_by_a_worse_plan(case_study, planned):
    result = solve(case_study, SolveOptions(gap=0.5, seed=1), start=planned.plan)

    assert result.objective <= planned.objective
    assert result.lower_bound <= CASE_STUDY_PLAN


def test_a_plan_that_no_longer_fits_is_mended_at_the_earlier_prices(case_study, planned):
    declined = case_study.with_order("PJ17", include="no")

    result = solve(declined, ROUGH, start=planned)

    assert breaches(declined, planned.plan)
    assert (result.status, breaches(declined, result.plan)) == ("solved", [])
    assert result.hour_values == planned.hour_values


def test_earlier_prices_prove_the_bound_with_no_search(case_study, planned):
    stages = set()
    later = case_study.with_order("PJ17", deadline=14)

    result = solve(later, ROUGH, start=planned, on_progress=lambda now: stages.add(now.stage))

    assert (result.status, result.plan) == ("solved", planned.plan)
    assert result.lower_bound <= CASE_STUDY_PLAN  # a later deadline cannot cost more
    assert "Searching for a plan" not in stages


@pytest.mark.parametrize("money", [1e-6, 1e7])
@pytest.mark.parametrize("large", [False, True])
@pytest.mark.slow
def test_the_size_of_the_currency_does_not_matter(small_plant, money, large, monkeypatch):
    def scaled(rows, *columns):
        return tuple(
            replace(row, **{c: getattr(row, c) * money for c in columns if getattr(row, c)})
            for row in rows
        )

    rates = "salary", "overtime_cost", "processing_cost", "hiring_cost", "firing_cost"
    plant = replace(
        small_plant,
        work_centres=scaled(small_plant.work_centres, *rates),
        products=scaled(small_plant.products, "subcontract_price"),
        order_parts=scaled(small_plant.order_parts, "subcontract_price"),
    )
    if large:
        treat_as_large(monkeypatch)

    assert solve(plant, EXACT).objective == pytest.approx(SMALL_PLANT_OPTIMUM * money, rel=1e-4)


def test_where_nothing_costs_anything_nobody_moves_without_need():
    plant = plant_of(periods=4, committed=[0, 250, 0, 0], settings={"fixed_capacity_periods": 0})

    # 250 h need three people of 100 h, and releasing them afterwards would save nothing.
    assert [row.employees for row in solve(plant).plan.workforce] == [1, 3, 3, 3]


def test_a_long_horizon_is_planned_with_pooled_periods(monkeypatch):
    treat_as_large(monkeypatch)
    monkeypatch.setattr(prover, "_SLOW_HARDNESS", 0)
    welding = centre(overtime_hours=50.0, overtime_cost=2.0, min_intensity=0.01)
    plant = plant_of(job("Tank", 3_100, deadline=30), periods=30, centres=[welding])

    result = solve(plant, EXACT)

    # 30 periods hold 3,000 regular hours, which leaves 100 h of overtime at 2.
    assert (result.objective, result.lower_bound) == pytest.approx((200, 200))


def test_a_warm_start_is_the_plan_if_stop_comes_at_once():
    # The start does all 150 h in period 1, with 50 h of overtime at today's 3, not its own 1.
    def plant(rate):
        welding = centre(overtime_hours=50, overtime_cost=rate)
        return plant_of(job("Tank", 150, 1, 2), periods=2, centres=[welding])

    start, seen = checked_plan(plant(1), [("Tank", "Welding", [150])]), []

    result = solve(plant(3), start=start, on_progress=seen.append, should_stop=lambda: bool(seen))

    assert (result.status, result.total_cost, result.lower_bound) == ("stopped", 150, 0)


@pytest.mark.parametrize("large", [False, True], ids=["exact", "search"])
@pytest.mark.parametrize(
    ("periods", "work"),
    [(3, [("Tank", "Welding", [50, 50, 50])]), (3, [("Silo", "Welding", [9])]), (1, [])],
    ids=["a later deadline", "another order", "another horizon"],
)
def test_a_warm_start_that_no_longer_fits_does_no_harm(periods, work, large, monkeypatch):
    if large:
        treat_as_large(monkeypatch)
    centres = [centre(overtime_hours=50, overtime_cost=3)]
    jobs = [job(name, sum(hours), 1, periods) for name, _, hours in work]
    start = checked_plan(plant_of(*jobs, periods=periods, centres=centres), work)

    result = solve(plant_of(job("Tank", 230, 1, 2), periods=3, centres=centres), EXACT, start=start)

    assert result.objective == pytest.approx(90)  # 230 - 200 h of overtime at 3


def test_an_hour_is_worth_the_overtime_that_it_saves():
    # Period 1 runs overtime at 7, period 2 has room, and period 3 is closed.
    plant = plant_of(
        job("Tank", 120),
        job("Silo", 50, 2, 2),
        periods=3,
        centres=[centre(overtime_hours=50, overtime_cost=7, processing_cost=2)],
        calendar=[CalendarEntry(work_centre="Welding", period=3, max_hours=0)],
    )

    values = {hour.period: hour.value for hour in solve(plant).hour_values}

    assert values == pytest.approx({1: 7, 2: 0})


@pytest.mark.parametrize(
    "options", [{"gap": -0.1}, {"gap": 1}, {"gap": float("nan")}, {"time_limit": 0}, {"seed": -1}]
)
def test_senseless_options_are_refused(options):
    with pytest.raises(ValueError, match=next(iter(options)).replace("_", " ")):
        SolveOptions(**options)


def test_with_nothing_stated_planning_ends_once_it_stops_paying():
    shop = read_workbook(SMALL_SHOP)

    result = find_plan(shop, patience=0.05)

    # The time limit is far off, and whole people keep this shop's gap far above 0.5%.
    assert (result.status, breaches(shop, result.plan)) == ("stopped", [])
    assert result.gap > SolveOptions().target_gap


@pytest.mark.parametrize(
    ("options", "may_stop"),
    [
        (SolveOptions(), True),
        (replace(SolveOptions(), seed=3), True),
        (pickle.loads(pickle.dumps(SolveOptions(seed=3))), True),
        (SolveOptions(gap=0.005), False),
        (replace(SolveOptions(), time_limit=60), False),
    ],
)
def test_a_stated_gap_or_time_limit_is_kept_to_even_if_it_is_the_usual_one(options, may_stop):
    assert options.may_stop_early is may_stop


def test_the_staffing_is_the_cheapest_for_its_schedule(case_study, planned):
    """Against every change of one person, over any run of periods at one centre."""
    staff = {(row.work_centre, row.period): row.employees for row in planned.plan.workforce}
    cheaper = []
    for (first, last), step in product(combinations(range(4, 20), 2), (-1, 1)):
        changed = staff | {("Stamping", t): staff["Stamping", t] + step for t in range(first, last)}
        plan = recosted(case_study, planned.plan, changed)
        cheaper += [plan] * plan.beats(planned.plan)

    assert cheaper, "fewer people would cost less, if they could do the work"
    assert all(breaches(case_study, plan) for plan in cheaper)


@pytest.mark.parametrize(
    ("error", "words"), [(MemoryError, "too large"), (SolverFailure("Solve error"), "Solve error")]
)
def test_a_failure_is_reported_as_what_it_is(small_plant, error, words, monkeypatch):
    monkeypatch.setattr(Program, "run", Mock(side_effect=error))

    result = solve(small_plant)

    assert result.status == "no_plan"
    assert words in result.reasons[0].message


def test_a_program_may_use_highs_itself_before_and_after():
    program = f"""
import highspy, capacity_model
def own():
    highs = highspy.Highs()
    highs.silent()
    highs.setOptionValue("threads", 3)
    highs.addVar(0, 1)
    assert highs.run() == highspy.HighsStatus.kOk
own()
result = capacity_model.solve(capacity_model.read_workbook({str(DATA / "small-plant-1.xlsx")!r}))
own()
print(round(result.objective))
"""
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)

    assert done.stdout.strip() == str(SMALL_PLANT_OPTIMUM), done.stderr


def test_stop_leaves_no_thread_to_hold_up_an_exit():
    before = set(threading.enumerate())

    solve(read_workbook(SMALL_SHOP), SolveOptions(gap=0, time_limit=600), should_stop=after(150))

    wait_until(lambda: set(threading.enumerate()) <= before)
