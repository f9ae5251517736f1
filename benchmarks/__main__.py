"""Every benchmark but the ablation, as docs/benchmarks.md has them. Arguments go to `waiting`."""

import subprocess
import sys

SOLVER = "excess", "waiting", "thesis", "stability"
STUDIES = "quoting", "meeting", "staffing", "bids"

for name in (*SOLVER, *STUDIES, "importing", "team", "pages"):
    print(f"\n## {name}\n", flush=True)
    arguments = sys.argv[1:] if name == "waiting" else []
    subprocess.run([sys.executable, "-m", f"benchmarks.{name}", *arguments], check=True)
