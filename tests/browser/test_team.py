"""An editor, a viewer and a stranger, at one server that needs sign-in."""

from http.client import HTTPConnection
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect

from capacity_model.scenarios.store import Store
from tests.browser.driving import Server, new_tab, open_page, wait_until_drawn
from tests.browser.signing_in import provider, sign_in
from tests.people import EDITOR, STRANGER, VIEWER, write_sign_in
from tests.plants import centre, job, plant_of
from tests.waiting import wait_until

pytestmark = pytest.mark.filterwarnings("ignore:get_jwt_config")  # inside the mock

PLANT = plant_of(job("A", 80), periods=2, centres=[centre(processing_cost=10)])  # costs 800


@pytest.fixture(scope="module")
def team(tmp_path_factory):
    home = tmp_path_factory.mktemp("team")
    store = Store(home / "scenarios.sqlite")
    store.create("First", PLANT.with_settings(periods=3))
    store.create("Secret", PLANT)
    with provider() as provider_url, pytest.MonkeyPatch.context() as patch:
        server = Server(home / "server.log")
        write_sign_in(home, server.url, provider_url)
        patch.setenv("CAPACITY_PLANNER_HOME", str(home))
        server.start(flags=["--host-name", "planner.plant.example"])
        yield server, store
        server.stop()
    assert "Traceback" not in server.log.read_text(), server.log.read_text()


def is_signed_in(tab):
    return any(cookie["name"] == "_streamlit_user" for cookie in tab.context.cookies())


def status(server, path, **headers):
    connection = HTTPConnection("127.0.0.1", server.port)
    connection.request("GET", path, headers=headers)
    return connection.getresponse().status


def test_an_editor_plans_and_a_viewer_only_looks_and_downloads(team, browser, page):
    server, store = team
    sign_in(page, f"{server.url}/scenarios?scenario=2", EDITOR)
    expect(page.get_by_role("textbox", name="Name")).to_have_value("Secret")  # the link is kept
    page.get_by_role("textbox", name="Name").fill("Secret plan")
    page.keyboard.press("Enter")
    expect(page.get_by_text("Changed").filter(has_text="by ana")).to_be_visible()
    expect(page.get_by_text("Total cost 800")).to_have_count(2)
    assert store.history(2)[0].author == EDITOR
    before = store.get(2)

    viewer = new_tab(browser)
    sign_in(viewer, f"{server.url}/decisions?scenario=2&decisions=Uncertainty", VIEWER)
    viewer.get_by_role("spinbutton", name="Gamma").wait_for()
    wait_until_drawn(viewer, "Decisions")
    if (gamma := viewer.get_by_role("spinbutton", name="Gamma")).is_enabled():
        gamma.fill("2")
        viewer.keyboard.press("Enter")
        expect(viewer.get_by_text("You are signed in as a viewer")).to_be_visible()
    expect(gamma).to_have_value("0")
    open_page(viewer, "Overview")
    with viewer.expect_download() as download:
        viewer.get_by_text("Download the plan").click()

    assert download.value.path().read_bytes().startswith(b"PK")
    assert status(server, urlsplit(download.value.url).path) == 403  # with no cookie
    assert store.get(2) == before
    viewer.get_by_role("button", name="Sign out").click()
    wait_until(lambda: viewer.wait_for_timeout(50) or not is_signed_in(viewer))
    viewer.context.close()


def test_a_stranger_sees_nothing_before_or_after_signing_in(team, page):
    server, _ = team
    received = []
    page.on("websocket", lambda socket: socket.on("framereceived", lambda it: received.append(it)))

    sign_in(page, f"{server.url}/costs?scenario=2", STRANGER)
    expect(page.get_by_text("not on the list of editors and viewers")).to_be_visible()
    page.goto(f"{server.url}/scenarios")
    expect(page.get_by_text("not on the list of editors and viewers")).to_be_visible()

    assert b"not on the list" in b"".join(received) and b"Secret" not in b"".join(received)
    assert page.request.get(f"{server.url}/media/anything.xlsx").status == 403


@pytest.mark.parametrize(
    ("host", "accepted"),
    [
        ("localhost:8501", True),
        ("[::1]:8501", True),
        ("Planner.plant.example", True),
        ("other.example", False),
        ("localhost.other.example", False),
        ("192.0.2.1", False),
        ("", False),
    ],
)
def test_the_server_answers_only_to_its_own_names(team, host, accepted):
    server, _ = team
    upgrade = {"Connection": "Upgrade", "Upgrade": "websocket", "Sec-WebSocket-Version": "13"}
    upgrade["Sec-WebSocket-Key"] = "A" * 22 + "=="

    assert status(server, "/", Host=host) == (200 if accepted else 403)
    assert status(server, "/_stcore/stream", Host=host, **upgrade) == (101 if accepted else 403)
