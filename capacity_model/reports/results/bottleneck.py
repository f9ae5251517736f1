"""The work centre whose hours are worth most to a plan, and when it is full."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import groupby

import pandas as pd

from capacity_model.plan import HourValue, Plan, Result
from capacity_model.plant import Plant
from capacity_model.plant.capacity import Capacity, Slot, capacities_of
from capacity_model.plant.periods import periods_in_words
from capacity_model.plant.sources import PAID_SOURCES
from capacity_model.reports.results.causes import late_causes
from capacity_model.reports.results.dates import stretch_in_words
from capacity_model.wording import counted, listed, money

_FULL = 0.995  # a share of capacity that reads as 100%
_NAMED = 3
_DEAR = 0.25  # of what the centre's hours are worth in its dearest period
_NEAR_PEAK = 0.9  # the periods within this share of a centre's top value are named with it


@dataclass(frozen=True)
class Bottleneck:
    work_centre: str
    periods: tuple[int, ...]  # its dearest run of periods with no regular hour left


def bottleneck_of(plant: Plant, result: Result, loads: pd.DataFrame) -> Bottleneck | None:
    """None if no centre is ever full."""
    if (full := _full(loads)).empty or result.plan is None:
        return None
    worth = _worth(plant, result.plan, result.hour_values)
    periods: dict[str, list[int]] = defaultdict(list)
    for centre, period, hours in full[["Work centre", "Period", "Load"]].to_numpy():
        periods[centre].append(period)
        worth[centre, period] = hours * worth.get((centre, period), 0.0)

    def weight(centre: str, some: Iterable[int]) -> tuple[float, int]:
        values = [worth[centre, period] for period in some]
        return round(sum(values), 2), len(values)

    centre = max(periods, key=lambda centre: weight(centre, periods[centre]))
    # A crew that is hired to fit the work is always full, but holds nothing up.
    capacities, peak = capacities_of(plant), max(weight(centre, [p])[0] for p in periods[centre])
    tight = [
        period
        for period in periods[centre]
        if not _wage(capacities[centre, period]) or weight(centre, [period])[0] >= _DEAR * peak
    ]
    return Bottleneck(centre, max(_runs(tight), key=lambda run: weight(centre, run)))


def bottleneck_in_words(plant: Plant, result: Result, loads: pd.DataFrame) -> str:
    """Also where the late orders wait, which is often a centre before it. It may be empty."""
    settings, sentences = plant.settings, []
    if found := bottleneck_of(plant, result, loads):
        when, count = stretch_in_words(settings, found.periods), len(found.periods)
        length = f"for {counted(count, settings.period_length)}," if count > 1 else "in"
        sentences.append(
            f"The bottleneck is {found.work_centre}: its regular hours are full {length} {when}."
        )
    causes = late_causes(plant, result.plan) if result.plan else []
    waiting = Counter(cause.work_centre for cause in causes if cause.work_centre)
    for centre, orders in waiting.most_common(1):
        words = f"{counted(orders, 'late order waits', 'late orders wait')} longest at {centre}"
        full = (_full(loads)["Work centre"] == centre).sum()
        if found and full and centre != found.work_centre:
            words += f", which is full for {counted(int(full), settings.period_length)}"
        sentences.append(f"{words}.")
    return " ".join(sentences)


def capacity_headline(plant: Plant, result: Result, loads: pd.DataFrame) -> str:
    busy = loads[loads["Load"] > 0]
    if busy.empty:
        return "No work is planned in the plant."
    spent = busy[busy["Load"] + busy["Buffer"] >= _FULL * busy["Capacity with overtime"]]
    sentences = [bottleneck_in_words(plant, result, loads)]
    if not spent.empty:
        sentences.append(_no_hour_left(plant, spent))
    if any(sentences):
        return " ".join(filter(None, sentences))
    taken = busy["Load"] / busy["Capacity with overtime"]
    top = busy.iloc[taken.argmax()]
    return (
        f"Every work centre has hours to spare. The tightest is {top['Work centre']} in "
        f"{periods_in_words(plant.settings, [int(top['Period'])])}, at {taken.max():.0%} of the "
        "hours that its people can work."
    )


def dearest_hours(plant: Plant, values: Iterable[HourValue]) -> list[str]:
    """The work centres where one more hour is worth most, best first."""
    by_centre = defaultdict(list)
    for value in values:
        if round(value.value, 2) > 0:
            by_centre[value.work_centre].append(value)
    peaks = {centre: max(row.value for row in rows) for centre, rows in by_centre.items()}
    totals = {centre: sum(row.value for row in rows) for centre, rows in by_centre.items()}
    # Peaks often tie at the overtime rate; the centre that is dear for longest then comes first.
    ranked = sorted(peaks, key=lambda centre: (-round(peaks[centre], 2), -totals[centre]))
    sentences = []
    for centre in ranked[:_NAMED]:
        peak, currency = peaks[centre], plant.settings.currency
        periods = [row.period for row in by_centre[centre] if row.value >= _NEAR_PEAK * peak]
        worth = money(peak, currency) if peak >= 10 else f"{currency or ''} {peak:.2f}".strip()
        sentences.append(f"{centre} in {_some_periods(plant, periods)}: about {worth} an hour")
    return sentences


def _full(loads: pd.DataFrame) -> pd.DataFrame:
    needed = loads["Load"] + loads["Buffer"]
    return loads[(loads["Load"] > 0) & (needed >= _FULL * loads["Regular capacity"])]


def _worth(plant: Plant, plan: Plan, values: Iterable[HourValue]) -> dict[Slot, float]:
    """Of one more hour, over the wage where one can be hired. A paid hour is worth its rate."""
    capacities = capacities_of(plant)
    worth = {(row.work_centre, row.period): row.value for row in values}
    for row in plan.workforce:
        slot = row.work_centre, row.period
        for source in PAID_SOURCES:
            if source.hours(row):
                worth[slot] = max(worth.get(slot, 0.0), source.rate(capacities[slot].centre))
    return {slot: max(0.0, value - _wage(capacities[slot])) for slot, value in worth.items()}


def _wage(capacity: Capacity) -> float:
    free_to_hire = capacity.may_hire and capacity.min_employees < capacity.max_employees
    hours = capacity.regular_hours
    return capacity.centre.salary / hours if free_to_hire and hours else 0.0


def _no_hour_left(plant: Plant, spent: pd.DataFrame) -> str:
    periods = spent.groupby("Work centre", sort=False)["Period"].agg(list)
    tightest = sorted(periods.items(), key=lambda pair: -len(pair[1]))
    if len(tightest) == 1:
        where = f"{tightest[0][0]} in {stretch_in_words(plant.settings, tightest[0][1])}"
    else:
        unit = plant.settings.period_length
        where = listed((f"{at} for {counted(len(when), unit)}" for at, when in tightest), _NAMED)
    return f"With the planned people and all the overtime allowed, no hour is left at {where}."


def _runs(periods: list[int]) -> Iterator[tuple[int, ...]]:
    for _, pairs in groupby(enumerate(periods), key=lambda pair: pair[1] - pair[0]):
        yield tuple(period for _, period in pairs)


def _some_periods(plant: Plant, periods: list[int]) -> str:
    """The periods by name or, where they are too scattered for a sentence, by count."""
    if len([*_runs(periods)]) <= _NAMED:
        return periods_in_words(plant.settings, periods)
    return f"{len(periods)} periods from {periods_in_words(plant.settings, periods[:1])}"
