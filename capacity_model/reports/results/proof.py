"""How near the optimum a plan is proven to be, in money, and whether it is a draft."""

from capacity_model.plan import Progress, Result
from capacity_model.plant import Plant
from capacity_model.wording import money

DRAFT = "The time limit or Stop ended planning: the plan keeps every rule, but may yet change."


def gap_in_money(found: Result | Progress) -> float | None:
    if found.objective is None or found.lower_bound is None:
        return None
    return max(0.0, found.objective - found.lower_bound)


def money_gap(plant: Plant, result: Result | None) -> str:
    """For a table's cell."""
    if result is None or (slack := gap_in_money(result)) is None:
        return "unknown"
    return money(slack, plant.settings.currency) + " (draft)" * result.draft


def gap_in_words(plant: Plant, result: Result) -> str:
    """How much better a plan could be, as far as the solver proved it."""
    draft = f"This is a draft. {DRAFT} " * result.draft
    if (slack := gap_in_money(result)) is None:
        return f"{draft}Nothing is proven about how much better a plan could be."
    limits = ["keeps the locks"] * result.locked
    if result.plan and result.plan.overdue_finishes:
        limits.append("finishes the overdue orders as soon")
    rival = f"No plan that {' and '.join(limits)}" if limits else "No plan"
    if slack < 0.5:
        return draft + (f"{rival} is cheaper." if limits else "This is the best possible plan.")
    return f"{draft}{rival} can be more than {money(slack, plant.settings.currency)} cheaper."


def titled(name: str | None, result: Result, what: str = "Capacity plan") -> str:
    """A document's title, which a draft cannot be printed without saying so."""
    return f"{what}{' (draft)' * result.draft}{f': {name}' if name else ''}"
