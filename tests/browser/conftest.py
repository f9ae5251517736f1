"""A real server on 127.0.0.1, and a page in the system's Chromium. Each is started once.

`server.url` is the dashboard; it opens the `store` fixture's database, so a test can put scenarios
there first. `page` is a Playwright page of 1280 x 900; `page.context.new_page()` is a second tab,
and `new_tab(browser)` is another person's.
"""

import os

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.browser.driving import (
    CHROMIUM_FLAGS,
    NO_BROWSER,
    PATIENCE_SECONDS,
    VIEWPORT,
    Server,
    find_browser,
)
from tests.browser.shared_server import MOVED
from tests.waiting import wait_until


@pytest.fixture(scope="package")
def shared_server(profile, tmp_path_factory):
    server = Server(tmp_path_factory.mktemp("server") / "server.log")
    server.program = ("-m", "tests.browser.shared_server")
    yield server
    if server.is_running:
        server.stop()


@pytest.fixture
def server(shared_server, home, tmp_path_factory):
    """A test may stop it, or start it another way: the next test then starts it again."""
    server = shared_server
    if server.is_running:
        _move(server, home)
    else:
        server.start()
    yield server
    if server.is_running and "tests.browser.shared_server" in server.process.args:
        _move(server, tmp_path_factory.mktemp("idle"))  # which stops this test's jobs
    else:
        server.stop()
    print(server.log.read_text())  # pytest shows it if the test failed
    server.log.write_text("")


def _move(server, home):
    server.process.stdin.write(f"{home}\n".encode())
    server.process.stdin.flush()
    wait_until((home / MOVED).exists)


@pytest.fixture(scope="package")
def profile(tmp_path_factory):
    """Kept from test to test, so that Chromium compiles the dashboard's scripts only once."""
    path = find_browser()
    if path is None:
        give_up = pytest.fail if os.environ.get("REQUIRE_BROWSER") == "1" else pytest.skip
        give_up(NO_BROWSER)
    expect.set_options(timeout=PATIENCE_SECONDS * 1000)
    with sync_playwright() as playwright:
        context = playwright.chromium.launch_persistent_context(
            tmp_path_factory.mktemp("profile"),
            executable_path=path,
            args=CHROMIUM_FLAGS,
            viewport=VIEWPORT,
            reduced_motion="reduce",
        )
        context.set_default_timeout(PATIENCE_SECONDS * 1000)
        yield context
        context.close()


@pytest.fixture
def browser(profile):
    return profile.browser


@pytest.fixture
def page(profile):
    blank = profile.pages
    yield profile.new_page()
    for tab in profile.pages:
        if tab not in blank:
            tab.evaluate("try { localStorage.clear() } catch {}")
            tab.close()
    profile.clear_cookies()
