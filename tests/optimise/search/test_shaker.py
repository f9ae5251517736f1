import numpy as np
import pytest

from capacity_model.optimise.search.local.shaker import shifted_progress

EVEN = np.array([[0.25], [0.5], [0.75], [1.0]])


@pytest.mark.parametrize(
    ("periods", "expected"),
    [
        (1, [1 / 6, 2 / 6, 3 / 6, 1]),  # half is done after three periods, not two
        (-1, [3 / 6, 4 / 6, 5 / 6, 1]),
        (9, [1 / 7, 2 / 7, 3 / 7, 1]),  # half a period is always left for the rest
    ],
)
def test_a_shift_moves_the_halfway_point_and_still_ends_in_time(periods, expected):
    shifted = shifted_progress(EVEN, np.array([80.0]), 0.5, periods)
    assert shifted[:, 0] == pytest.approx(expected, abs=1e-5)


def test_a_shift_keeps_the_activities_in_step():
    cutting_then_welding = np.array([[0.5, 0], [1, 0], [1, 0.5], [1, 1]])
    shifted = shifted_progress(cutting_then_welding, np.array([40.0, 40.0]), 0.5, 1)
    assert shifted == pytest.approx(np.array([[1 / 3, 0], [2 / 3, 0], [1, 0], [1, 1]]), abs=1e-5)
