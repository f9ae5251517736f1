"""Generated shops of routings, as an ERP exports them: by the week, full, and partly late."""

from collections import Counter
from dataclasses import replace
from math import ceil
from random import Random

from capacity_model import Plant
from capacity_model.plant import Order, OrderActivity, OrderPart, Settings, WorkCentre

_WEEKS, _FULL_WEEKS, _HOURS = 34, 18, 40

Routing = list[tuple[OrderPart, OrderActivity | None]]


def routed_shop(seed: int, orders: int, *, hiring: bool = False, mixed: bool = False) -> Plant:
    """`mixed` adds crews, outside steps, steps that may be bought and a sub-assembly to some."""
    random = Random(f"routed {seed}")
    weights = {f"C{n + 1}": random.uniform(2, 5) for n in range(min(10, max(2, orders // 3)))}
    people = max(5 * len(weights), orders / 7)
    usual = people * _HOURS * _FULL_WEEKS / (10 * orders)  # hours of a step
    routings = {
        f"J{n + 1}": _routing(random, f"J{n + 1}", weights, usual, mixed) for n in range(orders)
    }
    activities = [step for routing in routings.values() for _, step in routing if step]
    load: Counter[str] = Counter()
    for activity in activities:
        load[activity.work_centre] += round(activity.hours or 0)
    crews = {name: max(2, round(load[name] / _HOURS / _FULL_WEEKS)) for name in weights}
    return Plant(
        settings=Settings(
            periods=_WEEKS,
            period_length="week",
            fixed_capacity_periods=3 if hiring else _WEEKS,
            minimum_employment_periods=8,
        ),
        work_centres=tuple(
            WorkCentre(
                name=name,
                employees=crew,
                min_employees=crew if hiring else 0,  # so that the excess is what could be avoided
                regular_hours=_HOURS,
                overtime_hours=6,
                salary=1200,
                overtime_cost=48,
                hiring_cost=2000,
                firing_cost=4000,
                max_crew=6 if mixed else None,
            )
            for name, crew in crews.items()
        ),
        orders=tuple(_order(random, name, routing, crews) for name, routing in routings.items()),
        order_parts=tuple(part for routing in routings.values() for part, _ in routing),
        activities=tuple(activities),
    )


def _routing(
    random: Random, order: str, weights: dict[str, float], usual: float, mixed: bool
) -> Routing:
    size, steps = random.lognormvariate(0, 0.7), random.randint(4, 10)
    joins = random.randint(2, steps - 1) if mixed and random.random() < 0.3 else None
    routing = Routing()
    for step in range(steps):
        hours = round(usual * min(4, size * random.lognormvariate(0, 0.5)) + 0.1, 1)
        earlier = [step - 2, step - 1] if step == joins else [step - 1] * (step + 1 != joins)
        after = tuple(f"Op {n + 1}0" for n in earlier if n >= 0)
        part = OrderPart(order=order, part=f"Op {step + 1}0", after=after)
        kind = random.random() if mixed else 1
        if kind < 0.2:
            part = replace(part, subcontract_price=ceil(40 * hours), lead_time=random.randint(1, 2))
        [centre] = random.choices(list(weights), list(weights.values()))
        work = OrderActivity(order=order, part=part.part, work_centre=centre, hours=hours)
        routing.append((part, work if kind >= 0.08 else None))
    return routing


def _order(random: Random, name: str, routing: Routing, crews: dict[str, int]) -> Order:
    """Promised for a little more than it would take in an empty shop."""
    alone: float = sum(
        0.3 + (step.hours or 0) / _HOURS / crews[step.work_centre]
        if step
        else (part.lead_time or 0) + 1
        for part, step in routing
    )
    weeks = min(_FULL_WEEKS, ceil(alone * random.uniform(1, 2)))
    release = random.randint(1, max(1, _FULL_WEEKS - weeks))
    return Order(
        name=name,
        status="Committed",
        release=release,
        deadline=release + weeks,
        late_cost=random.choice([200, 500, 1500]),
    )
