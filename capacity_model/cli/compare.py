"""`capacity-planner compare`: plan several workbooks, and set them against the first."""

import argparse
from collections.abc import Sequence
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

from capacity_model.cli.arguments import (
    add_report_option,
    add_solve_options,
    file_ending_in,
    read_plant,
    refuse_to_replace,
    solve_options,
    write_output,
    write_report,
)
from capacity_model.cli.solve import as_json
from capacity_model.cli.terminal import (
    BadInput,
    exit_status,
    say,
    say_json,
    table_lines,
    warn,
)
from capacity_model.cli.workers import NOT_STARTED, run_on_workers
from capacity_model.jobs.runner import Job
from capacity_model.plan import SolveOptions
from capacity_model.reports.results.differences import differences
from capacity_model.studies.compare.findings import MOST, Alternative, contrast, side_by_side
from capacity_model.studies.compare.meeting import comparison_report
from capacity_model.studies.compare.report import write_comparison
from capacity_model.studies.compare.solving import most_seconds, settle
from capacity_model.studies.compare.words import cautions, how_sure, verdict

_MOST_DIFFERENCES = 10


def define(parser: argparse.ArgumentParser) -> None:
    parser.description = (
        "Plan two to six workbooks, and compare each with the first. "
        "Ctrl+C stops early, with the best plans so far."
    )
    parser.add_argument("baseline", type=Path, metavar="BASELINE")
    parser.add_argument("files", type=Path, nargs="+", metavar="FILE")
    add_solve_options(parser)
    parser.add_argument(
        "--output", type=file_ending_in(".xlsx"), metavar="OUT.xlsx", help="write the comparison"
    )
    add_report_option(parser)
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> int:
    options, paths = solve_options(arguments), [arguments.baseline, *arguments.files]
    refuse_to_replace(arguments.output, *paths)
    alternatives = _settled(_read(paths), options)

    for caution in cautions(alternatives):
        warn(f"Notice: {caution}")
    if arguments.json:
        say_json(_as_json(alternatives))
    else:
        say(*_lines(alternatives))
    write_output(arguments.output, "comparison", lambda to: write_comparison(to, alternatives))
    write_report(arguments.report, lambda: comparison_report(alternatives))
    return exit_status(one.result.status for one in alternatives if one.result)


def _read(paths: Sequence[Path]) -> list[Alternative]:
    """Every workbook's faults are listed before the command ends."""
    if len(paths) > MOST:
        raise BadInput(f"Compare at most {MOST} workbooks at a time, not {len(paths)}.")
    stems = [path.stem for path in paths]
    alternatives: list[Alternative] = []
    faults: list[str] = []
    for number, path in enumerate(paths, 1):
        name = path.stem if len(set(stems)) == len(stems) else f"{path.stem} ({number})"
        try:
            alternatives.append(Alternative(name, read_plant(path)))
        except BadInput as error:
            faults += error.args
    if faults:
        raise BadInput(*faults)
    return alternatives


def _settled(alternatives: Sequence[Alternative], options: SolveOptions) -> list[Alternative]:
    def study(job: Job, workers: int) -> None:
        job.publish(alternatives)  # the answer, if it is stopped at once
        job.publish(settle(job, alternatives, options))

    settled = run_on_workers(
        study,
        plans=2 * len(alternatives),
        most_seconds=lambda workers: most_seconds(len(alternatives), options, workers),
        stage=lambda _: "Planning and comparing",
    )
    return [replace(one, result=one.result or NOT_STARTED) for one in settled]


def _lines(alternatives: Sequence[Alternative]) -> list[str]:
    baseline, *others = alternatives
    lines = []
    for other in others:
        changes = differences(baseline.plant, other.plant)
        lines += verdict(baseline, other) + how_sure(baseline, other)
        lines += [f"  {change}" for change in changes[:_MOST_DIFFERENCES]]
        if len(changes) > _MOST_DIFFERENCES:
            lines.append(f"  and {len(changes) - _MOST_DIFFERENCES:,} more; --output has them all.")
        lines.append("")
    if baseline.plan is None:
        return lines[:-1]
    return lines + table_lines(side_by_side(alternatives))


def _as_json(alternatives: Sequence[Alternative]) -> dict[str, Any]:
    baseline, *others = alternatives
    comparisons = []
    for other in others:
        found = contrast(baseline, other)
        comparisons.append(
            {
                "name": other.name,
                "verdict": " ".join(verdict(baseline, other) + how_sure(baseline, other)),
                "inputs": [asdict(change) for change in differences(baseline.plant, other.plant)],
                "difference": found
                and {
                    "total_cost": found.total_cost,
                    "profit": found.profit,
                    "measure": found.measure,
                    "range": [found.low, found.high],
                    "within_gap": found.within_gap,
                },
            }
        )
    return {
        "scenarios": [
            {"name": one.name, **as_json(one.plant, one.result)}
            for one in alternatives
            if one.result
        ],
        "comparisons": comparisons,
    }
