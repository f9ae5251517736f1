"""One server for many tests: `capacity-planner`, moving to each data folder that it is sent."""

import os
import sys
from pathlib import Path
from threading import Thread

MOVED = "moved"  # the file by which it answers


def _follow_orders():
    for line in sys.stdin:
        from capacity_model.store.database.sqlite import default_path
        from capacity_model.ui.shell.session import _services_at

        _services_at(default_path()).jobs.stop_all()
        os.environ["CAPACITY_PLANNER_HOME"] = home = line.rstrip()
        Path(home, MOVED).touch()


if __name__ == "__main__":
    from capacity_model.cli import main

    Thread(target=_follow_orders, daemon=True).start()
    main()
