"""Random small plants that use every column, the awkward values more often than a planner would."""

from dataclasses import replace
from datetime import date, timedelta
from random import Random

from capacity_model.plant import (
    CalendarEntry,
    CommittedWork,
    Holiday,
    Milestone,
    Order,
    OrderActivity,
    OrderPart,
    Plant,
    ProductPart,
    Settings,
    WorkCentre,
)

CENTRES = ("Cutting", "Welding", "Painting")
CADENCES = (None, None, "Fast", "none")
SHARES = (0.0, 0.1, 0.25, 0.3, 0.5, 0.5, 0.7, 0.9, 1.0)
MIN_INTENSITIES = (0.0, 0.0, 0.05, 0.1, 0.2, 0.25, 0.4)
MAX_INTENSITIES = (0.4, 0.5, 0.6, 0.75, 1.0, 1.0, 1.0)


def generated_plant(seed, most_periods=6):
    """About three in five have a plan."""
    dice = Random(seed)
    periods = dice.randint(2, most_periods)
    names = CENTRES[: dice.choice([1, 2, 2, 3, 3])]
    settings = Settings(
        periods=periods,
        fixed_capacity_periods=dice.randint(0, periods),
        minimum_employment_periods=dice.randint(0, 3),
        protect_current_staff=dice.random() < 0.5,
        gamma=dice.choice([0.0, 0.5, 1.0, 1.5, 2.0, 9.0]),
    )
    products = tuple(_product_part(dice, part, names) for part in ("Shell", "Legs"))
    orders = tuple(_order(dice, f"Order {n}", periods) for n in range(1, dice.randint(2, 4)))
    parts = [(o, part) for o in orders for part in (("Shell", "Legs") if o.product else ("Body",))]
    slots = [(name, period) for name in names for period in range(1, periods + 1)]
    calendar = tuple(_calendar_entry(dice, *slot) for slot in slots if dice.random() < 0.25)
    closed = {(e.work_centre, e.period) for e in calendar if 0 in (e.max_hours, e.regular_hours)}
    return Plant(
        settings=settings,
        work_centres=tuple(_centre(dice, name) for name in names),
        products=products,
        orders=orders,
        order_parts=tuple(_order_part(dice, *part) for part in parts if dice.random() < 0.5),
        activities=tuple(
            _activity(dice, order, part, name)
            for order, part in parts
            for name in names
            if dice.random() < (0.2 if order.product else 0.85)
        ),
        committed_workload=tuple(
            CommittedWork(work_centre=name, period=period, hours=float(dice.randint(1, 90)))
            for name, period in slots
            if dice.random() < 0.3 and (name, period) not in closed
        ),
        milestones=(*_cadence(dice, "Standard", names), *_cadence(dice, "Fast", names)),
        calendar=calendar,
    )


def _sometimes(dice, chance, value):
    return value if dice.random() < chance else None


def _centre(dice, name):
    return WorkCentre(
        name=name,
        employees=dice.choice([0, 1, 2, 2, 3, 3, 4]),
        regular_hours=dice.choice([40.0, 62.5, 100.0]),
        overtime_hours=dice.choice([0.0, 10.0, 25.0]),
        max_hours=_sometimes(dice, 0.3, float(dice.randint(100, 400))),
        salary=dice.choice([0.0, 500.0, 1000.0, 1750.0]),
        overtime_cost=dice.choice([0.0, 8.0, 30.0]),
        processing_cost=dice.choice([0.0, 1.0, 4.5]),
        hiring_cost=dice.choice([0.0, 200.0, 900.0]),
        firing_cost=dice.choice([0.0, 300.0, 1500.0]),
        min_intensity=dice.choice(MIN_INTENSITIES),
        max_intensity=dice.choice(MAX_INTENSITIES),
        deviation=dice.choice([0.0, 0.2, 0.5]),
        overtime_allowed=dice.random() < 0.8,
        min_employees=dice.choice([0, 0, 1]),
        max_employees=_sometimes(dice, 0.3, dice.randint(3, 5)),
    )


