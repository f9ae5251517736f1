"""Turns one cell into the value that its column asks for, or says why it cannot."""

import math
import re
from collections import defaultdict
from collections.abc import Mapping
from contextlib import suppress
from datetime import date, time, timedelta
from numbers import Real
from typing import Any, TypeVar

from capacity_model.plant import NEVER, Settings
from capacity_model.plant.capacity import people
from capacity_model.plant.periods import period_containing
from capacity_model.tables.cells.dates import (
    DAY_FIRST,
    Month,
    ShownAsMonth,
    date_readings,
    in_words,
    period_number,
)
from capacity_model.tables.cells.kinds import NO_VALUE
from capacity_model.tables.cells.numbers import from_percent, number_readings
from capacity_model.tables.cells.placing import period_of_day, period_of_week
from capacity_model.tables.cells.sheet import From1904, Percent, Unreadable
from capacity_model.tables.cells.weekdays import working_days
from capacity_model.tables.cells.weeks import week_label
from capacity_model.tables.cells.words import is_past_due, status_of, yes_or_no
from capacity_model.tables.faults import Ambiguity, Notify, Refusal, quoted, shown, unheard
from capacity_model.tables.limits import LONGEST_LIST, LONGEST_NAME, MOST_PERIODS
from capacity_model.tables.names import name_key, suggestion, tidy
from capacity_model.tables.schema import NO_LIMIT, NO_LINK, NUMERIC_KINDS, Column

T = TypeVar("T")


_SYNONYMS: dict[object, tuple[str, ...]] = {
    True: ("yes",),
    False: ("no", "never"),
    **{unit + end: (unit,) for unit in ("week", "month", "quarter") for end in ("s", "ly")},
}
_DOTTED = re.compile(r"\d\d?\. ?\d\d?\. ?\d\d")
_COMPACT_DATE = re.compile(r"(?:19|20|21)\d\d[01]\d[0-3]\d")
_YEARS = range(1950, 2201)  # outside these, a date is a number that was formatted as one


