"""The checker, on plans written by hand."""

from dataclasses import asdict, replace
from itertools import pairwise
from random import Random

import pytest

from capacity_model.plan import ScheduledWork
from capacity_model.plan.check import Breach, breaches, carried_over
from capacity_model.plant import CalendarEntry, Milestone, OrderPart
from tests.planned import plan_by_hand
from tests.plants import centre, chain, job, plant_of

TANK = ("Tank", "Body")


def plan_of(plant, staff=None, *, cutting=(), welding=(), silo=(), **decisions):
    """Hours of Tank and of Silo, and every centre's headcount, each from period 1."""
    rows = [("Tank", "Cutting", cutting), ("Tank", "Welding", welding), ("Silo", "Welding", silo)]
    employees = {at.name: staff for at in plant.work_centres if staff}
    return plan_by_hand(plant, rows, employees, **decisions)


def tank(hours=100, release=1, deadline=3, *, tables=None, order=None, **changes):
    return plant_of(
        job("Tank", hours, release, deadline, **(order or {})),
        periods=3,
        centres=[centre(**changes)],
        **(tables or {}),
    )


def part(**changes):
    return {"order_parts": [OrderPart(order="Tank", part="Body", **changes)]}


def hiring(tenure=0, protect=True, fixed=0, **changes):
    settings = {
        "fixed_capacity_periods": fixed,
        "minimum_employment_periods": tenure,
        "protect_current_staff": protect,
    }
    return plant_of(periods=3, centres=[centre(**changes)], settings=settings)


def exposed(gamma, fixed=2):
    return plant_of(
        job("Tank", 40, 1, 2),
        job("Silo", 30, 1, 2),
        periods=2,
        centres=[centre(deviation=0.5, max_employees=1)],
        settings={"gamma": gamma, "fixed_capacity_periods": fixed},
    )


PACED = plant_of(
    job("Tank", {"Cutting": 100, "Welding": 100}, 1, 2),
    periods=2,
    centres=[centre("Cutting"), centre()],
    milestones=[Milestone(name="Half way", shares={"Cutting": 0.6, "Welding": 0.3})],
)
SHUTDOWN = {"calendar": [CalendarEntry(work_centre="Welding", period=2, max_hours=0)]}
ALL_AT_ONCE = {"welding": [40], "silo": [30]}

