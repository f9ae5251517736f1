import tracemalloc

import pytest

from capacity_model.plant import CalendarEntry, OrderPart
from capacity_model.reports.results import risk as risk_module
from capacity_model.reports.results.risk import DISTRIBUTIONS, Risk, overload_risk
from capacity_model.reports.results.risk_words import (
    any_against_mean,
    chance,
    contribution_table,
    risk_headline,
)
from tests.planned import checked_plan
from tests.plants import centre, job, plant_of

MANY = 200_000  # runs, for a standard error of about 0.001


def planned(*work, periods=1, centres=None, **more):
    """`work` is (order, centre, hours by period). Deviation is 0.5 unless `centres` says."""
    plant = plant_of(
        *(job(order, {at: sum(hours)}, 1, periods) for order, at, hours in work),
        periods=periods,
        centres=centres or [centre(deviation=0.5)],
        **more,
    )
    return plant, checked_plan(plant, work)


def near(value, by=0.004):
    return pytest.approx(value, abs=by)


# 80 h + factor x 40 h exceeds 100 h when the factor exceeds 0.5.
# Uniform: 0.5 / 2. Normal: Phi(0.5). Lognormal: Phi((ln 2 - ln 2 / 2) / sqrt(ln 2)) = Phi(0.416).
@pytest.mark.parametrize(
    ("distribution", "expected"), [("uniform", 0.25), ("normal", 0.691), ("lognormal", 0.661)]
)
def test_one_activity_matches_the_closed_form(distribution, expected):
    risk = overload_risk(*planned(("Tank", "Welding", [80])), distribution, runs=MANY)

    assert risk.probability == near(expected)
    assert risk.mean_probability == risk.probability


def test_expected_hours_over_match_the_closed_form():
    risk = overload_risk(*planned(("Tank", "Welding", [80])), runs=MANY)

    # A quarter of the runs are over, by 0 to 20 h evenly: 0.25 x 10.
    assert risk.hours_over == near(2.5, by=0.05)


def test_an_activity_draws_once_a_run_and_not_once_a_period():
    risk = overload_risk(*planned(("Tank", "Welding", [80, 80]), periods=2), runs=MANY)

    # Two draws would give 1 - 0.75 x 0.75 = 0.4375.
    assert risk.probability == near(0.25)
    assert [slot.probability for slot in risk.slots] == [risk.probability] * 2


def test_any_overload_is_likelier_than_the_average_one():
    centres = [centre(name, deviation=0.5) for name in ("Welding", "Cutting", "Idle")]
    work = ("Tank", "Welding", [80]), ("Drum", "Cutting", [80])

    risk = overload_risk(*planned(*work, centres=centres), runs=MANY)

    assert risk.probability == near(1 - 0.75 * 0.75)
    assert risk.mean_probability == near((0.25 + 0.25 + 0) / 3)
    assert "3 places in all. At Gamma 0, 0.50 of them do" in any_against_mean(risk, "Gamma 0")


def test_activities_at_one_centre_draw_apart():
    risk = overload_risk(*planned(("A", "Welding", [40]), ("B", "Welding", [40])), runs=MANY)

    # 20 (a + b) > 20 in one corner of the square: a triangle of area 0.5 in 4.
    assert risk.probability == near(0.125)


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"committed": [10]}, 0.375),  # has no deviation: 10 h spare, so the factor must pass 0.25
        ({"centres": [centre(deviation=0.5, overtime_hours=10)]}, 0.125),  # 30 h spare
        ({"centres": [centre(deviation=0.5, overtime_hours=50, max_hours=90)]}, 0.375),
        ({"calendar": [CalendarEntry(work_centre="Welding", period=1, regular_hours=80)]}, 0.5),
    ],
)
def test_capacity_is_that_of_the_buffer_rule(changes, expected):
    risk = overload_risk(*planned(("Tank", "Welding", [80]), **changes), runs=MANY)

    assert risk.probability == near(expected)


def test_only_fixed_periods_count():
    settings = {"fixed_capacity_periods": 1}
    plant, plan = planned(("Tank", "Welding", [50, 100]), periods=2, settings=settings)

    risk = overload_risk(plant, plan)

    assert (risk.probability, risk.interval, len(risk.slots)) == (0, (0, 0), 1)
    assert "even if every job runs its longest" in risk_headline(plant, risk)


@pytest.mark.parametrize("distribution", DISTRIBUTIONS)
def test_with_no_fixed_periods_there_is_no_risk(distribution):
    plant, plan = planned(("Tank", "Welding", [100]), settings={"fixed_capacity_periods": 0})

    risk = overload_risk(plant, plan, distribution)

    assert (risk.probability, risk.mean_probability, risk.hours_over) == (0, 0, 0)


def test_a_bought_part_cannot_run_long():
    for_sale = OrderPart(order="Tank", part="Body", subcontract_price=5)
    plant = plant_of(
        job("Tank", 100), periods=1, centres=[centre(deviation=1)], order_parts=[for_sale]
    )

    risk = overload_risk(plant, checked_plan(plant, bought={("Tank", "Body")}), "normal")

    assert (risk.probability, risk.possible) == (0, False)


def test_the_hours_over_are_shared_among_the_activities_that_cause_them():
    plant = plant_of(
        job("Steady", 40, activity={"deviation": 0}),
        job("Small", 10),
        job("Wild", 45, uncertainty_factor=2),
        periods=1,
        centres=[centre(deviation=0.5)],
    )
    work = [("Steady", "Welding", [40]), ("Small", "Welding", [10]), ("Wild", "Welding", [45])]

    risk = overload_risk(plant, checked_plan(plant, work))

    table = contribution_table(risk)
    assert list(table["Order"]) == ["Wild", "Small"]
    assert table["Expected hours over"].sum() == pytest.approx(risk.hours_over)
    assert table["Share"][0] > 0.9  # it may overrun by 45 h, and the other by 5 h


def test_the_seed_alone_decides_the_draws(monkeypatch):
    case = planned(("A", "Welding", [40]), ("B", "Welding", [45]))
    usual = overload_risk(*case)
    assert overload_risk(*case, seed=1).probability != usual.probability

    monkeypatch.setattr(risk_module, "_FIGURES_AT_ONCE", 666)

    assert overload_risk(*case).probability == usual.probability


def test_memory_does_not_grow_with_the_runs():
    case = planned(*((f"Order {n}", "Welding", [2]) for n in range(50)))

    def peak(runs):
        tracemalloc.start()
        overload_risk(*case, runs=runs)
        _, most = tracemalloc.get_traced_memory()
        tracemalloc.stop()
        return most

    assert peak(200_000) < 1.2 * peak(10_000)


# The ends solve (p - estimate)^2 = 3.8415 p (1 - p) / runs. With no overload the upper end is
# 3.8415 / (20 + 3.8415); with 50 of 100 the ends are 0.5 +- 0.5 sqrt(3.8415 / 103.8415).
@pytest.mark.parametrize(
    ("overloads", "runs", "expected"), [(50, 100, (0.4038, 0.5962)), (0, 20, (0, 0.1611))]
)
def test_the_interval_is_wilsons(overloads, runs, expected):
    risk = Risk(probability=overloads / runs, runs=runs, possible=True, slots=(), contributions=())

    assert risk.interval == near(expected, by=1e-4)


def test_a_chance_is_never_rounded_to_impossible_or_certain():
    shown = [chance(p) for p in (0, 1e-7, 0.0004, 0.125, 0.9997, 1 - 1e-7, 1)]

    assert shown == ["0%", "0.01%", "0.04%", "12.5%", "99.97%", "99.99%", "100%"]
