"""What rolling forward changes, in plain sentences that hold users' names."""

from capacity_model.periods import period_start, periods_in_words
from capacity_model.plant import Plant
from capacity_model.studies.roll.findings import Rolled
from capacity_model.wording import counted, listed, number

_NAMED = 6


def rolled_name(name: str, plant: Plant, periods: int) -> str:
    if plant.settings.first_period is None:
        return f"{name}, {counted(periods, plant.settings.period_length)} on"
    return f"{name}, from {periods_in_words(plant.settings, [periods + 1])}"


def changes_in_words(plant: Plant, rolled: Rolled, periods: int) -> list[str]:
    settings, new = plant.settings, rolled.plant
    start = periods_in_words(settings, [periods + 1])
    before, now = (sum(centre.employees for centre in p.work_centres) for p in (plant, new))
    change = "stays" if number(now) == number(before) else f"goes from {number(before)} to"
    lines = [
        f"The new scenario starts in {start}, and still has "
        f"{counted(settings.periods, settings.period_length)}.",
        f"Today’s headcount {change} {number(now)}.",
    ]
    if agreed := [row.period + periods for row in new.calendar if row.employees is not None]:
        when = periods_in_words(settings, agreed)
        lines.append(f"The hires and layoffs planned for {when} count as agreed.")
    overdue = [o.name for o in new.orders if o.deadline < 1 and o.include != "no"]
    for label, names in (
        ("Finished", rolled.finished),
        ("Under way, with the hours that the plan leaves them", rolled.under_way),
        ("Overdue", overdue),
        ("Not taken in time, so dropped", rolled.lapsed),
    ):
        if names:
            lines.append(f"{label}: {listed(names, _NAMED)}.")
    if settings.first_period and settings.period_length != "week":
        day = period_start(new.settings, 1).day
        if day != settings.first_period.day:
            lines.append(f"The new first month is short, so periods now start on day {day}.")
    if rolled.plan is None:
        lines.append("The rest of the plan no longer keeps every rule, so it is planned afresh.")
    return lines
