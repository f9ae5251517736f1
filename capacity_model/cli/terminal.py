"""What the commands print, and how they end."""

import codecs
import io
import json
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from capacity_model.plan import Progress, Status
from capacity_model.wording import money

PLANNED, BAD_INPUT, INFEASIBLE, NO_PLAN = 0, 2, 3, 4

_STAND_IN = "plain_signs"
_PLAIN_SIGNS = {"−": "-", "–": "-", "→": "->", "Γ": "Gamma", "×": "x", "…": "...", "·": "-"}


class BadInput(Exception):
    """Ends the command with these lines on standard error."""


def exit_status(statuses: Iterable[Status]) -> int:
    """For one solve or many: a single plan is a success, and a single doubt is no proof."""
    seen = set(statuses)
    if seen & {"solved", "stopped"}:
        return PLANNED
    return INFEASIBLE if seen == {"infeasible"} else NO_PLAN


def print_in_unicode() -> None:
    """Windows gives redirected output a legacy code page, which lacks "→" and many letters."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            keeps_its_own = stream.isatty() or "PYTHONIOENCODING" in os.environ
            stream.reconfigure(encoding=None if keeps_its_own else "utf-8", errors=_STAND_IN)


def _stand_in(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    lacking = error.object[error.start : error.end]
    return "".join(_PLAIN_SIGNS.get(sign, "?") for sign in lacking), error.end


codecs.register_error(_STAND_IN, _stand_in)


def say(*lines: str) -> None:
    print("\n".join(map(_harmless, lines)))


def warn(*lines: str) -> None:
    print("\n".join(map(_harmless, lines)), file=sys.stderr)


def say_json(content: dict[str, Any]) -> None:
    print(json.dumps(content, allow_nan=False))


def aligned(rows: Iterable[Sequence[str]], sides: str) -> list[str]:
    """An indented table. `sides` has "<" or ">" for each column."""
    table = list(rows)
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    formats = [f"{side}{width}" for side, width in zip(sides, widths, strict=False)]
    return [("  " + "  ".join(map(format, row, formats))).rstrip() for row in table]


def table_lines(frame: Any, side: str = "<") -> list[str]:
    return aligned([list(frame.columns), *frame.to_numpy()], side * frame.shape[1])


@contextmanager
def progress_bar(time_limit: float) -> Iterator[Callable[[Progress], None] | None]:
    """A bar on standard error, if that is a terminal."""
    if not sys.stderr.isatty():
        yield None
        return
    from tqdm import tqdm

    layout = "{bar:12} {n:.0f} of at most {total:.0f} s  {desc}"
    with tqdm(total=time_limit, bar_format=layout, leave=False) as bar:

        def show(progress: Progress) -> None:
            found = [] if progress.objective is None else [f"best {money(progress.objective)}"]
            proven = [] if progress.gap is None else [f"gap {progress.gap:.2%}"]
            bar.n = min(progress.seconds, time_limit)
            bar.set_description_str(", ".join([progress.stage, *found, *proven]))

        yield show


@contextmanager
def stop_on_interrupt() -> Iterator[Callable[[], bool]]:
    """The first Ctrl+C asks for the best plan so far. A second one ends the command."""
    asked = threading.Event()
    if threading.current_thread() is not threading.main_thread():
        yield asked.is_set
        return

    def ask(*_: object) -> None:
        asked.set()
        signal.signal(signal.SIGINT, signal.default_int_handler)

    usual = signal.signal(signal.SIGINT, ask)
    try:
        yield asked.is_set
    finally:
        signal.signal(signal.SIGINT, usual)


def _harmless(line: str) -> str:
    """A name from a workbook must not steer the terminal."""
    return "".join(letter if letter.isprintable() else " " for letter in line)
