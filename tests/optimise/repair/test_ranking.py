from capacity_model.optimise.repair.ranking import ranked
from capacity_model.plan import Costs, Plan, Repair, Result
from tests.plants import plant_of


def order_of(**prices):
    """Each lever has its plan's cost and its bound."""

    def repair(lever, cost, bound):
        free = dict.fromkeys(["processing", "overtime", "hiring", "firing", "subcontracting"], 0)
        plan = Plan(costs=Costs(payroll=cost, **free), workforce=(), schedule=())
        result = Result(status="stopped", seconds=1, plan=plan, lower_bound=bound)
        return Repair(message="", lever=lever, plant=plant_of(periods=1), result=result)

    return [each.lever for each in ranked(repair(lever, *p) for lever, p in prices.items())]


def test_firm_prices_rank_the_cheapest_first():
    assert order_of(overtime=(30, 30), lateness=(29, 29)) == ["lateness", "overtime"]


def test_a_rough_price_puts_no_repair_above_one_that_asks_less():
    assert order_of(lateness=(91, 20), overtime=(95, 20)) == ["overtime", "lateness"]
    assert order_of(lateness=(29, 5), overtime=(30, 30)) == ["overtime", "lateness"]
    assert order_of(lateness=(30, 30), overtime=(91, None)) == ["overtime", "lateness"]
