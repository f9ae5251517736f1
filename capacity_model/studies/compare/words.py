"""A comparison in plain sentences, which claim no more than the bounds prove."""

from collections.abc import Sequence

from capacity_model.reports.results.lateness import delays, delays_listed
from capacity_model.studies.compare.findings import Alternative, Contrast, contrast, with_plans
from capacity_model.studies.compare.levers import changes_listed
from capacity_model.wording import listed, money

_CHANGES_NAMED = 5
_NO_PLAN = {
    None: "has not been planned yet",
    "infeasible": "has no possible plan",
    "no_plan": "has no plan yet: time ran out before one was found",
}


def verdict(baseline: Alternative, other: Alternative) -> list[str]:
    """The finding, then whether to trust it, and what else a planner must know."""
    found = contrast(baseline, other)
    if found is None or baseline.plan is None:
        lacking = other if other.plan is None else baseline
        status = None if lacking.result is None else lacking.result.status
        reasons = lacking.result.reasons[:1] if lacking.result else ()
        return [f"{lacking.name} {_NO_PLAN[status]}.", *(reason.message for reason in reasons)]
    if other.plant == baseline.plant:
        return [f"{other.name} has the same data as {baseline.name}."]
    currency = baseline.plant.settings.currency
    by_profit = found.measure == "profit"
    than = "from" if found.undetected else "than" if round(found.change) else "as"
    sentences = [f"{other.name} {effect(found, currency)} {than} {baseline.name}."]
    sentences.append(luck_in_words(found, currency) or _certainty(found))
    sentences += _lateness(baseline, other)
    if round(found.revenue):
        name, rest = ("total cost", found.total_cost) if by_profit else ("profit", found.profit)
        revenue, also = (_amount(x, currency, "higher", "lower") for x in (found.revenue, rest))
        sentences.append(f"Its revenue is {revenue}, and its {name} {also}.")
    if (by_profit or round(found.revenue)) and (unpriced := _unpriced(baseline) ^ _unpriced(other)):
        sentences.append(
            f"For want of a Price, no revenue is counted for {listed(sorted(unpriced), 3)}."
        )
    return sentences


def what_differs(baseline: Alternative, other: Alternative) -> str:
    changes = changes_listed(baseline.plant, other.plant)
    if len(changes) > _CHANGES_NAMED:
        changes[_CHANGES_NAMED:] = [f"and {len(changes) - _CHANGES_NAMED:,} more"]
    return f"What differs: {'; '.join(changes)}." if changes else ""


def cautions(alternatives: Sequence[Alternative]) -> list[str]:
    """What makes the totals unlike for like."""
    settings = [one.plant.settings for one, _ in with_plans(alternatives)]
    found = []
    if len({(one.periods, one.period_length, one.first_period) for one in settings}) > 1:
        found.append(
            "These scenarios have different horizons, so their totals cover different times."
        )
    if offered := [one.name for one in alternatives if one.on_offer]:
        found.append(
            f"To be fair, this compares the better plan on offer for {listed(offered)}. "
            "Each scenario still has its own."
        )
    if drafts := [one.name for one in alternatives if one.result and one.result.draft]:
        found.append(f"Planning was cut short for {listed(drafts)}, so this rests on a draft.")
    if len({one.currency for one in settings} - {None}) > 1:
        found.append("These scenarios have different currencies. Amounts are not converted.")
    return found


def effect(found: Contrast, currency: str | None) -> str:
    """For a sentence: "costs 200 more", "earns 50 less" or, if that is proven, "costs the same"."""
    if found.undetected:
        return f"shows no clear difference in {'profit' if found.measure == 'profit' else 'cost'}"
    return f"{'earns' if found.measure == 'profit' else 'costs'} {_amount(found.change, currency)}"


def luck_in_words(found: Contrast, currency: str | None) -> str | None:
    """Where the stricter of the two happens to have the better plan."""
    if not round(found.luck):
        return None
    return (
        f"Stricter rules cannot save money: their plan is {money(found.luck, currency)} better "
        "only by luck, and suits the looser rules too."
    )


def how_sure(baseline: Alternative, other: Alternative) -> list[str]:
    """The proven range of the difference. Nothing, where it is exact."""
    found = contrast(baseline, other)
    if found is None or found.exact or baseline.plan is None or other.plant == baseline.plant:
        return []
    currency = baseline.plant.settings.currency
    least, most = sorted([found.low, found.high], key=abs)
    if not round(least):
        span = f"at most {_amount(most, currency)}"
    elif found.within_gap:
        span = f"anything from {_amount(found.low, currency)} to {_amount(found.high, currency)}"
    else:
        span = f"{money(abs(least), currency)} to {_amount(most, currency)}"
    sentences = [f"The best possible plans would make it {span}."]
    if found.rules and found.within_gap:
        direction = "better" if found.rules == "stricter" else "worse"
        sentences.append(f"Its rules are only {found.rules}, so it cannot do {direction}.")
    return sentences


def _certainty(found: Contrast) -> str:
    if found.exact:
        return "Both plans are the best possible."
    return "That is too close to call." if found.within_gap else "The difference is real."


def _lateness(baseline: Alternative, other: Alternative) -> list[str]:
    """Money alone would favour the plan that lets an overdue order wait."""
    assert baseline.plan is not None and other.plan is not None
    sentences = []
    for one, lost in (
        (other, delays(baseline.plan, other.plan)),
        (baseline, delays(other.plan, baseline.plan)),
    ):
        if lost:
            sentences.append(
                f"More is late in {one.name}: {delays_listed(one.plant.settings, lost)}."
            )
    return sentences


def _unpriced(alternative: Alternative) -> set[str]:
    orders = alternative.plant.orders
    return {order.name for order in orders if order.include != "no" and order.price is None}


def _amount(change: float, currency: str | None, up: str = "more", down: str = "less") -> str:
    if not round(change):
        return "the same"
    return f"{money(abs(change), currency)} {up if change > 0 else down}"
