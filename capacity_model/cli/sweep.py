"""`capacity-planner sweep`: the cost and the risk of each Gamma."""

import argparse
from pathlib import Path
from typing import Any

from capacity_model.cli.arguments import (
    add_solve_options,
    file_ending_in,
    read_plant,
    refuse_to_replace,
    solve_options,
    write_output,
)
from capacity_model.cli.terminal import (
    exit_status,
    say,
    say_json,
    table_lines,
    warn,
)
from capacity_model.cli.workers import NOT_STARTED, run_on_workers
from capacity_model.plan import SolveOptions
from capacity_model.plant import Plant
from capacity_model.reports.results.risk import DISTRIBUTIONS
from capacity_model.studies.sweep.findings import GammaEvidence, Point, Sweep
from capacity_model.studies.sweep.gammas import nothing_to_sweep, proposed_gammas
from capacity_model.studies.sweep.options import SWEEP_OPTIONS, read_gammas
from capacity_model.studies.sweep.report import write_sweep
from capacity_model.studies.sweep.solving import most_seconds, run_sweep
from capacity_model.studies.sweep.tables import reading_table, table_notes
from capacity_model.studies.sweep.words import ACCEPTED_RISK, advice, how_sure, recommended


def define(parser: argparse.ArgumentParser) -> None:
    parser.description = (
        "Plan a workbook at several values of Gamma, and simulate each plan's risk of "
        "overload. Ctrl+C stops early, with the plans found so far."
    )
    parser.add_argument("file", type=Path, metavar="FILE")
    parser.add_argument(
        "--gamma",
        type=_gammas,
        metavar="0,1,5",
        help="the values to plan (default: a few from 0 up to full protection)",
    )
    add_solve_options(parser, SWEEP_OPTIONS)
    parser.add_argument(
        "--output", type=file_ending_in(".xlsx"), metavar="SWEEP.xlsx", help="write the sweep"
    )
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> int:
    options, plant = solve_options(arguments), read_plant(arguments.file)
    refuse_to_replace(arguments.output, arguments.file)
    if why := nothing_to_sweep(plant):
        warn(f"Notice: {why}")
    sweep = _swept(plant, arguments.gamma or proposed_gammas(plant), options)

    points = [_as_json(gamma, sweep.at(gamma)) for gamma in sweep.gammas]
    if arguments.json:
        say_json({"points": points})
    else:
        say(*_lines(plant, sweep))
    write_output(arguments.output, "sweep", lambda path: write_sweep(path, plant, sweep))
    return exit_status(point["status"] for point in points)


def _gammas(text: str) -> list[float]:
    try:
        return read_gammas(text)
    except ValueError as error:
        raise argparse.ArgumentTypeError(str(error)) from None


def _swept(plant: Plant, gammas: list[float], options: SolveOptions) -> Sweep:
    evidence = GammaEvidence(plant, options)
    sweep: Sweep = run_on_workers(
        lambda job, workers: run_sweep(job, evidence, gammas, job.publish, workers=workers),
        plans=len(gammas),
        most_seconds=lambda workers: most_seconds(len(gammas), options, workers),
        stage=lambda seen: f"{len(seen.points)} of {len(gammas)} values planned",
    )
    return sweep


def _as_json(gamma: float, point: Point | None) -> dict[str, Any]:
    result, risks = (point.result, point.risks) if point else (NOT_STARTED, {})

    def by_distribution(figure: str) -> dict[str, float] | None:
        return {name: getattr(risks[name], figure) for name in DISTRIBUTIONS} if risks else None

    return {
        "gamma": gamma,
        "status": result.status,
        "total_cost": result.total_cost,
        "objective": result.objective,
        "gap": result.gap,
        "overload_probability": by_distribution("probability"),
        "mean_overload_probability": by_distribution("mean_probability"),
    }


def _lines(plant: Plant, sweep: Sweep) -> list[str]:
    lines = [*table_lines(reading_table(sweep, DISTRIBUTIONS), ">"), ""]
    if not sweep.planned:
        return lines + table_notes(sweep)
    return [
        *lines,
        "Under each distribution: the chance of any overload / the average per centre and period.",
        *table_notes(sweep),
        "",
        "Under the uniform distribution:",
        *(f"  {sentence}" for sentence in advice(plant, sweep, "uniform", ACCEPTED_RISK)),
        *(
            f"  {sentence}"
            for sentence in how_sure(plant, sweep, recommended(sweep, "uniform", ACCEPTED_RISK))
        ),
    ]
