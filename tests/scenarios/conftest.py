import pytest

from capacity_model.scenarios.pool import WorkerPool


@pytest.fixture(scope="module")
def pool():
    with WorkerPool(1) as pool:
        yield pool
