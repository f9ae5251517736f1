"""Every benchmark in turn, as docs/benchmarks.md has them. `--against` sets the unit."""

import subprocess
import sys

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
    arguments = sys.argv[1:] if name in ("waiting", "meeting") else []
    subprocess.run([sys.executable, "-m", f"benchmarks.{name}", *arguments], check=True)
