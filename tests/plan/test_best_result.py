from capacity_model.plan import Reason, Result
from capacity_model.plan.best_result import best_of
from tests.planned import checked_plan, solved
from tests.plants import centre, job, plant_of

IMPOSSIBLE = Result(status="infeasible", seconds=1)
OUT_OF_TIME = Result(status="no_plan", seconds=2)


def test_running_out_of_time_does_not_undo_a_proof_that_there_is_no_plan():
    assert best_of(IMPOSSIBLE, OUT_OF_TIME) == best_of(OUT_OF_TIME, IMPOSSIBLE) == IMPOSSIBLE


def test_a_later_explanation_replaces_an_earlier_one():
    explained = Result(status="infeasible", seconds=3, reasons=(Reason(message="Short."),))
    assert best_of(IMPOSSIBLE, explained) == explained


def test_a_tie_never_replaces_a_plan():
    plant = plant_of(job("Tank", 80, 1, 2), periods=2, centres=[centre(processing_cost=1)])
    known = checked_plan(plant, [("Tank", "Welding", [80])])
    other = checked_plan(plant, [("Tank", "Welding", [0, 80 - 2e-10])])

    assert other.objective < known.objective
    assert best_of(solved(known), solved(other)).plan is known
