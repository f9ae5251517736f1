"""A real server on 127.0.0.1, and a page in the system's Chromium.

`server.url` is the dashboard; it opens the `store` fixture's database, so a test can put scenarios
there first. `page` is a Playwright page of 1280 x 900; `page.context.new_page()` is a second tab.
"""

import os

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.browser.driving import (
    NO_BROWSER,
    ONLY_LOOPBACK,
    PATIENCE_SECONDS,
    Server,
    find_browser,
    new_tab,
)


@pytest.fixture
def server(home, tmp_path):
    server = Server(tmp_path / "server.log")
    server.start()
    yield server
    server.stop()
    print(server.log.read_text())  # pytest shows it if the test failed


@pytest.fixture(scope="module")
def browser():
    path = find_browser()
    if path is None:
        give_up = pytest.fail if os.environ.get("REQUIRE_BROWSER") == "1" else pytest.skip
        give_up(NO_BROWSER)
    expect.set_options(timeout=PATIENCE_SECONDS * 1000)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path, args=ONLY_LOOPBACK)
        yield browser
        browser.close()


@pytest.fixture
def page(browser):
    tab = new_tab(browser)
    yield tab
    tab.context.close()
