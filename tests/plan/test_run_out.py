import pytest

from capacity_model import solve
from capacity_model.plan.run_out import advised_workforce, run_out_layoffs
from capacity_model.studies.roll_forward.findings import rolled_forward
from tests.planned import checked_plan
from tests.plants import centre, job, plant_of


def three_people(first, second, people, **settings):
    plant = plant_of(
        job("First", sum(first), 1, 1),
        job("Second", sum(second), 2, 4),
        periods=4,
        centres=[centre(employees=3)],
        settings={"fixed_capacity_periods": 0, **settings},
    )
    work = [("First", "Welding", first), ("Second", "Welding", second)]
    return plant, checked_plan(plant, work, {"Welding": people})


@pytest.mark.parametrize(
    ("first", "second", "people", "periods"),
    [
        # The last order arrives in period 2 and keeps three people busy until it ends.
        ([300], [0, 300, 300], [3, 3, 3, 0], [4]),
        # The work tails off before the horizon ends, from the start.
        ([200], [0, 100], [2, 1, 0, 0], [1, 2, 3]),
        # The layoff in period 2 comes as the last order arrives: it is a real fall in demand.
        ([300], [0, 100, 100, 100], [3, 1, 1, 1], []),
        # Two people were idle all along.
        ([100], [0, 100, 100, 100], [3, 3, 1, 1], []),
        # People are hired again after the layoff.
        ([300], [0, 300, 100, 300], [3, 3, 1, 3], []),
    ],
)
def test_layoffs_that_come_only_from_the_order_book_running_out(first, second, people, periods):
    plant, plan = three_people(first, second, people)

    assert [row.period for row in run_out_layoffs(plant, plan)] == periods
    assert [row.employees for row in advised_workforce(plant, plan)] == (
        [3] * 4 if periods else people
    )


def test_with_a_usual_load_of_nothing_they_are_advice():
    assert not run_out_layoffs(*three_people([300], [0, 300], [3, 3, 0, 0], usual_load=0))


def test_closing_a_period_agrees_no_such_layoff():
    crew, settings = centre(employees=3, salary=10), {"fixed_capacity_periods": 1}
    plant = plant_of(job("Tank", 400, 1, 2), periods=4, centres=[crew], settings=settings)
    plan = solve(plant).plan
    assert [row.employees for row in plan.workforce] == [3, 1, 0, 0]

    once, twice = (rolled_forward(plant, plan, periods) for periods in (1, 2))

    assert not once.plant.calendar and twice.plant.work_centres[0].employees == 3
    assert [row.employees for row in once.plan.workforce] == [3, 0, 0, 0]
