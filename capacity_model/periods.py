"""Periods as dates and as words."""

from calendar import month_abbr, monthrange
from collections.abc import Iterable
from datetime import date, timedelta
from itertools import groupby

from capacity_model.plant import Settings
from capacity_model.wording import listed

_MONTHS = {"month": 1, "quarter": 3}


def period_start(settings: Settings, period: int) -> date:
    """The first day of a period. Period 1 starts on First period, which must be set."""
    first = _first_day(settings)
    if settings.period_length == "week":
        return first + timedelta(weeks=period - 1)
    months = first.year * 12 + first.month - 1 + (period - 1) * _MONTHS[settings.period_length]
    year, month = months // 12, months % 12 + 1
    return date(year, month, min(first.day, monthrange(year, month)[1]))


def period_containing(settings: Settings, day: date) -> int:
    """The period that contains a day; below 1 for a day before First period."""
    first = _first_day(settings)
    if settings.period_length == "week":
        return (day - first).days // 7 + 1
    months = (day.year - first.year) * 12 + day.month - first.month
    if day.day < min(first.day, monthrange(day.year, day.month)[1]):
        months -= 1
    return months // _MONTHS[settings.period_length] + 1


def period_label(settings: Settings, period: int) -> str:
    """For an axis or a header: "4", "Apr 2027" or "25 Jan 2027"."""
    if settings.first_period is None:
        return str(period)
    start = period_start(settings, period)
    month = f"{month_abbr[start.month]} {start.year}"
    whole_months = settings.period_length != "week" and settings.first_period.day == 1
    return month if whole_months else f"{start.day} {month}"


def periods_in_words(settings: Settings, periods: Iterable[int]) -> str:
    """For a sentence: "period 4", "periods 1 to 3 and 7" or "Apr 2027 to Jun 2027"."""
    ordered = sorted(set(periods))
    phrases = []
    for _, pairs in groupby(enumerate(ordered), key=lambda pair: pair[1] - pair[0]):
        run = [period_label(settings, period) for _, period in pairs]
        phrases += run if len(run) < 3 else [f"{run[0]} to {run[-1]}"]
    if settings.first_period is not None:
        return listed(phrases)
    return f"{'period' if len(ordered) == 1 else 'periods'} {listed(phrases)}"


def _first_day(settings: Settings) -> date:
    if settings.first_period is None:
        raise ValueError("Periods have no dates: the plant has no First period.")
    return settings.first_period
