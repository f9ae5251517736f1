"""Runs of today's code, or of an earlier commit's, each as a whole process."""

import json
import os
import subprocess
import sys
import tarfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from io import BytesIO
from pathlib import Path
from statistics import mean, median
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
_MOST_SECONDS = 180

Run = dict[str, Any]  # `seconds`, and the figures of one_run.py unless it failed


@dataclass(frozen=True)
class Code:
    name: str
    tree: Path = ROOT

    def command(self, *arguments: str | Path) -> float:
        """The seconds that `capacity-planner` takes."""
        seconds, done = self._timed("-m", "capacity_model", *arguments)
        done.check_returncode()
        return seconds

    def run(self, function: str, workbook: Path, **arguments: Any) -> Run:
        arguments |= {"workbook": str(workbook), "started": time.time()}
        script = ROOT / "benchmarks" / "one_run.py"
        try:
            seconds, done = self._timed(script, function, json.dumps(arguments))
        except subprocess.TimeoutExpired:
            return {"seconds": _MOST_SECONDS, "error": f"not done in {_MOST_SECONDS} s"}
        if done.returncode:
            error = done.stderr.strip().splitlines()[-1]
            return {"seconds": seconds, "error": "out of memory" if "Memory" in error else error}
        return {"seconds": seconds, **json.loads(done.stdout)}

    def _timed(self, *arguments: str | Path) -> tuple[float, "subprocess.CompletedProcess[str]"]:
        started = time.monotonic()
        done = subprocess.run(
            [sys.executable, "-P", *arguments],
            env=os.environ | {"PYTHONPATH": str(self.tree)},
            capture_output=True,
            text=True,
            timeout=_MOST_SECONDS,
        )
        return time.monotonic() - started, done


def code_at(commit: str, folder: Path) -> Code:
    archive = subprocess.run(["git", "archive", commit], cwd=ROOT, capture_output=True, check=True)
    with tarfile.open(fileobj=BytesIO(archive.stdout)) as files:
        files.extractall(folder, filter="data")
    return Code(commit, folder)


class Units:
    """A *unit* is the time that commit cad9400 takes for `solve` on its case study, as a command.

    It is measured between runs, since a shared machine's speed drifts.
    """

    def __init__(self, folder: Path) -> None:
        self._code = code_at("cad9400", folder / "unit")
        self._seconds: list[float] = []
        self._measure()  # which compiles it
        self._seconds = [self._measure()]

    def beside(self, *works: Callable[[], Run]) -> list[Run]:
        """Each run, with the `unit` of that time."""
        runs = [work() for work in works]
        self._seconds.append(self._measure())
        return [run | {"unit": sum(self._seconds[-2:]) / 2} for run in runs]

    def __str__(self) -> str:
        least, usual, most = (figure(self._seconds) for figure in (min, median, max))
        return f"A unit was {usual:.2f} s as a rule, and from {least:.2f} to {most:.2f} s."

    def _measure(self) -> float:
        return self._code.command("solve", self._code.tree / "sample_data" / "case-study.xlsx")


def mean_of(runs: list[Run]) -> Run:
    """Of the figures that every run has."""
    shared = (key for key in runs[0] if all(isinstance(r.get(key), int | float) for r in runs))
    return {key: mean(run[key] for run in runs) for key in shared}


def in_units(run: Run, moment: str = "seconds") -> str:
    return f"{run[moment] / run['unit']:.1f}" if run.get(moment) else "–"
