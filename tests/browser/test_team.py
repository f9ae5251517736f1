"""An editor, a viewer and a stranger, at one server that needs sign-in."""

from http.client import HTTPConnection
from unittest.mock import patch
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect

from capacity_model.store.scenarios import Store
from tests.browser.driving import Server, new_tab, open_page, wait_until_drawn
from tests.browser.signing_in import CLAIMS, METADATA, provider, sign_in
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
    with provider() as provider_url, pytest.MonkeyPatch.context() as changes:
        server = Server(home / "server.log")
        write_sign_in(home, server.url, provider_url)
        changes.setenv("CAPACITY_PLANNER_HOME", str(home))
        server.start(flags=["--host-name", "planner.plant.example"])
        yield server, store
        server.stop()
    log = server.log.read_text()
    assert log.count("Traceback") == log.count("Error during OAuth authorization redirect"), log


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
    expect(gamma).to_have_count(1)  # the old field stays until the page is redrawn
    expect(gamma).to_have_value("0")
    open_page(viewer, "Overview")
    with viewer.expect_download() as download:
        viewer.get_by_text("Download the plan").click()

    assert download.value.path().read_bytes().startswith(b"PK")
    assert status(server, urlsplit(download.value.url).path) == 403  # with no cookie
    assert store.get(2) == before
    other_tab = viewer.context.new_page()
    other_tab.goto(server.url)
    wait_until_drawn(other_tab, "Overview")
    cookie = "; ".join(f"{it['name']}={it['value']}" for it in viewer.context.cookies(server.url))
    assert status(server, "/auth/status", Cookie=cookie) == 204
    viewer.get_by_role("button", name="Sign out").click()
    wait_until(lambda: viewer.wait_for_timeout(50) or not is_signed_in(viewer))
    other_tab.evaluate("dispatchEvent(new Event('focus'))")

    expect(other_tab.get_by_role("button", name="Sign in")).to_be_visible()
    assert status(server, "/auth/status", Cookie=cookie) == 403  # as an open tab still has it
    viewer.context.close()


def test_entra_vouches_for_a_members_name_but_not_for_a_guests_email(team, page):
    server, _ = team
    entra = {"iss": "https://login.microsoftonline.com/t1/v2.0", "tid": "t1"}  # only a name
    people = {
        "guest": entra | {"email": EDITOR, "idp": "live.com"},
        "member": entra | {"preferred_username": EDITOR},
    }
    with patch.dict(METADATA, issuer=entra["iss"]), patch.dict(CLAIMS, people):
        sign_in(page, server.url, "guest")
        expect(page.get_by_text("does not vouch for that address")).to_be_visible()
        page.context.clear_cookies()
        page.set_extra_http_headers({"X-Forwarded-Proto": "https"})  # as from a proxy with TLS
        sign_in(page, server.url, "member")
        expect(page.get_by_text("· editor")).to_be_visible()
    assert {it["name"]: it["secure"] for it in page.context.cookies()}["_streamlit_user"]


def test_a_provider_that_fails_gets_a_page_that_says_so(team, page):
    server, _ = team
    with patch.dict(METADATA, authorization_endpoint=""):
        page.goto(server.url)
        page.get_by_role("button", name="Sign in").click()
        expect(page.get_by_text("provider cannot be reached")).to_be_visible()
    page.get_by_role("link", name="Try again").click()
    page.get_by_role("button", name="Sign in").click()
    page.get_by_role("button", name="Deny").click()
    expect(page.get_by_text("did not complete your sign-in")).to_be_visible()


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
