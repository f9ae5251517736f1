"""The commands that plan many plants share one pool of workers, where each would start its own."""

from contextlib import nullcontext

import pytest

from capacity_model.jobs import pool
from capacity_model.jobs.pool import WorkerPool


@pytest.fixture(scope="session")
def two_workers():
    with WorkerPool(2) as workers:
        yield workers


@pytest.fixture(autouse=True)
def shared_workers(request, monkeypatch):
    """A test that is marked slow starts its own, as a user's command does."""
    if not request.node.get_closest_marker("slow"):
        monkeypatch.setattr(
            pool, "WorkerPool", lambda size: nullcontext(request.getfixturevalue("two_workers"))
        )
