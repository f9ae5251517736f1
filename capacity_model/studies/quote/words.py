"""A quote in sentences and as a table. The sentences are plain text and hold users' names."""

import pandas as pd

from capacity_model.plan import Plan
from capacity_model.plan.finishes import finishes_of
from capacity_model.plant.periods import period_label, periods_in_words
from capacity_model.reports.results.lateness import days_over, delays, delays_listed, planned_spans
from capacity_model.studies.quote.findings import AddedCost, Quote
from capacity_model.wording import counted, hours, listed, money

_NAMED = 4
_LARGE_JOB = 2  # more than this many people's regular hours in a period
_TELLING_SHARE = 0.05  # of the added cost
_EFFORTS = ("More hires", "More overtime (h)", "More parts bought")


def earliest_in_words(quote: Quote) -> str:
    name, earliest, blocked = quote.order.name, quote.earliest_deadline, quote.blocked
    proven = blocked is None or quote.feasible(blocked) is False
    if earliest is not None:
        by = f"{name} can be finished by {_when(quote, earliest)}"
        return f"{by} at the earliest." if proven else f"{by}; earlier is not ruled out."
    if not proven:
        return f"No plan with {name} has been found so far, but none is ruled out."
    if blocked == quote.last:
        return f"The plant has no possible plan even without {name}."
    return f"{name} does not fit, even by {_when(quote, quote.last - 1)}, where the horizon ends."


def wanted_in_words(quote: Quote) -> str | None:
    """Where the deadline that the customer wants has no plan, though a later one has."""
    if quote.earliest_deadline is None or quote.feasible(quote.asked):
        return None
    name, wanted = quote.order.name, f"{_when(quote, quote.asked)}, as wanted"
    if quote.feasible(quote.asked) is None:
        return f"No plan has been found so far that finishes {name} by {wanted}."
    return f"{name} cannot be finished by {wanted}."


def rush_in_words(quote: Quote) -> str | None:
    """Where the earliest deadline has a large job done, start to finish, in a single period."""
    if (earliest := quote.earliest_deadline) is None:
        return None
    link = quote.chain[earliest]
    work = [row for row in link.plan.schedule if row.order == quote.order.name] if link.plan else []
    total = sum(row.hours for row in work)
    one_person = max(centre.regular_hours for centre in link.plant.work_centres)
    if len({row.period for row in work}) != 1 or total <= _LARGE_JOB * one_person:
        return None
    return (
        f"That needs all its {hours(total)} done in one {link.plant.settings.period_length}. If "
        "the job cannot go that fast, lower Max intensity or put its parts in sequence."
    )


def blocked_in_words(quote: Quote) -> str | None:
    """What introduces the quote's `blockers`."""
    blocked = quote.blocked
    if blocked is None:
        return "That is the period of its release, so only an earlier release could beat it."
    if not quote.blockers:
        return None
    if quote.earliest_deadline is None:
        return "What stands in the way:"
    verb = "blocks" if quote.feasible(blocked) is False else "seems to block"
    return f"What {verb} {_when(quote, blocked)}:"


def cost_in_words(quote: Quote, deadline: int, cost: AddedCost) -> str:
    currency, price = quote.without.plant.settings.currency, quote.order.price
    amount = cost.amount
    adds = (
        f"Due in {_when(quote, deadline)}, {quote.order.name} adds {money(amount, currency)} to "
        "the plant’s cost: that is its break-even price, before materials."
    )
    if price is None:
        return adds
    margin = price - amount
    outcome = "earns" if round(margin) >= 0 else "loses"
    at_price = f"At its Price of {money(price, currency)} it {outcome}"
    return f"{adds} {at_price} {money(abs(margin), currency)}."


def delays_at(quote: Quote, deadline: int) -> dict[str, int]:
    """The other orders that taking this one makes later, with the periods that they lose."""
    without, taken = quote.without.plan, quote.chain[deadline].plan
    return delays(without, taken) if without and taken else {}


def lateness_in_words(quote: Quote, deadline: int) -> str | None:
    """Who waits for the order, and by how much it may miss the date that was typed for it."""
    link, name = quote.chain[deadline], quote.order.name
    settings, sentences = link.plant.settings, []
    if lost := delays_at(quote, deadline):
        sentences.append(
            f"The plan with it makes other orders later: {delays_listed(settings, lost)}."
        )
    if link.overdue_finishes != quote.without.overdue_finishes:
        sentences.append("The added cost puts no price on the wait of an order with no Late cost.")
    finish = link.plan and finishes_of(planned_spans(link.plant, link.plan)).get(name)
    if finish and (days := days_over(settings, quote.order, finish)):
        sentences.append(
            f"Against the date in the order book, it may be {counted(days, 'day')} late."
        )
    return " ".join(sentences) or None


