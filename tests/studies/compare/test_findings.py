from dataclasses import replace
from datetime import date

from capacity_model.plan import Reason, Result
from capacity_model.studies.compare.charts import waterfall_chart
from capacity_model.studies.compare.findings import (
    Alternative,
    Timelines,
    contrast,
    cost_table,
    side_by_side,
)
from capacity_model.studies.compare.what_changed import what_changed
from capacity_model.studies.compare.words import cautions, how_sure, verdict
from tests.planned import checked_plan, rush_and_relaxed, solved
from tests.plants import centre, job, plant_of


def test_a_difference_beyond_both_gaps_is_real():
    # Rush lies in 2,180 to 2,200 and Relaxed in 1,970 to 2,000.
    pair = rush_and_relaxed(slacks=(20, 30))

    assert verdict(*pair) == ["Relaxed costs 200 less than Rush.", "The difference is real."]
    assert how_sure(*pair) == ["The best possible plans would make it 180 to 230 less."]


def test_overlapping_ranges_prove_nothing():
    rush, relaxed = rush_and_relaxed(slacks=(250, 30))
    relaxed = replace(relaxed, plant=relaxed.plant.with_work_centre("Welding", hiring_cost=1))

    assert "too close to call" in list(side_by_side([rush, relaxed])["Relaxed"])
    assert verdict(rush, relaxed)[1] == "That is too close to call."
    assert "from 230 less to 50 more" in how_sure(rush, relaxed)[0]


def test_a_restriction_is_never_said_to_save_money():
    rush, relaxed = rush_and_relaxed(slacks=(250, 30))

    assert (contrast(relaxed, rush).low, contrast(relaxed, rush).high) == (0, 230)
    assert (contrast(rush, relaxed).low, contrast(rush, relaxed).high) == (-230, 0)
    assert "at most 230 more" in how_sure(relaxed, rush)[0]

    # Not even where the looser plant has, by bad luck, 25 h of overtime for Rush's 20.
    unlucky = checked_plan(relaxed.plant, [("Tank", "Welding", [120])])
    dearer = replace(unlucky, costs=replace(unlucky.costs, overtime=250))
    relaxed = replace(relaxed, result=solved(dearer, slack=300))
    finding, why = verdict(relaxed, rush)
    assert finding == "Rush shows no clear difference in cost from Relaxed."
    assert "50 better only by luck" in why
    assert "luck" in list(side_by_side([relaxed, rush])["Rush"])


def test_costs_are_called_the_same_only_where_that_is_proven():
    def with_dearer_hiring(slack):
        rush, _ = rush_and_relaxed(slacks=(slack, 0))
        plant = rush.plant.with_work_centre("Welding", hiring_cost=1)
        return rush, replace(rush, name="Dear", plant=plant)

    assert verdict(*with_dearer_hiring(0))[0] == "Dear costs the same as Rush."
    assert "same" not in " ".join(verdict(*with_dearer_hiring(30)))
    assert "the plan shows no clear difference in cost." in what_changed(*with_dearer_hiring(30))


def test_a_plan_with_no_bound_proves_nothing():
    rush, relaxed = rush_and_relaxed()
    unproven = replace(rush, result=replace(rush.result, lower_bound=None))

    assert contrast(unproven, relaxed).within_gap


def test_optimal_plans_need_no_range():
    assert verdict(*rush_and_relaxed())[1:] == ["Both plans are the best possible."]


def tank_for_sale(name, include, made, slack=0):
    """Tank sells for 500 and costs 3 x 100 = 300 to make."""
    plant = plant_of(
        job("Tank", 100, include=include, price=500), periods=1, centres=[centre(processing_cost=3)]
    )
    declined = {"Tank"} if include == "auto" and not made else set()
    plan = checked_plan(plant, [("Tank", "Welding", [100])] * made, declined=declined)
    return Alternative(name, plant, solved(plan, slack))


def test_a_dearer_plan_with_more_revenue_says_so():
    sentences = verdict(tank_for_sale("Without", "no", False), tank_for_sale("With", "yes", True))

    assert sentences[0] == "With costs 300 more than Without."
    assert sentences[-1] == "Its revenue is 500 higher, and its profit 200 higher."


def test_where_a_plan_may_decline_orders_profit_decides():
    without = tank_for_sale("Without", "no", False)

    # The objectives differ by Tank's price, but nothing real does.
    assert (
        verdict(without, tank_for_sale("Free", "auto", False))[0]
        == "Free earns the same as Without."
    )
    found = contrast(without, tank_for_sale("Free", "auto", True, slack=40))
    assert (found.measure, found.profit, found.low, found.high) == ("profit", 200, 200, 240)


def test_an_order_with_no_price_on_one_side_is_pointed_out():
    priced = tank_for_sale("Priced", "yes", True)
    unpriced = replace(priced, name="Unpriced", plant=priced.plant.with_order("Tank", price=None))

    assert verdict(priced, unpriced)[-1].endswith("no revenue is counted for Tank.")
    assert "Profit" not in cost_table([priced, unpriced]).index


def test_an_impossible_scenario_is_a_verdict():
    rush, relaxed = rush_and_relaxed()
    result = Result(status="infeasible", seconds=1, reasons=(Reason(message="20 h short."),))

    assert verdict(relaxed, replace(rush, result=result)) == [
        "Rush has no possible plan.",
        "20 h short.",
    ]


def test_side_by_side_gives_each_difference():
    rows = {name: cells for name, *cells in side_by_side(rush_and_relaxed()).to_numpy()}

    assert rows["Total cost"] == ["2,200", "2,000 (−200)"]
    assert rows["The difference is"] == ["", "proven"]
    assert rows["Payroll"] == ["2,000", "2,000"]
    assert rows["Overtime hours"] == ["20", "0 (−20)"]


def test_the_waterfall_steps_add_up_to_the_difference():
    rush, relaxed = rush_and_relaxed()
    costs = cost_table([rush, relaxed])

    (bars,) = waterfall_chart(rush.plant.settings, costs["Rush"], costs["Relaxed"]).data

    assert list(bars.y) == [0, -200, 0, 0, 0, 0, -200]
    assert list(bars.base) == [0, 0, -200, -200, -200, -200, 0]


def test_plans_that_start_on_different_dates_line_up_by_date():
    alternatives = [
        replace(one, plant=one.plant.with_settings(first_period=date(2027, month, 1)))
        for one, month in zip(rush_and_relaxed(), (2, 1), strict=True)
    ]

    load = Timelines(alternatives).of("Load").fillna(-1)

    assert load.to_dict("list") == {"Rush": [-1, 120, 0], "Relaxed": [60, 60, -1]}
    assert "different horizons" in cautions(alternatives)[0]
