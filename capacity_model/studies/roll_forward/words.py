"""What rolling forward changes, in plain sentences that hold users' names."""

import re
from collections.abc import Iterator

from capacity_model.plant import CalendarEntry, Plant, Settings, as_typed
from capacity_model.plant.periods import periods_in_words
from capacity_model.reports.results.lateness import when_label
from capacity_model.studies.roll_forward.findings import Rolled
from capacity_model.wording import counted, listed, number

_NAMED = 6


def rolled_name(name: str, plant: Plant, periods: int) -> str:
    """Closing month after month does not make the name any longer."""
    if plant.settings.first_period is None:
        if earlier := re.fullmatch(r"(.+), (\d+) \w+ on", name):
            name, periods = earlier[1], periods + int(earlier[2])
        return f"{name}, {counted(periods, plant.settings.period_length)} on"
    name = name.removesuffix(f", from {periods_in_words(plant.settings, [1])}")
    return f"{name}, from {periods_in_words(plant.settings, [periods + 1])}"


def closed_in_words(settings: Settings, periods: int) -> str:
    span = periods_in_words(settings, range(1, periods + 1))
    if settings.first_period is None or settings.period_length != "week":
        return span
    return f"the {'week' if periods == 1 else 'weeks'} of {span}"


def changes_in_words(plant: Plant, rolled: Rolled, periods: int) -> list[str]:
    settings, new = plant.settings, rolled.plant
    start = periods_in_words(settings, [periods + 1])
    before, now = (sum(centre.employees for centre in p.work_centres) for p in (plant, new))
    change = "stays" if number(now) == number(before) else f"goes from {number(before)} to"
    lines = [
        f"The plant now starts with {start}, and has "
        f"{counted(new.settings.periods, settings.period_length)}.",
        f"Today’s headcount {change} {number(now)}.",
    ]
    lines += _promises(plant, new, periods)
    known = {order.name: order for order in plant.orders}
    moved = [
        f"{order.name} to {when_label(new.settings, as_typed(new.settings, order)[1] or 0)}"
        for order in new.orders
        if (was := known.get(order.name))
        and order.deadline != was.deadline - periods
        and (order.deadline_date is None or order.deadline_date != was.deadline_date)
    ]
    overdue = [o.name for o in new.orders if o.deadline < 1 and o.include != "no"]
    for label, names in (
        ("Finished", rolled.finished),
        ("Cancelled", rolled.cancelled),
        ("Missing from the export, and removed", rolled.removed),
        ("Missing from the export, and kept with no progress", rolled.unreported),
        ("New", [order.name for order in new.orders if order.name not in known]),
        ("Deadline moved", moved),
        ("Under way", rolled.under_way),
        ("Overdue", overdue),
        ("Not taken in time, so dropped", rolled.lapsed),
    ):
        if names:
            lines.append(f"{label}: {listed(names, _NAMED)}.")
    return lines


def _promises(plant: Plant, new: Plant, periods: int) -> Iterator[str]:
    """What the Calendar now holds for people, in the old plant's periods."""

    def when(row: CalendarEntry) -> str:
        return periods_in_words(plant.settings, [row.period + periods])

    for label, cell in (("Agreed hires", "agreed_hires"), ("Agreed layoffs", "agreed_layoffs")):
        if rows := [row for row in new.calendar if getattr(row, cell)]:
            each = (f"{number(getattr(r, cell))} at {r.work_centre} in {when(r)}" for r in rows)
            yield f"{label}: {listed(each, _NAMED)}."
    staying = sorted((row for row in new.calendar if row.must_stay), key=lambda row: row.period)
    if last := {row.work_centre: row for row in staying}:
        each = (f"at {centre} through {when(row)}" for centre, row in last.items())
        yield f"Minimum employment still runs {listed(each, _NAMED)}. A leaver forces no hire."
