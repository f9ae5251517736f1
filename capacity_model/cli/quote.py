"""`capacity-planner quote`: by when an order can be made, and what it costs."""

import argparse
from dataclasses import asdict
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from capacity_model.cli.arguments import add_solve_options, read_plant, solve_options
from capacity_model.cli.terminal import (
    BadInput,
    aligned,
    exit_status,
    say,
    say_json,
)
from capacity_model.cli.workers import run_on_workers
from capacity_model.jobs.runner import Job
from capacity_model.plan import SolveOptions
from capacity_model.plant import Plant
from capacity_model.plant.periods import period_of_dates
from capacity_model.store.background.quote import quoter_in
from capacity_model.studies.proven_range import AddedCost
from capacity_model.studies.quote import words
from capacity_model.studies.quote.enquiry import Enquiry, EnquiryError, checked_with, full_cost
from capacity_model.studies.quote.findings import Quote, added_costs, delays_at, new_quote
from capacity_model.studies.quote.options import QUOTE_OPTIONS
from capacity_model.tables.cells.dates import date_readings
from capacity_model.tables.names import name_key, tidy
from capacity_model.wording import listed, money

_VERDICTS = {False: "impossible", None: "undecided", True: "possible"}


def define(parser: argparse.ArgumentParser) -> None:
    parser.description = (
        "Find an order's earliest date that delays nobody, its earliest at all, and "
        "what it costs by each deadline. Ctrl+C stops early, with what is known so far."
    )
    parser.add_argument("file", type=Path, metavar="FILE")
    parser.add_argument(
        "order", metavar="ORDER", help="a name from the Orders sheet or, with --like, a new one"
    )
    parser.add_argument("--like", metavar="ORDER", help="the order or product to copy")
    parser.add_argument(
        "--scale", type=float, metavar="X", help="multiplies the copy's hours and prices"
    )
    parser.add_argument(
        "--release", metavar="DATE", help="when the copy can start: 2027-02-01, or a period"
    )
    add_solve_options(parser, QUOTE_OPTIONS)
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> int:
    options, plant = solve_options(arguments), read_plant(arguments.file)
    if arguments.like is not None:
        plant = _with_copy(plant, arguments)
        name = plant.orders[-1].name
    elif (arguments.scale, arguments.release) != (None, None):
        raise BadInput("--scale and --release describe a copy. Name its original with --like.")
    else:
        name = _named(arguments.order, [order.name for order in plant.orders], "order")
    quote = _quoted(plant, name, options)
    if arguments.json:
        say_json(as_json(quote))
    else:
        say(*_lines(quote, wanted=arguments.like is None))
    results = (quote.chain[deadline].result for deadline in quote.deadlines)
    return exit_status(result.status if result else "no_plan" for result in results)


def as_json(quote: Quote) -> dict[str, Any]:
    costs, price = added_costs(quote), quote.order.price
    return {
        "order": quote.order.name,
        "earliest_deadline": quote.earliest_deadline,
        "safe_deadline": quote.safe_deadline,
        "full_cost": full_cost(quote.without.plant, quote.order.name),
        "options": [
            {
                "deadline": at,
                "feasible": quote.feasible(at),
                **_figures(costs.get(at), price),
                "delays": [asdict(delay) for delay in delays_at(quote, at)],
            }
            for at in quote.deadlines
        ],
        "reasons": [asdict(reason) for reason in quote.blockers],
    }


def _figures(cost: AddedCost | None, price: float | None) -> dict[str, Any]:
    return {
        "added_cost": cost and cost.amount,
        "added_cost_range": cost and [cost.low, cost.high],
        "margin": None if cost is None or price is None else price - cost.amount,
    }


def _named(typed: str, among: list[str], noun: str) -> str:
    names = {name_key(name): name for name in reversed(among)}
    if name := names.get(key := name_key(tidy(typed))):
        return name
    close = [names[found] for found in get_close_matches(key, names)]
    known = f"It has {listed(dict.fromkeys(among), 8) or 'none'}."
    hint = f"The closest: {listed(close)}." if close else known
    raise BadInput(f"The workbook has no {noun} named {typed}. {hint}")


def _with_copy(plant: Plant, arguments: argparse.Namespace) -> Plant:
    orders = [order.name for order in plant.orders]
    like = _named(
        arguments.like, [*orders, *(p.product for p in plant.products)], "order or product"
    )
    enquiry = Enquiry(
        name=tidy(arguments.order),
        release=1 if arguments.release is None else _period(plant, arguments.release),
        quantity=1.0 if arguments.scale is None else arguments.scale,
        like=like if like in orders else None,
        product=None if like in orders else like,
    )
    try:
        return checked_with(plant, enquiry)
    except EnquiryError as error:
        raise BadInput(str(error)) from None


def _period(plant: Plant, typed: str) -> int:
    if typed.isdecimal():
        return max(1, int(typed))
    if len(days := set(date_readings(typed).values())) != 1:
        fault = "could be day first or month first" if days else "is no date"
        raise BadInput(f"--release {typed} {fault}. Write it like 2027-02-01.")
    if plant.settings.first_period is None:
        raise BadInput("The workbook has no First period. Give --release as a period's number.")
    return period_of_dates(plant.settings, days.pop(), None)[0] or 1


def _quoted(plant: Plant, order: str, options: SolveOptions) -> Quote:
    def study(job: Job, workers: int) -> None:
        job.publish(blank)  # the answer, if it is stopped at once
        quoter_in(job, blank).complete(options)

    blank = new_quote(plant, order)
    quote: Quote = run_on_workers(
        study,
        plans=len(blank.chain),
        most_seconds=lambda workers: options.seconds * -(-len(blank.chain) // workers),
        stage=lambda seen: f"{seen.links_done} of {len(seen.chain)} plans",
    )
    return quote


def _lines(quote: Quote, wanted: bool) -> list[str]:
    settings, costs = quote.without.plant.settings, added_costs(quote)
    dates = [words.wanted_in_words(quote) if wanted else None, *words.dates_in_words(quote)]
    blocks = [words.rush_in_words(quote), words.blocked_in_words(quote)]
    blocks += [f"  {reason.message}" for reason in quote.blockers]
    if not costs:
        return list(filter(None, [*dates, *blocks]))
    rows = [("Deadline", "Added cost", "Proven range", "Orders delayed" * bool(quote.promised))]
    for deadline in quote.deadlines[max(0, min(costs) - quote.deadlines[0] - 1) :]:
        figures = _VERDICTS[quote.feasible(deadline)], "", ""
        if cost := costs.get(deadline):
            proven = "exact" if cost.exact else f"{money(cost.low)} to {money(cost.high)}"
            figures = money(cost.amount), proven, str(len(delays_at(quote, deadline)) or "")
        rows.append((words.deadline_label(settings, deadline), *figures))
    chosen = words.suggested_deadline(quote, wanted)
    answer = [
        *dates,
        words.cost_in_words(quote, chosen, costs[chosen]),
        words.cheaper_in_words(quote, chosen, costs),
        words.doubt_in_words(quote, costs[chosen]),
        words.lateness_in_words(quote, chosen),
    ]
    proof = words.certainty_in_words(quote, costs[chosen])
    table = aligned(rows, ">>>>")
    return [*filter(None, answer), "", *filter(None, blocks), "", *table, "", proof]
