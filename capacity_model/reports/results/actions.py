"""What must be done, and when, to carry a plan out."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import TYPE_CHECKING, Literal

from capacity_model.plan import Loan, Plan, Staffing
from capacity_model.plan.costing import loads_of
from capacity_model.plan.run_out import advised_workforce
from capacity_model.plant import People, Plant, WorkCentre
from capacity_model.plant.capacity import Capacity, capacities_of
from capacity_model.plant.periods import periods_in_words
from capacity_model.reports.results.dates import period_in_words
from capacity_model.reports.results.purchases import Purchase, purchases
from capacity_model.wording import counted, hours, listed, money, number

if TYPE_CHECKING:
    import pandas as pd

Kind = Literal["Decline", "Buy in", "Send out", "Hire", "Overtime", "Agency", "Lend", "Let go"]

_VISIBLE_HOURS = 0.5  # less is not worth telling anybody
_MOST_STEPS = 4  # a longer run of hires or layoffs is not spelt out period by period


@dataclass(frozen=True, kw_only=True)
class Action:
    """`subject` is a work centre or an order. `cost` is None where nothing is paid."""

    kind: Kind
    periods: range
    subject: str
    detail: str
    cost: float | None


def actions(plant: Plant, plan: Plan, until: int | None = None) -> list[Action]:
    """Earliest first. The same action at one centre in consecutive periods is listed once."""
    last = until or plant.settings.periods
    found = [*_declines(plant, plan), *_purchases(plant, plan), *_loans(plant, plan, last)]
    found = [action for action in found if action.periods[0] <= last]
    for centre, all_rows in _staffing_by_centre(plant, plan):
        rows = all_rows[:last]
        hires = _runs(rows, lambda row: row.hired > 0)
        found += (_hire(centre, run, _why_for_a_while(plant, plan, run, all_rows)) for run in hires)
        found += (_let_go(centre, run) for run in _runs(rows, lambda row: row.fired > 0))
        overtime = _runs(rows, lambda row: row.overtime_hours >= _VISIBLE_HOURS)
        found += (_overtime(centre, run) for run in overtime)
        agency = _runs(rows, lambda row: row.agency_hours >= _VISIBLE_HOURS)
        found += (_agency(plant, centre, run) for run in agency)
    return sorted(found, key=lambda action: (action.periods[0], action.periods[-1], action.kind))


def action_table(plant: Plant, plan: Plan, until: int | None = None) -> "pd.DataFrame":
    import pandas as pd  # only here: the command line lists the actions, and starts faster without

    rows = [
        (_when(plant, action.periods), action.kind, action.subject, action.detail, action.cost)
        for action in actions(plant, plan, until)
    ]
    table = pd.DataFrame(rows, columns=["When", "Action", "Where", "What", "Cost"])
    return table.astype({"Cost": float})


def people_for(hours_worked: float, capacity: Capacity) -> str:
    """The people whom these hours keep busy for the period, such as "1.5 people"."""
    each = capacity.regular_hours or capacity.centre.regular_hours or hours_worked
    return counted(max(0.1, round(hours_worked / each, 1)), "person", "people")


def _staffing_by_centre(plant: Plant, plan: Plan) -> Iterator[tuple[WorkCentre, list[Staffing]]]:
    rows = {(row.work_centre, row.period): row for row in advised_workforce(plant, plan)}
    for centre in plant.work_centres:
        yield centre, [rows[centre.name, period] for period in plant.periods]


def _runs(rows: list[Staffing], applies: Callable[[Staffing], bool]) -> list[list[Staffing]]:
    return [list(run) for applied, run in groupby(rows, key=applies) if applied]


def _hire(centre: WorkCentre, run: Sequence[Staffing], why: str) -> Action:
    steps = [row.hired for row in run]
    detail = _people(steps, run[-1].employees - sum(steps), run[-1].employees)
    return _at_centre("Hire", run, detail + why, sum(steps) * centre.hiring_cost)


def _why_for_a_while(plant: Plant, plan: Plan, run: list[Staffing], rows: list[Staffing]) -> str:
    """Why people are hired only to be let go again. Nothing if no layoff follows."""
    first, later = run[0], rows[run[-1].period :]
    if (end := next((row.period for row in later if row.fired), None)) is None:
        return ""
    capacities, before = capacities_of(plant), first.employees - first.hired
    slots = [(first.work_centre, period) for period in range(first.period, end)]
    loads = loads_of({slot: capacities[slot] for slot in slots}, plan.schedule)
    peak = max(slots, key=lambda slot: loads[slot] - capacities[slot].hours_with(before))
    when = periods_in_words(plant.settings, [peak[1]])
    if any(capacities[slot].min_employees > before for slot in slots):
        why = "as the headcount limits ask"
    elif loads[peak] > capacities[peak].hours_with(before) + _VISIBLE_HOURS:
        why = f"as overtime cannot cover the {_about(loads[peak])} in {when}"
    else:
        why = "as that costs less than overtime"
    return f", until {periods_in_words(plant.settings, [end])}, {why}"


def _let_go(centre: WorkCentre, run: Sequence[Staffing]) -> Action:
    steps = [row.fired for row in run]
    detail = _people(steps, run[-1].employees + sum(steps), run[-1].employees)
    return _at_centre("Let go", run, detail, sum(steps) * centre.firing_cost)


def _people(steps: Sequence[People], before: People, after: People) -> str:
    people = counted(sum(steps), "person", "people")
    if len(steps) > _MOST_STEPS:
        people += f" (up to {number(max(steps))} a period)"
    elif len(steps) > 1:
        people += f" ({', then '.join(map(number, steps))})"
    return f"{people}, from {number(before)} to {number(after)}"


def _overtime(centre: WorkCentre, run: Sequence[Staffing]) -> Action:
    steps = [row.overtime_hours for row in run]
    detail = _about(sum(steps))
    if len(steps) > 1:
        detail += f" in all, up to {_about(max(steps))} a period"
    return _at_centre("Overtime", run, detail, sum(steps) * centre.overtime_cost)


def _agency(plant: Plant, centre: WorkCentre, run: Sequence[Staffing]) -> Action:
    steps = {row.period: row.agency_hours for row in run}
    detail = _people_and_periods(plant, centre.name, steps)
    return _at_centre("Agency", run, detail, sum(steps.values()) * centre.agency_cost)


def _loans(plant: Plant, plan: Plan, last: int) -> Iterator[Action]:
    pairs: dict[tuple[str, str], list[Loan]] = defaultdict(list)
    for loan in plan.lent:
        if loan.hours >= _VISIBLE_HOURS and loan.period <= last:
            pairs[loan.from_centre, loan.to_centre].append(loan)
    for (lender, borrower), loans in pairs.items():
        for _, run in groupby(enumerate(loans), key=lambda pair: pair[1].period - pair[0]):
            steps = {loan.period: loan.hours for _, loan in run}
            yield Action(
                kind="Lend",
                periods=range(min(steps), max(steps) + 1),
                subject=f"{lender} to {borrower}",
                detail=_people_and_periods(plant, lender, steps),
                cost=None,
            )


def _people_and_periods(plant: Plant, centre: str, steps: dict[int, float]) -> str:
    capacities = {period: capacities_of(plant)[centre, period] for period in steps}
    busiest = max(steps, key=lambda t: steps[t] / (capacities[t].regular_hours or 1))
    counts = {people_for(steps[period], capacities[period]) for period in steps}
    most = "Up to " * (len(counts) > 1) + people_for(steps[busiest], capacities[busiest])
    length = counted(len(steps), plant.settings.period_length)
    return f"{most} for {length}, {_about(sum(steps.values()))} in all"


def _about(amount: float) -> str:
    """Nobody books 31.12 h of overtime, so small amounts keep two figures: "31 h" or "5.6 h"."""
    return hours(amount if amount >= 100 else float(f"{amount:.2g}"))


def _at_centre(kind: Kind, run: Sequence[Staffing], detail: str, cost: float) -> Action:
    periods = range(run[0].period, run[-1].period + 1)
    return Action(kind=kind, periods=periods, subject=run[0].work_centre, detail=detail, cost=cost)


def _purchases(plant: Plant, plan: Plan) -> Iterator[Action]:
    lots = defaultdict(list)
    for bought in purchases(plant, plan):
        if bought.part.outside or bought.part.lead_time:
            yield _send_out(plant, bought)
        else:
            lots[bought.part.order, bought.period, bought.needed_by].append(bought.part)
    for (order, period, needed_by), parts in lots.items():
        latest = f", needed by {periods_in_words(plant.settings, [needed_by])}"
        names = listed(part.name for part in parts)
        work = hours(sum(part.hours for part in parts))
        yield Action(
            kind="Buy in",
            periods=range(period, period + 1),
            subject=order,
            detail=f"{'Part' if len(parts) == 1 else 'Parts'} {names}, {work} of work"
            + latest * (needed_by > period),
            cost=sum(part.price or 0.0 for part in parts),
        )


def _send_out(plant: Plant, bought: Purchase) -> Action:
    part, back = bought.part, period_in_words(plant.settings, bought.period)
    to = f" to {part.supplier}" if part.supplier else ""
    return Action(
        kind="Send out",
        periods=range(bought.sent, bought.sent + 1),
        subject=part.order,
        detail=f"{part.name}{to}, back in {back}",
        cost=part.price,
    )


def _declines(plant: Plant, plan: Plan) -> Iterator[Action]:
    releases = {order.name: order.release for order in plant.orders}
    for order in plan.declined:
        yield Action(
            kind="Decline",
            periods=range(releases[order.order], releases[order.order] + 1),
            subject=order.order,
            detail=f"Gives up its price of {money(order.price, plant.settings.currency)}",
            cost=None,
        )


def _when(plant: Plant, periods: range) -> str:
    words = periods_in_words(plant.settings, periods)
    return words[0].upper() + words[1:]
