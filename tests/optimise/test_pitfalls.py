"""What users of other planning tools ran into. The reader's share is in tests/workbook."""

import pytest

from capacity_model import solve
from capacity_model.optimise.solve import find_plan
from capacity_model.plant import CalendarEntry
from tests.plants import centre, job, plant_of

NO_OVERTIME = [centre(overtime_hours=25, overtime_allowed=False)]


def hours_short(result):
    assert result.status == "infeasible"
    return sum(reason.hours_short for reason in result.reasons)


def test_work_is_never_planned_late():
    result = solve(plant_of(job("Tank", 300, 1, 2), periods=4))

    [later] = [repair for repair in result.repairs if repair.lever == "deadline"]
    assert hours_short(result) == pytest.approx(100)
    assert later.plant.orders[0].deadline == 3


def test_a_window_too_short_for_its_intensity_is_seen_before_any_solve():
    ample = centre(employees=100, max_intensity=0.3)
    stages = []

    result = find_plan(
        plant_of(job("Tank", 400, 1, 3), periods=3, centres=[ample]), on_progress=stages.append
    )

    [reason] = result.reasons
    assert (result.status, stages, reason.orders) == ("infeasible", [], ("Tank",))
    assert reason.message.startswith("Tank")
    assert "Max intensity of 30%" in reason.message


@pytest.mark.parametrize(
    ("max_hours", "status"), [(None, "solved"), (1e12, "solved"), (0, "infeasible")]
)
def test_max_hours_blank_or_huge_is_no_limit_and_zero_is_closed(max_hours, status):
    plant = plant_of(job("Tank", 100), periods=1, centres=[centre(max_hours=max_hours)])

    assert solve(plant).status == status


def test_work_pauses_in_a_shutdown():
    plant = plant_of(
        job("Tank", 200, 1, 3),
        periods=3,
        centres=[centre(min_intensity=0.1)],
        calendar=[CalendarEntry(work_centre="Welding", period=2, max_hours=0)],
    )

    plan = solve(plant).plan

    assert {work.period: work.hours for work in plan.schedule} == pytest.approx({1: 100, 3: 100})


def test_barred_overtime_is_not_used_but_is_offered():
    result = solve(plant_of(job("Tank", 120), periods=2, centres=NO_OVERTIME))

    assert hours_short(result) == pytest.approx(20)
    assert "Authorise overtime at Welding." in [repair.message for repair in result.repairs]


def test_a_calendar_row_allows_overtime_in_its_period_only():
    calendar = [CalendarEntry(work_centre="Welding", period=1, overtime_hours=25)]
    first, second = (
        solve(plant_of(job("Tank", 120, t, t), periods=2, centres=NO_OVERTIME, calendar=calendar))
        for t in (1, 2)
    )

    assert [row.overtime_hours for row in first.plan.workforce] == pytest.approx([20, 0])
    assert hours_short(second) == pytest.approx(20)
