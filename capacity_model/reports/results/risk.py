"""The chance that jobs running long overload a plan in its fixed periods, by Monte Carlo.

In each run every activity draws one factor, which adds factor × deviation × hours to each of its
periods. With one seed an activity draws the same factors whatever the plan, so that two plans of
a plant face the same luck.
"""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from math import log, sqrt
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from capacity_model.plan import Plan
from capacity_model.plan.costing import loads_of
from capacity_model.plan.loans import hours_gained
from capacity_model.plant import Plant
from capacity_model.plant.capacity import capacities_of
from capacity_model.plant.demand import Activity, Part, parts_of

Distribution = Literal["uniform", "normal", "lognormal"]
Floats = NDArray[np.float64]

RUNS = 10_000
_OVERLOAD_HOURS = 0.001  # less than this over capacity is rounding
_FIGURES_AT_ONCE = 250_000  # runs are drawn in batches of this many numbers: 2 MB
_Z = 1.959964  # standard deviations that hold 95%

# A lognormal has mean 1 and standard deviation 1 when its logarithm has variance ln 2.
_FACTORS: dict[Distribution, Callable[[np.random.Generator, tuple[int, int]], Floats]] = {
    "uniform": lambda random, shape: random.uniform(-1, 1, shape),
    "normal": lambda random, shape: random.normal(1, 1, shape),
    "lognormal": lambda random, shape: random.lognormal(-log(2) / 2, sqrt(log(2)), shape),
}
DISTRIBUTIONS = tuple(_FACTORS)


@dataclass(frozen=True)
class SlotRisk:
    work_centre: str
    period: int
    probability: float
    hours_over: float  # the mean over all runs, overloaded or not


@dataclass(frozen=True)
class Contribution:
    """An activity's part in the hours over. Each overload is shared among those that ran long."""

    order: str
    part: str
    work_centre: str
    hours_over: float


@dataclass(frozen=True, kw_only=True)
class Risk:
    """`probability` is that of any overload. `contributions` come largest first."""

    probability: float
    runs: int
    possible: bool  # False where no draw whatever could overload the plan
    slots: tuple[SlotRisk, ...]
    contributions: tuple[Contribution, ...]

    @property
    def interval(self) -> tuple[float, float]:
        """Wilson's 95% confidence interval, which stays honest when no run was overloaded."""
        if not self.possible:
            return 0.0, 0.0
        p, pull = self.probability, _Z**2 / self.runs
        reach = sqrt(pull * p * (1 - p) + pull**2 / 4)
        low, high = ((p + pull / 2 + side * reach) / (1 + pull) for side in (-1, 1))
        return (low if p > 0 else 0.0), (high if p < 1 else 1.0)

    @property
    def mean_probability(self) -> float:
        """The chance for one work centre in one fixed period, averaged over them all."""
        return sum(slot.probability for slot in self.slots) / max(len(self.slots), 1)

    @property
    def hours_over(self) -> float:
        return sum(slot.hours_over for slot in self.slots)


def uncertain_activities(plant: Plant) -> list[tuple[Part, Activity]]:
    """Those that have a deviation, and that a plan could work on in a fixed period."""
    return [
        (part, activity)
        for part in parts_of(plant)
        if not part.must_buy and part.release <= plant.settings.fixed_capacity_periods
        for activity in part.activities
        if activity.deviation > 0
    ]


