from capacity_model.studies.bids.findings import Future, Outlook
from capacity_model.studies.bids.words import risks
from tests.planned import checked_plan, solved
from tests.plants import job, plant_of


def test_where_an_order_is_late_in_every_future_the_further_ones_are_named():
    plant = plant_of(job("Pump", 50, 1, 0), job("Tank", 50, late_cost=1), periods=2)

    def future(weight, tank):
        plan = checked_plan(plant, [("Pump", "Welding", [50]), ("Tank", "Welding", tank)])
        return Future(won=(), weight=weight, result=solved(plan))

    outlook = Outlook(futures=(future(0.6, [50]), future(0.4, [0, 50])), sampled=False)
    assert risks(outlook) == "Pump is late in every future. Also at risk: Tank (40%)."
