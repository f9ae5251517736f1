"""Plants with plans written by hand, for testing what shows a plan without the solver."""

from datetime import date

from capacity_model.plan import HourValue, Result, ScheduledWork
from capacity_model.plan.check import breaches
from capacity_model.plan.costing import costed_plan
from capacity_model.plant import CalendarEntry, Order, OrderActivity, OrderPart
from capacity_model.studies.compare.findings import Alternative
from tests.plants import centre, job, plant_of

AWKWARD_NAMES = ["2024", "<b>x</b>", "$a$", "=1+1", "*y* [z](w) :red[v] %{x}", "Period"]


def plan_by_hand(plant, work=(), employees=None, **decisions):
    """`work` is (order, centre, hours by period); `employees` lists a centre's from period 1."""
    headcounts = {each.name: [each.employees] * len(plant.periods) for each in plant.work_centres}
    return costed_plan(
        plant,
        schedule=[
            ScheduledWork(order, "Body", at, period, hours)
            for order, at, by_period in work
            for period, hours in enumerate(by_period, 1)
            if hours
        ],
        employees={
            (at, period): people
            for at, by_period in (headcounts | (employees or {})).items()
            for period, people in enumerate(by_period, 1)
        },
        **decisions,
    )


def checked_plan(plant, *plan, **decisions):
    plan = plan_by_hand(plant, *plan, **decisions)
    assert breaches(plant, plan) == []
    return plan


def solved(plan, slack=0.0, **more):
    return Result(status="solved", seconds=1, plan=plan, lower_bound=plan.objective - slack, **more)


def workshop(**settings):
    """Four periods with one of everything. Returns the plant and its result.

    Welding     period 1    2    3    4
    committed         40
    Tank              60  220  210
    Drum                       100   90
    employees          1    2    3    1
    overtime               20   10

    Cutting has one employee, works 50 h on Tank in period 1 and is closed in period 3.
    Coil is bought for 900, and Flue is declined.

    processing 2 x 720 + 1 x 50 = 1,490; overtime 10 x 30 = 300; payroll 1,000 x 7 + 500 x 4 = 9,000
    hiring 400 x 2 = 800; firing 300 x 2 = 600; subcontracting 900. In all 13,090.
    """
    rates = {"overtime_cost": 10, "hiring_cost": 400, "firing_cost": 300}
    plant = plant_of(
        job("Tank", {"Welding": 490, "Cutting": 50}, 1, 4, status="Committed", price=12_000),
        job("Drum", 190, 3, 4, price=5_000),
        job("Coil", 80, 2, 3, price=1_000),
        job("Flue", 500, 4, 4, include="auto", price=700),
        job("Silo", 10, 1, 4, include="no"),
        periods=4,
        centres=[
            centre(overtime_hours=10, salary=1000, processing_cost=2, deviation=0.1, **rates),
            centre("Cutting", max_hours=90, salary=500, processing_cost=1),
        ],
        committed=[40],
        settings={"fixed_capacity_periods": 1, "gamma": 1, **settings},
        order_parts=[OrderPart(order="Coil", part="Body", subcontract_price=900)],
        calendar=[CalendarEntry(work_centre="Cutting", period=3, max_hours=0)],
    )
    work = [
        ("Tank", "Welding", [60, 220, 210]),
        ("Tank", "Cutting", [50]),
        ("Drum", "Welding", [0, 0, 100, 90]),
    ]
    plan = checked_plan(
        plant, work, {"Welding": [1, 2, 3, 1]}, bought={("Coil", "Body")}, declined={"Flue"}
    )
    values = (
        HourValue("Welding", 2, 14.0),
        HourValue("Welding", 3, 10),
        HourValue("Cutting", 1, 0.5),
    )
    return plant, solved(plan, slack=50, hour_values=values)


def rush_plant():
    """Tank's 120 h are due in period 1, which takes 20 h of overtime: 2 x 1,000 + 20 x 10 = 2,200.

    With the deadline in period 2 the overtime goes, and the plan costs 2,000.
    """
    welding = centre(overtime_hours=25, salary=1000, overtime_cost=10)
    return plant_of(job("Tank", 120), periods=2, centres=[welding])


def rush_and_relaxed(slacks=(0, 0)):
    rush = rush_plant()
    plants = {"Rush": (rush, [120]), "Relaxed": (rush.with_order("Tank", deadline=2), [60, 60])}
    return [
        Alternative(name, plant, solved(checked_plan(plant, [("Tank", "Welding", hours)]), slack))
        for (name, (plant, hours)), slack in zip(plants.items(), slacks, strict=True)
    ]


