"""The key and the cookies, on a stand-in for Streamlit. No socket is opened."""

import pytest
from starlette.applications import Starlette
from starlette.responses import PlainTextResponse
from starlette.routing import Route, WebSocketRoute
from starlette.testclient import TestClient
from starlette.websockets import WebSocketDisconnect

from capacity_model.store import serving
from capacity_model.ui.gate import Gate

KEY = "0123456789abcdef" * 3


def page(request):
    response = PlainTextResponse("The plans")
    response.set_cookie("_streamlit_user", "signed")
    return response


async def stream(socket):
    await socket.accept()
    await socket.send_text("The plans")


@pytest.fixture
def visitor(monkeypatch):
    def visit(url="http://pc7", sender="192.0.2.9", key=KEY):
        monkeypatch.setenv(serving.HOST_NAMES, "pc7")
        monkeypatch.setenv(serving.KEY, key)
        app = Starlette(routes=[WebSocketRoute("/stream", stream), Route("/{path:path}", page)])
        return TestClient(Gate(app), url, client=(sender, 50000))

    return visit


def test_no_page_socket_or_download_is_served_until_the_link_is_followed(visitor):
    browser = visitor()
    for path in ("/", "/costs", "/media/plan.xlsx", "/?key=", f"/?key={KEY[:-1]}", "/?key=é"):
        assert browser.get(path).status_code == 403
    with pytest.raises(WebSocketDisconnect), browser.websocket_connect("ws://pc7/stream"):
        pass

    opened = browser.get(f"/costs?key={KEY}&scenario=2")

    assert (opened.url, opened.text) == ("http://pc7/costs?scenario=2", "The plans")
    assert browser.get("/media/plan.xlsx").text == "The plans"
    with browser.websocket_connect("ws://pc7/stream") as socket:
        assert socket.receive_text() == "The plans"


@pytest.mark.parametrize(
    ("url", "sender", "headers", "status"),
    [
        ("http://localhost", "127.0.0.1", {}, 200),
        ("http://localhost", "192.0.2.9", {}, 403),
        ("http://pc7", "127.0.0.1", {}, 403),
        ("http://127.0.0.1", "127.0.0.1", {"X-Forwarded-For": "192.0.2.9"}, 403),
        ("http://127.0.0.1", "127.0.0.1", {"Origin": "https://pc7"}, 403),
    ],
)
def test_only_this_computers_own_browser_needs_no_key(visitor, url, sender, headers, status):
    assert visitor(url, sender).get("/", headers=headers).status_code == status


@pytest.mark.parametrize(
    ("served_at", "headers", "secure"),
    [
        ("https://pc7", {}, True),
        ("http://pc7", {"X-Forwarded-Proto": "https"}, True),
        ("http://pc7", {}, False),
    ],
)
def test_cookies_are_secure_behind_tls(visitor, monkeypatch, served_at, headers, secure):
    monkeypatch.setenv(serving.URL, served_at)
    cookie = visitor(key="").get("/", headers=headers).headers["set-cookie"]
    assert cookie.endswith("; Secure") == secure
