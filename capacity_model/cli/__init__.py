"""The `capacity-planner` command.

Only the module of the command that is run is imported, so none waits for another's libraries.
"""

import argparse
import gc
import os
import sys
from collections.abc import Sequence
from pkgutil import resolve_name

from capacity_model.cli.terminal import BAD_INPUT, BadInput, print_in_unicode, warn

_COMMANDS = {  # the function that gives each its arguments, and its purpose
    "app": ("app:define", "start the dashboard"),
    "sample": ("workbooks:define_sample", "write the case study"),
    "template": ("workbooks:define_template", "write an empty workbook with guidance"),
    "check": ("workbooks:define_check", "list a workbook's faults and notices without planning it"),
    "import": ("importing:define", "update a plant from another system's export"),
    "solve": ("solve:define", "plan a workbook"),
    "roll": ("roll:define", "roll a downloaded plan forward"),
    "compare": ("compare:define", "plan two to six workbooks and compare them"),
    "sweep": ("sweep:define", "plan several values of Gamma, and give each one's cost and risk"),
    "quote": ("quote:define", "find the dates by which an order can be made, and its costs"),
    "bids": ("bids:define", "advise whom to hire while bids may still be won or lost"),
    "backup": ("backups:define_backup", "write every scenario and plan to one file"),
    "restore": ("backups:define_restore", "replace every scenario and plan with a backup's"),
}
_INTERRUPTED = 130
_OBJECTS_BETWEEN_COLLECTIONS = 50_000  # at Python's 700, loading and building a model crawl


def main(arguments: Sequence[str] | None = None) -> int:
    # The solver's matrices are small, so BLAS's own threads only get in each other's way.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    print_in_unicode()
    try:
        words = (sys.argv[1:] if arguments is None else arguments) or ["app"]
        chosen = _parser(words[0]).parse_args(words)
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


def _parser(asked: str) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="capacity-planner",
        description="Capacity planning for engineer-to-order plants. "
        "With no command, starts the dashboard.",
        epilog="Exit status: 0 a plan, 2 bad input, 3 proven infeasible, 4 no plan in time.",
    )
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for name, (define, purpose) in _COMMANDS.items():
        command = commands.add_parser(name, help=purpose, description=purpose)
        if name == asked:
            resolve_name(f"{__name__}.{define}")(command)
    return parser
