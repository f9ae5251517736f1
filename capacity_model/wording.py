"""Figures and lists as a planner reads them, the same on every page and in every message."""

from calendar import month_abbr
from collections.abc import Iterable
from datetime import date


def money(amount: float, currency: str | None = None, *, signed: bool = False) -> str:
    """Whole units: "1,250", "EUR 1,250" or, signed, "+EUR 1,250"."""
    whole = round(amount)
    sign = "−" if whole < 0 else "+" if signed and whole else ""
    return f"{sign}{f'{currency} ' if currency else ''}{abs(whole):,}"


def hours(amount: float) -> str:
    """Whole hours from 100 up, and up to two decimals below: "1,250 h" or "13.75 h"."""
    return f"{amount:,.0f} h" if abs(amount) >= 100 else f"{round(amount, 2) + 0:g} h"


def number(count: float) -> str:
    """A count that part-timers may make fractional: "1,200" or "2.5"."""
    return f"{round(count, 2) + 0:,.15g}"


def counted(count: float, one: str, many: str | None = None) -> str:
    """A count with its noun: "1 order", "1,200 orders" or "2.5 people"."""
    return f"{number(count)} {one if round(count, 2) == 1 else many or one + 's'}"


def day(when: date) -> str:
    return f"{when.day} {month_abbr[when.month]} {when.year}"


def listed(phrases: Iterable[str], most: int | None = None) -> str:
    """For a sentence: "A", "A and B", "A, B and C" or, past `most`, "A, B and 7 more"."""
    words = list(phrases)
    if most is not None and len(words) > most + 1:
        words = [*words[:most], f"{len(words) - most:,} more"]
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))
