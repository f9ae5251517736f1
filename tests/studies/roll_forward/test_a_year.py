from collections import Counter
from dataclasses import replace
from datetime import date
from random import Random

import pytest

from capacity_model import SolveOptions, solve
from capacity_model.optimise.nearest import nearest, search
from capacity_model.plan.check import breaches
from capacity_model.plan.in_force import lined_up
from capacity_model.plant import Milestone, Order, ProductPart
from capacity_model.plant.capacity import capacities_of
from capacity_model.plant.demand import parts_of
from capacity_model.studies.keep_plan.solving import keep_plan
from capacity_model.studies.roll_forward.actuals import Actuals
from capacity_model.studies.roll_forward.findings import rolled_forward
from capacity_model.tables.plant_sheets import validated
from tests.planned import checked_plan
from tests.plants import centre, job, plant_of

OPTIONS = SolveOptions(gap=0.5)
TANK = (
    ProductPart(product="Tank", part="Shell", hours={"Welding": 160.0, "Cutting": 60.0}),
    ProductPart(product="Tank", part="Lid", hours={"Cutting": 30.0}, after=("Shell",)),
)
HOURS_IN_A_TANK = 250


def shop(first_period):
    rates = {"salary": 300.0, "hiring_cost": 100.0, "firing_cost": 100.0, "max_intensity": 0.6}
    return plant_of(
        periods=6,
        centres=[centre(name, employees=2, **rates) for name in ("Welding", "Cutting")],
        settings={
            "first_period": first_period,
            "fixed_capacity_periods": 1,
            "minimum_employment_periods": 3,
            "late_cost": 900.0,
        },
        products=TANK,
        milestones=[Milestone(name="Cut", shares={"Welding": 0.3, "Cutting": 0.6})],
    )


def with_new_order(plant, name, random):
    order = Order(name=name, product="Tank", release=1, deadline=random.randint(3, 5), price=5e3)
    return replace(plant, orders=(*plant.orders, order))


@pytest.mark.slow
@pytest.mark.parametrize("seed", [1, 2])
def test_a_year_of_slips_leavers_and_new_orders_loses_no_hour_or_order(seed, monkeypatch):
    monkeypatch.setattr(nearest, "_SMALL", 0)  # how near the plans stay is not tested here
    monkeypatch.setattr(search, "_TRIALS", 0)
    monkeypatch.setattr(search, "_LAST_TRIALS", 0)
    random = Random(seed)
    plant = with_new_order(shop(date(2027, 1, 1) if seed % 2 else None), "T0", random)
    plan = solve(plant, OPTIONS).plan
    owed, due = Counter(T0=HOURS_IN_A_TANK), {"T0": plant.orders[0].deadline}
    finished, slips, leavers = [], 0, 0

    for month in range(1, 13):
        worked = Counter()
        for work in plan.schedule:
            worked[work.order] += work.hours * (work.period == 1)
        slipped = [order for order in worked if worked[order] and random.random() < 0.4]
        for order in slipped:
            worked[order] *= random.choice([0, 0.5, 0.9])
        owed.subtract(worked)
        expected = rolled_forward(plant, plan, 1).plant
        leaving = [c for c in expected.work_centres if c.employees > 1 and random.random() < 0.4]
        staff = {each.name: each.employees - 1 for each in leaving}
        slips, leavers = slips + len(slipped), leavers + len(leaving)

        rolled = rolled_forward(plant, plan, 1, Actuals({o: owed[o] for o in slipped}, staff))

        finished += rolled.finished
        new = with_new_order(rolled.plant, f"T{month}", random)
        owed[f"T{month}"], due[f"T{month}"] = HOURS_IN_A_TANK, month + new.orders[-1].deadline
        assert validated(new).plant == new and new.committed_workload == ()
        left = dict.fromkeys(owed, 0.0)
        for part in parts_of(new):
            left[part.order] += part.hours
        assert left == pytest.approx(dict(owed), abs=1e-2)
        assert sorted([*finished, *(order.name for order in new.orders)]) == sorted(owed)
        assert all((o.price, o.deadline) == (5e3, due[o.name] - month) for o in new.orders)
        slots, agreed = capacities_of(new), capacities_of(expected)
        for each in leaving:
            fewer = max(0, agreed[each.name, 1].min_employees - 1)
            assert fewer <= slots[each.name, 1].min_employees <= max(fewer, staff[each.name])
            assert max(slots[each.name, p].min_employees for p in new.periods) == (
                slots[each.name, 1].min_employees
            )
        plant, plan = new, keep_plan(new, lined_up(plant, plan, new), 0.003, OPTIONS).plan
        assert breaches(plant, plan) == []
    assert slips and leavers and finished


@pytest.mark.parametrize(
    ("left", "expected"),
    [(0, None), (20, (0, 20)), (100, (50, 50)), (150, (100, 50)), (300, (200, 100))],
)
def test_a_correction_follows_the_planned_course_of_the_order(left, expected):
    order = job("A", {"Welding": 100, "Paint": 50}, 1, 2)
    plant = plant_of(order, periods=2, centres=[centre(), centre("Paint")])
    plan = checked_plan(plant, [("A", "Welding", [100, 0]), ("A", "Paint", [0, 50])])

    rolled = rolled_forward(plant, plan, 1, Actuals({"A": left}))

    hours = {a.work_centre: a.hours for part in parts_of(rolled.plant) for a in part.activities}
    assert ((hours.get("Welding", 0), hours["Paint"]) if hours else None) == expected
    assert rolled.finished == (() if left else ("A",))
