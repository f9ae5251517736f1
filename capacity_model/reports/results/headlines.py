"""A plan in a few sentences: the answers that open each page and the download's summary.

The sentences are plain text and hold users' names: escape them for wherever they are shown.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence

import pandas as pd

from capacity_model.plan import Plan, Repair, Staffing
from capacity_model.plan.run_out import advised_workforce, run_out_layoffs
from capacity_model.plant import People, Plant
from capacity_model.plant.capacity import capacities_of, people
from capacity_model.plant.demand import parts_of
from capacity_model.plant.periods import periods_in_words
from capacity_model.plant.sources import OVERTIME, PAID_SOURCES
from capacity_model.reports.results.costs import cost_components
from capacity_model.reports.results.dates import stretch_in_words
from capacity_model.reports.results.lateness import dates_at_risk, has_late_costs, late_headline
from capacity_model.reports.results.orders import Earnings
from capacity_model.reports.results.purchases import purchases
from capacity_model.reports.results.timeline import Timing, is_live
from capacity_model.wording import counted, hours, listed, money, number

_NAMED = 3  # how many work centres a sentence names before it counts the rest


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
    hired, let_go = _moves(advised_workforce(plant, plan))
    overtime = sum(row.overtime_hours for row in plan.workforce)
    sent = sum(each.part.outside for each in purchases(plant, plan))
    steps = [
        f"hire {_people(sum(hired.values()))}" if hired else "",
        f"let {_people(sum(let_go.values()))} go" if let_go else "",
        f"work {hours(round(overtime))} of overtime" if round(overtime) else "",
        *_help(plan),
        f"send out {counted(sent, 'step')}" if sent else "",
        f"buy in {counted(bought, 'part')}" if (bought := len(plan.subcontracted) - sent) else "",
        f"decline {counted(len(plan.declined), 'order')}" if plan.declined else "",
    ]
    todo = listed(filter(None, steps))
    advice = f"The plan is to {todo}." if todo else "Today’s people do it all in regular hours."
    total = f"{book}, the plant costs {cost} over {horizon}."
    return f"{advice} {total}" if leads_with_lateness(plant) else f"{total} {advice}"


def leads_with_lateness(plant: Plant) -> bool:
    """With a fixed crew, little else can be changed."""
    return is_live(plant) and all(
        each.min_employees == each.max_employees or not (each.may_hire or each.may_fire)
        for each in capacities_of(plant).values()
    )


def key_figures(plant: Plant, plan: Plan) -> dict[str, str]:
    """By label, what can be changed first."""
    currency, fixed = plant.settings.currency, leads_with_lateness(plant)
    figures = {"Late orders": number(len(plan.late))} if fixed or plan.late else {}
    total = {"Total cost": money(plan.total_cost, currency)}
    if not fixed:
        return total | figures | {"Peak headcount": number(peak_headcount(plan))}
    if has_late_costs(plant):
        figures["Lateness cost"] = money(plan.costs.lateness, currency)
    for source in PAID_SOURCES:
        if source is OVERTIME or getattr(plan.costs, source.name):
            figures[f"{source.label} cost"] = money(getattr(plan.costs, source.name), currency)
    return figures | total


def run_out_warning(plant: Plant, plan: Plan) -> str | None:
    layoffs = run_out_layoffs(plant, plan)
    if not layoffs:
        return None
    let_go = _summed((row.work_centre, row.fired) for row in layoffs)
    first = periods_in_words(plant.settings, [min(row.period for row in layoffs)])
    return (
        "The order book runs out. Only if no new orders come would "
        f"{_people(sum(let_go.values()))} go from {first} ({_by_centre(let_go)}), and the costs "
        "count on that. To plan for the orders that you expect, give a Usual load on Decisions."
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
    if any(each.expected_hours for each in capacities_of(plant).values()):
        caveat += " It counts the cost of the expected work, but no revenue for it."
    if any(part.hours_done for part in parts_of(plant, finished_too=True)):
        caveat += " It counts the whole Price of a started order, but only the work that is left."
    return caveat


def workforce_headline(plant: Plant, plan: Plan) -> str:
    hired, let_go = _moves(rows := advised_workforce(plant, plan))
    others = f" The plan is to {listed(_help(plan))}." * bool(_help(plan))
    if not hired and not let_go and run_out_layoffs(plant, plan):
        return f"No one needs to be hired, or let go while new orders keep coming.{others}"
    if not hired and not let_go:
        today = _people(sum(centre.employees for centre in plant.work_centres))
        return f"No one is hired or let go: the plant keeps its {today} throughout.{others}"
    sentences = []
    for verb, moved, periods in (
        ("Hire", hired, [row.period for row in rows if row.hired]),
        ("Let go", let_go, [row.period for row in rows if row.fired]),
    ):
        if moved:
            first = periods_in_words(plant.settings, [min(periods)])
            when = f"starting in {first}" if len(set(periods)) > 1 else f"in {first}"
            sentences.append(f"{verb} {_people(sum(moved.values()))} {when} ({_by_centre(moved)}).")
    return " ".join(sentences if hired else ["No one needs to be hired.", *sentences]) + others


def schedule_headline(plant: Plant, plan: Plan, timings: Sequence[Timing]) -> str:
    missed = late_headline(plant, plan) if plan.late or dates_at_risk(plant, plan) else None
    made = [order for order in timings if order.worked]
    if not made:
        return f"{missed or ''} No order is worked on in the plant.".strip()
    span = range(min(o.worked[0] for o in made), max(o.worked[-1] for o in made) + 1)
    when = stretch_in_words(plant.settings, span)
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
    if leads_with_lateness(plant):
        open_to_change = (
            f"{name.lower()} costs {money(cost, currency)}"
            for name, cost in sorted(costs.items(), key=lambda pair: pair[0] != "Lateness")
            if name not in ("Payroll", "Processing") and round(cost)
        )
        if changeable := listed(open_to_change):
            return f"{changeable[0].upper()}{changeable[1:]}. {sentence}"
    if plan.costs.lateness and largest != "Lateness":
        sentence += f" Late orders cost {money(plan.costs.lateness, currency)}."
    flexible = plan.total_cost - plan.costs.processing - plan.costs.payroll - plan.costs.lateness
    if round(flexible) <= 0:
        return sentence
    agency = "the agency, " * bool(plan.costs.agency)
    return (
        f"{sentence} Fitting capacity to the work, by overtime, {agency}hiring, firing and buying "
        f"in, costs {money(flexible, currency)} ({flexible / plan.total_cost:.1%})."
    )


def _help(plan: Plan) -> list[str]:
    agency = round(sum(row.agency_hours for row in plan.workforce))
    lent = round(sum(loan.hours for loan in plan.lent))
    pairs = dict.fromkeys(f"from {loan.from_centre} to {loan.to_centre}" for loan in plan.lent)
    steps = [f"hire in {hours(agency)} from an agency"] * bool(agency)
    where = listed(pairs) if len(pairs) == 1 else "between work centres"
    return steps + [f"lend {hours(lent)} {where}"] * bool(lent)


def _moves(rows: Sequence[Staffing]) -> tuple[dict[str, float], dict[str, float]]:
    """The people hired and the people let go, by work centre."""
    return (
        _summed((row.work_centre, row.hired) for row in rows),
        _summed((row.work_centre, row.fired) for row in rows),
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


def repair_price(repair: Repair) -> str:
    result, currency = repair.result, repair.plant.settings.currency
    total = money(result.total_cost or 0, currency)
    return f"Rough price: at most {total}" if repair.rough else f"Total cost {total}"
