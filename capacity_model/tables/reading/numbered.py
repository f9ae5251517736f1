"""Numbers that may count the calendar's weeks or months, and days that stand for whole periods."""

import re
from collections.abc import Mapping
from datetime import date
from itertools import pairwise
from typing import Any

from capacity_model.plant import Settings
from capacity_model.plant.periods import (
    period_containing,
    period_end,
    period_start,
    periods_in_words,
)
from capacity_model.tables.cells.dates import in_words
from capacity_model.tables.cells.sheet import Percent, address
from capacity_model.tables.cells.values import ValueReader
from capacity_model.tables.cells.weeks import WEEK_WORDS, days_numbered, week_label
from capacity_model.tables.cells.words import plain
from capacity_model.tables.faults import Findings
from capacity_model.tables.names import tidy
from capacity_model.tables.reading.layout import Table
from capacity_model.tables.reading.rows import Record

Place = tuple[int, int]  # row and column

_UNITS = {
    "week": re.compile(rf"\b(?:{WEEK_WORDS})\b|woche\b"),
    "month": re.compile(r"\b(?:month|mois|mes|mese|maand)\b|monat\b"),
}


def settle_numbers(table: Table, settings: Settings | None, findings: Findings) -> None:
    """Puts periods in the place of numbers that can only be the calendar's."""
    if table.exact or settings is None:
        return
    if table.sheet.across == "period":
        cells = {(table.header_row, i): table.headers.get(i) for i in table.others}
        found = periods_meant(cells, None, settings, table.title, findings)
        table.headers = table.headers | {index: period for (_, index), period in found.items()}
    for unit in _UNITS:
        indices = [
            index
            for index, column in table.columns.items()
            if column.kind == "period" and unit_named(table.header(index)) == unit
        ]
        cells = {(n, i): row[i] for i in indices for n, row in table.rows.items() if i in row}
        for (n, i), period in periods_meant(cells, unit, settings, table.title, findings).items():
            table.rows[n] = table.rows[n] | {i: period}


def unit_named(header: str) -> str | None:
    return next((unit for unit, words in _UNITS.items() if words.search(plain(header))), None)


def periods_meant(
    cells: Mapping[Place, Any], unit: str | None, settings: Settings, title: str, findings: Findings
) -> dict[Place, int]:
    """For the cells under a header that names `unit`, or with None for a row of headers.

    A number stays a period's unless it cannot be one. Where it could be either, that is a warning.
    """
    in_a_row, unit = unit is None, unit or settings.period_length
    numbers = {place: n for place, value in cells.items() if (n := _bare(value)) is not None}
    weeks = {place: n for place, value in cells.items() if (n := _yearless_week(value))}
    labelled = in_a_row and unit == "week" and not numbers
    numbers = weeks if labelled else numbers
    if settings.first_period is None or unit not in _UNITS or not numbers:
        return {}
    periods = _on_the_calendar(numbers, unit, settings, in_a_row)
    inside = [
        p for p in periods if periods[p] != numbers[p] and 1 <= periods[p] <= settings.periods
    ]
    if not inside:
        return {}
    place = inside[0]
    number, period = numbers[place], periods[place]
    calendar = f"calendar {unit} {number}, which is period {period}"
    recent = range(-3 if unit == settings.period_length == "week" else 0, settings.periods + 1)
    complete = len(periods) == len(numbers) and all(p in recent for p in periods.values())
    turns = any(a > b for a, b in pairwise(numbers.values()))
    unbroken = all(b == a + 1 for a, b in pairwise(periods.values()))
    if complete and in_a_row and turns and unbroken:
        findings.notice(title, address(*place), f"The headers count {unit}s: this is {calendar}.")
        return periods
    if labelled or (in_a_row and min(numbers.values()) == 1):
        return {}  # a label is read by itself, and headers from 1 are periods
    if complete and max(numbers.values()) > settings.periods:
        problem = f"The numbers pass the horizon, so they were read as {unit}s: this is {calendar}."
        findings.warn(title, address(*place), problem, "If they are periods, raise Periods.")
        return periods
    if complete or not in_a_row:
        day = period_start(settings, period)
        findings.warn(
            title,
            address(*place),
            f"{number} was read as period {number} ({periods_in_words(settings, [number])}), but "
            f"may be {calendar} ({periods_in_words(settings, [period])}).",
            f"For the {unit}, type {f'W{number}' if unit == 'week' else f'{day:%Y}-{number:02}'}; "
            f"for the period, P{number}. Do the same with the other numbers.",
        )
    return {}


def _on_the_calendar(
    numbers: Mapping[Place, int], unit: str, settings: Settings, in_a_row: bool
) -> dict[Place, int]:
    """In a row of headers, a number that comes again is next year's."""
    choices = {
        number: [period_containing(settings, day) for day in days_numbered(settings, unit, number)]
        for number in set(numbers.values())
        if 1 <= number <= 53
    }
    periods: dict[Place, int] = {}
    before = None
    for place, number in numbers.items():
        if options := choices.get(number):
            follows = in_a_row and before is not None and before + 1 in options
            before = periods[place] = before + 1 if follows and before is not None else options[0]
    return periods


def _bare(value: Any) -> int | None:
    if isinstance(value, bool | Percent) or not isinstance(value, str | int | float):
        return None
    return int(text) if re.fullmatch("[0-9]{1,3}", text := tidy(value)) else None


def _yearless_week(value: Any) -> int | None:
    label = week_label(tidy(value)) if isinstance(value, str) else None
    return label[1] if label and label[0] is None else None


def warn_of_single_days(entries: list[Record], table: Table, values: ValueReader) -> None:
    """A Calendar row holds for whole periods, though its dates may be those of a holiday."""
    settings = values.settings
    for entry in entries if settings and settings.first_period and not table.exact else ():
        assert settings
        first, last = entry["period"], entry["until"] or entry["period"]
        if first is None or not 1 <= first <= last <= settings.periods:
            continue
        start, end = (
            values.day_in(table.rows[entry.row].get(entry.columns.get(field, 0)))
            for field in ("period", "until")
        )
        # A period's first day is also its usual name, unless the row closes it: 1 May is a holiday.
        closes = entry["until"] is None and 0 in (entry["regular_hours"], entry["max_hours"])
        named = closes or _workdays_between(period_start(settings, first), start)
        cut_short = _workdays_between(end, period_end(settings, last)) and (
            first == last or end != period_start(settings, last)
        )
        if day := (start if named else None) or (end if cut_short else None):
            whole = " to ".join(dict.fromkeys(_name_of(settings, p) for p in (first, last)))
            entry.warn(
                "period" if day is start else "until",
                f"{in_words(day)} is one day, but the row holds for all of {whole}.",
                "Put days off in the Holidays sheet. For whole periods, type their numbers.",
            )


def _workdays_between(first: date | None, last: date | None) -> bool:
    if first is None or last is None:
        return False
    weekend_only = (last - first).days <= 2 and (
        first.weekday() >= 5 or first.weekday() == 4 < last.weekday()
    )
    return first < last and not weekend_only


def _name_of(settings: Settings, period: int) -> str:
    start = period_start(settings, period)
    if settings.period_length == "month" and start.day == 1:
        return in_words(start).removeprefix("1 ")
    return f"the {settings.period_length} from {in_words(start)}"
