"""Generated shops of routings, as an ERP exports them: by the week, full, and partly late."""

from collections import Counter
from dataclasses import replace
from random import Random

from capacity_model import Plant
from capacity_model.plant import Order, OrderActivity, OrderPart, Settings, WorkCentre

_CENTRES, _WEEKS, _FULL_WEEKS, _HOURS = 10, 34, 18, 40


def routed_shop(seed: int, orders: int, *, hiring: bool = False, mixed: bool = False) -> Plant:
    """`mixed` adds crews, outside steps, steps that may be bought and a sub-assembly to some."""
    random = Random(f"routed {seed}")
    names = [f"C{number}" for number in range(1, _CENTRES + 1)]
    weights = [random.uniform(1, 5) for _ in names]
    usual = (
        max(min(60, 2 * orders), orders / 7) * _HOURS * _FULL_WEEKS / (7 * orders) / 1.35
    )  # hours of a step
    book, parts, activities = [], [], []
    for number in range(1, orders + 1):
        name, size, steps = (
            f"J{number}",
            random.lognormvariate(0, 0.8),
            random.randint(4, 10),
        )
        release = random.randint(1, _FULL_WEEKS - 5)
        due = release + random.randint(2, 8) - 3 * (random.random() < 0.1)
        late_cost = random.choice([200, 500, 1500])
        book.append(
            Order(name=name, status="Committed", release=release, deadline=due, late_cost=late_cost)
        )
        joins = random.randint(2, steps - 1) if mixed and random.random() < 0.3 else None
        for step in range(steps):
            hours, part = (
                round(usual * min(4, size * random.lognormvariate(0, 0.5)), 1) + 0.1,
                f"Op {step + 1}0",
            )
            earlier = [step - 2, step - 1] if step == joins else [step - 1] * (step + 1 != joins)
            row = OrderPart(
                order=name, part=part, after=tuple(f"Op {n + 1}0" for n in earlier if n >= 0)
            )
            kind = random.random() if mixed else 1
            if kind < 0.2:
                row = replace(
                    row, subcontract_price=round(40 * hours), lead_time=random.randint(1, 2)
                )
            parts.append(row)
            if kind >= 0.08:
                centre = random.choices(names, weights)[0]
                activities.append(
                    OrderActivity(order=name, part=part, work_centre=centre, hours=hours)
                )
    load: Counter[str] = Counter()
    for activity in activities:
        load[activity.work_centre] += round(activity.hours or 0)
    centres = tuple(
        WorkCentre(
            name=name,
            employees=max(2, round(load[name] / _HOURS / _FULL_WEEKS)),
            regular_hours=_HOURS,
            overtime_hours=6,
            salary=1200,
            overtime_cost=48,
            hiring_cost=2000,
            firing_cost=4000,
            max_crew=6 if mixed else None,
        )
        for name in names
    )
    settings = Settings(
        periods=_WEEKS,
        period_length="week",
        fixed_capacity_periods=3 if hiring else _WEEKS,
        minimum_employment_periods=8,
    )
    if hiring:  # today's people stay, so that the excess is what a manager could avoid
        centres = tuple(replace(each, min_employees=each.employees) for each in centres)
    return Plant(
        settings=settings,
        work_centres=centres,
        orders=tuple(book),
        order_parts=tuple(parts),
        activities=tuple(activities),
    )
