"""Every benchmark in turn, as docs/benchmarks.md has them. `--against` sets the unit."""

import subprocess
import sys

_IN_UNITS = "waiting", "quoting", "meeting"

for name in (
    "waiting",
    "quoting",
    "thesis",
    "stability",
    "meeting",
    "bids",
    "staffing",
    "importing",
    "team",
    "pages",
):
    print(f"\n## {name}\n", flush=True)
    arguments = sys.argv[1:] if name in _IN_UNITS else []
    subprocess.run([sys.executable, "-m", f"benchmarks.{name}", *arguments], check=True)
