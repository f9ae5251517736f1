"""A quote in sentences and as a table. The sentences are plain text and hold users' names."""

import pandas as pd

from capacity_model.plan import Plan
from capacity_model.plan.finishes import finishes_of, planned_spans
from capacity_model.plant import Settings
from capacity_model.plant.periods import last_working_day
from capacity_model.reports.results.lateness import days_over
from capacity_model.studies.proven_range import AddedCost
from capacity_model.studies.quote.enquiry import full_cost
from capacity_model.studies.quote.findings import Delay, Quote, delays_at
from capacity_model.wording import counted, day, hours, listed, money

_NAMED = 4
_MUCH_LESS = 0.75  # of the added cost
_LARGE_JOB = 2  # more than this many people's regular hours in a period
_EFFORTS = ("More hires", "More overtime (h)", "More parts bought")


def deadline_label(settings: Settings, deadline: int) -> str:
    """The day that sales can give: the period's last working day. "period 4" if it has no date."""
    dated = settings.first_period is not None
    return day(last_working_day(settings, deadline)) if dated else f"period {deadline}"


def dates_in_words(quote: Quote) -> list[str]:
    """First the date that delays nobody, and then any earlier one."""
    name, safe, earliest = quote.order.name, quote.safe_deadline, quote.earliest_deadline
    if earliest is None:
        return [_no_date(quote)]
    can = f"{name} can be finished by"
    soonest = _date(quote, earliest, safe=False)
    if safe == earliest:
        return [f"{can} {soonest}{', and delays nobody' * bool(quote.promised)}."]
    delays = _delays_in_words(quote.without.plant.settings, delays_at(quote, earliest))
    if safe is None:
        no_date = "No date that delays nobody has been found."
        return [no_date, f"{can} {soonest}{f', which delays {delays}' if delays else ''}."]
    return [
        f"Without delaying anybody, {can} {_date(quote, safe, safe=True)}.",
        f"It can be finished by {soonest} if it may delay {delays}.",
    ]


def suggested_deadline(quote: Quote, wanted: bool) -> int:
    """The order's own, if that is `wanted` and can be met; or else the best of the two dates."""
    own = quote.asked if wanted and quote.feasible(quote.asked) else None
    return own or quote.safe_deadline or quote.earliest_deadline or quote.asked


def _date(quote: Quote, deadline: int, safe: bool) -> str:
    proven = deadline - 1 not in quote.chain or quote.feasible(deadline - 1, safe) is False
    return f"{_when(quote, deadline)} {'at the earliest' if proven else '(earliest found)'}"


def _no_date(quote: Quote) -> str:
    name = quote.order.name
    if quote.feasible(quote.last) is False:
        return f"The plant has no possible plan even without {name}."
    if quote.feasible(quote.last - 1) is None:
        return f"No plan with {name} has been found so far, but none is ruled out."
    return f"{name} does not fit, even by {_when(quote, quote.last - 1)}."


def _delays_in_words(settings: Settings, delays: list[Delay]) -> str:
    each = (
        f"{row.order}{f' for {row.customer}' if row.customer else ''} by "
        f"{counted(row.periods, settings.period_length)}"
        for row in delays
    )
    cost = sum(row.cost for row in delays)
    return listed(each, _NAMED) + f", for {money(cost, settings.currency)} in Late costs" * (
        cost > 0
    )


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
        f"The earliest date needs all its {hours(total)} done in one "
        f"{link.plant.settings.period_length}. If "
        "the job cannot go that fast, lower Max intensity or put its parts in sequence."
    )


def blocked_in_words(quote: Quote) -> str | None:
    """What introduces the quote's `blockers`."""
    blocked = quote.blocked
    if blocked is None:
        return "Its earliest date is in the period of its release, so nothing else blocks it."
    if not quote.blockers:
        return None
    if quote.earliest_deadline is None:
        return "What stands in the way:"
    verb = "blocks" if quote.feasible(blocked) is False else "seems to block"
    return f"What {verb} {_when(quote, blocked)}:"


def cost_in_words(quote: Quote, deadline: int, cost: AddedCost) -> str:
    """The full cost comes first: an order that only fills paid hours is not free to make."""
    currency, price = quote.without.plant.settings.currency, quote.order.price

    def margin(against: float) -> str:
        if price is None:
            return ""
        outcome = "earns" if round(price - against) >= 0 else "loses"
        return f"{outcome} {money(abs(price - against), currency)}"

    full = full_cost(quote.without.plant, quote.order.name)
    at_price = "" if price is None else f", so at {money(price, currency)} it {margin(full)}"
    against = "" if price is None else f"; against that alone it {margin(cost.amount)}"
    return (
        f"Its full cost at the plant’s rates is {money(full, currency)}{at_price}. Due by "
        f"{_when(quote, deadline)}, it adds {money(cost.amount, currency)} to this plan{against}. "
        "Neither cost includes materials."
    )


def cheaper_in_words(quote: Quote, deadline: int, costs: dict[int, AddedCost]) -> str | None:
    """An early date may rest on much overtime, so sales should know what waiting saves."""
    best = min((at for at in costs if at >= deadline), key=lambda at: round(costs[at].amount))
    if not 0 <= (least := round(costs[best].amount)) < _MUCH_LESS * round(costs[deadline].amount):
        return None
    amount = f"only {money(least, quote.without.plant.settings.currency)}" if least else "nothing"
    return f"By {_when(quote, best)} it would add {amount}."


def lateness_in_words(quote: Quote, deadline: int) -> str | None:
    """Who waits for the order, and by how much it may miss the date that was typed for it."""
    plant, (without, taken) = quote.chain[deadline].plant, quote.plans_behind(deadline)
    settings, sentences = plant.settings, []
    if deadline != quote.earliest_deadline and (delays := delays_at(quote, deadline)):
        sentences.append(f"That date delays {_delays_in_words(settings, delays)}.")
    if taken.overdue_finishes != without.overdue_finishes:
        sentences.append("The added cost puts no price on the wait of an order with no Late cost.")
    finish = finishes_of(planned_spans(plant, taken)).get(quote.order.name)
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
    return "The added cost is only a rough figure." if rough else None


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


def delay_table(quote: Quote, deadline: int) -> pd.DataFrame:
    later = f"{quote.without.plant.settings.period_length.capitalize()}s later"
    rows = [(d.order, d.customer or "", d.periods, d.cost) for d in delays_at(quote, deadline)]
    table = pd.DataFrame(rows, columns=["Order", "Customer", later, "Late cost"])
    return table if table["Customer"].any() else table.drop(columns="Customer")


def option_table(quote: Quote, costs: dict[int, AddedCost]) -> pd.DataFrame:
    """One row for each deadline that has a plan."""
    later = {deadline: len(delays_at(quote, deadline)) for deadline in costs}
    return pd.DataFrame(
        {
            "Deadline": _when(quote, deadline),
            "Added cost": cost.amount,
            **({"Orders delayed": later[deadline]} if any(later.values()) else {}),
            **dict(zip(_EFFORTS, _more_effort(*quote.plans_behind(deadline)), strict=True)),
        }
        for deadline, cost in costs.items()
    )


def _more_effort(without: Plan, taken: Plan) -> tuple[float, float, int]:
    pairs = list(zip(without.workforce, taken.workforce, strict=True))
    return (
        sum(after.hired - before.hired for before, after in pairs),
        round(sum(after.overtime_hours - before.overtime_hours for before, after in pairs), 2),
        len(taken.subcontracted) - len(without.subcontracted),
    )


def _when(quote: Quote, deadline: int) -> str:
    return deadline_label(quote.without.plant.settings, deadline)
