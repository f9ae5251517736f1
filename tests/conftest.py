"""Every test gets a data folder of its own; dashboard tests get the `dashboard` fixture."""

import gc
from pathlib import Path
from tempfile import mkdtemp

import pytest


def pytest_collection_modifyitems(items):
    """One worker takes the browser's tests, first; then each file goes to whichever is free."""
    items.sort(key=lambda item: item.path.parent.name != "browser")
    for item in items:
        in_browser = item.path.parent.name == "browser"
        group = "browser" if in_browser else item.nodeid.partition("::")[0]
        item.add_marker(pytest.mark.xdist_group(group))


def pytest_collection_finish():
    gc.freeze()  # or every full collection walks all that the tests have imported


@pytest.fixture(autouse=True)
def home(tmp_path_factory, monkeypatch):
    folder = Path(mkdtemp(dir=tmp_path_factory.getbasetemp()))  # `mktemp` lists all earlier ones
    monkeypatch.setenv("CAPACITY_PLANNER_HOME", str(folder))
    return folder


@pytest.fixture
def store(home):
    """The store that the dashboard of this test opens, in this process or in a server."""
    from capacity_model.store.scenarios import Store

    return Store()


@pytest.fixture
def dashboard(store):
    """`dashboard("Costs", plant, result)` opens a page on a new scenario, without a browser.

    With no plant, it opens on what the store holds, or on the case study. See tests/dashboard.py.
    """
    from capacity_model.ui.shell.session import services
    from tests.dashboard import Dashboard

    def open_page(title, plant=None, result=None, name="Test plant"):
        scenario = plant and store.create(name, plant, result=result)
        return Dashboard(title, scenario and scenario.id)

    yield open_page
    services().jobs.stop_all()


@pytest.fixture(scope="session")
def pool():
    """A new worker takes a second to import the solver, so the tests share one."""
    from capacity_model.jobs.pool import WorkerPool

    with WorkerPool(1) as pool:
        yield pool