# The rule, the plant, a plan that just keeps the rule, and one that just breaks it.
CASES = {
    "early": ("window", tank(release=2), {"welding": [0, 100]}, {"welding": [1, 99]}),
    "late": ("window", tank(deadline=2), {"welding": [0, 100]}, {"welding": [0, 99, 1]}),
    "extra hours late": ("window", tank(deadline=1), {"welding": [100]}, {"welding": [100, 1]}),
    "unfinished": ("window", tank(), {"welding": [50, 50]}, {"welding": [50, 49.99]}),
    "overdone": ("window", tank(), {"welding": [50, 50]}, {"welding": [50, 50.01]}),
    "forgotten": ("window", tank(), {"welding": [100]}, {}),
    "too fast": (
        "max_intensity", tank(max_intensity=0.6), {"welding": [60, 40]}, {"welding": [61, 39]}
    ),
    "a pause": (
        "no_interruption",
        tank(min_intensity=0.1),
        {"welding": [45, 10, 45]},
        {"welding": [50, 0, 50]},
    ),
    "a slow start": (
        "no_interruption", tank(min_intensity=0.1), {"welding": [0, 10, 90]}, {"welding": [9, 91]}
    ),
    "a slow finish": (
        "no_interruption", tank(min_intensity=0.1), {"welding": [90, 10]}, {"welding": [91, 9]}
    ),
    "negative hours": (
        "no_interruption", tank(), {"welding": [50, 0, 50]}, {"welding": [60, -10, 50]}
    ),
    "work in a shutdown": (
        "max_hours",
        tank(min_intensity=0.1, tables=SHUTDOWN),
        {"welding": [50, 0, 50]},
        {"welding": [50, 1, 49]},
    ),
    "welding ahead": (
        "cadence",
        PACED,
        {"cutting": [60, 40], "welding": [100]},
        {"cutting": [59, 41], "welding": [31, 69]},
    ),
    "cutting ahead": (
        "cadence",
        PACED,
        {"cutting": [100], "welding": [30, 70]},
        {"cutting": [61, 39], "welding": [29, 71]},
    ),
    "bought with no price": ("subcontracting", tank(), {"welding": [100]}, {"bought": [TANK]}),
    "bought though barred": (
        "subcontracting",
        tank(tables=part(subcontract="never", subcontract_price=5)),
        {"welding": [100]},
        {"bought": [TANK]},
    ),
    "made though it must be bought": (
        "subcontracting",
        tank(tables=part(subcontract="always", subcontract_price=5)),
        {"bought": [TANK]},
        {"welding": [100]},
    ),
    "bought and made": (
        "subcontracting",
        tank(tables=part(subcontract_price=5)),
        {"bought": [TANK]},
        {"bought": [TANK], "welding": [1]},
    ),
    "declined and made": (
        "subcontracting",
        tank(order={"include": "auto", "price": 5}),
        {"declined": ["Tank"]},
        {"declined": ["Tank"], "welding": [100]},
    ),
    "excluded and made": ("subcontracting", tank(order={"include": "no"}), {}, {"welding": [100]}),
    "past the overtime": (
        "capacity", tank(200, overtime_hours=20), {"welding": [120, 80]}, {"welding": [121, 79]}
    ),
    "on top of committed work": (
        "capacity", tank(tables={"committed": [30]}), {"welding": [70, 30]}, {"welding": [71, 29]}
    ),
    "barred overtime": (
        "capacity",
        tank(200, overtime_hours=20, overtime_allowed=False),
        {"welding": [100, 100]},
        {"welding": [101, 99]},
    ),
    "past max hours": (
        "max_hours", tank(max_hours=70), {"welding": [70, 30]}, {"welding": [71, 29]}
    ),
    # 70 + 20 + 0.7 * 15 = 100.5, and with 1 h of Tank put off, 69 + 19.5 + 10.5 = 99.
    "no headroom": ("buffer", exposed(1.7), {**ALL_AT_ONCE, "welding": [39, 1]}, ALL_AT_ONCE),
    "hiring too soon": (
        "fixed_capacity", hiring(fixed=2), {"staff": [1, 1, 2]}, {"staff": [1, 2, 2]}
    ),
    "too few": ("headcount", hiring(min_employees=1), {"staff": [1, 1, 1]}, {"staff": [1, 0, 1]}),
    "too many": ("headcount", hiring(max_employees=2), {"staff": [1, 2, 1]}, {"staff": [1, 3, 1]}),
    "a part-timer who goes full time": (
        "headcount", hiring(employees=1.5), {"staff": [1.5, 2.5, 0.5]}, {"staff": [1.5, 2, 1.5]}
    ),
    "a layoff": (
        "no_layoffs",
        hiring().with_settings(no_layoffs=True),
        {"staff": [1, 2, 2]},
        {"staff": [1, 2, 1]},
    ),
    "a hire in a freeze": (
        "hiring_freeze",
        hiring().with_settings(hiring_freeze=True),
        {"staff": [1, 0, 0]},
        {"staff": [1, 0, 1]},
    ),
    "hours that are already done": (
        "window", tank(order={"done": 0.6}), {"welding": [40]}, {"welding": [100]}
    ),
    "half a person": ("headcount", hiring(), {"staff": [1, 2, 1]}, {"staff": [1, 1.5, 1]}),
    "a hire let go": (
        "minimum_employment", hiring(2, employees=0), {"staff": [1, 1, 0]}, {"staff": [0, 1, 0]}
    ),
    "protected staff let go": (
        "minimum_employment", hiring(2), {"staff": [1, 1, 0]}, {"staff": [1, 0, 0]}
    ),
    "only the unprotected may go": (
        "minimum_employment", hiring(3, False), {"staff": [2, 1, 1]}, {"staff": [2, 1, 0]}
    ),
}  # fmt: skip


def broken_rules(plant, plan, extra_hours=None):
    return {breach.rule for breach in breaches(plant, plan, extra_hours)}


@pytest.mark.parametrize(("rule", "plant", "valid", "invalid"), CASES.values(), ids=CASES)
def test_a_breach_is_caught_and_named(rule, plant, valid, invalid):
    assert broken_rules(plant, plan_of(plant, **valid)) == set()
    assert broken_rules(plant, plan_of(plant, **invalid)) == {rule}


@pytest.mark.parametrize(("wait", "period", "broken"), [(0, 2, 0), (0, 1, 1), (1, 3, 0), (1, 2, 1)])
def test_a_part_starts_no_sooner_than_its_wait_after_the_one_before(wait, period, broken):
    jobs, links = chain("Tank", {"Body": 100, "Lid": 10}, 1, 3, wait)
    plant = plant_of(jobs, periods=3, order_parts=links)
    body = plan_of(plant, welding=[50, 50])
    schedule = (*body.schedule, ScheduledWork("Tank", "Lid", "Welding", period, 10))

    assert broken_rules(plant, replace(body, schedule=schedule)) == (
        {"sequence"} if broken else set()
    )


def test_lateness_is_costed_and_cannot_be_left_out():
    plant = tank(deadline=1, order={"late_cost": 70})
    plan = plan_of(plant, welding=[50, 0, 50])

    assert (broken_rules(plant, plan), plan.costs.lateness) == (set(), 2 * 70)
    assert broken_rules(plant, replace(plan, late=())) == {"cost"}
    assert broken_rules(plant, replace(plan, costs=replace(plan.costs, lateness=70))) == {"cost"}


def test_a_breach_says_where():
    plant = tank(max_hours=70)

    assert breaches(plant, plan_of(plant, welding=[20, 80])) == [
        Breach("max_hours", "Welding in period 2")
    ]


def test_hours_that_are_no_number_are_caught():
    assert "window" in broken_rules(tank(), plan_of(tank(), welding=[float("nan")]))


