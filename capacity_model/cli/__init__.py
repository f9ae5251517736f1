"""The `capacity-planner` command.

Its modules import the solver and pandas only inside the functions that need them, so that one
command does not wait for another's libraries.
"""

import argparse
import gc
import os
import sys
from collections.abc import Sequence
from importlib import import_module

from capacity_model.cli.terminal import BAD_INPUT, BadInput, print_in_unicode, warn

_COMMANDS = (
    "app",
    "workbooks",
    "importing",
    "solve",
    "roll",
    "compare",
    "sweep",
    "quote",
    "bids",
    "backups",
)
_INTERRUPTED = 130
_OBJECTS_BETWEEN_COLLECTIONS = 50_000  # at Python's 700, loading and building a model crawl


def main(arguments: Sequence[str] | None = None) -> int:
    # The solver's matrices are small, so BLAS's own threads only get in each other's way.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    print_in_unicode()
    try:
        chosen = _parser().parse_args((sys.argv[1:] if arguments is None else arguments) or ["app"])
        status: int = chosen.run(chosen)
        sys.stdout.flush()
    except BadInput as error:
        warn(*error.args)
        return BAD_INPUT
    except KeyboardInterrupt:
        return _INTERRUPTED
    except BrokenPipeError:  # such as `| head`; without this, Python complains again at exit
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    return status


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="capacity-planner",
        description="Capacity planning for engineer-to-order plants. "
        "With no command, starts the dashboard.",
        epilog="Exit status: 0 a plan, 2 bad input, 3 proven infeasible, 4 no plan in time.",
    )
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for name in _COMMANDS:
        import_module(f"{__name__}.{name}").add_command(commands)
    return parser
