"""How long ten viewers wait while an editor plans: `python -m benchmarks.team`.

Both sign in with Chromium. Ten browsers would mostly measure each other, so each viewer is then a
WebSocket client that asks for pages, and polls the running job, as a browser does.
"""

import argparse
import os
import random
import sys
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from statistics import median, quantiles
from tempfile import TemporaryDirectory
from time import perf_counter, sleep
from unittest.mock import patch

from playwright.sync_api import sync_playwright
from streamlit.proto.AutoRerun_pb2 import AutoRerun
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.sync.client import ClientConnection, connect
from websockets.typing import Origin, Subprotocol

from benchmarks.markdown import print_row
from capacity_model import SolveOptions, solve
from capacity_model.store.samples import add_case_study
from capacity_model.store.scenarios import Store
from tests.browser.driving import (
    CHROMIUM_FLAGS,
    NO_BROWSER,
    Server,
    find_browser,
    new_tab,
)
from tests.browser.signing_in import provider, sign_in
from tests.people import EDITOR, VIEWER, write_sign_in

PAGES = ["Overview", "Capacity", "Workforce", "Schedule", "Costs", "Scenarios"]
_READING_SECONDS = (2.0, 6.0)  # between one viewer's clicks


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--viewers", type=int, default=10)
    parser.add_argument("--seconds", type=float, default=20, help="for which they keep clicking")
    asked = parser.parse_args()
    waits = measure(asked.viewers, asked.seconds)
    print(
        f"Seconds until the server has sent a page, with {asked.viewers} viewers and one solve.\n"
    )
    print_row(["Page", "Visits", "Median", "95th percentile", "Longest"])
    print_row(["---", *["---:"] * 4])
    for title, seconds in {**waits, "All": [each for s in waits.values() for each in s]}.items():
        high = quantiles(seconds * 2, n=20, method="inclusive")[-1]
        figures = (f"{figure:.2f}" for figure in (median(seconds), high, max(seconds)))
        print_row([title, str(len(seconds)), *figures])


def measure(viewers: int, seconds: float) -> dict[str, list[float]]:
    with (
        TemporaryDirectory() as home,
        patch.dict(os.environ, CAPACITY_PLANNER_HOME=home),
        provider() as provider_url,
    ):
        store, server = Store(), Server(Path(home) / "server.log")
        plant = add_case_study(store).plant
        store.save_result(plant, solve(plant, SolveOptions(gap=0.02)))
        store.save_preference("solve_options", SolveOptions(gap=0, time_limit=3600))
        write_sign_in(Path(home), server.url, provider_url)
        server.start()
        try:
            cookies = _sign_in_and_plan(server)
            with _connected(
                server, cookies
            ) as socket:  # a first visit imports the page's libraries
                for title in PAGES:
                    _ask(socket, title)
            with ThreadPoolExecutor(viewers) as pool:
                visits = list(pool.map(partial(_browse, server, cookies, seconds), range(viewers)))
        finally:
            server.stop()
    waits = defaultdict(list)
    for title, wait in sorted(visit for each in visits for visit in each):
        waits[title].append(wait)
    return waits


def _sign_in_and_plan(server: Server) -> dict[str, str]:
    """Returns a viewer's cookies."""
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=find_browser() or sys.exit(NO_BROWSER), args=CHROMIUM_FLAGS
        )
        tab = new_tab(browser)
        sign_in(tab, server.url, VIEWER)
        tab.get_by_text("Sign out").wait_for()
        cookies = {cookie["name"]: cookie["value"] for cookie in tab.context.cookies(server.url)}
        tab.context.clear_cookies()
        sign_in(tab, server.url, EDITOR)
        tab.get_by_role("button", name="Keep improving").click()
        tab.locator(".st-key-stop").wait_for()
        return cookies


def _connected(server: Server, cookies: dict[str, str]) -> ClientConnection:
    return connect(
        f"ws://127.0.0.1:{server.port}/_stcore/stream",
        origin=Origin(server.url),
        subprotocols=[Subprotocol("streamlit"), Subprotocol(cookies["_streamlit_xsrf"])],
        additional_headers={"Cookie": "; ".join(map("=".join, cookies.items()))},
        max_size=None,
        proxy=None,
    )


def _browse(
    server: Server, cookies: dict[str, str], seconds: float, seed: int
) -> list[tuple[str, float]]:
    chance, end, visits = random.Random(seed), perf_counter() + seconds, []
    sleep(chance.uniform(0, _READING_SECONDS[1]))
    with _connected(server, cookies) as socket:
        while (clicked := perf_counter()) < end:
            poll = _ask(socket, title := chance.choice(PAGES))
            visits.append((title, perf_counter() - clicked))
            assert poll, "The viewer is not signed in, or the solve has ended."
            next_click = min(end, perf_counter() + chance.uniform(*_READING_SECONDS))
            while perf_counter() + poll.interval < next_click:
                sleep(poll.interval)
                _ask(socket, title, poll.fragment_id)
            sleep(max(0, next_click - perf_counter()))
    return visits


def _ask(socket: ClientConnection, title: str, fragment: str = "") -> AutoRerun | None:
    """Wait for the whole answer. Returns what the page asks its browser to poll."""
    request, poll = BackMsg(), None
    request.rerun_script.page_name = "" if title == PAGES[0] else title.lower()
    request.rerun_script.fragment_id = fragment
    request.rerun_script.is_auto_rerun = bool(fragment)
    socket.send(request.SerializeToString())
    while True:
        message = ForwardMsg.FromString(socket.recv(60, decode=False))
        assert not message.delta.new_element.HasField("exception"), f"{title} shows an exception."
        assert not message.HasField("page_not_found"), f"{title} is not found."
        if message.HasField("auto_rerun"):
            poll = message.auto_rerun
        interrupted = message.script_finished == ForwardMsg.FINISHED_EARLY_FOR_RERUN
        if message.HasField("script_finished") and not interrupted:
            return poll


if __name__ == "__main__":
    main()