class ValueReader:
    """Reads cells in the light of the whole workbook: its decimal mark, dates and periods."""

    def __init__(self) -> None:
        self.settings: Settings | None = None  # None while they are unread or faulty
        self.last_period: int | None = None  # that a date without its format may be in, if later
        self.habits: dict[str, set[str]] = defaultdict(set)

    def learn(self, value: Any, column: Column) -> None:
        """Notes what a text such as 13,75 or 25/04/2027 shows of the writer's habits."""
        if not isinstance(value, str):
            return
        if column.kind in NUMERIC_KINDS:
            topic, readings = "number", set(number_readings(tidy(value), column.kind))
        elif column.kind in ("date", "period"):
            topic, readings = "date", set(date_readings(tidy(value)))
        else:
            return
        if len(readings) == 1:
            self.habits[topic] |= readings

    def read(self, value: Any, column: Column, notify: Notify, *, percent: bool = False) -> Any:
        """With `percent`, a bare 50 is 50%. Raises Refusal."""
        if isinstance(value, Unreadable):
            raise Refusal(value.problem, value.cure)
        if value is None or _stands_for_blank(value, column):
            if column.required:
                raise Refusal(f"{column.name} is blank.", "Fill it in, or delete the row.")
            return column.default
        match column.kind:
            case "name":
                return _name(value, column)
            case "names":
                return _names(value, column)
            case "choice":
                return _choice(value, column)
            case "yes/no":
                return _choice(value, column) == "yes"
            case "date":
                return self._day(value, column, notify)
            case "period":
                return self._period(value, column, notify)
            case "weekdays":
                return working_days(tidy(value))
        if column.word and isinstance(value, str) and name_key(value) == column.word:
            return column.word
        if column.field == "done" and tidy(value) != "1" and (tick := yes_or_no(value)) is not None:
            return float(tick)
        number = self.number(value, column, notify)
        number = from_percent(number) if percent and not says_percent(value) else number
        return _in_range(number, column, percent or says_percent(value))

    def number(self, value: Any, column: Column, notify: Notify) -> float:
        if isinstance(value, str) and (readings := number_readings(tidy(value), column.kind)):
            value = self._settle(value, _possible(readings, column), "number", notify)
        elif isinstance(value, timedelta | time) and column.kind == "hours":
            value = _as_hours(value)
        elif isinstance(value, Percent) and column.kind not in ("share", "number"):
            raise Refusal(
                f"{column.name} is the percentage {value * 100:g}%, but must be a plain number.",
                "Type the number, and set the cell's format to Number.",
            )
        if isinstance(value, date):
            raise Refusal(
                f"{column.name} is the date {in_words(value)}, but must be a number.",
                "Set the cell's format to Number, and type the number again.",
            )
        if isinstance(value, bool) or not isinstance(value, Real) or not _finite(value):
            blank = "" if column.required else f", or leave it blank ({column.when_blank})"
            blank = f" or {column.word}{blank}" if column.word else blank
            raise Refusal(
                f"{column.name} is {quoted(value)}, which is not a number.",
                f"Type a number{' of hours' if column.kind == 'hours' else ''}{blank}.",
            )
        return float(value) + 0.0

    def day_in(self, value: Any) -> date | None:
        """The one day that a cell names, if it does."""
        with suppress(Refusal):
            day = self._serial_date(value, None) or self._date(value, unheard, "")
            return None if isinstance(day, Month | ShownAsMonth) else day
        return None

    def _date(self, value: Any, notify: Notify, wanted: str) -> date:
        if isinstance(value, int | float) and _COMPACT_DATE.fullmatch(tidy(value)):
            value = tidy(value)
        if isinstance(value, str) and (readings := date_readings(tidy(value))):
            value = self._settle(value, readings, "date", notify)
        if not isinstance(value, date):
            raise Refusal(
                f"{quoted(value)} is not {wanted}.", f"Type {wanted}, such as 2027-01-31."
            )
        if value.year not in _YEARS:
            raise Refusal(
                f"The cell holds a date in the year {value.year}.",
                "Correct the date or, if a number was meant, set the cell's format to Number.",
            )
        month = isinstance(value, Month | ShownAsMonth)
        return value if month else date(value.year, value.month, value.day)

    def _day(self, value: Any, column: Column, notify: Notify) -> date:
        if serial := self._serial_date(value, column):
            notify(f"{shown(value)} was read as Excel's number for {in_words(serial)}.")
            return serial
        day = self._date(value, notify, "a date")
        if isinstance(day, Month) and column.field != "first_period":
            raise Refusal(
                f"The cell names a whole {type(day).__name__.lower()}, but must be one day.",
                "Type a full date, such as 2027-01-31.",
            )
        return date(day.year, day.month, day.day)

    def _period(self, value: Any, column: Column, notify: Notify) -> int | date | None:
        """A release or deadline that is one day stays a date: its period depends on the other."""
        settings = self.settings
        if isinstance(value, str):
            text = tidy(value)
            # Where periods have dates, "Week 5" may be the calendar's week 5.
            word = settings.period_length if settings and not settings.first_period else "period"
            if (number := period_number(text, word)) is not None:
                return number
            if label := week_label(text):
                return period_of_week(text, label, column, settings, notify) if settings else None
            if column.field == "period" and is_past_due(text):
                return 0
            if not date_readings(text) and number_readings(text, "whole"):
                value = self.number(value, column, notify)
        compact = _COMPACT_DATE.fullmatch(tidy(value))
        if isinstance(value, Real) and not isinstance(value, bool | Percent) and not compact:
            figure = self.number(value, column, notify)
            serial = value if isinstance(value, From1904) else figure
            if serial_date := self._serial_date(serial, column):
                notify(f"{shown(figure)} was read as Excel's number for {in_words(serial_date)}.")
                value = serial_date
            elif figure.is_integer():
                return int(figure)
            else:
                raise Refusal(f"{shown(value)} is not a whole period.", "Type a whole number.")
        day = self._date(value, notify, "a period's number or a date")
        return period_of_day(day, column, settings, notify) if settings else None

    def _serial_date(self, value: Any, column: Column | None) -> date | None:
        """A date that has lost its format: First period, or one in the horizon or in its past."""
        if isinstance(value, str) and re.fullmatch("[0-9]{5}", tidy(value)):
            value = int(tidy(value))
        if not (isinstance(value, int | float) and 18_300 < value < 109_000):
            return None
        day_zero = date(1904, 1, 1) if isinstance(value, From1904) else date(1899, 12, 30)
        day, settings = day_zero + timedelta(days=int(value)), self.settings
        if column and column.field == "first_period":
            return day
        if not (settings and settings.first_period):
            return None
        last = self.last_period or settings.periods
        return day if -MOST_PERIODS <= period_containing(settings, day) <= last else None

    def _settle(self, text: str, readings: Mapping[str, T], topic: str, notify: Notify) -> T:
        meanings = list(dict.fromkeys(readings.values()))
        if len(meanings) == 1:
            return meanings[0]
        words = {
            habit: in_words(meaning) if isinstance(meaning, date) else shown(meaning)
            for habit, meaning in readings.items()
        }
        if len(self.habits[topic]) == 1:
            (habit,) = self.habits[topic]
            notify(
                f"{quoted(text)} was read as {words[habit]}, as other {topic}s here are written."
            )
            return readings[habit]
        if topic == "date" and not self.habits[topic] and _DOTTED.match(tidy(text)):
            notify(
                f"{quoted(text)} was read as {words[DAY_FIRST]}: with dots, the day comes first."
            )
            return readings[DAY_FIRST]
        raise Ambiguity(
            f"{quoted(text)} could be {' or '.join(words.values())}.",
            "Type it with the year first, such as 2027-01-31."
            if topic == "date"
            else "Enter it as a number, with no thousands separator or with a fourth decimal.",
        )


