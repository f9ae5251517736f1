"""Generated shops of 20 to 100 people, the size that most users have."""

from random import Random

from capacity_model import Plant
from capacity_model.plant import CommittedWork, Milestone, Order, ProductPart, Settings, WorkCentre

_CENTRES = "Engineering", "Cutting", "Rolling", "Machining", "Welding", "Assembly", "Painting"
_MONTHLY_HOURS = 155


def shop(seed: int) -> Plant:
    """Every fourth one plans by the week. The book is about as large as today's people can do."""
    random, weeks = Random(f"shop {seed}"), 4 if seed % 4 == 0 else 1
    names, months = _CENTRES[: random.randint(4, 7)], 9 if weeks > 1 else random.choice([12, 15])
    weights, people = [random.uniform(1, 4) for _ in names], random.randint(20, 100)
    steady = random.choice([0, 0.04])
    centres = [
        WorkCentre(
            name=name,
            employees=max(1, round(people * weight / sum(weights))),
            regular_hours=_MONTHLY_HOURS / weeks,
            overtime_hours=23 / weeks,
            salary=random.randint(28, 42) * _MONTHLY_HOURS / weeks,
            overtime_cost=random.choice([45, 60]),
            processing_cost=random.choice([5, 12]),
            hiring_cost=random.choice([4000, 9000]),
            firing_cost=random.choice([6000, 15000]),
            min_intensity=steady / weeks,
            max_intensity=0.6 / weeks,
        )
        for name, weight in zip(names, weights, strict=True)
    ]
    orders, parts, count = [], [], random.randint(8, 14)
    for number in range(1, count + 1):
        length = random.randint(4, 8)
        start = random.randint(0, months - length)
        name, first, last = f"J{number}", start * weeks + 1, (start + length) * weeks
        orders.append(Order(name=name, product=name, release=first, deadline=last))
        for part in range(random.randint(1, 3)):
            size = 0.35 * months * _MONTHLY_HOURS / count * random.lognormvariate(0, 0.5)
            hours = {c.name: round(c.employees * size * random.uniform(0.5, 1.5)) for c in centres}
            price = round(sum(hours.values()) * random.uniform(55, 90))
            parts.append(
                ProductPart(
                    product=name,
                    part=f"P{part + 1}",
                    hours=hours,
                    subcontract_price=price if random.random() < 0.4 else None,
                )
            )
    steps = random.choice([3, 5, 8])
    return Plant(
        settings=Settings(
            periods=months * weeks,
            period_length="week" if weeks > 1 else "month",
            fixed_capacity_periods=2 * weeks,
            minimum_employment_periods=6 * weeks,
        ),
        work_centres=tuple(centres),
        products=tuple(parts),
        orders=tuple(orders),
        committed_workload=tuple(
            CommittedWork(work_centre=c.name, period=t, hours=c.employees * c.regular_hours // 2)
            for c in centres
            for t in range(1, weeks + 1)
        ),
        # The earlier a centre comes, the further ahead it runs.
        milestones=tuple(
            Milestone(
                name=f"M{step}",
                shares={
                    name: round((step / (steps + 1)) ** (0.4 + 1.6 * at / len(names)), 3)
                    for at, name in enumerate(names)
                },
            )
            for step in range(1, steps + 1)
        ),
    )
