"""Dates and periods typed as text."""

import re
from contextlib import suppress
from datetime import date
from functools import lru_cache

from capacity_model.tables.cells.months import ENGLISH, month_number
from capacity_model.tables.names import unaccented

DAY_FIRST, MONTH_FIRST = "day first", "month first"

_TIME = re.compile(r"[t ]\d{1,2}:\d\d(?::\d\d(?:\.\d+)?)? ?(?:[ap]m)?(?:z|[-+]\d\d:?\d\d)?$")
_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? ")
_FILLERS = re.compile(
    r"(?<=\d)(?:st|nd|rd|th|er|º)\b"
    r"|\b(?:of|del?)\b|\bd['’]|(?<=\d) ?(?:r|р|г|года|року)\.?$"  # noqa: RUF001
)
_PERIOD = re.compile(r"(?:p|per\.?|period|t)[ _-]?(\d{1,9})")


class Month(date):
    """The first day of a month that was named without a day, such as "Jan 2027"."""


class Quarter(Month):
    """The first day of a calendar quarter, such as "Q1 2027"."""


class ShownAsMonth(date):
    """The first of a month in a cell that shows no day: what Excel makes of a typed "Feb 2027"."""


def period_number(text: str, other_word: str = "period") -> int | None:
    """The 4 of "P4" or "Period 4", or of another word for a period, as in "Month 4"."""
    match = _PERIOD.fullmatch(text.casefold().replace(other_word, "period"))
    return int(match[1]) if match else None


@lru_cache(maxsize=4096)
def date_readings(text: str) -> dict[str, date]:
    """What the text means day first and month first, where it fits; empty if it is no date."""
    text = _WEEKDAY.sub("", _TIME.sub("", text[:60].casefold()))
    tokens = re.findall(r"[^\W\d]+|\d+", unaccented(_FILLERS.sub(" ", text)))
    readings = {}
    for order in (DAY_FIRST, MONTH_FIRST):
        with suppress(ValueError, OverflowError):
            readings[order] = _date(text, tokens, order)
    return readings


def _date(text: str, tokens: list[str], order: str) -> date:
    numbers = [token for token in tokens if token.isdecimal()]
    words = [token for token in tokens if not token.isdecimal()]
    match words, numbers:
        case ["q"], [quarter, year] if len(quarter) == 1:
            return Quarter(_year(year), 3 * int(quarter) - 2, 1)
        case ["q"], [year, quarter]:
            return Quarter(_year(year), 3 * int(quarter) - 2, 1)
        case [month], [year] if len(year) == 4 or re.fullmatch(r"[^\W\d]+\.? ?[-/']\d\d", text):
            return Month(_year(year), month_number(month), 1)
        case [month], [year, day] if len(year) == 4:
            return date(int(year), month_number(month), int(day))
        case [month], [day, year]:
            return date(_year(year), month_number(month), int(day))
        case [], [compact] if len(compact) == 8 and compact == text:
            return date.fromisoformat(compact)
        case [], [year, month] if re.fullmatch(r"\d{4}[-/]\d\d?", text):
            return Month(int(year), int(month), 1)
        case [], [month, year] if re.fullmatch(r"\d\d?[-/.]\d{4}", text):
            return Month(int(year), int(month), 1)
        case [], [year, month, day] if len(year) == 4:
            return date(int(year), int(month), int(day))
        case [], [first, second, year]:
            day, month = (first, second) if order == DAY_FIRST else (second, first)
            return date(_year(year), int(month), int(day))
    raise ValueError(text)


def _year(digits: str) -> int:
    if len(digits) not in (2, 4):
        raise ValueError(digits)
    return int(digits) + (2000 if len(digits) == 2 else 0)


def in_words(day: date) -> str:
    return f"{day.day} {ENGLISH[day.month - 1].title()} {day.year}"
