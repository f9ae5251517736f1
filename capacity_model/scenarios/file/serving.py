"""The dashboard that serves a data folder. There is one, so a second start can point to it."""

from contextlib import suppress
from pathlib import Path

from filelock import BaseFileLock, FileLock, Timeout

from capacity_model.scenarios.file.database import StoreError

# The environment variables in which `capacity-planner app` describes the server to itself.
URL = "CAPACITY_PLANNER_URL"
HOST_NAMES = "CAPACITY_PLANNER_HOST_NAMES"
WITH_SIGN_IN = "CAPACITY_PLANNER_WITH_SIGN_IN"

# The system drops a lock when its process ends, however that happens, so none goes stale.
_held: dict[Path, BaseFileLock] = {}


def occupy(folder: Path, url: str | None = None) -> None:
    """Hold the folder for as long as this process lives, and say at which `url` it is served."""
    if folder not in _held:
        lock = FileLock(folder / "dashboard.lock", thread_local=False)
        try:
            folder.mkdir(parents=True, exist_ok=True)
            lock.acquire(blocking=False)
        except Timeout:
            raise StoreError(
                f"A dashboard is already running on the scenarios in {folder}{_where(folder)}. "
                "Use that one, or stop it first. For separate scenarios, set "
                "CAPACITY_PLANNER_HOME to another folder."
            ) from None
        except (OSError, NotImplementedError):
            return  # a folder that cannot be written to can still be looked at
        _held[folder] = lock
    if url:
        with suppress(OSError):
            (folder / "dashboard.txt").write_text(url, "utf-8")


def url_of(address: str, port: int) -> str:
    host = "localhost" if address in ("", "0.0.0.0", "::") else address
    return f"http://{f'[{host}]' if ':' in host else host}:{port}"


def occupies(folder: Path) -> bool:
    return folder in _held


def _where(folder: Path) -> str:
    with suppress(OSError, ValueError):
        return f", at {(folder / 'dashboard.txt').read_text('utf-8')}"
    return ""
