"""What is known about the futures, and what follows from it. Field names are stored."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import accumulate
from typing import Literal

import numpy as np

from capacity_model.plan import Plan, Result
from capacity_model.plan.costing import loads_of
from capacity_model.plan.run_out import run_out_layoffs
from capacity_model.plant import People, Plant
from capacity_model.plant.capacity import Slot, capacities_of
from capacity_model.studies.bids.futures import (
    Headcount,
    Won,
    exactly,
    in_future,
    open_bids,
    own_limits,
    period_to_decide,
    within,
)

Rule = Literal["all", "none", "weighted"]
Band = tuple[float, float, float]  # the 10th, 50th and 90th percentile

_NOISE = 1e-9


@dataclass(frozen=True, kw_only=True)
class Future:
    """`result` keeps to the advice once there is any. It is None until the future is planned."""

    won: Won
    weight: float
    result: Result | None = None
    own_bound: float | None = None  # proven, whatever the headcount
    hopeless: bool = False  # proven to have no plan, whatever the headcount

    @property
    def plan(self) -> Plan | None:
        return self.result.plan if self.result else None


@dataclass(frozen=True, kw_only=True)
class RuleOfThumb:
    """Staffing for one guess, and then meeting every future with that headcount."""

    rule: Rule
    now: Headcount | None = None  # None: the guess itself has no plan
    no_plan: float = 0.0
    objective: float | None = None  # expected, over the futures that have a plan
    lower_bound: float | None = None  # of that


@dataclass(frozen=True, kw_only=True)
class Outlook:
    futures: tuple[Future, ...]
    sampled: bool
    now: Headcount | None = None  # the advice
    rules: tuple[RuleOfThumb, ...] = ()
    tried: int = 0  # headcounts that were planned in every future
    exact: bool = False  # no headcount does better in these futures
    finished: bool = False

    @property
    def planned(self) -> list[tuple[Future, Plan]]:
        return [(future, future.plan) for future in self.futures if future.plan]

    @property
    def waiting(self) -> int:
        return sum(future.result is None for future in self.futures)

    @property
    def without_plan(self) -> list[Future]:
        return [future for future in self.futures if future.result and not future.plan]

    @property
    def no_plan(self) -> float:
        return sum(future.weight for future in self.without_plan)

    @property
    def late(self) -> float:
        return sum(future.weight for future, plan in self.planned if plan.late)

    @property
    def late_anyway(self) -> list[str]:
        """The orders that are late in every future that has a plan."""
        late = [[row.order for row in plan.late] for _, plan in self.planned]
        return [order for order in late[0] if all(order in each for each in late)] if late else []

    @property
    def at_risk(self) -> dict[str, float]:
        """Each other order's chance of being late, the highest first."""
        chances: dict[str, float] = defaultdict(float)
        anyway = self.late_anyway
        for future, plan in self.planned:
            for order in (row.order for row in plan.late if row.order not in anyway):
                chances[order] += future.weight
        return dict(sorted(chances.items(), key=lambda pair: -pair[1]))

    @property
    def expected_cost(self) -> float | None:
        return mean((future.weight, plan.total_cost) for future, plan in self.planned)

    @property
    def objective(self) -> float | None:
        """The expected cost, plus the prices of the orders that are declined."""
        return mean((future.weight, plan.objective) for future, plan in self.planned)

    @property
    def foresight_bound(self) -> float | None:
        """Not even somebody who knew the outcome could expect less."""
        return mean((future.weight, future.own_bound) for future, _ in self.planned)


@dataclass(frozen=True, kw_only=True)
class Swing:
    """What winning a bid adds, against losing it."""

    bid: str
    no_plan: float
    cost: float
    people: float  # to the plant's average headcount after the fixed periods
    peaks: tuple[float, ...]  # to each centre's peak headcount in them


def mean(weighted: Iterable[tuple[float, float | None]]) -> float | None:
    """None if there are no values, or one is unknown."""
    pairs = list(weighted)
    known = [weight * value for weight, value in pairs if value is not None]
    total = sum(weight for weight, _ in pairs)
    return sum(known) / total if total and len(known) == len(pairs) else None


def percentile(weighted: Iterable[tuple[float, People]], share: float) -> People:
    """The least value that is not exceeded with this chance."""
    weights, values = zip(*sorted(weighted, key=lambda pair: pair[1]), strict=True)
    reached = zip(accumulate(weights), values, strict=True)
    found: People = next(v for so_far, v in reached if so_far >= share * sum(weights) - _NOISE)
    return found


