"""Waiting for other threads and processes."""

import subprocess
import time


def wait_until(condition, seconds=60):
    """Returns the condition's first true value."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "It never happened."
        time.sleep(0.01)
    return value


def is_alive(process_id):
    """A zombie, which only waits for its parent to notice, is not alive."""
    state = subprocess.run(["ps", "-o", "stat=", "-p", str(process_id)], capture_output=True).stdout
    return state.strip()[:1] not in (b"", b"Z")
