from capacity_model.plan import HourValue
from capacity_model.reports.results import headlines
from capacity_model.reports.results.bottleneck import capacity_headline, dearest_hours
from capacity_model.reports.results.loads import load_table
from capacity_model.reports.results.orders import earnings
from tests.planned import checked_plan, fifty_centres_for_three_years, solved, workshop
from tests.plants import job, plant_of

PLANT, RESULT = workshop()
PLAN = RESULT.plan


def test_the_plan_in_two_sentences():
    assert headlines.plan_headline(PLANT, PLAN) == (
        "With 3 orders, the plant costs 13,090 over 4 months. The plan is to hire 2 people, "
        "let 2 people go, work 30 h of overtime, buy in 1 part and decline 1 order."
    )


def test_the_full_periods_are_named():
    assert capacity_headline(PLANT, RESULT, load_table(PLANT, PLAN)).endswith(
        "no hour is left at Welding in period 2."
    )


def test_the_tightest_period_is_named_where_none_is_full():
    plant = plant_of(job("Tank", 130, 1, 2), periods=2)
    plan = checked_plan(plant, [("Tank", "Welding", [50, 80])])

    headline = capacity_headline(plant, solved(plan), load_table(plant, plan))
    assert "Welding in period 2, at 80%" in headline


def test_bottlenecks_come_dearest_first():
    assert dearest_hours(PLANT, RESULT.hour_values) == [
        "Welding in period 2: about 14 an hour",
        "Cutting in period 1: about 0.50 an hour",
    ]


def test_a_sentence_names_only_a_few_of_many_centres():
    plant, result = fifty_centres_for_three_years()

    assert "1 at Centre 2 and 47 elsewhere)" in headlines.workforce_headline(plant, result.plan)


def test_profit_says_what_it_leaves_out():
    plant = PLANT.with_order("Drum", price=None)

    assert "give a Price to Drum." in headlines.profit_caveat(plant, earnings(plant, PLAN))
    assert "committed workload" in headlines.profit_caveat(PLANT, earnings(PLANT, PLAN))


def test_of_two_equally_dear_bottlenecks_the_longer_comes_first():
    values = [HourValue("Cutting", 1, 50), HourValue("Welding", 1, 50), HourValue("Welding", 2, 50)]

    assert dearest_hours(PLANT, values) == [
        "Welding in periods 1 and 2: about 50 an hour",
        "Cutting in period 1: about 50 an hour",
    ]
