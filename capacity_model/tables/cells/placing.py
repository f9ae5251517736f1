"""The period that a day, a month or a calendar week falls in."""

from datetime import date, timedelta

from capacity_model.plant import WINDOW, Settings
from capacity_model.plant.periods import period_containing
from capacity_model.tables.cells.dates import Month, Quarter, ShownAsMonth, in_words
from capacity_model.tables.cells.weeks import MID_MONTH, days_numbered, midweek
from capacity_model.tables.faults import Notify, Refusal, quoted
from capacity_model.tables.schema import Column

_RECENT_WEEKS = 4  # a week just before the horizon is likelier past due than next year's


def _need_dates(what: str, settings: Settings) -> date:
    if settings.first_period is None:
        raise Refusal(
            f"{what}, but Settings has no First period.",
            "Add First period to Settings, or type the period's number.",
        )
    return settings.first_period


def period_of_day(day: date, column: Column, settings: Settings, notify: Notify) -> int | date:
    first, length = _need_dates(f"{in_words(day)} is a date", settings), settings.period_length
    if not isinstance(day, Month | ShownAsMonth):
        return day if column.field in WINDOW else period_containing(settings, day)
    whole_quarters = length == "quarter" and first.day == 1 and first.month % 3 == 1
    if isinstance(day, Month) and (
        not whole_quarters if isinstance(day, Quarter) else length == "week"
    ):
        raise Refusal(
            f"The cell names a whole {type(day).__name__.lower()}, which spans several periods.",
            "Type a full date or the period's number.",
        )
    month = in_words(day).removeprefix("1 ")
    if length == "week":
        problem = f"The cell shows all of {month}, but was read as the week of its first day."
        notify(problem, "Type a full date or the period's number.", warning=True)
        return period_containing(settings, day)
    period = period_containing(settings, date(day.year, day.month, MID_MONTH))
    if first.day != 1:
        notify(f"{month} was read as period {period}, which has most of its days.")
    return period


def period_of_week(
    text: str, label: tuple[int | None, int], column: Column, settings: Settings, notify: Notify
) -> int | date:
    (year, number), by_weeks = label, settings.period_length == "week"
    if year is None and by_weeks and settings.first_period is None:
        return number
    _need_dates(f"{quoted(text)} is a calendar week", settings)
    try:
        day, *others = [midweek(year, number)] if year else days_numbered(settings, "week", number)
    except ValueError:
        raise Refusal(f"There is no week {quoted(text)}.", "Check its number and year.") from None
    period, monday = period_containing(settings, day), day - timedelta(days=3)
    cure = f"Add the year, as in {day.year}-W{number:02}, or type a period, as in P{number}."
    unlikely = not -_RECENT_WEEKS < period <= settings.periods
    if not year and by_weeks and unlikely and number <= settings.periods:
        raise Refusal(
            f"{quoted(text)} could be period {number}, or the week from {in_words(monday)}.", cure
        )
    problem = f"{quoted(text)} was read as the calendar week from {in_words(monday)}."
    recent = -_RECENT_WEEKS if by_weeks else -1
    if any(recent < period_containing(settings, other) <= settings.periods for other in others):
        notify(f"{problem} It could be another year's.", cure, warning=True)
    elif not year:
        notify(problem)
    if by_weeks or column.field not in WINDOW:
        return period
    return monday if column.field == "release" else monday + timedelta(days=4)
