"""`capacity-planner sweep`: the cost and the risk of each Gamma."""

import argparse
from pathlib import Path
from typing import TYPE_CHECKING, Any

from capacity_model.cli.arguments import (
    Commands,
    add_solve_options,
    file_ending_in,
    read_plant,
    solve_options,
    writing,
)
from capacity_model.cli.terminal import (
    BadInput,
    aligned,
    exit_status,
    say,
    say_json,
    warn,
)
from capacity_model.cli.workers import run_on_workers
from capacity_model.plan import Result, SolveOptions
from capacity_model.plant import Plant
from capacity_model.studies.sweep.options import SWEEP_OPTIONS, read_gammas

if TYPE_CHECKING:
    from capacity_model.studies.sweep.findings import Point, Sweep

_NOT_STARTED = Result(status="no_plan", seconds=0.0)


def add_command(commands: Commands) -> None:
    parser = commands.add_parser(
        "sweep",
        help="plan several values of Gamma, and give the cost and the risk of each",
        description="Plan a workbook at several values of Gamma, and simulate each plan's risk of "
        "overload. Ctrl+C stops early, with the plans found so far.",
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
    from capacity_model.studies.sweep.gammas import nothing_to_sweep, proposed_gammas

    options, plant = solve_options(arguments), read_plant(arguments.file)
    if arguments.output and arguments.output.resolve() == arguments.file.resolve():
        raise BadInput(f"--output would replace {arguments.output}. Choose another name.")
    if why := nothing_to_sweep(plant):
        warn(f"Notice: {why}")
    sweep = _swept(plant, arguments.gamma or proposed_gammas(plant), options)

    points = [_as_json(gamma, sweep.at(gamma)) for gamma in sweep.gammas]
    if arguments.json:
        say_json({"points": points})
    else:
        say(*_lines(plant, sweep))
    if arguments.output:
        from capacity_model.studies.sweep.report import write_sweep

        with writing(arguments.output):
            write_sweep(arguments.output, plant, sweep)
        warn(f"Wrote the sweep to {arguments.output}.")
    return exit_status(point["status"] for point in points)


def _gammas(text: str) -> list[float]:
    try:
        return read_gammas(text)
    except ValueError as error:
        raise argparse.ArgumentTypeError(str(error)) from None


def _swept(plant: Plant, gammas: list[float], options: SolveOptions) -> "Sweep":
    from capacity_model.studies.sweep.findings import GammaEvidence, Sweep
    from capacity_model.studies.sweep.solving import most_seconds, run_sweep

    evidence = GammaEvidence(plant, options)
    sweep: Sweep = run_on_workers(
        lambda job, workers: run_sweep(job, evidence, gammas, job.publish, workers=workers),
        plans=len(gammas),
        most_seconds=lambda workers: most_seconds(len(gammas), options, workers),
        stage=lambda seen: f"{len(seen.points)} of {len(gammas)} values planned",
    )
    return sweep


def _as_json(gamma: float, point: "Point | None") -> dict[str, Any]:
    from capacity_model.reports.results.risk import DISTRIBUTIONS

    result, risks = (point.result, point.risks) if point else (_NOT_STARTED, {})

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


def _lines(plant: Plant, sweep: "Sweep") -> list[str]:
    from capacity_model.reports.results.risk import DISTRIBUTIONS
    from capacity_model.studies.sweep.tables import reading_table, table_notes
    from capacity_model.studies.sweep.words import ACCEPTED_RISK, advice, how_sure, recommended

    table = reading_table(sweep, DISTRIBUTIONS)
    lines = [*aligned([list(table.columns), *table.to_numpy()], ">" * table.shape[1]), ""]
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
