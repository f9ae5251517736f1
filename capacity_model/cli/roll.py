"""`capacity-planner roll`: move a downloaded plan on in time."""

import argparse
from pathlib import Path

from capacity_model.cli.arguments import (
    Commands,
    file_ending_in,
    plant_read,
    read_download,
    refuse_to_replace,
    writing,
)
from capacity_model.cli.terminal import PLANNED, BadInput, say, warn
from capacity_model.plan.best_result import unproven


def add_command(commands: Commands) -> None:
    parser = commands.add_parser(
        "roll",
        help="roll a downloaded plan forward",
        description="Take a plan as followed for some periods, and write the plant as it then "
        "stands. Correct it to what happened, and plan it with `solve --keep PLAN.xlsx`.",
    )
    parser.add_argument("file", type=Path, metavar="PLAN.xlsx")
    parser.add_argument(
        "--periods", type=int, default=1, metavar="N", help="that have passed (default: 1)"
    )
    parser.add_argument(
        "--output", type=file_ending_in(".xlsx"), required=True, metavar="NEXT.xlsx"
    )
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> int:
    from capacity_model.reports.documents.plan_workbook import write_workbook
    from capacity_model.studies.roll_forward.findings import rolled_forward
    from capacity_model.studies.roll_forward.words import changes_in_words
    from capacity_model.tables.plant_sheets import validated

    plant, plan = read_download(arguments.file)
    refuse_to_replace(arguments.output, arguments.file)
    if arguments.periods not in plant.periods:
        raise BadInput(f"--periods is from 1 to {plant.settings.periods}, the plan's length.")
    rolled = rolled_forward(plant, plan, arguments.periods)
    new = plant_read(arguments.output, validated(rolled.plant))
    rest = unproven(rolled.plan)
    with writing(arguments.output):
        write_workbook(arguments.output, new, rest)
    say(*changes_in_words(plant, rolled, arguments.periods))
    if rest is None:
        say("The rest of the plan no longer keeps every rule, so the file holds no plan.")
    warn(f"Wrote the plant to {arguments.output}.")
    return PLANNED
