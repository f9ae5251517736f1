"""A real server and a real browser: for the tests, the page benchmark and the screenshots."""

import os
import shutil
import socket
import subprocess
import sys
import time
import weakref
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from unittest.mock import patch

from playwright.sync_api import Browser, Page, ViewportSize, sync_playwright

from capacity_model.locations import APP

# The first has no windows of its own to draw, so it is the quickest.
BROWSERS = ["chromium-headless-shell"]
BROWSERS += ["chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "chrome"]
NO_BROWSER = "This needs Chromium or Chrome on the PATH."
PATIENCE_SECONDS = 60
VIEWPORT = ViewportSize(width=1280, height=900)
CHROMIUM_FLAGS = [
    "--disable-gpu",  # with none at hand, Chromium emulates one, at great cost
    # The mock provider's page links a stylesheet on the internet.
    "--no-proxy-server",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE localhost, EXCLUDE 127.0.0.1",
]

_DRAWN = """title => {
  const all = selector => [...document.querySelectorAll(selector)];
  const filled = (part, inner) =>
    all(`[data-testid="${part}"]`)
      .every(each => !each.checkVisibility() || each.querySelector(inner));
  return document.querySelector("h1")?.innerText === title
    && all('[data-test-script-state="notRunning"]').length
    && !all('[data-stale="true"], [data-testid="stSkeleton"]').length
    && filled("stPlotlyChart", ".main-svg") && filled("stDataFrame", "canvas");
}"""


class Server:
    program: Sequence[str] = ("-m", "capacity_model")

    def __init__(self, log: Path) -> None:
        # Bound but never listening, this keeps the port from others, even during a restart.
        self._reservation = socket.socket()
        self._reservation.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        self._reservation.bind(("", 0))
        weakref.finalize(self, self._reservation.close)
        self.port = self._reservation.getsockname()[1]
        self.url = f"http://127.0.0.1:{self.port}"
        self.log = log

    @property
    def is_running(self) -> bool:
        return hasattr(self, "process") and self.process.poll() is None

    def start(self, launcher: Sequence[str] = (), flags: Sequence[str] = ()) -> None:
        """As `capacity-planner app`, or with a `launcher` that stands for `streamlit`."""
        command = [*self.program, "app", f"--port={self.port}", *flags]
        if launcher:
            command = [*launcher, "run", str(APP), f"--server.port={self.port}"]
        with self.log.open("a") as log:
            self.process = subprocess.Popen(
                [sys.executable, *command],
                cwd=APP.parent,
                stdin=subprocess.PIPE,
                stdout=log,
                stderr=log,
                env={**os.environ, "STREAMLIT_SERVER_HEADLESS": "true"},
            )
        deadline = time.monotonic() + PATIENCE_SECONDS
        while not self._listening():
            assert self.process.poll() is None, self.log.read_text()
            assert time.monotonic() < deadline, "The server did not start."
            time.sleep(0.05)

    def stop(self) -> None:
        self.process.terminate()
        try:
            self.process.wait(10)
        finally:
            self.kill()

    def kill(self) -> None:
        self.process.kill()
        self.process.communicate()

    def restart(self) -> None:
        """On the same port and data folder."""
        self.stop()
        self.start()

    def _listening(self) -> bool:
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", self.port)) == 0


def find_browser() -> str | None:
    return next(filter(None, map(shutil.which, BROWSERS)), None)


def new_tab(browser: Browser, patience: float = PATIENCE_SECONDS) -> Page:
    context = browser.new_context(viewport=VIEWPORT, reduced_motion="reduce")
    context.set_default_timeout(patience * 1000)
    return context.new_page()


@contextmanager
def fresh_dashboard(patience: float) -> Iterator[Page]:
    """A tab on a new server. Until it closes, `Store()` opens that server's empty data folder."""
    with (
        TemporaryDirectory() as home,
        patch.dict(os.environ, CAPACITY_PLANNER_HOME=home),
        sync_playwright() as playwright,
    ):
        browser = playwright.chromium.launch(
            executable_path=find_browser() or sys.exit(NO_BROWSER), args=CHROMIUM_FLAGS
        )
        server = Server(Path(home) / "server.log")
        server.start()
        try:
            tab = new_tab(browser, patience)
            tab.goto(server.url)
            wait_until_drawn(tab, "Overview")
            yield tab
        finally:
            browser.close()
            server.stop()


def wait_until_drawn(tab: Page, title: str) -> None:
    """Until the page's script has ended, and every chart and table is on the screen."""
    tab.wait_for_function(_DRAWN, arg=title)
    assert not tab.get_by_test_id("stException").count(), f"{title} shows an exception."


def open_page(tab: Page, title: str) -> None:
    # A real click first has Playwright study the page, which takes longer than some pages do.
    tab.get_by_test_id("stSidebarNavLink").filter(has_text=title).dispatch_event("click")
    wait_until_drawn(tab, title)
