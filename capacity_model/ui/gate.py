"""The checks on every request. Streamlit's own guard its WebSocket, but not downloads."""

import hashlib
import hmac
import ipaddress
import json
import os
import re
import webbrowser
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress
from threading import Thread
from urllib.parse import quote, urlencode, urlsplit

import streamlit as st
from starlette.datastructures import MutableHeaders
from starlette.requests import HTTPConnection
from starlette.responses import HTMLResponse, RedirectResponse, Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send
from starlette.websockets import WebSocketClose
from streamlit.web.server.starlette import starlette_websocket

from capacity_model.store.access.people import SignInError, served_sign_in
from capacity_model.store.access.sign_outs import sign_out
from capacity_model.store.access.vouching import Claims
from capacity_model.store.serving import HOST_NAMES, KEY, URL, is_loopback

_FOR_THE_SIGNED_IN = re.compile(r"(?<!/static)/media/|/_stcore/upload_file/|/auth/status$")
_PROXY_HEADERS = ("forwarded", "via", "x-forwarded-for", "x-forwarded-host", "x-real-ip")
_KEY_SECONDS = 30 * 24 * 3600

_PAGE = """<!doctype html><html lang="en"><meta charset="utf-8">
<meta name="color-scheme" content="light dark"><title>ETO Capacity Planner</title>
<body style="font: 1rem/1.5 sans-serif; max-width: 40rem; margin: 5rem auto; padding: 1rem">
<h1>ETO Capacity Planner</h1><p>{}</p></body></html>"""
_OTHER_NAME = "The dashboard does not answer to this name. Start it with --host-name to add it."
_NO_KEY = "This dashboard opens only by a link with its key. Ask whoever started it for that link."
_NO_PROVIDER = (
    "The sign-in provider cannot be reached, so nobody can sign in just now. The plans are safe. "
    '<a href="..">Try again</a> in a few minutes, and tell the administrator if it lasts.'
)
_NOT_COMPLETED = (
    'The sign-in provider did not complete your sign-in. <a href=".">Try again</a>. If it lasts, '
    "tell the administrator: the reason is in the dashboard's log."
)


class Gate:
    def __init__(self, app: ASGIApp) -> None:
        self._app = app
        self._names = {"localhost", *os.environ.get(HOST_NAMES, "").lower().split()}
        self._url = urlsplit(os.environ.get(URL, ""))
        self._key = os.environ.get(KEY, "")
        # Two dashboards on one computer share their cookies, whatever their ports.
        self._key_cookie = f"planner_key_{hashlib.sha256(self._key.encode()).hexdigest()[:8]}"

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "lifespan":
            return await self._app(scope, receive, send)
        own = self._own_answer(request := HTTPConnection(scope))
        if scope["type"] == "websocket":
            return await (WebSocketClose(1008) if own else self._app)(scope, receive, send)
        if scope["path"].endswith("/auth/logout"):
            sign_out(_claims(request))
        instead = None

        async def amended(message: Message) -> None:
            nonlocal instead
            if message["type"] == "http.response.start":
                if not own and (instead := _failed_sign_in(request, message)):
                    await instead(scope, receive, send)
                elif self._is_behind_tls(request):
                    message["headers"] = [_secured(*header) for header in message["headers"]]
            if not instead:
                await send(message)

        return await (own or self._app)(scope, receive, amended)

    def _own_answer(self, request: HTTPConnection) -> Response | None:
        """None for a request that Streamlit may have."""
        if not self._is_own_name(request):
            return _page(_OTHER_NAME)
        if self._key:
            if self._is_key(request.query_params.get("key")):
                return self._remembering_the_key(request)
            if not (self._is_key(request.cookies.get(self._key_cookie)) or _is_local(request)):
                return _page(_NO_KEY)
        if _FOR_THE_SIGNED_IN.search(request.scope["path"]) and not _is_let_in(request):
            return _page("Sign in to the dashboard first.")
        return Response(status_code=204) if request.scope["path"].endswith("/auth/status") else None

    def _is_key(self, given: str | None) -> bool:
        return hmac.compare_digest((given or "").encode(errors="replace"), self._key.encode())

    def _remembering_the_key(self, request: HTTPConnection) -> Response:
        """It moves to a cookie, so that an address copied from the browser does not hold it."""
        rest = urlencode([pair for pair in request.query_params.multi_items() if pair[0] != "key"])
        page = f"/{quote(request.scope['path'].lstrip('/'))}?{rest}".removesuffix("?")
        answer = RedirectResponse(page, 303)
        answer.set_cookie(self._key_cookie, self._key, _KEY_SECONDS, httponly=True)
        return answer

    def _is_behind_tls(self, request: HTTPConnection) -> bool:
        if self._url.scheme == "https" and _name(request) == self._url.hostname:
            return True
        return "https" in (request.scope["scheme"], request.headers.get("x-forwarded-proto"))

    def _is_own_name(self, request: HTTPConnection) -> bool:
        """Another site can point its own name at this computer, and then read it as its own."""
        try:
            if (name := _name(request)) in self._names:
                return True
            address = ipaddress.ip_address(name)
            reached_at = ipaddress.ip_address((request.scope.get("server") or [""])[0])
        except ValueError:
            return False
        own = (reached_at, getattr(reached_at, "ipv4_mapped", None))
        return address.is_loopback or address in own


