"""`capacity-planner bids`: whom to hire while bids may still be won or lost."""

import argparse
from pathlib import Path
from typing import Any

from capacity_model.cli.arguments import add_solve_options, read_plant, solve_options
from capacity_model.cli.terminal import exit_status, say, say_json, table_lines, warn
from capacity_model.cli.workers import run_on_workers
from capacity_model.plan import Status
from capacity_model.plant import Plant
from capacity_model.studies.bids import options as usual
from capacity_model.studies.bids import tables, words
from capacity_model.studies.bids.findings import Future, Outlook, headcount_bands
from capacity_model.studies.bids.futures import chances_of, futures_of, period_to_decide
from capacity_model.studies.bids.solving import run_bids

_USUAL_ROUNDS = 5  # of plans for each future, for the progress bar


def define(parser: argparse.ArgumentParser) -> None:
    parser.description = (
        "Plan the futures that the orders' Win chances allow, and advise one headcount "
        "for the first period after the fixed ones. Ctrl+C stops early, with what is known."
    )
    parser.add_argument("file", type=Path, metavar="FILE")
    parser.add_argument(
        "--futures",
        type=_count,
        metavar="N",
        help="plan every future if there are at most N, and else a sample of N (default: all of "
        f"up to {usual.FEW_FUTURES}, and else {usual.SAMPLED_FUTURES})",
    )
    add_solve_options(parser, usual.BIDS_OPTIONS)
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> int:
    options, plant = solve_options(arguments), read_plant(arguments.file)
    if not chances_of(plant):
        warn(f"Notice: {words.HOW_TO_BEGIN}")
    count = len(futures_of(plant, arguments.futures, options.seed))
    outlook: Outlook = run_on_workers(
        lambda job, workers: run_bids(
            job,
            plant,
            options,
            job.publish,
            most_futures=arguments.futures,
            workers=workers,
            should_stop=job.should_stop,
        ),
        plans=count,
        most_seconds=lambda workers: _USUAL_ROUNDS * options.seconds * -(-count // workers),
        stage=lambda seen: f"{count - seen.waiting} of {count} futures, {seen.tried} headcounts",
    )
    if not outlook.finished:
        warn("Stopped early: this is what was known by then.")
    if arguments.json:
        say_json(as_json(plant, outlook))
    else:
        say(*_lines(plant, outlook))
    return exit_status(map(_status, outlook.futures))


def as_json(plant: Plant, outlook: Outlook) -> dict[str, Any]:
    return {
        "futures": [
            {
                "won": list(future.won),
                "weight": future.weight,
                "status": _status(future),
                "total_cost": future.plan and future.plan.total_cost,
                "reasons": [
                    why.message for why in (future.result.reasons if future.result else ())
                ],
            }
            for future in outlook.futures
        ],
        "now": [
            {"work_centre": centre.name, "period": period_to_decide(plant), "employees": count}
            for centre, count in zip(plant.work_centres, outlook.now or (), strict=False)
        ],
        "expected_cost": None if outlook.now is None else outlook.expected_cost,
        "workforce": [
            {"work_centre": centre, "period": period, "p10": low, "p50": middle, "p90": high}
            for (centre, period), (low, middle, high) in headcount_bands(outlook).items()
        ],
    }


def _status(future: Future) -> Status:
    return future.result.status if future.result else "no_plan"


def _count(text: str) -> int:
    if not (text.isdecimal() and len(text) < 9 and 1 <= int(text) <= usual.MOST_FUTURES):
        raise argparse.ArgumentTypeError(
            f"give a whole number from 1 to {usual.MOST_FUTURES}, not {text!r}"
        )
    return int(text)


def _lines(plant: Plant, outlook: Outlook) -> list[str]:
    lines = words.advice(plant, outlook)
    for build in (tables.rules_table, tables.swings_table, tables.futures_table):
        if not (table := build(plant, outlook)).empty:
            lines += ["", *table_lines(table)]
    if unplanned := [words.why_no_plan(plant, future) for future in outlook.without_plan]:
        lines += ["", *unplanned]
    return [*lines, "", *words.how_sure(plant, outlook)]
