"""The arguments that several commands share, and the files that they name."""

import argparse
import errno
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from math import inf
from pathlib import Path

from capacity_model.cli.terminal import BadInput, warn
from capacity_model.plan import Plan, SolveOptions
from capacity_model.plant import Plant
from capacity_model.tables.faults import Reading
from capacity_model.tables.read import inspect_workbook
from capacity_model.whole_files import write_whole
from capacity_model.wording import counted


def add_solve_options(parser: argparse.ArgumentParser, usual: SolveOptions | None = None) -> None:
    """--gap, --time-limit, --seed and --json."""
    usual = usual or SolveOptions()
    parser.set_defaults(usual_options=usual)
    parser.add_argument(
        "--gap",
        type=float,
        metavar="SHARE",
        help="stop once proven this close to the optimum; 0.005 is 0.5%% "
        f"(default: {usual.target_gap})",
    )
    parser.add_argument(
        "--time-limit",
        type=float,
        metavar="SECONDS",
        help=f"for each plan (default: {usual.seconds:g})",
    )
    parser.add_argument(
        "--seed", type=int, default=usual.seed, metavar="N", help="varies the search"
    )
    parser.add_argument("--json", action="store_true", help="print one JSON object")


def add_report_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--report",
        type=file_ending_in(".html", ".htm"),
        metavar="FILE.html",
        help="write the meeting report: one file to print or send on",
    )


def write_output(path: Path | None, what: str, write: Callable[[Path], object]) -> None:
    if path:
        with writing(path):
            write(path)
        warn(f"Wrote the {what} to {path}.")


def write_report(path: Path | None, page: Callable[[], str]) -> None:
    write_output(path, "report", lambda to: write_whole(to, page().encode(errors="replace")))


def solve_options(arguments: argparse.Namespace) -> SolveOptions:
    try:
        return replace(
            arguments.usual_options,
            gap=arguments.gap,
            time_limit=arguments.time_limit,
            seed=arguments.seed,
        )
    except ValueError as error:
        raise BadInput(str(error)) from None


def gamma(text: str) -> float:
    try:
        value = float(text)
    except ValueError:
        value = -1.0
    if not 0 <= value < inf:
        raise argparse.ArgumentTypeError(f"Gamma is a number from 0 up, not {text!r}")
    return value


def read_plant(path: Path) -> Plant:
    """Prints the workbook's notices, and ends the command if it has faults."""
    return plant_read(path, inspect_workbook(path))


def read_download(path: Path) -> tuple[Plant, Plan]:
    """A downloaded plan and its plant. Ends the command if the file holds no valid plan."""
    from capacity_model.reports.documents.plan_reading import UnreadablePlanError, read_plan

    plant = read_plant(path)
    cure = "Give a file as `solve --output` or Download the plan wrote it; make changes in a copy."
    try:
        plan = read_plan(path, plant)
    except UnreadablePlanError as error:
        raise BadInput(f"The plan in {path} cannot be used. {error}", cure) from None
    if plan is None:
        raise BadInput(f"{path} holds a plant, but no plan.", cure)
    return plant, plan


def refuse_to_replace(output: Path | None, *inputs: Path | None, flag: str = "--output") -> None:
    """The files that are read are the only way back."""
    for source in filter(None, inputs):
        if output and output.exists() and source.exists() and output.samefile(source):
            raise BadInput(f"{flag} would replace {source}. Choose another name.")


def plant_read(path: Path, reading: Reading) -> Plant:
    for notice in reading.notices:
        warn(f"{'Warning' if notice.warning else 'Notice'}: {notice}")
    if reading.plant is None:
        heading = f"{path} has {counted(len(reading.faults), 'fault')}:"
        raise BadInput(heading, *(f"  {fault}" for fault in reading.faults))
    return reading.plant


def file_ending_in(*endings: str) -> Callable[[str], Path]:
    """An argument that names a file to write. It is checked before any long work starts."""

    def checked(text: str) -> Path:
        path = Path(text)
        if path.suffix.lower() not in endings:
            raise argparse.ArgumentTypeError(f"the name must end in {' or '.join(endings)}")
        if not os.access(path.parent, os.W_OK):
            raise argparse.ArgumentTypeError(f"cannot write in the folder {str(path.parent)!r}")
        try:
            _try_writing(path)
        except OSError as error:
            raise BadInput(_cannot_write(path, error)) from None
        return path

    return checked


@contextmanager
def writing(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise BadInput(_cannot_write(path, error)) from None


def _try_writing(path: Path) -> None:
    """On Windows nothing else tells that a file is open in Excel, or that a folder is closed."""
    if path.is_file() or path.is_dir():
        path.open("r+b").close()
    elif not (path.exists() or path.is_symlink()):
        path.touch(exist_ok=False)
        path.unlink()


def _cannot_write(path: Path, error: OSError) -> str:
    full = error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
    cure = "Make room, or choose another disk." if full else "Close it if it is open in Excel."
    return f"Cannot write {path}: {error.strerror or error}. Nothing there was changed. {cure}"
