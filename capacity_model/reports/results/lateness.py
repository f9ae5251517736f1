"""Each order's finish against its due date, and the sentences that say what is late.

The sentences are plain text and hold users' names. The command line prints them, so no pandas here.
"""

from datetime import date

from capacity_model.plan import LateOrder, Plan
from capacity_model.plan.finishes import finishes_of, may_run_late, planned_spans
from capacity_model.plant import Order, OrderPart, Plant, Settings, as_typed
from capacity_model.plant.demand import late_cost_of
from capacity_model.plant.periods import last_working_day, period_label
from capacity_model.wording import counted, day, listed, money

_NAMED = 3


def has_late_costs(plant: Plant) -> bool:
    return any(late_cost_of(plant, order) is not None for order in plant.orders)


def when_label(settings: Settings, when: int | date) -> str:
    """A typed date or a period: "18 Dec 2026", "Dec 2026" or "4"."""
    return day(when) if isinstance(when, date) else period_label(settings, when)


def days_over(settings: Settings, row: Order | OrderPart, finish: int) -> int:
    """By how many days the period `finish` is worked past the row's deadline, if it is a date."""
    _, due = as_typed(settings, row)
    return max(0, (last_working_day(settings, finish) - due).days) if isinstance(due, date) else 0


def dates_at_risk(plant: Plant, plan: Plan) -> list[tuple[str, int]]:
    """The orders and parts that end in their deadline's period, which outlasts their date.

    Each comes with the days by which it may miss that date, the most first.
    """
    if not any(row.deadline_date for rows in (plant.orders, plant.order_parts) for row in rows):
        return []
    settings, spans = plant.settings, planned_spans(plant, plan)
    finishes = finishes_of(spans)
    found = [
        (order.name, days_over(settings, order, order.deadline))
        for order in plant.orders
        if finishes.get(order.name) == order.deadline
    ]
    found += [
        (f"{row.part} of {row.order}", days_over(settings, row, span[-1]))
        for row in plant.order_parts
        if (span := spans.get((row.order, row.part))) and span[-1] == row.deadline
    ]
    return sorted(((name, days) for name, days in found if days), key=lambda pair: -pair[1])


def late_headline(plant: Plant, plan: Plan) -> str | None:
    """What is late, by how much and at what cost. None for a plant in which nothing can be."""
    return " ".join(late_sentences(plant, plan)) or None


def late_sentences(plant: Plant, plan: Plan) -> list[str]:
    """The worst news first."""
    at_risk = dates_at_risk(plant, plan)
    sentences = [_late(plant.settings, plan)] if plan.late else []
    if at_risk:
        sentences.append(_at_risk(plant.settings, at_risk))
    return sentences or ["No order is late."] * may_run_late(plant)


def delays(before: Plan, after: Plan) -> dict[str, int]:
    """The orders that are later in the second plan, with the periods that they lose."""
    was = {row.order: row.periods_late for row in before.late}
    lost = {row.order: row.periods_late - was.get(row.order, 0) for row in after.late}
    return {order: periods for order, periods in lost.items() if periods > 0}


def delays_listed(settings: Settings, lost: dict[str, int]) -> str:
    """For a sentence: "Tank by 2 months and Drum by 1 month"."""
    worst_first = sorted(lost, key=lambda order: -lost[order])
    unit = settings.period_length
    return listed((f"{order} by {counted(lost[order], unit)}" for order in worst_first), _NAMED)


def _late(settings: Settings, plan: Plan) -> str:
    def by(row: LateOrder) -> str:
        return counted(row.periods_late, settings.period_length)

    total = plan.costs.lateness
    cost = f", at a cost of {money(total, settings.currency)}" if total else ", at no cost"
    if len(plan.late) == 1:
        return f"{plan.late[0].order} finishes {by(plan.late[0])} late{cost}."
    lost = {row.order: row.periods_late for row in plan.late}
    return f"{len(lost):,} orders finish late{cost}: {delays_listed(settings, lost)}."


def _at_risk(settings: Settings, at_risk: list[tuple[str, int]]) -> str:
    (worst, most), *others = at_risk
    unit = settings.period_length
    if not others:
        why = f"it is due before the end of the {unit} in which it finishes"
        return f"{worst} may be {counted(most, 'day')} late: {why}."
    misses = listed((f"{name} by {counted(days, 'day')}" for name, days in at_risk), _NAMED)
    return f"The plan goes by whole {unit}s, so {len(at_risk):,} dates may be missed: {misses}."
