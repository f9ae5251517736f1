"""Every benchmark in turn, as docs/benchmarks.md has them. Arguments go to the first."""

import subprocess
import sys

for name in ("waiting", "thesis", "stability", "bids", "importing", "team", "pages"):
    print(f"\n## {name}\n", flush=True)
    arguments = sys.argv[1:] if name == "waiting" else []
    subprocess.run([sys.executable, "-m", f"benchmarks.{name}", *arguments], check=True)
