from capacity_model.plan import Reason, Result
from capacity_model.results.best_result import best_of

IMPOSSIBLE = Result(status="infeasible", seconds=1)
OUT_OF_TIME = Result(status="no_plan", seconds=2)


def test_running_out_of_time_does_not_undo_a_proof_that_there_is_no_plan():
    assert best_of(IMPOSSIBLE, OUT_OF_TIME) == best_of(OUT_OF_TIME, IMPOSSIBLE) == IMPOSSIBLE


def test_a_later_explanation_replaces_an_earlier_one():
    explained = Result(status="infeasible", seconds=3, reasons=(Reason(message="Short."),))
    assert best_of(IMPOSSIBLE, explained) == explained
