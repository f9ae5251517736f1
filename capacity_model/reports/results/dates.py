"""Periods as people say them: work starts on a period's first day, and ends on its last."""

from collections.abc import Sequence
from datetime import date

from capacity_model.plant import Settings
from capacity_model.plant.periods import last_working_day, period_start, periods_in_words
from capacity_model.wording import counted, day


def end_label(settings: Settings, when: int | date) -> str:
    """A finish or a due date, for a table: "19 Feb 2027" or, with no dates, "8"."""
    if isinstance(when, date):
        return day(when)
    return str(when) if settings.first_period is None else day(last_working_day(settings, when))


def end_in_words(settings: Settings, period: int) -> str:
    return "period " * (settings.first_period is None) + end_label(settings, period)


def start_label(settings: Settings, period: int) -> str:
    dated = settings.first_period is not None
    return day(period_start(settings, period)) if dated else f"period {period}"


def period_in_words(settings: Settings, period: int) -> str:
    """After "in": "the week of 4 Jan 2027", "Jan 2027" or "period 2"."""
    return "the week of " * _by_dated_weeks(settings) + periods_in_words(settings, [period])


def period_name(settings: Settings, period: int) -> str:
    """For a heading or a cell: "Week of 4 Jan 2027", "Jan 2027" or "Period 2"."""
    words = period_in_words(settings, period).removeprefix("the ")
    return words[0].upper() + words[1:]


def stretch_in_words(settings: Settings, periods: Sequence[int]) -> str:
    """Of rising periods: "1 Feb to 19 Feb 2027", or "5 weeks of ..." where they have gaps."""
    first, last = periods[0], periods[-1]
    if not _by_dated_weeks(settings):
        return periods_in_words(settings, periods)
    start, end = period_start(settings, first), last_working_day(settings, last)
    words = f"{day(start).removesuffix(f' {end.year}')} to {day(end)}"
    return words if len(periods) > last - first else f"{counted(len(periods), 'week')} of {words}"


def _by_dated_weeks(settings: Settings) -> bool:
    return settings.first_period is not None and settings.period_length == "week"
