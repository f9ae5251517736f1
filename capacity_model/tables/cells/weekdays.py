"""The days of the week as people type them, and the one spelling that a plant keeps."""

import re

from capacity_model.plant.periods import WEEKDAYS, weekdays_in
from capacity_model.tables.faults import Refusal, quoted

_NAMES = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_THROUGH = re.compile(r"\s*(?:[-–—]|\.\.+|\b(?:to|through|thru|until)\b)\s*")


def working_days(text: str) -> str:
    """ "monday to saturday" and "Mon, Tue, Wed, Thu, Fri, Sat" are both "Mon-Sat"."""
    runs = re.split(r"(?:[\s,;/&+]|\band\b)+", _THROUGH.sub("-", text.casefold()))
    try:
        ends = [[_day(word) for word in run.split("-", 1)] for run in runs if run]
        days = weekdays_in(", ".join("-".join(pair) for pair in ends))
    except ValueError:
        raise Refusal(
            f"{quoted(text)} does not name days of the week.",
            "Type them as in Mon-Fri, Sun-Thu or Mon-Wed, Sat.",
        ) from None
    return _spelt(days)


def _day(word: str) -> str:
    (name,) = (name for name in _NAMES if name.startswith(word.rstrip(".")))
    return name[:3].title()


def _spelt(days: frozenset[int]) -> str:
    runs = []
    for first in sorted(day for day in days if (day - 1) % 7 not in days) or [0]:
        week = [day % 7 for day in range(first, first + 7)]
        last = next((day for day in week if (day + 1) % 7 not in days), week[-1])
        runs.append("-".join(dict.fromkeys([WEEKDAYS[first], WEEKDAYS[last]])))
    return ", ".join(runs)
