"""One measured solve, in a process of its own so that start-up and memory count."""

import json
import subprocess
import sys
import time
from contextlib import suppress
from dataclasses import dataclass
from math import inf
from pathlib import Path

from capacity_model.optimise.clock import TimeUp
from capacity_model.plan import Progress, SolveOptions

PRODUCT, PRINTED = "product", "as printed"
_GRACE_SECONDS = 20  # HiGHS can overrun its limit on the printed model


@dataclass(frozen=True)
class Run:
    gaps: list[tuple[float, float]]  # seconds since the process started, and the proven gap
    megabytes: float

    def seconds_to(self, gap: float) -> float:
        return next((seconds for seconds, proven in self.gaps if proven <= gap), inf)

    def gap_at(self, seconds: float = inf) -> float:
        return min((gap for when, gap in self.gaps if when <= seconds), default=inf)


def measure(method: str, workbook: Path, options: SolveOptions) -> Run:
    figures = time.time(), options.gap, options.time_limit, options.seed
    command = [sys.executable, "-m", __name__, method, str(workbook), *map(str, figures)]
    try:
        limit = options.time_limit + _GRACE_SECONDS
        output = subprocess.run(command, stdout=subprocess.PIPE, check=True, timeout=limit).stdout
    except subprocess.TimeoutExpired as expired:
        output = expired.output or b""
    lines = [json.loads(line) for line in output.splitlines()]
    gaps = [(seconds, gap) for seconds, gap, _ in lines if gap is not None]
    return Run(gaps, max((megabytes for _, _, megabytes in lines), default=0))


def _solve(method: str, workbook: str, started: float, options: SolveOptions) -> None:
    from capacity_model import read_workbook, solve

    last: list[float | None] = [-1.0]

    def report(gap: float | None) -> None:
        # Not getrusage, whose peak starts at that of the parent.
        kilobytes = int(Path("/proc/self/status").read_text().partition("VmHWM:")[2].split()[0])
        print(json.dumps([time.time() - started, gap, kilobytes / 1024]), flush=True)

    def report_change(progress: Progress) -> None:
        if progress.gap != last[0]:
            last[0] = progress.gap
            report(progress.gap)

    plant = read_workbook(workbook)
    if method == PRODUCT:
        report(solve(plant, options, on_progress=report_change).gap)
    else:
        from benchmarks.as_printed import solve_as_printed

        with suppress(TimeUp):
            solve_as_printed(plant, options.gap, options.time_limit, options.seed, report_change)
        report(None)


if __name__ == "__main__":
    method, workbook, started, gap, time_limit, seed = sys.argv[1:]
    options = SolveOptions(gap=float(gap), time_limit=float(time_limit), seed=int(seed))
    _solve(method, workbook, float(started), options)
