"""Releases and deadlines: the periods that their dates count as, and whether they leave any."""

from dataclasses import replace
from datetime import date

from capacity_model.plant import NEVER, WINDOW, Settings
from capacity_model.plant.periods import last_working_day, period_end, period_of_dates, period_start
from capacity_model.tables import limits
from capacity_model.tables.cells.dates import in_words
from capacity_model.tables.cells.weeks import calendar_period
from capacity_model.tables.faults import shown
from capacity_model.tables.reading.cross_references import Book
from capacity_model.tables.reading.rows import Record

_PERIOD_FIELDS = {
    **dict.fromkeys(["orders", "order_parts"], WINDOW),
    **dict.fromkeys(["committed_workload", "calendar"], ("period",)),
}


def count_dates(rows: list[Record], settings: Settings | None, *, explain: bool) -> None:
    """Gives each release and deadline its period, and keeps a typed date beside it."""
    if settings is None:
        return  # and no date was read
    for row in rows:
        typed = [row[field] for field in WINDOW]
        for field, when, period in zip(
            WINDOW, typed, period_of_dates(settings, *typed), strict=True
        ):
            if when is not None:
                row.values[field] = period
            if isinstance(when, date):
                row.values[f"{field}_date"] = when
        if explain and settings.dates_inside_a_period == "containing":
            _note_days_over(row, settings)


def last_period(order: Record, settings: Settings | None) -> int | None:
    """In which the order may be worked; None where a fault hides it."""
    if settings is None or order["deadline"] is None:
        return None
    late = order["deadline"] < 1 or _has_late_cost(order, settings)
    return settings.periods if late else order["deadline"]


def check_windows(book: Book, settings: Settings | None) -> None:
    for table, fields in _PERIOD_FIELDS.items():
        for row in book.get(table, []):
            for field in fields:
                if row[field] is not None:
                    _check_in_horizon(row, field, settings, table == "order_parts")
    orders = {order["name"]: order for order in book.get("orders", []) if order["name"]}
    for order in book.get("orders", []):
        _check_order(order, settings)
    for part in book.get("order_parts", []):
        if part["deadline"] is not None and part["deadline"] < 1:
            part.notice("deadline", "The part's own deadline has passed, and is ignored.")
        if settings and (part["release"] or part["deadline"]) and part["order"] in orders:
            _check_part(part, orders[part["order"]], settings)


def _note_days_over(row: Record, settings: Settings) -> None:
    day, period = row["deadline_date"], row["deadline"]
    if (
        day
        and period >= 1
        and period_start(settings, period) < day < last_working_day(settings, period)
    ):
        row.notice(
            "deadline",
            f"The deadline {in_words(day)} falls inside period {period}, "
            f"so work may run until {in_words(period_end(settings, period))}.",
        )


def _has_late_cost(order: Record, settings: Settings | None) -> bool:
    """A faulty one counts, so that one slip is not two faults."""
    if order["late_cost"] == NEVER:
        return False
    return not order.blank("late_cost") or (settings is not None and settings.late_cost is not None)


def _check_in_horizon(row: Record, field: str, settings: Settings | None, of_part: bool) -> None:
    period = row[field]
    what = "This is" if field == "period" else f"The {field} is"
    if field == "period" and period < 1:
        row.fault(field, f"{what} before period 1.", "Move it into the horizon, or delete it.")
    elif field == "deadline" and period < -limits.MOST_PERIODS:
        problem = f"{what} more than {limits.MOST_PERIODS} periods before period 1."
        row.fault(field, problem, "Check the figure or the year.")
    elif settings and period > settings.periods:
        # Only an order's deadline could take work past the horizon.
        (row.conflict if of_part or field == "release" else row.fault)(
            field,
            f"{what} in period {shown(float(period))}, past the horizon of {settings.periods}.",
            f"{_as_calendar(period, settings)}"
            f"Set Periods to {period} or more in Settings, or move it earlier."
            if period <= limits.MOST_PERIODS
            else "Type a period's number; if it is a date, format the cell as one.",
        )
    else:
        return
    del row.values[field]


def _as_calendar(number: int, settings: Settings) -> str:
    """A longer horizon is the wrong cure for a week of the year."""
    unit = settings.period_length
    period = settings.first_period and unit != "quarter" and calendar_period(settings, unit, number)
    if not period or not 1 <= period <= settings.periods:
        return ""
    return f"If {number} is the calendar's {unit}, type {period} or a date. If not: "


def _check_order(order: Record, settings: Settings | None) -> None:
    release, deadline = order["release"], order["deadline"]
    if None in (release, deadline) or _has_late_cost(order, settings):
        return
    if release > max(deadline, 1):
        order.conflict(
            "deadline",
            f"The deadline (period {deadline}) is before the release (period {shown(release)}).",
            "Correct one of them, or give the order a Late cost.",
        )
        del order.values["release"]


def _check_part(part: Record, order: Record, settings: Settings) -> None:
    first, last = order["release"], last_period(order, settings)
    if not (first and last):
        return

    def within_order(release: int | None, deadline: int | None) -> tuple[int, int]:
        return max(first, release or 1), min(last, max(deadline or 0, 0) or last)

    release, deadline = within_order(part["release"], part["deadline"])
    if release <= deadline:
        return
    typed = (part[f"{field}_date"] or part[field] for field in WINDOW)
    unrounded = period_of_dates(replace(settings, dates_inside_a_period="containing"), *typed)
    start, end = within_order(*unrounded)
    if start <= end:  # only rounding to the nearest left it no period
        part.values.update(
            zip(WINDOW, unrounded, strict=True), release_date=None, deadline_date=None
        )
        problem = "The part's dates were replaced by the periods that contain them."
        part.notice("release" if part["release"] else "deadline", problem)
        return
    part.conflict(
        "release" if release == part["release"] else "deadline",
        f"The part has no period to be made in: within its order's periods "
        f"{first} to {last}, it would start in {shown(release)} and end in {deadline}.",
        "Correct the part's Release or Deadline, or the order's.",
    )
