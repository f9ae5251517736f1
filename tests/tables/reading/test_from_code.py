"""What `solve` makes of a plant that a program has built or changed."""

from dataclasses import replace
from datetime import date
from fractions import Fraction
from io import BytesIO
from math import inf, nan

import numpy as np
import pytest

from capacity_model import SolveOptions, WorkbookError, read_workbook, solve, write_workbook
from capacity_model.locations import CASE_STUDY, SMALL_SHOP
from capacity_model.plant import CalendarEntry, CommittedWork, Milestone, OrderPart, ProductPart
from capacity_model.tables.reading.from_code import checked
from tests.plants import centre, job, plant_of

# Two periods' salary, and 80 h at 10.
CENTRE = centre(salary=1000, processing_cost=10)
PLANT = plant_of(job("A", 80), periods=2, centres=[CENTRE])
(ORDER,), (ACTIVITY,) = PLANT.orders, PLANT.activities


def order(**changes):
    return PLANT.with_order("A", **changes)


def welding(**changes):
    return PLANT.with_work_centre("Welding", **changes)


def tables(**rows):
    return replace(PLANT, **rows)


def own_part(**cells):
    return [OrderPart(**{"order": "A", "part": "Body", **cells})]


@pytest.mark.parametrize(
    ("plant", "cost"),
    [
        (order(include="Yes"), 2800),
        (order(include=True), 2800),
        (order(include="No"), 2000),
        (order(include=False), 2000),
        (order(include="AUTO", price=799), 2000),
        (order(include="no", product="Unknown", deadline=9), 2000),
        (order(deadline=np.int64(2), release=1.0), 2800),
        (welding(salary=np.float32(500), employees=1.0, processing_cost=Fraction(10)), 1800),
        (PLANT.with_settings(period_length="Weekly", protect_current_staff=np.False_), 2800),
        (tables(orders=[]), 2000),
        (
            tables(committed_workload=[CommittedWork(work_centre="Welding", period=3, hours=5)]),
            2800,
        ),
        (tables(calendar=[CalendarEntry(work_centre="Welding", period=3, max_hours=0)]), 2800),
        (tables(order_parts=own_part(deadline=9)), 2800),
        (tables(work_centres=[CENTRE, centre("Part"), centre("welding")]), 2800),
        (
            plant_of(
                *(job(name, 20) for name in ("a", "A", " a", "")), periods=2, centres=[CENTRE]
            ),
            2800,
        ),
        (order(release=2), None),
        (welding(min_intensity=0.8, max_intensity=0.6), None),
        (welding(regular_hours=70, overtime_hours=10, overtime_allowed="no"), None),
        (tables(order_parts=own_part(subcontract="Always")), None),
    ],
)
def test_a_plant_whose_meaning_is_clear_gets_its_answer(plant, cost):
    result = solve(plant, SolveOptions(gap=0, time_limit=30))

    assert result.status == ("solved" if cost else "infeasible")
    assert result.total_cost == (cost and pytest.approx(cost))


@pytest.mark.parametrize(
    ("plant", "field"),
    [
        (order(include="maybe"), "orders[0].include"),
        (order(include="auto"), "orders[0].price"),
        (order(product="Boiler"), 'orders[0].product, of "A": There is no product "Boiler"'),
        (
            replace(order(product="tank"), products=[ProductPart(product="Tank", part="Body")]),
            "orders[0].product",
        ),
        (order(deadline=3), "orders[0].deadline"),
        (order(deadline=1.5), "orders[0].deadline"),
        (tables(orders=[replace(ORDER, deadline=date(2027, 1, 1))]), "orders[0].deadline"),
        (order(price=nan), "orders[0].price"),
        (welding(max_intensity=2), "work_centres[0].max_intensity"),
        (tables(activities=[ACTIVITY, ACTIVITY]), "it is also in activities[0].work_centre"),
        (
            tables(products=[ProductPart(product="Tank", part="Body", hours={"Paint": 5})]),
            'products[0].hours, of "Tank": There is no work centre "Paint"',
        ),
        (order(done=50), "orders[0].done"),
        (welding(salary=nan), 'work_centres[0].salary, of "Welding"'),
        (welding(regular_hours=-1), "work_centres[0].regular_hours"),
        (welding(employees=None), "work_centres[0].employees"),
        (PLANT.with_settings(gamma=inf), "settings.gamma"),
        (PLANT.with_settings(periods=0), "settings.periods"),
        (tables(orders=[ORDER, ORDER]), "orders[1].name"),
        (tables(orders=[{"name": "A"}]), "orders[0]"),
        (tables(orders=None), "orders"),
        (
            tables(activities=[ACTIVITY, replace(ACTIVITY, work_centre="Paint")]),
            "activities[1].work",
        ),
        (tables(activities=[replace(ACTIVITY, order="a")]), "activities[0].order"),
        (tables(order_parts=own_part(cadence="Fast")), "order_parts[0].cadence"),
        (tables(order_parts=own_part(after=["Body"])), "order_parts[0].after"),
        (tables(milestones=[Milestone(name="1", shares={"Welding": nan})]), "milestones[0].shares"),
        (
            tables(committed_workload=[CommittedWork(work_centre="Paint", period=1, hours=5)]),
            "committed_workload[0].work_centre",
        ),
    ],
)
def test_nonsense_is_refused_by_the_name_of_its_field(plant, field):
    with pytest.raises(WorkbookError) as refusal:
        solve(plant)
    assert field in str(refusal.value)


@pytest.mark.parametrize("path", [CASE_STUDY, SMALL_SHOP])
def test_what_the_reader_made_passes_unchanged(path):
    plant = read_workbook(path)
    assert checked(plant) == plant


def test_the_download_understands_the_plant_as_the_solver_did():
    plant = order(include="No")
    write_workbook(file := BytesIO(), plant, solve(plant))
    assert read_workbook(file.getvalue()).orders[0].include == "no"
