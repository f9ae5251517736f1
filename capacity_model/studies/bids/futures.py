"""The ways in which the bids may turn out, and the plant in each."""

from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import replace
from itertools import product
from math import prod
from random import Random
from typing import Any

from capacity_model.plan import Plan
from capacity_model.plant import NEVER, People, Plant
from capacity_model.plant.capacity import capacities_of
from capacity_model.plant.demand import hours_by_centre
from capacity_model.plant.edits import with_calendar, with_expected_work_committed, without_chances
from capacity_model.studies.bids.options import FEW_FUTURES, SAMPLED_FUTURES

Won = tuple[str, ...]  # in the order of the order book
Headcount = tuple[People, ...]  # by work centre, in the period that is decided now
Limits = tuple[tuple[People, People], ...]  # likewise: the fewest and the most

_SHUFFLES = 50


def chances_of(plant: Plant) -> dict[str, float]:
    """By bid: an included proposal that has a Win chance. A Committed order has been won."""
    bids = (o for o in plant.orders if o.include != "no" and o.status == "Proposal")
    return {order.name: order.win_chance for order in bids if order.win_chance is not None}


def open_bids(plant: Plant) -> dict[str, float]:
    """The hours of each bid that could go either way."""
    names = (name for name, chance in chances_of(plant).items() if 0 < chance < 1)
    return {name: sum(hours_by_centre(plant, {name}).values()) for name in names}


def is_sampled(plant: Plant, most: int | None) -> bool:
    return 1 << len(open_bids(plant)) > (most or FEW_FUTURES)


def draws(plant: Plant, most: int | None = None) -> int:
    """How many futures there are at most. Two draws of a sample may be the same future."""
    return (most or SAMPLED_FUTURES) if is_sampled(plant, most) else 1 << len(open_bids(plant))


def futures_of(plant: Plant, most: int | None = None, seed: int = 0) -> dict[Won, float]:
    """The weight of each future, likeliest first. The weights add up to 1."""
    chances, hours = chances_of(plant), open_bids(plant)
    if is_sampled(plant, most):
        count = draws(plant, most)
        largest_first = sorted(hours, key=lambda name: -hours[name])
        wins = _spread([chances[name] for name in largest_first], count, Random(seed))
        rows = dict(zip(largest_first, wins, strict=True))
        drawn = Counter(
            tuple(name for name, p in chances.items() if p == 1 or at in rows.get(name, ()))
            for at in range(count)
        )
        weights = {won: times / count for won, times in drawn.items()}
    else:
        sides = [
            [(won, weight) for won, weight in ((name, p), (None, 1 - p)) if weight]
            for name, p in chances.items()
        ]
        weights = {
            tuple(name for name, _ in outcome if name): prod((p for _, p in outcome), start=1.0)
            for outcome in product(*sides)
        }
    return dict(sorted(weights.items(), key=lambda pair: -pair[1]))


def _spread(chances: Sequence[float], count: int, dice: Random) -> list[set[int]]:
    """The draws that each bid wins: its share of them, as unrelated to the others' as is found."""
    wins: list[set[int]] = []

    def relatedness(own: set[int]) -> float:
        # The earlier bids are the larger, so they count for more.
        return sum(
            (len(own & other) - len(own) * len(other) / count) ** 2 / rank
            for rank, other in enumerate(wins, 1)
        )

    for chance in chances:
        tries = (set(dice.sample(range(count), round(chance * count))) for _ in range(_SHUFFLES))
        wins.append(min(tries, key=relatedness))
    return wins


def in_future(plant: Plant, won: Collection[str]) -> Plant:
    """With every bid decided. One that is won and has Include auto may still be declined.

    Every future expects the same new work, with each bid booked at its chance.
    """
    plant = with_expected_work_committed(plant, chances_of(plant))
    lost = chances_of(plant).keys() - set(won)
    orders = (replace(row, include="no") if row.name in lost else row for row in plant.orders)
    return without_chances(replace(plant, orders=tuple(orders)))


def with_weighted_hours(plant: Plant) -> Plant:
    """Each bid shrunk to its chance, in hours and in money."""
    shares = {name: chance for name, chance in chances_of(plant).items() if chance}

    def shrunk(rows: tuple[Any, ...], key: str, *fields: str) -> tuple[Any, ...]:
        return tuple(
            replace(row, **{f: v * share for f in fields if _is_figure(v := getattr(row, f))})
            if (share := shares.get(getattr(row, key)))
            else row
            for row in rows
        )

    plant = in_future(plant, shares)
    return replace(
        plant,
        orders=shrunk(plant.orders, "name", "quantity", "price", "late_cost"),
        order_parts=shrunk(plant.order_parts, "order", "subcontract_price"),
        activities=shrunk(plant.activities, "order", "hours", "remaining_hours"),
    )


def _is_figure(cell: object) -> bool:
    return cell not in (None, NEVER)


def period_to_decide(plant: Plant) -> int | None:
    """The first after the fixed ones. None if the headcount is fixed throughout."""
    period = plant.settings.fixed_capacity_periods + 1
    return period if period in plant.periods else None


def own_limits(plant: Plant) -> Limits:
    period = period_to_decide(plant)
    capacities = (each for each in capacities_of(plant).values() if each.period == period)
    return tuple((each.min_employees, each.max_employees) for each in capacities)


def exactly(headcount: Headcount) -> Limits:
    return tuple(zip(headcount, headcount, strict=True))


def headcount_in(plant: Plant, plan: Plan) -> Headcount:
    period = period_to_decide(plant)
    employees = {row.work_centre: row.employees for row in plan.workforce if row.period == period}
    return tuple(employees[centre.name] for centre in plant.work_centres if period)


def within(plant: Plant, limits: Limits) -> Plant:
    """With these limits in the Calendar. They must lie within the plant's own."""
    period = period_to_decide(plant) or 0
    for centre, new, own in zip(plant.work_centres, limits, own_limits(plant), strict=False):
        cells = zip(("min_employees", "max_employees"), new, own, strict=True)
        if changes := {field: limit for field, limit, before in cells if limit != before}:
            plant = with_calendar(plant, centre.name, period, **changes)
    return plant