def test_only_an_optional_order_may_be_declined():
    plan = plan_of(tank(order={"include": "auto", "price": 5}), declined=["Tank"])

    assert "acceptance" in broken_rules(tank(), plan)


def test_there_is_no_buffer_after_the_fixed_periods():
    plant = exposed(2, fixed=1)

    assert broken_rules(plant, plan_of(plant, welding=[0, 40], silo=[0, 30])) == set()


def test_every_centre_and_period_needs_one_headcount():
    plan = plan_of(hiring())

    for workforce in (plan.workforce[1:], (*plan.workforce, plan.workforce[0])):
        assert broken_rules(hiring(), replace(plan, workforce=workforce)) == {"headcount"}


def test_extra_hours_count_where_they_are_granted_but_open_no_closed_period():
    plant = tank(120, tables=SHUTDOWN)
    rushed, in_shutdown = plan_of(plant, welding=[120]), plan_of(plant, welding=[100, 20])

    assert broken_rules(plant, rushed, {("Welding", 1): 20}) == set()
    assert broken_rules(plant, rushed, {("Welding", 1): 19, ("Welding", 3): 1}) == {"capacity"}
    assert broken_rules(plant, in_shutdown, {("Welding", 2): 20}) == {"max_hours"}


@pytest.fixture
def costly():
    rates = {"salary": 1000, "hiring_cost": 400, "firing_cost": 300}
    plant = plant_of(
        job("Tank", 300, 1, 2),
        job("Silo", 50),
        job("Vat", 50, include="auto", price=900),
        periods=3,
        centres=[centre(overtime_hours=20, overtime_cost=5, processing_cost=2, **rates)],
        committed=[10, 30],
        settings={"fixed_capacity_periods": 1},
        order_parts=[OrderPart(order="Silo", part="Body", subcontract_price=70)],
    )
    decisions = {"bought": [("Silo", "Body")], "declined": ["Vat"]}
    return plant, plan_of(plant, [1, 2, 0], welding=[100, 200], **decisions)


def test_the_costs_by_hand(costly):
    plant, plan = costly

    assert breaches(plant, plan) == []
    assert asdict(plan.costs) == {
        "processing": 680,  # (300 + 40 committed) * 2
        "overtime": 200,  # (110 - 100 + 230 - 200) * 5
        "payroll": 3000,  # the fixed period too
        "hiring": 400,
        "firing": 600,
        "subcontracting": 70,
        "lateness": 0,
        "agency": 0,
    }
    assert (plan.total_cost, plan.objective) == (4950, 4950 + 900)


@pytest.mark.parametrize(
    "component", ["processing", "overtime", "payroll", "hiring", "firing", "subcontracting"]
)
def test_a_misstated_cost_is_caught(costly, component):
    plant, plan = costly
    costs = replace(plan.costs, **{component: getattr(plan.costs, component) - 0.01})

    assert broken_rules(plant, replace(plan, costs=costs)) == {"cost"}


@pytest.mark.parametrize("figure", ["hired", "fired", "overtime_hours"])
def test_a_misstated_workforce_figure_is_caught(costly, figure):
    plant, plan = costly
    workforce = (replace(plan.workforce[0], **{figure: 7}), *plan.workforce[1:])

    assert broken_rules(plant, replace(plan, workforce=workforce)) == {"cost"}


def test_a_plan_carries_over_at_the_new_rates_unless_it_breaks_a_rule(costly):
    plant, plan = costly

    dearer = carried_over(plant.with_work_centre("Welding", salary=1100), plan)

    assert dearer.total_cost == 4950 + 3 * 100
    assert carried_over(plant.with_order("Tank", deadline=1), plan) is None
    assert carried_over(plant.with_order("Vat", include="yes"), plan) is None
    assert carried_over(plant.with_settings(periods=4), plan) is None


@pytest.mark.parametrize("seed", range(5))
def test_a_cadence_is_broken_in_just_the_periods_that_straddle_a_milestone(seed):
    random, marks = Random(seed), [(30, 10), (60, 30), (90, 80)]
    plant = plant_of(
        job("Tank", {"Cutting": 100, "Welding": 100}, 1, 6),
        periods=6,
        centres=[centre("Cutting"), centre()],
        milestones=[
            Milestone(name=f"M{cut}", shares={"Cutting": cut / 100, "Welding": welded / 100})
            for cut, welded in marks
        ],
    )
    for _ in range(20):
        done = [[*sorted(random.choices(range(0, 101, 10), k=5)), 100] for _ in range(2)]
        cutting, welding = ([b - a for a, b in pairwise([0, *each])] for each in done)
        found = breaches(plant, plan_of(plant, cutting=cutting, welding=welding))
        assert [breach for breach in found if breach.rule == "cadence"] == [
            Breach("cadence", f"Tank, Body in period {period}")
            for period, (cut, welded) in enumerate(zip(*done, strict=True), 1)
            if any((cut - c) * (welded - w) < 0 for c, w in marks)
        ]
