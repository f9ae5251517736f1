"""Where it costs no more, work is done sooner. One welder has 100 h a period."""

import pytest

from benchmarks.routed import routed_shop
from capacity_model import SolveOptions, solve
from capacity_model.optimise.search.sooner import brought_forward
from capacity_model.plan import ScheduledWork
from capacity_model.plan.check import breaches
from capacity_model.plan.costing import costed_plan, loads_of
from capacity_model.plan.finishes import spans_of
from capacity_model.plant import Milestone
from capacity_model.plant.capacity import capacities_of
from capacity_model.plant.demand import parts_of
from tests.optimise.generated import routed_plant, supplied_plant
from tests.optimise.methods import by_milp
from tests.plants import centre, chain, job, plant_of


def sooner(plant, *work):
    """Each row of work is an order, a part, a centre, a period and hours."""
    employees = dict.fromkeys(capacities_of(plant), 1)
    plan = costed_plan(plant, schedule=[ScheduledWork(*row) for row in work], employees=employees)
    plan = brought_forward(plant, plan)
    assert breaches(plant, plan) == []
    return [(w.order, w.part, w.work_centre, w.period, round(w.hours, 6)) for w in plan.schedule]


def test_a_step_follows_as_soon_as_the_one_before_has_ended():
    jobs, links = chain("Tank", {"Shell": 150, "Lid": 80}, 1, 4)
    late = [("Shell", 2, 100), ("Shell", 3, 50), ("Lid", 4, 80)]

    moved = sooner(
        plant_of(jobs, periods=4, order_parts=links),
        *(("Tank", part, "Welding", *when) for part, *when in late),
    )

    assert [(part, *when) for _, part, _, *when in moved] == [
        ("Shell", 1, 100), ("Shell", 2, 50), ("Lid", 2, 50), ("Lid", 3, 30),
    ]  # fmt: skip


def test_started_work_goes_first():
    plant = plant_of(job("New", 100, 1, 2), job("Begun", 200, 1, 2, done=0.5), periods=2)

    moved = sooner(plant, ("New", "Body", "Welding", 1, 100), ("Begun", "Body", "Welding", 2, 100))

    assert [(order, period) for order, _, _, period, _ in moved] == [("New", 2), ("Begun", 1)]


def test_an_activity_goes_no_further_than_its_cadence_allows():
    # Welding is full in period 1, so Cutting must stop at the milestone's 60%.
    plant = plant_of(
        job("Tank", {"Cutting": 100, "Welding": 100}, 1, 2),
        periods=2,
        centres=[centre("Cutting"), centre()],
        committed=[100],
        milestones=[Milestone(name="Cut", shares={"Cutting": 0.6, "Welding": 0.2})],
    )

    moved = sooner(plant, *(("Tank", "Body", at, 2, 100) for at in ("Cutting", "Welding")))

    assert [row[2:] for row in moved] == [
        ("Cutting", 1, 60),
        ("Cutting", 2, 40),
        ("Welding", 2, 100),
    ]


@pytest.mark.parametrize("make", [supplied_plant, routed_plant])
def test_it_keeps_every_rule_and_costs_no_more(make):
    plans = [(plant, plan) for plant in map(make, range(25)) if (plan := by_milp(plant).plan)]
    moved = [brought_forward(*pair) for pair in plans]

    assert sum(new is not old for new, (_, old) in zip(moved, plans, strict=True)) >= 3
    for new, (plant, old) in zip(moved, plans, strict=True):
        assert breaches(plant, new) == []
        assert new.objective == pytest.approx(old.objective)


def test_no_centre_is_idle_while_a_step_waits_for_it():
    plant = routed_shop(1, 12, mixed=True)
    plan = solve(plant, SolveOptions(gap=0.5)).plan

    spans = spans_of(plant, plan.schedule, {(row.order, row.part) for row in plan.subcontracted})
    capacities = capacities_of(plant)
    loads = loads_of(capacities, plan.schedule)
    worked = {(w.order, w.part, w.period): w.hours for w in plan.schedule}
    made = {key[:2] for key in worked}
    waits = [
        (activity, period, worked.get((*part.key, period), 0))
        for part in parts_of(plant)
        for activity in part.activities * (part.key in made)
        for period in range(
            max([part.release, *(spans[part.order, name][-1] for name in part.after)]),
            spans[part.key][-1],
        )
    ]
    assert len(waits) > 10
    for activity, period, hours in waits:
        capacity = capacities[slot := (activity.work_centre, period)]
        idle = capacity.regular_hours * capacity.min_employees - loads[slot]
        assert min(idle, activity.max_intensity * activity.hours - hours) < 0.01
