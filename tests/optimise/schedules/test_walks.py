import numpy as np

from capacity_model.optimise.rules.shapes import Shape
from capacity_model.optimise.schedules.walks import walk_near

HOURS = np.array([10.0, 10.0])


def cut_then_weld(most):
    """Boxes: 0 not begun, 1 cutting, 2 welding, 3 done."""
    return Shape(((1.0, 0.0),), (0.0, 0.0), (most, most), ((True, True),) * 4)


def test_a_wish_outside_the_cadence_goes_to_the_nearest_box():
    # (0.5, 0.1) is 0.1 from cutting and 0.5 from welding; (0.9, 0.4) is 0.4 and 0.1 from them.
    wish = np.array([[0.5, 0.1], [0.9, 0.4], [1, 0.7], [1, 1]])

    walk = walk_near(cut_then_weld(most=1), wish, HOURS)

    assert walk.boxes.tolist() == [1, 2, 2, 3]
    assert walk.possible


def test_a_wish_that_outruns_the_max_intensity_gives_no_possible_walk():
    all_cut_at_once = np.array([[1, 0.1], [1, 0.4], [1, 0.7], [1, 1]])

    assert not walk_near(cut_then_weld(most=0.5), all_cut_at_once, HOURS).possible
