"""The dashboard that serves a data folder. There is one, so a second start can point to it."""

import errno
import ipaddress
import logging
import os
import re
import secrets
from contextlib import suppress
from pathlib import Path

from filelock import BaseFileLock, FileLock, Timeout

from capacity_model.store.database.sqlite import StoreError
from capacity_model.whole_files import write_whole

# The environment variables in which `capacity-planner app` describes the server to itself.
URL = "CAPACITY_PLANNER_URL"
HOST_NAMES = "CAPACITY_PLANNER_HOST_NAMES"
WITH_SIGN_IN = "CAPACITY_PLANNER_WITH_SIGN_IN"
KEY = "CAPACITY_PLANNER_KEY"

EVERY_ADDRESS = ("", "0.0.0.0", "::")

# The system drops a lock when its process ends, however that happens, so none goes stale.
_held: dict[Path, BaseFileLock] = {}

log = logging.getLogger(__name__)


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
        except (OSError, NotImplementedError) as error:
            _go_on_unlocked(folder, error)
        _held[folder] = lock
    if url:
        with suppress(OSError):
            write_whole(folder / "dashboard.txt", url.encode())


def key_of(folder: Path) -> str:
    """The secret in the link to a dashboard with no sign-in. Links outlast a restart."""
    path = folder / "key.txt"
    with suppress(OSError, ValueError):
        if re.fullmatch("[0-9a-f]{48}", key := path.read_text("ascii").strip()):
            return key
    key = secrets.token_hex(24)
    with suppress(OSError):  # then the next start has another
        path.touch(0o600)
        write_whole(path, key.encode())
    return key


def is_loopback(address: str) -> bool:
    try:
        return ipaddress.ip_address(address).is_loopback
    except ValueError:
        return address.lower() == "localhost"


def url_of(address: str, port: int) -> str:
    host = "localhost" if address in EVERY_ADDRESS else address
    return f"http://{f'[{host}]' if ':' in host else host}:{port}"


def occupies(folder: Path) -> bool:
    return folder in _held


def has_been_served(folder: Path) -> bool:
    return (folder / "dashboard.lock").exists()


def _go_on_unlocked(folder: Path, error: Exception) -> None:
    """Only where nothing can be saved: such a folder can still be looked at."""
    problem = f"Cannot lock {folder / 'dashboard.lock'}: {getattr(error, 'strerror', 0) or error}."
    is_full = getattr(error, "errno", 0) in (errno.ENOSPC, errno.EDQUOT)
    if folder.is_dir() and os.access(folder, os.W_OK) and not is_full:
        raise StoreError(
            f"{problem} Without the lock, two dashboards could work on the same scenarios. Delete "
            "that file if no dashboard is running, or set CAPACITY_PLANNER_HOME to a folder on "
            "this computer's own disk."
        )
    log.warning("%s Nothing can be saved there, and a second dashboard is not kept out.", problem)


def _where(folder: Path) -> str:
    with suppress(OSError, ValueError):
        return f", at {(folder / 'dashboard.txt').read_text('utf-8')}"
    return ""
