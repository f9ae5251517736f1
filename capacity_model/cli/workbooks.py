"""`capacity-planner sample`, `template` and `check`."""

import argparse
from collections.abc import Callable
from pathlib import Path

from capacity_model.cli.arguments import file_ending_in, read_plant, writing
from capacity_model.cli.terminal import BadInput, aligned, say
from capacity_model.locations import CASE_STUDY
from capacity_model.plant.demand import committed_by_centre, hours_by_centre, parts_of
from capacity_model.whole_files import write_whole
from capacity_model.wording import counted, hours, listed


def define_sample(parser: argparse.ArgumentParser) -> None:
    _define_new_file(parser, "case study", lambda path: write_whole(path, CASE_STUDY.read_bytes()))


def define_template(parser: argparse.ArgumentParser) -> None:
    from capacity_model.tables.writing.template import write_template  # openpyxl is slow to load

    _define_new_file(parser, "template", write_template)


def define_check(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE")
    parser.set_defaults(run=_check)


def _define_new_file(
    parser: argparse.ArgumentParser, what: str, write: Callable[[Path], object]
) -> None:
    def run(arguments: argparse.Namespace) -> int:
        """A filled-in template must not be lost to a command run twice."""
        if (path := arguments.file).exists() and path.stat().st_size and not arguments.force:
            raise BadInput(f"{path} exists. Choose another name, or add --force to replace it.")
        with writing(path):
            write(path)
        say(f"Wrote the {what} to {path}.")
        return 0

    parser.add_argument("file", type=file_ending_in(".xlsx"), metavar="FILE")
    parser.add_argument("--force", action="store_true", help="replace FILE if it exists")
    parser.set_defaults(run=run)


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
