"""The Calendar and the Holidays, spread out by work centre and period."""

from collections import defaultdict
from dataclasses import replace
from datetime import date, timedelta

from capacity_model.plant import ALL_CENTRES, CalendarEntry, Plant, Settings
from capacity_model.plant.periods import period_end, period_start, weekdays_in

_PLACE = ("work_centre", "period", "until")


def calendar_of(plant: Plant) -> dict[tuple[str, int], CalendarEntry]:
    """Cell by cell, a centre's own row beats one for All, and a shorter row a longer one."""
    names = [centre.name for centre in plant.work_centres]
    entries: dict[tuple[str, int], CalendarEntry] = {}
    rows = {(row.work_centre, row.period, row.until): row for row in plant.calendar}.values()
    for row in sorted(rows, key=lambda r: (r.work_centre in names, -len(r.periods))):
        cells = {
            k: value for k, value in vars(row).items() if k not in _PLACE and value is not None
        }
        for centre in _centres_meant(row.work_centre, names):
            for period in row.periods[: plant.settings.periods]:
                known = entries.get((centre, period))
                known = known or CalendarEntry(work_centre=centre, period=period)
                entries[centre, period] = replace(known, **cells)
    return entries


def working_shares(plant: Plant) -> dict[tuple[str, int], float]:
    """The share of its Working days that a centre works, for the periods that have a holiday."""
    settings, names = plant.settings, [centre.name for centre in plant.work_centres]
    if not plant.holidays or settings.first_period is None:
        return {}
    first, last = settings.first_period, period_end(settings, settings.periods)
    off: dict[str, set[date]] = defaultdict(set)
    for row in plant.holidays:
        days = _working(
            settings, max(row.first_day, first), min(row.last_day or row.first_day, last)
        )
        for centre in _centres_meant(row.work_centre, names):
            off[centre] |= days
    shares = {}
    for period in plant.periods:
        weekdays = _working(settings, period_start(settings, period), period_end(settings, period))
        for centre, days in off.items():
            if not weekdays.isdisjoint(days):
                shares[centre, period] = len(weekdays - days) / len(weekdays)
    return shares


def _centres_meant(name: str | None, names: list[str]) -> list[str]:
    if name in names:
        return [name]
    return names if name in (None, ALL_CENTRES) else []


def _working(settings: Settings, first: date, last: date) -> set[date]:
    days = (first + timedelta(days=n) for n in range((last - first).days + 1))
    return {day for day in days if day.weekday() in weekdays_in(settings.working_days)}
