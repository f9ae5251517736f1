"""A plan in a few sentences: the answers that open each page and the download's summary.

The sentences are plain text and hold users' names: escape them for wherever they are shown.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence

import pandas as pd

from capacity_model.plan import HourValue, Plan, Repair
from capacity_model.plant import People, Plant
from capacity_model.plant.capacity import people
from capacity_model.plant.demand import parts_of
from capacity_model.plant.periods import periods_in_words
from capacity_model.reports.results.actions import run_out_layoffs
from capacity_model.reports.results.costs import cost_components
from capacity_model.reports.results.lateness import dates_at_risk, late_headline
from capacity_model.reports.results.orders import Earnings
from capacity_model.reports.results.timeline import Timing
from capacity_model.wording import counted, hours, listed, money, number

_FULL = 0.995  # a share of capacity that reads as 100%
_NAMED = 3  # how many work centres a sentence names before it counts the rest
_NEAR_PEAK = 0.9  # the periods within this share of a centre's top value are named with it


def percent(share: float | None) -> str:
    """A gap, which is never rounded down to nothing: "0.45%" or "0.01%"."""
    if share is None:
        return "unknown"
    return f"{max(share, 0.0001):.2%}" if share > 1e-9 else "0%"


def peak_headcount(plan: Plan) -> People:
    headcounts: dict[int, float] = defaultdict(float)
    for row in plan.workforce:
        headcounts[row.period] += row.employees
    return people(max(headcounts.values(), default=0))


def plan_headline(plant: Plant, plan: Plan) -> str:
    settings = plant.settings
    taken = sum(order.include != "no" for order in plant.orders) - len(plan.declined)
    horizon = counted(settings.periods, settings.period_length)
    cost = money(plan.total_cost, settings.currency)
    book = f"With {counted(taken, 'order')}" if taken else "With no orders"
    hired, let_go = _moves(plan)
    overtime = sum(row.overtime_hours for row in plan.workforce)
    steps = [
        f"hire {_people(sum(hired.values()))}" if hired else "",
        f"let {_people(sum(let_go.values()))} go" if let_go else "",
        f"work {hours(overtime)} of overtime" if round(overtime, 2) else "",
        f"buy in {counted(len(plan.subcontracted), 'part')}" if plan.subcontracted else "",
        f"decline {counted(len(plan.declined), 'order')}" if plan.declined else "",
    ]
    todo = listed(filter(None, steps))
    advice = f"The plan is to {todo}." if todo else "Today’s people do it all in regular hours."
    return f"{book}, the plant costs {cost} over {horizon}. {advice}"


def run_out_warning(plant: Plant, plan: Plan) -> str | None:
    layoffs = run_out_layoffs(plant, plan)
    if not layoffs:
        return None
    let_go = _summed((row.work_centre, row.fired) for row in layoffs)
    first = periods_in_words(plant.settings, [min(row.period for row in layoffs)])
    return (
        f"From {first}, the plan lets go {_people(sum(let_go.values()))} ({_by_centre(let_go)}) "
        "only because the order book runs out. If you expect more orders, set Min employees for "
        "those work centres, or for the last periods in the Calendar, and the plan will keep them."
    )


def proposals_headline(proposals: pd.DataFrame) -> str:
    if proposals.empty:
        return "Every order is committed."
    declined = proposals.loc[proposals["Decision"] != "Planned", "Order"].tolist()
    accepted = f"{len(proposals) - len(declined):,} of {counted(len(proposals), 'proposal')}"
    left_out = f", and leaves out {listed(declined, most=8)}" if declined else ""
    return f"The plan takes on {accepted}{left_out}."


def profit_caveat(plant: Plant, earned: Earnings) -> str:
    caveat = "Profit leaves out materials, and every other cost that is not in the workbook."
    if earned.unpriced:
        names = listed(earned.unpriced, _NAMED)
        return f"{caveat} To see the whole plant’s profit, give a Price to {names}."
    if any(work.hours for work in plant.committed_workload):
        caveat += " It counts the cost of the committed workload, but no revenue for it."
    if any(part.hours_done for part in parts_of(plant, finished_too=True)):
        caveat += " It counts the whole Price of a started order, but only the work that is left."
    return caveat


def capacity_headline(plant: Plant, loads: pd.DataFrame) -> str:
    """Where load and buffer take every hour, or else where the load comes closest to that."""
    busy = loads[loads["Load"] > 0]
    if busy.empty:
        return "No work is planned in the plant."
    full = busy[busy["Load"] + busy["Buffer"] >= _FULL * busy["Capacity with overtime"]]
    if full.empty:
        busy = busy.assign(Taken=busy["Load"] / busy["Capacity with overtime"])
        top = busy.sort_values("Taken", ascending=False, kind="stable").iloc[0]
        when = periods_in_words(plant.settings, [int(top["Period"])])
        return (
            f"Every work centre has hours to spare. The tightest is {top['Work centre']} in "
            f"{when}, at {top['Taken']:.0%} of the hours that its people can work."
        )
    periods = full.groupby("Work centre", sort=False)["Period"].agg(list)
    tightest = sorted(periods.items(), key=lambda pair: -len(pair[1]))
    places = [f"{centre} in {_some_periods(plant, when)}" for centre, when in tightest]
    if len(places) > _NAMED + 1:
        places[_NAMED:] = [f"and {len(places) - _NAMED} more work centres"]
    where = "; ".join(places)
    return f"With the planned people and all the overtime allowed, no hour is left at {where}."


def bottlenecks(plant: Plant, values: Iterable[HourValue]) -> list[str]:
    """The work centres where one more hour is worth most, best first."""
    by_centre = defaultdict(list)
    for value in values:
        if round(value.value, 2) > 0:
            by_centre[value.work_centre].append(value)
    peaks = {centre: max(row.value for row in rows) for centre, rows in by_centre.items()}
    totals = {centre: sum(row.value for row in rows) for centre, rows in by_centre.items()}
    # Peaks often tie at the overtime rate; the centre that is dear for longest then comes first.
    ranked = sorted(peaks, key=lambda centre: (-round(peaks[centre], 2), -totals[centre]))
    sentences = []
    for centre in ranked[:_NAMED]:
        peak, currency = peaks[centre], plant.settings.currency
        periods = [row.period for row in by_centre[centre] if row.value >= _NEAR_PEAK * peak]
        worth = money(peak, currency) if peak >= 10 else f"{currency or ''} {peak:.2f}".strip()
        sentences.append(f"{centre} in {_some_periods(plant, periods)}: about {worth} an hour")
    return sentences


def workforce_headline(plant: Plant, plan: Plan) -> str:
    hired, let_go = _moves(plan)
    if not hired and not let_go:
        today = _people(sum(centre.employees for centre in plant.work_centres))
        return f"No one is hired or let go: the plant keeps its {today} throughout."
    sentences = []
    for verb, moved, periods in (
        ("Hire", hired, [row.period for row in plan.workforce if row.hired]),
        ("Let go", let_go, [row.period for row in plan.workforce if row.fired]),
    ):
        if moved:
            first = periods_in_words(plant.settings, [min(periods)])
            when = f"starting in {first}" if len(set(periods)) > 1 else f"in {first}"
            sentences.append(f"{verb} {_people(sum(moved.values()))} {when} ({_by_centre(moved)}).")
    return " ".join(sentences if hired else ["No one needs to be hired.", *sentences])


def schedule_headline(plant: Plant, plan: Plan, timings: Sequence[Timing]) -> str:
    missed = late_headline(plant, plan) if plan.late or dates_at_risk(plant, plan) else None
    made = [order for order in timings if order.worked]
    if not made:
        return f"{missed or ''} No order is worked on in the plant.".strip()
    span = range(min(o.worked[0] for o in made), max(o.worked[-1] for o in made) + 1)
    when = periods_in_words(plant.settings, span)
    work = f"The plant works on {counted(len(made), 'order')} in {when}"
    if missed:
        return f"{missed} {work}."
    early = sum((order.finish or 0) < order.deadline for order in made)
    slack = (
        f"It is done with {counted(early, 'order')} at least one period early."
        if early
        else "No order is done before its deadline period."
    )
    return f"{work}, and meets every deadline. {slack}"


def cost_headline(plant: Plant, plan: Plan) -> str:
    if not plan.total_cost:
        return "This plan costs nothing. Give the work centres a Salary and other rates to cost it."
    currency, costs = plant.settings.currency, cost_components(plant, plan)
    largest = max(costs, key=lambda component: costs[component])
    sentence = (
        f"{largest} takes {costs[largest] / plan.total_cost:.0%} of the total cost of "
        f"{money(plan.total_cost, currency)}."
    )
    if plan.costs.lateness and largest != "Lateness":
        sentence += f" Late orders cost {money(plan.costs.lateness, currency)}."
    flexible = plan.total_cost - plan.costs.processing - plan.costs.payroll - plan.costs.lateness
    if round(flexible) <= 0:
        return sentence
    return (
        f"{sentence} Fitting capacity to the work, by overtime, hiring, firing and buying in, "
        f"costs {money(flexible, currency)} ({flexible / plan.total_cost:.1%})."
    )


def _moves(plan: Plan) -> tuple[dict[str, float], dict[str, float]]:
    """The people hired and the people let go, by work centre."""
    return (
        _summed((row.work_centre, row.hired) for row in plan.workforce),
        _summed((row.work_centre, row.fired) for row in plan.workforce),
    )


def _summed(moves: Iterable[tuple[str, People]]) -> dict[str, float]:
    totals: dict[str, float] = defaultdict(float)
    for centre, count in moves:
        totals[centre] += count
    return {centre: total for centre, total in totals.items() if total}


def _people(count: People) -> str:
    return counted(count, "person", "people")


def _by_centre(moved: Mapping[str, float]) -> str:
    ranked = sorted(moved.items(), key=lambda pair: -pair[1])
    if len(ranked) == 1:
        return f"at {ranked[0][0]}"
    named = ranked if len(ranked) <= _NAMED + 2 else ranked[:_NAMED]
    phrases = [f"{number(count)} at {centre}" for centre, count in named]
    rest = sum(count for _, count in ranked[len(named) :])
    return listed([*phrases, f"{number(rest)} elsewhere"] if rest else phrases)


def _some_periods(plant: Plant, periods: Sequence[int]) -> str:
    """The periods by name or, where they are too scattered for a sentence, by count."""
    runs = sum(period - 1 not in periods for period in periods)
    if runs <= _NAMED:
        return periods_in_words(plant.settings, periods)
    return f"{len(periods)} periods from {periods_in_words(plant.settings, periods[:1])}"


def repair_price(repair: Repair) -> str:
    result, currency = repair.result, repair.plant.settings.currency
    total = money(result.total_cost or 0, currency)
    return f"Rough price: at most {total}" if repair.rough else f"Total cost {total}"
