"""Watch a solve, and stop it with Ctrl+C: `python watch_and_stop.py plant.xlsx`."""

import signal
import sys
from threading import Event

from capacity_model import SolveOptions, read_workbook, solve

stop = Event()
signal.signal(signal.SIGINT, lambda *_: stop.set())

result = solve(
    read_workbook(sys.argv[1]),
    SolveOptions(gap=0, time_limit=600),
    on_progress=lambda progress: print(f"{progress.seconds:.1f} s: {progress.stage}"),
    should_stop=stop.is_set,
)
print(f"Ended as {result.status}, at a cost of {result.total_cost or 0:,.0f}")
