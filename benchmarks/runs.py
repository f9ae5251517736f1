"""Runs of today's code, or of an earlier commit's, each as a whole process."""

import json
import os
import subprocess
import sys
import tarfile
import time
from dataclasses import dataclass
from io import BytesIO
from pathlib import Path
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
        seconds, done = self._timed(script, function, json.dumps(arguments))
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