def _product_part(dice, part, names):
    return ProductPart(
        product="Tank",
        part=part,
        subcontract_price=_sometimes(dice, 0.6, float(dice.randint(200, 5000))),
        cadence=dice.choice(CADENCES),
        hours={name: float(dice.randint(5, 160)) for name in names if dice.random() < 0.85},
    )


def _order(dice, name, periods):
    release = dice.choice([1, 1, dice.randint(1, periods)])
    return Order(
        name=name,
        release=release,
        deadline=dice.choice([periods, periods, dice.randint(release, periods)]),
        product=_sometimes(dice, 0.5, "Tank"),
        status=dice.choice(["Committed", "Proposal"]),
        include=dice.choice(["yes"] * 6 + ["auto"] * 3 + ["no"]),
        price=float(dice.randint(300, 9000)),
        uncertainty_factor=dice.choice([0.0, 1.0, 1.0, 2.0]),
    )


def _order_part(dice, order, part):
    release = dice.randint(order.release, order.deadline)
    subcontract = dice.choice(["allowed"] * 5 + ["never", "never", "always"])
    price = float(dice.randint(0, 5000))
    return OrderPart(
        order=order.name,
        part=part,
        release=_sometimes(dice, 0.2, release),
        deadline=_sometimes(dice, 0.2, dice.randint(release, order.deadline)),
        subcontract=subcontract,
        subcontract_price=price if subcontract == "always" else _sometimes(dice, 0.6, price),
        cadence=dice.choice(CADENCES),
    )


def _activity(dice, order, part, name):
    return OrderActivity(
        order=order.name,
        part=part,
        work_centre=name,
        hours=dice.randint(0, 800) / 4 if dice.random() < 0.9 else 0.0,
        min_intensity=_sometimes(dice, 0.3, dice.choice(MIN_INTENSITIES)),
        max_intensity=_sometimes(dice, 0.3, dice.choice(MAX_INTENSITIES)),
        deviation=_sometimes(dice, 0.3, dice.choice([0.0, 0.1, 1.0])),
    )


def _cadence(dice, cadence, names):
    """Few distinct shares, so flat columns and repeated rows are common."""
    count = dice.randint(1, 4)
    listed = [name for name in names if dice.random() < 0.85] or names[:1]
    columns = {name: sorted(dice.choices(SHARES, k=count)) for name in listed}
    rows = [{name: shares[row] for name, shares in columns.items()} for row in range(count)]
    if dice.random() < 0.2:
        rows.append(rows[-1])
    return [Milestone(name=f"M{n}", cadence=cadence, shares=row) for n, row in enumerate(rows, 1)]


def _calendar_entry(dice, name, period):
    changes = dice.choice(
        [
            {"max_hours": 0.0},
            {"max_hours": 0.0},
            {"max_hours": float(dice.randint(60, 200))},
            {"regular_hours": 0.0, "overtime_hours": 0.0},
            {"regular_hours": 0.0, "overtime_hours": 30.0},
            {"regular_hours": 50.0},
            {"overtime_hours": 40.0},
            {"min_employees": dice.randint(1, 3)},
            {"max_employees": dice.randint(1, 4)},
            {"gamma": dice.choice([0.0, 0.75, 3.0])},
            {"employees": dice.randint(1, 5)},
        ]
    )
    return CalendarEntry(work_centre=name, period=period, **changes)


