"""A Win chance is the planner's own, and changes no plan."""

from capacity_model import SolveOptions, solve
from capacity_model.plant.edits import with_activity
from capacity_model.reports.results.differences import differences
from capacity_model.studies.roll_forward.findings import rolled_forward
from capacity_model.tables.importing.export import open_export
from capacity_model.tables.importing.guessing import guess_mapping
from capacity_model.tables.importing.preview import preview_import
from tests.bidding import boiler_plant, two_bid_plant


def test_an_edited_chance_keeps_the_plan_and_any_other_edit_does_not(store):
    plant = boiler_plant(0.5)
    scenario = store.create("Shop", plant, result=solve(plant, SolveOptions(gap=0)))

    for chance in (0.2, None):
        scenario = store.update(scenario, boiler_plant(chance), "A chance")
        assert scenario.plant.orders[0].win_chance == chance
        assert store.result(scenario).total_cost == 2500

    assert store.result(store.update(scenario, boiler_plant(0.3, price=900.0), "A price")) is None


def test_the_repairs_of_an_impossible_plant_follow_an_edited_chance(store):
    plant = boiler_plant(0.5, price=None, max_employees=1)
    scenario = store.create("Shop", plant, result=solve(plant))

    scenario = store.update(scenario, plant.with_order("Boiler", win_chance=0.2), "A chance")

    assert {repair.plant.orders[0].win_chance for repair in store.result(scenario).repairs} == {0.2}


def test_a_changed_chance_reads_as_a_percentage():
    (difference,) = differences(boiler_plant(0.5), boiler_plant(0.25))

    assert str(difference) == "Boiler: win chance 50% → 25%"


def test_an_import_keeps_the_chance():
    plant = boiler_plant(0.5)
    export = open_export(b"Order,Part,Work centre,Hours,Deadline\nBoiler,Body,Welding,80,1\n")

    imported = preview_import(plant, export, guess_mapping(export, plant)).reading.plant

    assert (imported.activities[0].hours, imported.orders[0].win_chance) == (80, 0.5)


def test_a_bid_that_was_begun_is_certain_once_the_period_is_closed():
    plant = two_bid_plant().with_order("Tank", deadline=2)
    plant = with_activity(plant, "Tank", "Body", "Welding", max_intensity=0.5)

    rolled = rolled_forward(plant, solve(plant).plan, 1).plant

    assert {order.name: order.win_chance for order in rolled.orders} == {"Tank": None, "Silo": 0.25}
