from capacity_model.reports.results.costs import cost_split, costs_by_centre, costs_by_period
from tests.planned import no_orders_one_period, workshop

PLANT, RESULT = workshop()


def test_costs_by_period_count_a_bought_part_when_it_arrives():
    costs = costs_by_period(PLANT, RESULT.plan)

    assert list(costs["Subcontracting"]) == [0, 900, 0, 0]
    # 1: 250 + 1,500.  2: 440 + 200 + 2,500 + 400 + 900.
    # 3: 620 + 100 + 3,500 + 400.  4: 180 + 1,500 + 600.
    assert list(costs["Total"]) == [1750, 4440, 4620, 2280]


def test_costs_by_centre_give_suppliers_a_row():
    costs = costs_by_centre(PLANT, RESULT.plan)

    # Welding: 1,440 + 300 + 7,000 + 800 + 600. Cutting: 50 + 2,000.
    assert costs[["Work centre", "Total"]].to_numpy().tolist() == [
        ["Welding", 10_140],
        ["Cutting", 2050],
        ["(suppliers)", 900],
    ]


def test_shares_of_the_total_and_of_nothing():
    assert cost_split(PLANT, RESULT.plan).loc[2].tolist() == ["Payroll", 9000, 9000 / 13_090]
    plant, result = no_orders_one_period()
    assert list(cost_split(plant, result.plan)["Share"]) == [0] * 6
