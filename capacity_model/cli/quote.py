"""`capacity-planner quote`: what one order adds to the cost, at each deadline."""

import argparse
import sys
from dataclasses import asdict
from difflib import get_close_matches
from pathlib import Path
from typing import TYPE_CHECKING, Any

from capacity_model.cli.arguments import Commands, add_solve_options, read_plant, solve_options
from capacity_model.cli.terminal import (
    BadInput,
    aligned,
    exit_status,
    say,
    say_json,
    warn,
)
from capacity_model.cli.workers import finished_job
from capacity_model.plan import SolveOptions
from capacity_model.plant import Plant
from capacity_model.plant.periods import period_label
from capacity_model.studies.quote.options import QUOTE_OPTIONS
from capacity_model.wording import listed, money

if TYPE_CHECKING:
    from capacity_model.studies.quote.findings import AddedCost, Quote

_VERDICTS = {False: "impossible", None: "undecided", True: "possible"}


def add_command(commands: Commands) -> None:
    parser = commands.add_parser(
        "quote",
        help="find an order's earliest deadline, and what it adds to the cost",
        description="Plan the plant without an order, and with it at every deadline from its "
        "release on. Ctrl+C stops early, with what is known so far.",
    )
    parser.add_argument("file", type=Path, metavar="FILE")
    parser.add_argument("order", metavar="ORDER", help="a name from the Orders sheet")
    add_solve_options(parser, QUOTE_OPTIONS)
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> int:
    options, plant = solve_options(arguments), read_plant(arguments.file)
    quote = _quoted(plant, _order_named(plant, arguments.order), options)
    if arguments.json:
        say_json(as_json(quote))
    else:
        say(*_lines(quote))
    results = (quote.chain[deadline].result for deadline in quote.deadlines)
    return exit_status(result.status if result else "no_plan" for result in results)


def as_json(quote: "Quote") -> dict[str, Any]:
    from capacity_model.studies.quote.findings import added_costs
    from capacity_model.studies.quote.words import delays_at

    costs, price = added_costs(quote), quote.order.price
    return {
        "order": quote.order.name,
        "earliest_deadline": quote.earliest_deadline,
        "options": [
            {
                "deadline": at,
                "feasible": quote.feasible(at),
                **_figures(costs.get(at), price),
                "delays": [{"order": o, "periods": n} for o, n in delays_at(quote, at).items()],
            }
            for at in quote.deadlines
        ],
        "reasons": [asdict(reason) for reason in quote.blockers],
    }


def _figures(cost: "AddedCost | None", price: float | None) -> dict[str, Any]:
    return {
        "added_cost": cost and cost.amount,
        "added_cost_range": cost and [cost.low, cost.high],
        "margin": None if cost is None or price is None else price - cost.amount,
    }


def _order_named(plant: Plant, typed: str) -> str:
    from capacity_model.tables.names import name_key, tidy

    names = {name_key(order.name): order.name for order in plant.orders}
    if name := names.get(key := name_key(tidy(typed))):
        return name
    close = [names[found] for found in get_close_matches(key, names)]
    known = f"Its orders are {listed(names.values(), 8)}." if names else "It has no orders."
    hint = f"The closest: {listed(close)}." if close else known
    raise BadInput(f"The workbook has no order named {typed}. {hint}")


def _quoted(plant: Plant, order: str, options: SolveOptions) -> "Quote":
    from tqdm import tqdm

    from capacity_model.jobs.pool import WorkerLostError, cores
    from capacity_model.store.background.quote import quoter_in
    from capacity_model.studies.quote.findings import new_quote

    quote = new_quote(plant, order)
    layout, quiet = "{bar:12} {n} of {total} plans, {elapsed}", not sys.stderr.isatty()
    with tqdm(total=len(quote.chain), bar_format=layout, leave=False, disable=quiet) as bar:
        job = finished_job(
            lambda job: quoter_in(job, quote).complete(options),
            min(cores(), len(quote.chain)),
            lambda job: bar.update(job.published[-1].links_done - bar.n if job.published else 0),
        )
    if isinstance(job.error, WorkerLostError):
        warn("A solver process ended unexpectedly, so the quote is incomplete.")
    elif job.error is not None:
        raise job.error
    return job.published[-1] if job.published else quote


def _lines(quote: "Quote") -> list[str]:
    from capacity_model.studies.quote import words
    from capacity_model.studies.quote.findings import added_costs

    settings, price, costs = quote.without.plant.settings, quote.order.price, added_costs(quote)
    earliest = (
        words.earliest_in_words(quote),
        words.rush_in_words(quote),
        words.blocked_in_words(quote),
    )
    lines = [" ".join(filter(None, earliest))]
    lines += [f"  {reason.message}" for reason in quote.blockers]
    if not costs:
        return lines
    rows = [("Deadline", "Added cost", "Proven range", "" if price is None else "Margin")]
    for deadline in quote.deadlines:
        figures = _VERDICTS[quote.feasible(deadline)], "", ""
        if cost := costs.get(deadline):
            proven = "exact" if cost.exact else f"{money(cost.low)} to {money(cost.high)}"
            margin = "" if price is None else money(price - cost.amount)
            figures = money(cost.amount), proven, margin
        rows.append((period_label(settings, deadline), *figures))
    asked = max(quote.asked, min(costs))
    answer = [
        words.wanted_in_words(quote),
        words.cost_in_words(quote, asked, costs[asked]),
        words.doubt_in_words(quote, costs[asked]),
        words.lateness_in_words(quote, asked),
    ]
    proof = words.certainty_in_words(quote, costs[asked])
    return [*filter(None, answer), "", *lines, "", *aligned(rows, ">>>>"), "", proof]