def live_plant(seed, most_periods=6):
    """A generated plant in mid-flight: progress, lateness, links, part-timers and days off."""
    plant, dice = generated_plant(seed, most_periods), Random(f"live {seed}")
    periods, names = plant.settings.periods, [centre.name for centre in plant.work_centres]
    plant = plant.with_settings(
        first_period=date(2027, 1, 1),
        late_cost=_sometimes(dice, 0.3, 700.0),
        dates_inside_a_period=dice.choice(["containing", "nearest"]),
        no_layoffs=dice.random() < 0.2,
        hiring_freeze=dice.random() < 0.15,
    )
    for centre in plant.work_centres:
        plant = plant.with_work_centre(
            centre.name,
            employees=centre.employees + dice.choice([0, 0.5, 1, 1.25]),
            efficiency=dice.choice([1.0, 1.0, 0.8, 1.1]),
        )
    for order in plant.orders:
        late_cost = _sometimes(dice, 0.6, dice.choice([0.0, 40.0, 400.0, 3000.0]))
        may_be_late = late_cost is not None or plant.settings.late_cost is not None
        plant = plant.with_order(
            order.name,
            quantity=dice.choice([1.0, 1.0, 0.5, 2.0]),
            done=_sometimes(dice, 0.2, dice.choice([0.1, 0.5, 0.9])),
            late_cost=late_cost,
            deadline=dice.randint(-1, order.deadline) if may_be_late else order.deadline,
        )
    odds = Random(f"chances {seed}")
    for order in plant.orders:
        chance = _sometimes(odds, 0.4, odds.choice([0.0, 0.25, 0.6, 1.0]))
        plant = plant.with_order(order.name, win_chance=chance)
    parts = {(row.order, row.part): row for row in plant.order_parts}
    trims = []
    for order in (order for order in plant.orders if dice.random() < 0.6):
        parts[order.name, "Trim"] = OrderPart(
            order=order.name,
            part="Trim",
            subcontract_price=_sometimes(dice, 0.4, float(dice.randint(0, 1500))),
            after=("Legs", "Shell")[: dice.randint(1, 2)] if order.product else ("Body",),
            wait=dice.choice([None, 0, 1]),
        )
        trims += [_activity(dice, order, "Trim", name) for name in names if dice.random() < 0.6]
    shell, legs = plant.products
    holiday = Holiday(
        first_day=date(2027, dice.randint(1, periods), dice.randint(1, 20)),
        last_day=_sometimes(dice, 0.8, date(2027, periods, 25) - timedelta(dice.randint(0, 4))),
        work_centre=dice.choice([None, *names]),
    )
    start = dice.randint(1, periods)
    for_all = CalendarEntry(work_centre="All", period=start, until=periods, overtime_hours=15.0)
    return replace(
        plant,
        products=(shell, replace(legs, after=("Shell",), wait=dice.choice([0, 0, 0, 1]))),
        order_parts=tuple(
            replace(row, done=_sometimes(dice, 0.15, dice.choice([0.0, 0.3, 1.0])))
            for row in parts.values()
        ),
        activities=tuple(
            replace(
                row,
                done=_sometimes(dice, 0.05, dice.choice([0.6, 1.0])),
                remaining_hours=_sometimes(dice, 0.05, float(dice.randint(0, 150))),
            )
            for row in (*plant.activities, *trims)
        ),
        calendar=plant.calendar + (for_all,) * (dice.random() < 0.3) + _agreed(plant, seed),
        holidays=(holiday,) * (holiday.first_day.month == periods and dice.random() < 0.7),
    )


def _agreed(plant, seed):
    """What rolling forward leaves in the Calendar."""
    dice, name = Random(f"agreed {seed}"), plant.work_centres[0].name
    period = plant.settings.fixed_capacity_periods
    cells = dice.choice([{"agreed_hires": 1}, {"agreed_layoffs": 1}, {"must_stay": 1}])
    taken = any((row.work_centre, row.period) == (name, period) for row in plant.calendar)
    if not period or taken or plant.work_centres[0].employees < 1 or dice.random() > 0.3:
        return ()
    return (CalendarEntry(work_centre=name, period=period, **cells),)


