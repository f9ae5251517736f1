"""`capacity-planner sample`, `template` and `check`."""

import argparse
from pathlib import Path

from capacity_model.cli.arguments import Commands, file_ending_in, read_plant, writing
from capacity_model.cli.terminal import BadInput, aligned, say
from capacity_model.locations import CASE_STUDY
from capacity_model.plant.demand import committed_by_centre, hours_by_centre, parts_of
from capacity_model.whole_files import write_whole
from capacity_model.wording import counted, hours, listed


def add_command(commands: Commands) -> None:
    for name, purpose, run in [
        ("sample", "write the case study", _sample),
        ("template", "write an empty workbook with guidance", _template),
    ]:
        parser = commands.add_parser(name, help=purpose, description=purpose)
        parser.add_argument("file", type=file_ending_in(".xlsx"), metavar="FILE")
        parser.add_argument("--force", action="store_true", help="replace FILE if it exists")
        parser.set_defaults(run=run)

    purpose = "list a workbook's faults and notices without planning it"
    parser = commands.add_parser("check", help=purpose, description=purpose)
    parser.add_argument("file", type=Path, metavar="FILE")
    parser.set_defaults(run=_check)


def _sample(arguments: argparse.Namespace) -> int:
    with writing(path := _new_file(arguments)):
        write_whole(path, CASE_STUDY.read_bytes())
    say(f"Wrote the case study to {path}.")
    return 0


def _template(arguments: argparse.Namespace) -> int:
    from capacity_model.tables.writing.template import write_template

    with writing(path := _new_file(arguments)):
        write_template(path)
    say(f"Wrote the template to {path}.")
    return 0


def _new_file(arguments: argparse.Namespace) -> Path:
    """A filled-in template must not be lost to a command run twice."""
    path: Path = arguments.file
    if path.exists() and path.stat().st_size and not arguments.force:
        raise BadInput(f"{path} exists. Choose another name, or add --force to replace it.")
    return path


def _check(arguments: argparse.Namespace) -> int:
    plant = read_plant(arguments.file)
    parts = parts_of(plant)
    ordered, committed = hours_by_centre(plant), committed_by_centre(plant)
    included = sum(order.include != "no" for order in plant.orders)
    contents = [
        counted(plant.settings.periods, "period"),
        counted(included, "included order"),
        counted(len(parts), "part"),
    ]
    rows = [(name, hours(ordered[name]), hours(committed[name])) for name in ordered]
    say(
        f"{arguments.file} has no faults. It holds {listed(contents)}.",
        *aligned([("Work centre", "Orders", "Committed workload"), *rows], "<>>"),
    )
    return 0