def certainty_in_words(quote: Quote, cost: AddedCost) -> str:
    if cost.exact:
        return "Both plans, with the order and without, are the best possible: the figure is exact."
    currency = quote.without.plant.settings.currency
    low, high = money(cost.low, currency), money(cost.high, currency)
    return f"The added cost is proven to lie between {low} and {high}."


def doubt_in_words(quote: Quote, cost: AddedCost) -> str | None:
    """Where the proven range is wide enough to change the decision."""
    price = quote.order.price
    if cost.exact:
        return None
    if price is not None and cost.low < price < cost.high:
        return "At that Price, gain or loss is too close to call."
    rough = cost.high - cost.low > abs(cost.amount)
    return "That figure is only a rough one." if rough else None


def drivers_in_words(without: Plan, taken: Plan, currency: str | None) -> str:
    """What the plan with the order does that the plan without it does not."""

    hires, overtime, _ = _more_effort(without, taken)
    bought = [f"{p.order} {p.part}" for p in taken.subcontracted if p not in without.subcontracted]
    displaced = [order for order in taken.declined if order not in without.declined]
    kept = sum(row.fired for row in without.workforce) - sum(row.fired for row in taken.workforce)
    steps = [
        f"hires {counted(hires, 'more person', 'more people')}" if hires > 0 else "",
        f"lets {counted(kept, 'person fewer', 'fewer people')} go" if kept > 0 else "",
        f"works {hours(overtime)} more overtime" if overtime > 0 else "",
        f"buys in {counted(len(bought), 'part')} ({listed(bought, _NAMED)})" if bought else "",
    ]
    todo = listed(filter(None, steps)) or "needs no more hires, overtime or bought parts"
    sentence = f"To take the order, the plant {todo}."
    if not displaced:
        return sentence
    lost = money(sum(order.price for order in displaced), currency)
    names = listed((order.order for order in displaced), _NAMED)
    return f"{sentence} It also declines {names}; the added cost counts the {lost} of lost revenue."


def horizon_caution(quote: Quote, costs: dict[int, AddedCost]) -> str | None:
    """Work in the last period spares layoffs, or fills hours, only because nothing follows it."""
    last = quote.last - 1
    if last not in costs or last - 1 not in costs:
        return None
    drop = costs[last - 1].amount - costs[last].amount
    if drop < _TELLING_SHARE * costs[last].amount or round(drop) <= 0:
        return None
    amount = money(drop, quote.without.plant.settings.currency)
    return (
        f"The last deadline looks {amount} cheaper than the one before. That may be only because "
        "nothing is costed past the horizon: raise Periods before you quote it."
    )


def option_table(quote: Quote, costs: dict[int, AddedCost]) -> pd.DataFrame:
    """One row for each deadline that has a plan."""
    settings, price, without = quote.without.plant.settings, quote.order.price, quote.without.plan
    later = {deadline: len(delays_at(quote, deadline)) for deadline in costs}
    rows = []
    for deadline, cost in costs.items():
        plan = quote.chain[deadline].plan
        assert plan is not None and without is not None
        rows.append(
            {
                "Deadline": period_label(settings, deadline),
                "Added cost": cost.amount,
                **({} if price is None else {"Margin": price - cost.amount}),
                **dict(zip(_EFFORTS, _more_effort(without, plan), strict=True)),
                **({"Orders made later": later[deadline]} if any(later.values()) else {}),
            }
        )
    return pd.DataFrame(rows)


def _more_effort(without: Plan, taken: Plan) -> tuple[float, float, int]:
    pairs = list(zip(without.workforce, taken.workforce, strict=True))
    return (
        sum(after.hired - before.hired for before, after in pairs),
        round(sum(after.overtime_hours - before.overtime_hours for before, after in pairs), 2),
        len(taken.subcontracted) - len(without.subcontracted),
    )


def _when(quote: Quote, deadline: int) -> str:
    return periods_in_words(quote.without.plant.settings, [deadline])