def supplied_plant(seed, most_periods=7):
    """A live plant with lead times, outside steps, crew limits and deadlines that stay hard."""
    plant, dice = live_plant(seed, most_periods), Random(f"supplied {seed}")
    plant = plant.with_settings(working_days=dice.choice(["Mon-Fri", "Mon-Sat", "Sun-Thu"]))
    for centre in plant.work_centres:
        plant = plant.with_work_centre(centre.name, max_crew=dice.choice([None, None, 1, 1.5, 2]))
    outside = []
    for order in plant.orders:
        hard = order.deadline == plant.settings.periods and dice.random() < 0.4
        plant = plant.with_order(
            order.name,
            late_cost="never" if hard else order.late_cost,
            customer=_sometimes(dice, 0.5, "Dairy"),
        )
        if dice.random() < 0.5:
            after = ("Shell",) if order.product else ("Body",)
            outside.append(
                OrderPart(order=order.name, part="Coat", after=after, lead_time=dice.randint(0, 1))
            )

    def supplied(row):
        lead_time, supplier = dice.choice([None, 0, 1, 1, 2]), _sometimes(dice, 0.5, "Smith")
        return replace(row, lead_time=lead_time, supplier=supplier)

    return replace(
        plant,
        products=tuple(map(supplied, plant.products)),
        order_parts=(*map(supplied, plant.order_parts), *outside),
    )


def routed_plant(seed):
    """A few orders of steps in sequence, some at a supplier, some joining or side by side."""
    dice = Random(f"routed {seed}")
    periods, names = dice.randint(4, 8), CENTRES[: dice.randint(1, 3)]
    settings = Settings(
        periods=periods,
        fixed_capacity_periods=dice.choice([periods, periods, dice.randint(0, periods)]),
        minimum_employment_periods=dice.randint(0, 2),
        gamma=dice.choice([0.0, 0.0, 1.5]),
        late_cost=dice.choice([150.0, 600.0]),
    )
    centres = tuple(
        replace(
            _centre(dice, name),
            employees=dice.randint(1, 2),
            min_intensity=dice.choice([0.0] * 5 + [0.2]),
            max_intensity=dice.choice([1.0, 1.0, 0.6]),
            max_crew=dice.choice([None, 1, 1.5]),
        )
        for name in names
    )
    orders, parts, activities = [], [], []
    for number in range(dice.randint(2, 4)):
        hard, name = dice.random() < 0.15, f"Job {number}"
        order = replace(
            _order(dice, name, 2),
            product=None,
            deadline=periods if hard else dice.randint(-1, periods - 1),
            late_cost="never" if hard else _sometimes(dice, 0.5, dice.choice([40.0, 2000.0])),
        )
        orders.append(order)
        steps = [f"Op {n}0" for n in range(1, dice.randint(2, 5))]
        for n, step in enumerate(steps):
            outside = dice.random() < 0.2
            links = dice.choice([steps[n - 1 : n]] * 4 + [steps[:n][-2:], steps[:n][-2:-1], []])
            parts.append(
                OrderPart(
                    order=name,
                    part=step,
                    after=tuple(links),
                    wait=dice.choice([0, 0, 1]),
                    subcontract_price=_sometimes(dice, 0.25, float(dice.randint(0, 900))),
                    lead_time=dice.randint(0, 2) if outside else dice.choice([None, 1, 2]),
                )
            )
            activities += [
                OrderActivity(order=name, part=step, work_centre=at, hours=dice.randint(10, 90))
                for at in dice.sample(
                    names, 0 if outside else min(len(names), dice.choice([1, 1, 2]))
                )
            ]
    slots = [(name, period) for name in names for period in range(1, periods + 1)]
    return Plant(
        settings=settings,
        work_centres=centres,
        orders=tuple(orders),
        order_parts=tuple(parts),
        activities=tuple(activities),
        calendar=tuple(_calendar_entry(dice, *slot) for slot in slots if dice.random() < 0.08),
    )
