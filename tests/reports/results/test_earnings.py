from capacity_model.reports.results.earnings import margin_table, money_made
from capacity_model.reports.results.orders import earnings
from tests.planned import checked_plan
from tests.plants import centre, job, plant_of

PLANT = plant_of(
    job("Firm", 30, status="Committed"),
    job("Bid", 50, price=900),
    job("Lost", 5, price=70, include="no"),
    periods=1,
    centres=[centre(salary=1000, processing_cost=2)],
    committed=[20],
)
PLAN = checked_plan(PLANT, [("Firm", "Welding", [30]), ("Bid", "Welding", [50])])


def test_proposals_show_a_profit_although_a_committed_order_has_no_price():
    margins = margin_table(PLANT, PLAN)

    # 100 h cost 1,000 + 2 x 100 = 1,200, so Bid's 50 h take 600 of its price of 900.
    assert money_made(earnings(PLANT, PLAN), margins) == {
        "Revenue from proposals": 900,
        "Their share of cost": 600,
        "Profit on proposals": 300,
    }
    assert margins["Profit"].isna().tolist() == [False, True]


def test_with_every_price_the_profit_is_the_whole_plants():
    plant = PLANT.with_order("Firm", price=500)

    # 900 + 500, less 1,200.
    assert money_made(earnings(plant, PLAN), margin_table(plant, PLAN)) == {
        "Revenue": 1400,
        "Profit": 200,
    }
