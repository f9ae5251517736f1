"""The Calendar after some periods of a plan, with the headcounts that are already decided."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from capacity_model.plant import CalendarEntry, People, Plant, WorkCentre
from capacity_model.plant.capacity import Slot, people
from capacity_model.plant.demand import given
from capacity_model.plant.working_days import calendar_of

_Rows = dict[tuple[str, int, int | None], CalendarEntry]  # by centre, period and Until

# The cells that the plan's own headcounts take over.
_UNDECIDED: dict[str, Any] = dict.fromkeys(
    ("employees", "agreed_hires", "agreed_layoffs", "must_stay")
)


def rolled_calendar(
    plant: Plant, employees: Mapping[Slot, People], elapsed: int
) -> tuple[CalendarEntry, ...]:
    """Rows for All or with an Until stay such rows. A single period's row adds what they lack."""
    rows = _shifted_rows(plant, elapsed)
    old, shifted = calendar_of(plant), calendar_of(replace(plant, calendar=tuple(rows.values())))
    for centre in plant.work_centres:
        for entry in _wanted(plant, centre, old, employees, elapsed):
            has = shifted.get((centre.name, entry.period))
            lacking = dict(_cells(entry).items() - (_cells(has) if has else {}).items())
            _merge(rows, (centre.name, entry.period, None), lacking)
    return tuple(rows.values())


def _shifted_rows(plant: Plant, elapsed: int) -> _Rows:
    rows: _Rows = {}
    for row in plant.calendar:
        first, last = max(1, row.period - elapsed), row.periods[-1] - elapsed
        row = replace(row, **_UNDECIDED)
        if last <= plant.settings.fixed_capacity_periods:
            row = replace(row, min_employees=None, max_employees=None)
        if last >= 1:
            _merge(rows, (row.work_centre, first, last if last > first else None), _cells(row))
    return rows


def _merge(rows: _Rows, place: tuple[str, int, int | None], cells: dict[str, Any]) -> None:
    if cells:
        blank = CalendarEntry(work_centre=place[0], period=place[1], until=place[2])
        rows[place] = replace(rows.get(place, blank), **cells)


def _cells(row: CalendarEntry) -> dict[str, Any]:
    place = ("work_centre", "period", "until")
    return {
        name: cell for name, cell in vars(row).items() if name not in place and cell is not None
    }


def _wanted(
    plant: Plant,
    centre: WorkCentre,
    old: Mapping[Slot, CalendarEntry],
    employees: Mapping[Slot, People],
    elapsed: int,
) -> Iterator[CalendarEntry]:
    """What must hold at the centre in each new period."""
    settings = plant.settings
    fixed, horizon = settings.fixed_capacity_periods, settings.periods
    headcounts = [centre.employees, *(employees[centre.name, p] for p in plant.periods)]
    headcounts += headcounts[-1:] * elapsed
    decided = headcounts[: min(elapsed + fixed, horizon) + 1]
    for period in plant.periods:
        blank = CalendarEntry(work_centre=centre.name, period=period)
        was = old.get((centre.name, period + elapsed), blank)
        before, now = headcounts[period + elapsed - 1 : period + elapsed + 1]
        protected = max(
            _still_protected(plant, decided[: period + elapsed + 1], period + elapsed),
            min(was.must_stay or 0, now),
        )
        entry = replace(replace(was, period=period, **_UNDECIDED), must_stay=protected or None)
        if period <= fixed:
            yield replace(
                entry,
                agreed_hires=people(max(0, now - before)) or None,
                agreed_layoffs=people(max(0, before - now)) or None,
                min_employees=None,
                max_employees=None,
            )
            continue
        # The limits give way only past the old horizon, where no plan has had to keep them.
        kept = now if settings.no_layoffs else protected
        if kept > given(entry.max_employees, given(centre.max_employees, kept)):
            entry = replace(entry, max_employees=kept)
        if settings.hiring_freeze and now < given(entry.min_employees, centre.min_employees):
            entry = replace(entry, min_employees=now)
        yield entry


def _still_protected(plant: Plant, headcounts: list[People], period: int) -> People:
    """How many of those hired so far must still be employed in an old period.

    `headcounts` begins with today's, before period 1.
    """
    settings = plant.settings
    first = max(1, period - settings.minimum_employment_periods + 1)
    hired = sum(max(0, headcounts[p] - headcounts[p - 1]) for p in range(first, len(headcounts)))
    return people(hired + (headcounts[0] if first == 1 and settings.protect_current_staff else 0))
