"""Calendar weeks and months that are given by their number, and the periods that they fall in."""

import re
from contextlib import suppress
from datetime import date

from capacity_model.plant import Settings
from capacity_model.plant.periods import period_containing

WEEK_WORDS = "week|wk|w|cw|kw|woche|semaine|semana|sem|settimana|sett|vecka|uke|uge|vko|tydzien"
_NUMBER = rf"(?:{WEEK_WORDS})\.?[ _-]?(?P<week>\d\d?)"
_LABELS = (
    re.compile(rf"{_NUMBER}(?:(?:[ /.'-]|, )(?P<year>\d{{4}}|\d\d))?"),
    re.compile(rf"(?P<year>\d{{4}}|\d\d)[ /.-]?{_NUMBER}"),
)
_THURSDAY = 4  # a week belongs to the year, and to the month, that has its Thursday
MID_MONTH = 15


def week_label(text: str) -> tuple[int | None, int] | None:
    """The year, if any, and the number of "Week 10", "KW 11/27" or "2027-W12"."""
    for pattern in _LABELS:
        if match := pattern.fullmatch(text.casefold()):
            year = match["year"] and int(match["year"]) + (2000 if len(match["year"]) == 2 else 0)
            return year or None, int(match["week"])
    return None


def midweek(year: int, week: int) -> date:
    """By ISO 8601. Raises ValueError if the year has no such week."""
    return date.fromisocalendar(year, week, _THURSDAY)


def days_numbered(settings: Settings, unit: str, number: int) -> list[date]:
    """The middle of each week or month with this number. The nearest to the horizon comes first."""
    assert settings.first_period
    days, first = [], settings.first_period.year
    for year in range(first - 1, first + 3):
        with suppress(ValueError, OverflowError):
            days.append(midweek(year, number) if unit == "week" else date(year, number, MID_MONTH))

    def distance(day: date) -> int:
        period = period_containing(settings, day)
        return max(1 - period, period - settings.periods, 0)

    return sorted(days, key=distance)


def calendar_period(settings: Settings, unit: str, number: int) -> int | None:
    """The period of the calendar's week or month with this number."""
    days = days_numbered(settings, unit, number)
    return period_containing(settings, days[0]) if days else None
