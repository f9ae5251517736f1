"""Whether a plant's periods suit the work that is imported: enough of them, and none gone by."""

from collections import defaultdict
from dataclasses import replace
from datetime import date, timedelta
from math import ceil

from capacity_model.plant import Plant, Settings
from capacity_model.plant.demand import Part, committed_by_centre, parts_of
from capacity_model.plant.periods import period_containing, weekdays_in
from capacity_model.tables.faults import Findings, quoted
from capacity_model.tables.limits import MOST_PERIODS
from capacity_model.wording import counted, day


def with_room(plant: Plant, findings: Findings, *, first_import: bool) -> Plant:
    """Long enough for every date and, where a fixed crew may run late, for all the work."""
    settings = plant.settings
    needs = [(max(o.deadline, o.release), quoted(o.name)) for o in plant.orders]
    needs += [(part.release or 0, quoted(part.order)) for part in plant.order_parts]
    fixed = settings.fixed_capacity_periods >= settings.periods
    if fixed and settings.late_cost is not None:
        least, ample = _periods_to_finish(plant)
        if first_import or least > settings.periods:  # or it would creep on with each import
            needs.append((min(ample, MOST_PERIODS), "the orders that may be late"))
    periods, what = max(needs, key=lambda need: need[0], default=(0, ""))
    if periods <= settings.periods:
        return plant
    if not first_import:
        findings.warn(
            "",
            "",
            f"The horizon grows from {settings.periods} to "
            f"{counted(periods, settings.period_length)}, to hold {what}.",
            "The plan's cost then has more periods of pay.",
        )
    held = periods if fixed else settings.fixed_capacity_periods
    return replace(plant, settings=replace(settings, periods=periods, fixed_capacity_periods=held))


def days_gone(settings: Settings, today: date) -> tuple[str, str] | None:
    """The problem and its cure, if work could be planned before today."""
    first = settings.first_period
    if first is None or first >= today:
        return None
    if whole := period_containing(settings, today) - 1:
        span = counted(whole, settings.period_length)
        cure = "Start it later, or close those periods with the export."
    else:
        days = (first + timedelta(days=n) for n in range((today - first).days))
        gone = sum(each.weekday() in weekdays_in(settings.working_days) for each in days)
        if not gone:
            return None
        span, cure = counted(gone, "working day"), "To leave them out, list them in Holidays."
    return f"The plan starts on {day(first)}, so it has work in {span} already gone by.", cure


def _periods_to_finish(plant: Plant) -> tuple[int, int]:
    """On regular hours: the longest queue or order by itself, and the one after the other."""
    pace = {c.name: c.employees * c.regular_hours * c.efficiency for c in plant.work_centres}
    load = committed_by_centre(plant)
    alone: dict[str, float] = defaultdict(float)
    held: dict[str, int] = defaultdict(int)
    for part in parts_of(plant):
        for activity in part.activities:
            load[activity.work_centre] += activity.hours
        alone[part.order] += part.wait + _periods_for(part, pace)
        held[part.order] = max(held[part.order], part.release - 1)
    queue = max((load[name] / pace[name] for name in pace if pace[name]), default=0)
    least = max([queue, *(held[order] + alone[order] for order in alone)])
    ample = max([queue, *(max(queue, held[order]) + alone[order] for order in alone)])
    return ceil(least), ceil(ample)


def _periods_for(part: Part, pace: dict[str, float]) -> float:
    spans = (
        max(each.hours / pace[each.work_centre], 1 / each.max_intensity * (each.max_intensity < 1))
        for each in part.activities
        if pace[each.work_centre] and each.max_intensity
    )
    return part.lead_time if part.must_buy else max(spans, default=0)