def overload_risk(
    plant: Plant,
    plan: Plan,
    distribution: Distribution = "uniform",
    *,
    runs: int = RUNS,
    seed: int = 0,
) -> Risk:
    """`plan` must be one that the checker passes for this plant, at any Gamma."""
    if runs < 1:
        raise ValueError("The number of runs is a whole number from 1 up.")
    centres = _centres(plant, plan)
    streams = np.random.default_rng(seed).spawn(len(centres))
    widest = max((max(centre.overruns.shape) for centre in centres), default=1)
    batch = max(1, _FIGURES_AT_ONCE // widest)
    overloaded_runs = 0
    for done in range(0, runs, batch):
        overloaded = np.zeros(min(batch, runs - done), dtype=bool)
        for centre, random in zip(centres, streams, strict=True):
            shape = len(overloaded), len(centre.activities)
            overloaded |= centre.face(_FACTORS[distribution](random, shape))
        overloaded_runs += int(overloaded.sum())

    contributions = [each for centre in centres for each in centre.contributions(runs)]
    return Risk(
        probability=overloaded_runs / runs,
        runs=runs,
        possible=any(centre.can_overload(distribution) for centre in centres),
        slots=tuple(slot for centre in centres for slot in centre.slots(runs)),
        contributions=tuple(sorted(contributions, key=lambda each: -each.hours_over)),
    )


class _Centre:
    """One work centre's fixed periods in a plan, and the tally of what the runs did to them."""

    def __init__(self, name: str, activities: list[tuple[str, str]], spare: list[float]) -> None:
        self.name = name
        self.activities = activities  # as order and part
        self.overruns = np.zeros((len(activities), len(spare)))  # hours × deviation, by period
        self._spare = np.array(spare)
        self._overloads = np.zeros(len(spare))
        self._hours_over = np.zeros(len(spare))
        self._blamed = np.zeros(len(activities))

    def face(self, factors: Floats) -> NDArray[np.bool_]:
        """Tally a batch of runs, one a row, and say which of them were overloaded."""
        over = factors @ self.overruns - self._spare
        overloaded = over > _OVERLOAD_HOURS
        over *= overloaded
        self._overloads += overloaded.sum(axis=0)
        self._hours_over += over.sum(axis=0)
        long = np.maximum(factors, 0)
        blame_per_hour = np.divide(over, long @ self.overruns, out=over, where=overloaded)
        self._blamed += (long.T @ blame_per_hour * self.overruns).sum(axis=1)
        return np.asarray(overloaded.any(axis=1))

    def can_overload(self, distribution: Distribution) -> bool:
        if distribution != "uniform":  # the others have no largest factor
            return bool(self.overruns.any())
        return bool((self.overruns.sum(axis=0) - self._spare > _OVERLOAD_HOURS).any())

    def slots(self, runs: int) -> list[SlotRisk]:
        tallies = zip(self._overloads.tolist(), self._hours_over.tolist(), strict=True)
        return [
            SlotRisk(self.name, period, overloads / runs, hours / runs)
            for period, (overloads, hours) in enumerate(tallies, 1)
        ]

    def contributions(self, runs: int) -> list[Contribution]:
        return [
            Contribution(order, part, self.name, hours / runs)
            for (order, part), hours in zip(self.activities, self._blamed.tolist(), strict=True)
            if hours
        ]


def _centres(plant: Plant, plan: Plan) -> list[_Centre]:
    capacities = {slot: each for slot, each in capacities_of(plant).items() if each.fixed}
    spare, gained = defaultdict(list), hours_gained(plant, plan.lent)
    for (name, period), load in loads_of(capacities, plan.schedule).items():
        capacity = capacities[name, period]
        spare[name].append(capacity.hours_with(capacity.max_employees, gained[name, period]) - load)

    activities: dict[str, list[tuple[str, str]]] = defaultdict(list)
    rows = {}
    for part, activity in uncertain_activities(plant):
        at = activity.work_centre
        rows[part.order, part.name, at] = len(activities[at]), activity.deviation
        activities[at].append((part.order, part.name))

    centres = {name: _Centre(name, activities[name], hours) for name, hours in spare.items()}
    for work in plan.schedule:
        found = rows.get((work.order, work.part, work.work_centre))
        if found and (work.work_centre, work.period) in capacities:
            row, deviation = found
            centres[work.work_centre].overruns[row, work.period - 1] += work.hours * deviation
    return list(centres.values())
