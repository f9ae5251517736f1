"""The work that is expected from orders that have not come yet."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping

from capacity_model.plant import Plant
from capacity_model.plant.demand import parts_of

_PERIODS_IN_A_QUARTER = {"week": 13, "month": 3, "quarter": 1}


def booked_hours(plant: Plant, chances: Mapping[str, float]) -> dict[tuple[str, int], float]:
    """By work centre and period: committed workload, and each order spread over its window.

    An order counts in full, unless it has a share in `chances`.
    """
    booked: dict[tuple[str, int], float] = defaultdict(float)
    for work in plant.committed_workload:
        booked[work.work_centre, work.period] += work.hours
    hours: dict[tuple[str, str], float] = defaultdict(float)
    for part in parts_of(plant):
        for activity in () if part.must_buy else part.activities:
            hours[part.order, activity.work_centre] += activity.hours * chances.get(part.order, 1)
    orders = {order.name: order for order in plant.orders}
    for (name, centre), left in hours.items():
        last = max(1, orders[name].deadline)
        window = range(min(max(1, orders[name].release), last), last + 1)
        for period in window:
            booked[centre, period] += left / len(window)
    return booked


def suggested_load(plant: Plant) -> float | None:
    """What is booked for the next quarter, to the nearest 5% and at most all regular hours."""
    periods = plant.periods[: _PERIODS_IN_A_QUARTER[plant.settings.period_length]]
    booked = sum(hours for (_, t), hours in booked_hours(plant, {}).items() if t in periods)
    regular = sum(c.employees * c.regular_hours * c.efficiency for c in plant.work_centres)
    share = booked / (regular * len(periods)) if regular else 0
    return min(1.0, round(20 * share) / 20) or None


def expected_hours(paces: Iterable[float], booked: Iterable[float], fixed: int) -> Iterator[float]:
    """One work centre's, from period 1. Booked work beyond the pace spills into the next period."""
    spill = 0.0
    for period, (pace, hours) in enumerate(zip(paces, booked, strict=True), 1):
        yield 0.0 if period <= fixed else max(0.0, round(pace - hours - spill, 6))
        spill = max(0.0, spill + hours - pace)
