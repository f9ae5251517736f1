"""A planned change in plain sentences that hold users' names."""

from capacity_model.plan import Plan, Result
from capacity_model.studies.remedies.findings import Remedy
from capacity_model.wording import counted, hours, listed, money


def price_in_words(remedy: Remedy, before: Plan) -> str:
    currency, missing = remedy.change.plant.settings.currency, remedy.change.missing
    saving = remedy.saving(before)
    if missing and saving > 0:
        rate, amount = remedy.break_even(before)
        below = money(rate, currency) if rate >= 10 else f"{currency or ''} {rate:.2f}".strip()
        if missing == "hiring_cost":
            return f"Pays if hiring costs less than {below}"
        return f"Pays below {below} an hour, for {hours(round(amount) or amount)}"
    return f"Saves {money(saving, currency)}" if saving > 0 else f"Costs {money(-saving, currency)}"


def effect_in_words(remedy: Remedy, before: Plan) -> str:
    now = remedy.plan
    late, were_late = len(now.late), len(before.late)
    periods, were = (sum(order.periods_late for order in each.late) for each in (now, before))
    worked, was_worked = (
        round(sum(row.overtime_hours for row in each.workforce)) for each in (now, before)
    )
    length = remedy.change.plant.settings.period_length
    phrases = [
        f"{counted(late, 'late order')} instead of {were_late:,}" * (late != were_late),
        f"{counted(periods, length)} late in all instead of {were:,}" * (periods != were),
        f"{hours(worked)} of overtime instead of {hours(was_worked)}" * (worked != was_worked),
    ]
    return f"{listed(filter(None, phrases))}." if any(phrases) else ""


def how_sure(before: Result, currency: str | None) -> str:
    """Every saving is a difference between two checked plans."""
    slack = (before.objective or 0) - (before.lower_bound or 0)
    if slack < 0.5:
        return "Each change has a plan that keeps every rule, and saves at least this much."
    return (
        "Each change has a plan that keeps every rule. Planning for longer might save up to "
        f"{money(slack, currency)} with no change at all."
    )
