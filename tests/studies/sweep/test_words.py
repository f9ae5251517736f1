import pytest

from capacity_model.plan import Result
from capacity_model.studies.sweep import tables
from capacity_model.studies.sweep.words import advice, extra_cost, recommended
from tests.buffered import evidence_of, swept, tank_plant, tank_result, tank_sweep
from tests.plants import centre, job, plant_of


def advised(sweep, accepted, distribution="uniform"):
    return " ".join(advice(tank_plant(), sweep, distribution, accepted))


# The plans of 100, 90 and 80 h have uniform risks of 0.5, 0.39 and 0.25.
@pytest.mark.parametrize(("accepted", "gamma"), [(1, 0), (0.45, 0.2), (0.3, 0.5)])
def test_the_cheapest_plan_within_the_accepted_risk_is_recommended(accepted, gamma):
    assert recommended(tank_sweep(), "uniform", accepted).gamma == gamma


def test_the_distribution_decides():
    assert recommended(tank_sweep(), "normal", 0.7) is not None  # 80 h has 0.691
    assert recommended(tank_sweep(), "normal", 0.3) is None


def test_the_advice_names_the_price_and_the_interval():
    words = advised(tank_sweep(), 0.3)

    assert words.startswith("Gamma 0.5 gives the cheapest plan found with a risk of at most 30%.")
    assert "95% confidence" in words
    assert words.endswith("It costs 2,200, which is 200 (10.00%) more than at Gamma 0.")


def test_a_risk_that_no_plan_meets_names_the_safest():
    assert advised(tank_sweep(), 0.05).startswith(
        "No plan found has a risk of at most 5%. The safest is that of Gamma 0.5"
    )


def test_a_higher_gamma_is_suggested_only_where_it_could_help():
    low = evidence_of({0: tank_result(100)}).sweep((0,))

    assert advised(low, 0.05).endswith("Try a higher Gamma.")
    assert "Try" not in advised(tank_sweep(), 0.05)  # its highest has no possible plan


def test_an_estimate_on_the_limit_is_recommended_with_a_caution():
    sweep = tank_sweep()

    words = advised(sweep, sweep.at(0.2).risks["uniform"].probability)

    assert words.startswith("Gamma 0.2 gives")
    assert "That range reaches above" in words and "that of Gamma 0.5 does not" in words


def test_of_values_that_share_a_plan_the_highest_is_recommended():
    sweep = evidence_of({0: tank_result(76, slack=240), 0.5: tank_result(80)}).sweep((0, 0.5))

    assert recommended(sweep, "uniform", 0.3).gamma == 0.5
    assert "with no clear difference from Gamma 0" in advised(sweep, 0.3)  # it is not proven


def test_an_extra_cost_within_the_slack_says_so():
    sweep = tank_sweep(slack=150)  # the ranges are 1,850-2,000, 1,950-2,100 and 2,050-2,200

    near, far = (extra_cost(sweep, sweep.at(gamma)) for gamma in (0.2, 0.5))

    assert (near.amount, near.low, near.high, near.within_gap) == (100, 0, 250, True)
    assert (far.amount, far.low, far.high, far.within_gap) == (200, 50, 350, False)
    assert "too close to call" in advised(sweep, 0.45)
    assert "too close to call" not in advised(sweep, 0.3)
    table = tables.reading_table(sweep, ["uniform"])
    assert list(table["Extra cost"]) == ["–", "+100 (5.00%) *", "+200 (10.00%)", ""]
    assert table["Total cost"].iloc[-1] == "no plan possible"


def test_declining_an_order_for_safety_is_not_a_saving():
    welding = centre(deviation=0.5, processing_cost=1)
    plant = plant_of(job("Tank", 80, include="auto", price=500), periods=1, centres=[welding])

    sweep = swept(plant, [0, 1])

    # 120 h do not fit, so Gamma 1 saves 80 of processing and loses the price of 500.
    assert extra_cost(sweep, sweep.at(1)).amount == pytest.approx(420)
    assert "Counting the prices of declined orders" in advice(plant, sweep, "uniform", 0)[2]


@pytest.mark.parametrize(("status", "words"), [("infeasible", "possible"), ("no_plan", "yet")])
def test_a_sweep_with_no_plan_claims_only_what_is_proven(status, words):
    assert words in advised(evidence_of({1: Result(status=status, seconds=1)}).sweep((1,)), 0.05)


def test_work_leaves_the_fixed_period_and_the_buffer_takes_its_place():
    loads = tables.loads_by_gamma(tank_plant(), tank_sweep())

    # Of 100 h: at Gamma 0.2 the buffer is 0.2 x 45 h, and at 0.5 it is 0.5 x 40 h.
    assert tables.fixed_hours(tank_plant(), loads).to_numpy().tolist() == [
        ["0", 100, 0, 0],
        ["0.2", 90, 9, 1],
        ["0.5", 80, 20, 0],
    ]
    assert list(tables.timelines(loads, "Load")["Gamma 0.5"]) == [80, 120]
