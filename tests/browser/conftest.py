"""A real server on 127.0.0.1, and a page in the system's Chromium.

`server.url` is the dashboard; it opens the `store` fixture's database, so a test can put scenarios
there first. `page` is a Playwright page of 1280 x 900; `page.context.new_page()` is a second tab.
"""

import os
import shutil
import socket
import subprocess
import sys
import time

import pytest
from playwright.sync_api import expect, sync_playwright

from capacity_model.locations import APP

BROWSERS = ["chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "chrome"]
PATIENCE_SECONDS = 60


class Server:
    def __init__(self, log):
        with socket.create_server(("127.0.0.1", 0)) as probe:
            self.port = probe.getsockname()[1]
        self.url = f"http://127.0.0.1:{self.port}"
        self.log = log
        self.process = None

    def start(self, launcher=("-m", "streamlit")):
        flags = [f"--server.port={self.port}", "--server.headless=true"]
        with self.log.open("a") as log:
            self.process = subprocess.Popen(
                [sys.executable, *launcher, "run", str(APP), *flags], stdout=log, stderr=log
            )
        deadline = time.monotonic() + PATIENCE_SECONDS
        while not self._listening():
            assert self.process.poll() is None, self.log.read_text()
            assert time.monotonic() < deadline, "The server did not start."
            time.sleep(0.05)

    def stop(self):
        self.process.terminate()
        try:
            self.process.wait(10)
        finally:
            self.kill()

    def kill(self):
        self.process.kill()
        self.process.wait()

    def restart(self):
        """On the same port and data folder."""
        self.stop()
        self.start()

    def _listening(self):
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", self.port)) == 0


@pytest.fixture
def server(home, tmp_path):
    server = Server(tmp_path / "server.log")
    server.start()
    yield server
    server.stop()
    print(server.log.read_text())  # pytest shows it if the test failed


@pytest.fixture(scope="module")
def browser():
    path = next(filter(None, map(shutil.which, BROWSERS)), None)
    if path is None:
        give_up = pytest.fail if os.environ.get("REQUIRE_BROWSER") == "1" else pytest.skip
        give_up("The browser tests need Chromium or Chrome on the PATH.")
    expect.set_options(timeout=PATIENCE_SECONDS * 1000)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path)
        yield browser
        browser.close()


@pytest.fixture
def page(browser):
    context = browser.new_context(viewport={"width": 1280, "height": 900})
    context.set_default_timeout(PATIENCE_SECONDS * 1000)
    yield context.new_page()
    context.close()