def _name(request: HTTPConnection) -> str:
    return _host_of(f"//{request.headers.get('host', '')}")


def _host_of(url: str) -> str:
    with suppress(ValueError):
        return (urlsplit(url).hostname or "").rstrip(".")
    return ""


def _is_local(request: HTTPConnection) -> bool:
    """Anybody can call the server "localhost", and a proxy's requests come from this computer."""
    sender = (request.scope.get("client") or [""])[0]
    page = _host_of(request.headers.get("origin", "//localhost"))
    is_passed_on = any(header in request.headers for header in _PROXY_HEADERS)
    return not is_passed_on and all(map(is_loopback, (sender, _name(request), page)))


def _is_let_in(request: HTTPConnection) -> bool:
    with suppress(SignInError):
        sign_in = served_sign_in()
        return sign_in is None or sign_in.person(_claims(request)).role != "stranger"
    return False


def _claims(request: HTTPConnection) -> Claims:
    """Streamlit has no public way to ask who sent a plain request."""
    with suppress(ValueError):
        cookie = starlette_websocket._get_signed_cookie_with_chunks(
            request.cookies, starlette_websocket.USER_COOKIE_NAME
        )
        return dict(json.loads(cookie or "{}"))
    return {}


def _failed_sign_in(request: HTTPConnection, start: Message) -> Response | None:
    """Streamlit answers "Authentication error", or goes back to the first page without a word."""
    path = request.scope["path"]
    if path.endswith("/auth/login") and start["status"] >= 400:
        return _page(_NO_PROVIDER, 503)
    if path.endswith("/oauth2callback") and request.query_params.keys() & {"code", "error"}:
        cookies = MutableHeaders(scope=start).getlist("set-cookie")
        given = re.compile(f'{starlette_websocket.USER_COOKIE_NAME}=(?!"";|;)')
        if not any(map(given.match, cookies)) and not _is_let_in(request):
            return _page(_NOT_COMPLETED, 503)
    return None


def _secured(name: bytes, value: bytes) -> tuple[bytes, bytes]:
    lacking = name.lower() == b"set-cookie" and b"; secure" not in value.lower()
    return name, value + b"; Secure" if lacking else value


def _page(html: str, status: int = 403) -> Response:
    return HTMLResponse(_PAGE.format(html), status)


@asynccontextmanager
async def opening_the_browser(_: object) -> AsyncIterator[None]:
    """As Streamlit does for a plain script, but not for an `st.App`."""
    if not st.get_option("server.headless") and (url := os.environ.get(URL)):
        link = f"{url}/?key={key}" if (key := os.environ.get(KEY)) else url
        Thread(target=webbrowser.open, args=(link,), daemon=True).start()
    yield
