from capacity_model.plan.headcounts import headcounts_near
from capacity_model.plant import Plant, Settings, WorkCentre


def near(wanted, *, max_employees=None, **settings):
    welding = WorkCentre(name="Welding", employees=2, regular_hours=1, max_employees=max_employees)
    plant = Plant(
        settings=Settings(periods=len(wanted), protect_current_staff=False, **settings),
        work_centres=(welding,),
    )
    return list(headcounts_near(plant, lambda slot, _: wanted[slot[1] - 1]).values())


def test_headcounts_that_keep_the_rules_stay():
    assert near([3, 1, 0, 4]) == [3, 1, 0, 4]


def test_the_limits_and_the_fixed_periods_hold():
    assert near([5, 5, 1], max_employees=4, fixed_capacity_periods=1) == [2, 4, 1]


def test_three_hires_stay_for_their_minimum_employment():
    assert near([5, 0, 0, 0], minimum_employment_periods=3) == [5, 3, 3, 0]


def test_a_policy_holds():
    assert near([1, 3, 2], no_layoffs=True) == [2, 3, 3]
    assert near([3, 1, 2], hiring_freeze=True) == [2, 1, 1]