def says_percent(value: Any) -> bool:
    return isinstance(value, Percent) or (isinstance(value, str) and "%" in value)


def _stands_for_blank(value: Any, column: Column) -> bool:
    """A dash may mean 0 or nothing, so it passes only where the two are the same."""
    if not isinstance(value, str):
        return False
    if value in NO_VALUE and column.kind not in ("name", "names"):
        return True
    if column.field in ("first_period", "currency"):
        return name_key(value) == "none"
    if column.field == "late_cost" and not column.word:
        return name_key(value) == NEVER
    if column.blank == NO_LIMIT:
        return name_key(value) in (NO_LIMIT, "unlimited")
    return column.when_blank == "0" and tidy(value) in ("-", "–", "—")


def _name(value: Any, column: Column) -> str:
    name = tidy(value)
    if len(name) > LONGEST_NAME:
        raise Refusal(f"{column.name} is longer than {LONGEST_NAME} characters.", "Shorten it.")
    return name


def _names(value: Any, column: Column) -> tuple[str, ...]:
    if len(str(value)) > LONGEST_LIST:
        raise Refusal(
            f"{column.name} is longer than {LONGEST_LIST:,} characters.",
            "Leave out the parts that come before another one in the list.",
        )
    return split_names(value)


def split_names(value: Any) -> tuple[str, ...]:
    """ "Shell; Legs" as two names. In a spreadsheet, each may also be on a line of its own."""
    if name_key(tidy(value)) in (NO_LINK, "-", "–", "—"):
        return ()
    text = value.replace("\n", ";") if isinstance(value, str) else tidy(value)
    return tuple(filter(None, map(tidy, text.split(";"))))


def joined_names(names: tuple[str, ...]) -> str:
    """A part that is itself called "none" gets a semicolon, to tell it from no part."""
    text = "; ".join(names) or NO_LINK
    return f"{text};" if names and not split_names(text) else text


def _choice(value: Any, column: Column) -> str:
    word = name_key(tidy(value))
    synonyms = _SYNONYMS.get(word) or _SYNONYMS.get(yes_or_no(word), ())
    for choice in column.choices:
        if word == choice.casefold() or choice in (*synonyms, status_of(value)):
            return choice
    *most, last = column.choices
    raise Refusal(
        f"{column.name} cannot be {quoted(value)}.",
        f"{suggestion(word, column.choices)}Type {', '.join(most)} or {last}.",
    )


def _possible(readings: dict[str, float], column: Column) -> dict[str, float]:
    """A share of "1.000" is not a thousand, and 1,234 people are not one and a bit."""
    if column.kind == "share":
        return {mark: n for mark, n in readings.items() if n <= 100} or readings
    if column.kind in ("whole", "people", "period"):
        return {mark: n for mark, n in readings.items() if n.is_integer()} or readings
    return readings


def _finite(number: Any) -> bool:
    return abs(number) < 10**308 if isinstance(number, int) else math.isfinite(number)


def _as_hours(span: timedelta | time) -> float:
    if isinstance(span, time):
        span = timedelta(hours=span.hour, minutes=span.minute, seconds=span.second)
    return round(span.total_seconds()) / 3600


def _in_range(number: float, column: Column, in_percent: bool) -> float:
    if column.kind in ("hours", "money") and 0 < number <= column.largest:
        return number
    in_percent = in_percent and column.kind == "share"
    is_now = f"{column.name} is {f'{number * 100:.10g}%' if in_percent else shown(number)}"
    if column.above_zero and number <= 0:
        cure = f"Type more than 0, or leave it blank ({column.when_blank})."
        raise Refusal(f"{is_now}, which is too small.", cure)
    if number < column.least:
        raise Refusal(f"{is_now}, which is too small.", f"Type {column.least:g} or more.")
    if number > column.largest and in_percent:
        overrun = " For work that overruns, use Remaining hours in Activities."
        raise Refusal(
            f"{is_now}, above the limit of {column.largest:.0%}.",
            f"Type {column.largest:.0%} or less.{overrun if column.field == 'done' else ''}",
        )
    if number > column.largest and column.kind == "share" and number <= 100 * column.largest:
        raise Refusal(
            f"{is_now}, which could be {number:g}% or {number * 100:,.6g}%; "
            f"the most is {column.largest:.0%}.",
            f"For {number:g}%, type {number:g}% or {from_percent(number):g}.",
        )
    if number > column.largest:
        most = f"{column.largest:.0%}" if column.kind == "share" else f"{column.largest:,.0f}"
        raise Refusal(f"{is_now}, above the limit of {most}.", "Check the figure and its unit.")
    if column.kind == "whole" and abs(number - round(number)) > 1e-9:
        raise Refusal(f"{is_now}, which is not a whole number.", "Round it.")
    if column.kind == "people":
        return people(number)
    return round(number) if column.kind == "whole" else number