def shop_in_mid_flight():
    """Four months from January 2027, and 2.5 welders with 250 h a month. Returns plant and result.

                    Jan  Feb  Mar
    Pump Body       120            60% of 300 h done; due on 18 December, with no Late cost
    Tank Shell      100   50       due in January, at 1,000 a month late
    Tank Lid                   50  After Shell, Wait 1
    Drum Body            150       due on 1 February
    Vent is wholly done. Payroll 4 x 2.5 x 100 = 1,000; lateness 2 x 1,000.
    """
    plant = plant_of(
        job("Pump", 300, 1, 0, done=0.6, deadline_date=date(2026, 12, 18), status="Committed"),
        (
            Order(name="Tank", release=1, deadline=1, late_cost=1000, price=9000),
            [
                OrderActivity(order="Tank", part=part, work_centre="Welding", hours=hours)
                for part, hours in (("Shell", 150), ("Lid", 50))
            ],
        ),
        job("Drum", 150, 1, 2, deadline_date=date(2027, 2, 1)),
        job("Vent", 40, 1, 3, done=1.0),
        periods=4,
        centres=[centre(employees=2.5, salary=100)],
        settings={"first_period": date(2027, 1, 1)},
        order_parts=[OrderPart(order="Tank", part="Lid", after=("Shell",), wait=1)],
    )
    work = [("Pump", "Body", 1, 120), ("Drum", "Body", 2, 150), ("Tank", "Lid", 3, 50)]
    work += [("Tank", "Shell", 1, 100), ("Tank", "Shell", 2, 50)]
    plan = costed_plan(
        plant,
        schedule=[ScheduledWork(order, part, "Welding", *when) for order, part, *when in work],
        employees={("Welding", period): 2.5 for period in plant.periods},
    )
    assert breaches(plant, plan) == []
    return plant, solved(plan)


def awkward_names():
    plant = plant_of(
        *(job(name, {name: 110}, 1, 2, price=100) for name in AWKWARD_NAMES),
        periods=2,
        centres=[centre(name, overtime_hours=10, salary=1) for name in AWKWARD_NAMES],
        settings={"currency": "$", "first_period": date(2027, 1, 1)},
    )
    plan = checked_plan(plant, [(name, name, [110]) for name in AWKWARD_NAMES])
    return plant, solved(plan, hour_values=tuple(HourValue(name, 1, 20) for name in AWKWARD_NAMES))


def no_orders_one_period():
    plant = plant_of(periods=1, centres=[centre(employees=0)])
    return plant, solved(checked_plan(plant))


def fifty_centres_for_three_years():
    names = [f"Centre {number}" for number in range(50)]
    plant = plant_of(
        *(job(f"Order {at}", {name: 300}, 3 * at + 1, 3 * at + 9) for at, name in enumerate(names)),
        periods=156,
        centres=[centre(name, salary=10) for name in names],
        settings={
            "fixed_capacity_periods": 0,
            "period_length": "week",
            "first_period": date(2027, 1, 4),
        },
    )
    work = [(f"Order {at}", name, [0] * 3 * at + [200, 100]) for at, name in enumerate(names)]
    people = {name: [1] * 3 * at + [2] + [1] * (155 - 3 * at) for at, name in enumerate(names)}
    return plant, solved(checked_plan(plant, work, people))


EXTREMES = [
    workshop,
    shop_in_mid_flight,
    awkward_names,
    no_orders_one_period,
    fifty_centres_for_three_years,
]


def routed_plan(plant, work, **decisions):
    """`work` is (order, part, centre, hours by period). The crew stays as it is."""
    schedule = [
        ScheduledWork(*step, period, hours)
        for *step, by_period in work
        for period, hours in enumerate(by_period, 1)
        if hours
    ]
    crew = {(at.name, p): at.employees for at in plant.work_centres for p in plant.periods}
    plan = costed_plan(plant, schedule=schedule, employees=crew, **decisions)
    assert breaches(plant, plan) == []
    return plan


def queue_at_welding():
    """Four weeks from 4 January 2027. One welder has 100 h, and 20 h of overtime at 10.

    Tank's 100 h and Drum's 110 h are both due in week 1, at 1,000 and 300 a week late.
    Tank goes first, and Drum ends in week 2 with 10 h of overtime: 300 + 100 = 400.
    """
    plant = plant_of(
        job("Tank", 100, late_cost=1000, customer="Dairy"),
        job("Drum", 110, late_cost=300, customer="=Brewery*"),
        periods=4,
        centres=[centre(overtime_hours=20, overtime_cost=10)],
        settings={"first_period": date(2027, 1, 4), "period_length": "week"},
    )
    work = [("Tank", "Welding", [100]), ("Drum", "Welding", [0, 110])]
    return plant, solved(checked_plan(plant, work))
