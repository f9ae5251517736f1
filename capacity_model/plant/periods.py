"""Periods as dates and as words."""

from calendar import month_abbr, monthrange
from collections.abc import Iterable
from datetime import date, timedelta
from functools import cache
from itertools import groupby
from typing import Literal, Protocol

from capacity_model.wording import listed

PeriodLength = Literal["week", "month", "quarter"]
DateRule = Literal["containing", "nearest"]

MONDAY_TO_FRIDAY = "Mon-Fri"
WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")

_MONTHS = {"month": 1, "quarter": 3}


class Horizon(Protocol):
    """The settings that give periods their dates."""

    @property
    def periods(self) -> int: ...
    @property
    def first_period(self) -> date | None: ...
    @property
    def period_length(self) -> PeriodLength: ...
    @property
    def dates_inside_a_period(self) -> DateRule: ...
    @property
    def working_days(self) -> str: ...
    @property
    def start_day(self) -> int | None: ...


@cache
def weekdays_in(working_days: str) -> frozenset[int]:
    """Of "Mon-Fri", "Sun-Thu" or "Mon-Wed, Sat". Monday is 0."""
    days: set[int] = set()
    for run in working_days.split(", "):
        first, last = WEEKDAYS.index(run[:3]), WEEKDAYS.index(run[-3:])
        days.update((first + n) % 7 for n in range((last - first) % 7 + 1))
    return frozenset(days)


def period_start(settings: Horizon, period: int) -> date:
    """The first day of a period. Period 1 starts on First period, which must be set."""
    first = _first_day(settings)
    if settings.period_length == "week":
        return first + timedelta(weeks=period - 1)
    months = first.year * 12 + first.month - 1 + (period - 1) * _MONTHS[settings.period_length]
    year, month = months // 12, months % 12 + 1
    return date(year, month, min(usual_day(settings), monthrange(year, month)[1]))


def usual_day(settings: Horizon) -> int:
    """The day on which a monthly or quarterly period starts, in a month that has it."""
    first = _first_day(settings)
    cut_short = first.day == monthrange(first.year, first.month)[1]
    return max(first.day, settings.start_day or 0) if cut_short else first.day


def period_end(settings: Horizon, period: int) -> date:
    return period_start(settings, period + 1) - timedelta(days=1)


def last_working_day(settings: Horizon, period: int) -> date:
    day = period_end(settings, period)
    while day.weekday() not in weekdays_in(settings.working_days):
        day -= timedelta(days=1)
    return day


def period_containing(settings: Horizon, day: date) -> int:
    """The period that contains a day; below 1 for a day before First period."""
    first = _first_day(settings)
    if settings.period_length == "week":
        return (day - first).days // 7 + 1
    months = (day.year - first.year) * 12 + day.month - first.month
    if day.day < min(usual_day(settings), monthrange(day.year, day.month)[1]):
        months -= 1
    return months // _MONTHS[settings.period_length] + 1


def period_of_dates(
    settings: Horizon, release: int | date | None, deadline: int | date | None
) -> tuple[int | None, int | None]:
    """The periods of a release and a deadline. A release that has passed counts as period 1."""
    first, last = (
        period_containing(settings, when) if isinstance(when, date) else when
        for when in (release, deadline)
    )
    if settings.dates_inside_a_period == "nearest":
        later, sooner, day = first, last, timedelta(days=1)
        if first is not None and isinstance(release, date):
            gone = release - period_start(settings, first)
            later = first + (gone > period_end(settings, first) + day - release)
        if (
            last is not None
            and isinstance(deadline, date)
            and deadline < last_working_day(settings, last)
        ):
            to_go = period_end(settings, last) - deadline
            sooner = last - (to_go > deadline + day - period_start(settings, last))
        if max(later or 1, 1) <= (settings.periods if sooner is None else sooner):
            first, last = later, sooner
    return first if first is None else max(first, 1), last


def period_label(settings: Horizon, period: int) -> str:
    """For an axis or a header: "4", "Apr 2027" or "25 Jan 2027"."""
    if settings.first_period is None:
        return str(period)
    start = period_start(settings, period)
    month = f"{month_abbr[start.month]} {start.year}"
    whole_months = settings.period_length != "week" and settings.first_period.day == 1
    return month if whole_months else f"{start.day} {month}"


def periods_in_words(settings: Horizon, periods: Iterable[int]) -> str:
    """For a sentence: "period 4", "periods 1 to 3 and 7" or "Apr 2027 to Jun 2027"."""
    ordered = sorted(set(periods))
    phrases = []
    for _, pairs in groupby(enumerate(ordered), key=lambda pair: pair[1] - pair[0]):
        run = [period_label(settings, period) for _, period in pairs]
        phrases += run if len(run) < 3 else [f"{run[0]} to {run[-1]}"]
    if settings.first_period is not None:
        return listed(phrases)
    return f"{'period' if len(ordered) == 1 else 'periods'} {listed(phrases)}"


def _first_day(settings: Horizon) -> date:
    if settings.first_period is None:
        raise ValueError("Periods have no dates: the plant has no First period.")
    return settings.first_period