def headcount_bands(outlook: Outlook) -> dict[Slot, Band]:
    return _bands(outlook, lambda plan: plan.employees)


def load_bands(plant: Plant, outlook: Outlook) -> dict[Slot, Band]:
    return _bands(outlook, lambda plan: loads_of(capacities_of(plant), plan.schedule))


def _bands(outlook: Outlook, figures: Callable[[Plan], dict[Slot, float]]) -> dict[Slot, Band]:
    each = [(future.weight, figures(plan)) for future, plan in outlook.planned]

    def band(slot: Slot) -> Band:
        weighted = [(weight, values[slot]) for weight, values in each]
        return percentile(weighted, 0.1), percentile(weighted, 0.5), percentile(weighted, 0.9)

    return {slot: band(slot) for slot in (each[0][1] if each else ())}


def moves(plant: Plant, now: Headcount) -> dict[str, People]:
    """The people to hire (+) or let go (-), at the centres where there are any."""
    fixed, capacities = plant.settings.fixed_capacity_periods, capacities_of(plant)
    changes = {
        centre.name: count
        - (capacities[centre.name, fixed].min_employees if fixed else centre.employees)
        for centre, count in zip(plant.work_centres, now, strict=False)
    }
    return {name: round(change) for name, change in changes.items() if round(change)}


def swings(plant: Plant, outlook: Outlook) -> list[Swing]:
    """The bid that matters most comes first: for having a plan, then for people, then for cost."""
    hours, planned = open_bids(plant), outlook.planned
    if not hours or not planned or outlook.waiting:
        return []
    first = period_to_decide(plant) or 1

    def figures(plan: Plan) -> list[float]:
        peaks = dict.fromkeys((centre.name for centre in plant.work_centres), 0.0)
        rows = [row for row in plan.workforce if row.period >= first]
        for row in rows:
            peaks[row.work_centre] = max(peaks[row.work_centre], row.employees)
        average = sum(row.employees for row in rows) * len(peaks) / len(rows)
        return [plan.total_cost, average, *peaks.values()]

    risks = _effects(hours, outlook.futures, [[f.plan is None] for f in outlook.futures])
    effects = _effects(hours, [f for f, _ in planned], [figures(plan) for _, plan in planned])
    found = [
        Swing(bid=bid, no_plan=risk, cost=cost, people=people, peaks=tuple(peaks))
        for bid, (risk,), (cost, people, *peaks) in zip(hours, risks, effects, strict=True)
    ]
    return sorted(found, key=lambda s: (-round(s.no_plan, 2), -round(s.people, 1), -s.cost))


def _effects(
    hours: dict[str, float], futures: Sequence[Future], figures: Sequence[Sequence[float]]
) -> list[list[float]]:
    """A weighted regression, so that in a sample no bid is blamed for one won along with it.

    Over all futures, it is the plain difference between the means. Where there are too few
    futures to tell the bids apart, the effect is shared by their hours.
    """
    weights = np.array([future.weight for future in futures])
    sizes = np.sqrt(np.array(list(hours.values())) + 1)
    won = np.array([[bid in future.won for bid in hours] for future in futures]) * sizes
    wins, values = (
        (table - np.average(table, axis=0, weights=weights)) * np.sqrt(weights)[:, None]
        for table in (won, np.array(figures, dtype=float))
    )
    wins[np.abs(wins) < _NOISE] = 0  # a bid that goes the same way in all of them
    effects: list[list[float]] = (
        np.linalg.lstsq(wins, values, rcond=_NOISE)[0] * sizes[:, None]
    ).tolist()
    return effects


def running_out(plant: Plant, outlook: Outlook) -> dict[str, float]:
    """By work centre: the layoffs now that come only from the book's end, whatever is won."""
    period, found = period_to_decide(plant), []
    for future in outlook.futures:
        if future.result and future.result.plan:
            rows = run_out_layoffs(in_future(plant, future.won), future.result.plan)
            found.append({row.work_centre: row.fired for row in rows if row.period == period})
    return {at: n for first in found[:1] for at, n in first.items() if all(at in f for f in found)}


def advised_plant(plant: Plant, outlook: Outlook, future: Future | None = None) -> Plant:
    """With the advice in its Calendar, and with the bids decided if a future is given."""
    left_open = running_out(plant, outlook) if future is None else {}
    plant = plant if future is None else in_future(plant, future.won)
    if outlook.now is None:
        return plant
    limits = zip(plant.work_centres, own_limits(plant), exactly(outlook.now), strict=False)
    return within(plant, tuple(own if at.name in left_open else now for at, own, now in limits))
