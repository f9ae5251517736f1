from capacity_model.plan import SolveOptions
from capacity_model.plan.in_force import lined_up
from capacity_model.studies.on_time.solving import put_on_time
from capacity_model.studies.on_time.words import cure_in_words, how_sure
from tests.planned import checked_plan, queue_at_welding, solved
from tests.plants import centre, job, plant_of

EXACT = SolveOptions(gap=0)


def test_it_says_what_it_costs_and_who_slips_instead():
    # Drum first takes the same 10 h of overtime, and Tank is a week late: 1,000 - 300.
    plant, result = queue_at_welding()
    cure = put_on_time(plant, result, "Drum", EXACT)

    assert cure.plant == plant.with_order("Drum", late_cost="never")
    assert cure_in_words(plant, result, cure) == [
        "Drum can be on time, for 700 more.",
        "Later instead: Tank by 1 week.",
    ]
    assert how_sure(plant, result, cure)[-1].endswith("is proven to be 700.")


def test_what_cannot_be_on_time_gets_its_earliest_finish_and_keeps_its_due_date():
    # 240 h take two months with 40 h of overtime at 10, which saves one month late at 50.
    welding = centre(overtime_hours=20, overtime_cost=10)
    plant = plant_of(job("Tank", 240, late_cost=50), periods=3, centres=[welding])
    result = solved(checked_plan(plant, [("Tank", "Welding", [100, 100, 40])]))
    cure = put_on_time(plant, result, "Tank", EXACT)

    answer, overtime, _, obstacle = cure_in_words(plant, result, cure)
    assert answer == "Tank cannot be on time. The earliest is period 2, for 350 more."
    assert overtime == "More overtime: 40 h at Welding (periods 1 and 2)."
    assert obstacle.startswith("In the way: ") and "Welding" in obstacle
    assert cure.plant.orders == plant.orders


def test_it_moves_no_locked_order():
    plant, result = queue_at_welding()
    locked = plant.with_order("Tank", locked=True)
    cure = put_on_time(locked, result, "Drum", EXACT, lined_up(plant, result.plan, locked))

    assert (cure.result, cure.finish, cure.proven) == (None, 2, True)
    assert "Tank" in cure_in_words(locked, result, cure)[-1]
