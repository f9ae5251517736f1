"""The checks on every request. Streamlit's own guard its WebSocket, but not downloads."""

import ipaddress
import json
import os
import re
import webbrowser
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress
from threading import Thread
from urllib.parse import urlsplit

import streamlit as st
from starlette.requests import HTTPConnection
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Receive, Scope, Send
from starlette.websockets import WebSocketClose
from streamlit.web.server.starlette import starlette_websocket

from capacity_model.scenarios.file.people import SignInError, served_sign_in
from capacity_model.scenarios.file.serving import HOST_NAMES, URL

_FILES = re.compile(r"(?<!/static)/media/|/_stcore/upload_file/")


class Gate:
    def __init__(self, app: ASGIApp) -> None:
        self._app = app
        self._names = {"localhost", *os.environ.get(HOST_NAMES, "").lower().split()}

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        answer = self._app
        if scope["type"] != "lifespan" and (refusal := self._refusal(HTTPConnection(scope))):
            is_page = scope["type"] == "http"
            answer = PlainTextResponse(refusal, 403) if is_page else WebSocketClose(1008)
        await answer(scope, receive, send)

    def _refusal(self, request: HTTPConnection) -> str | None:
        if not self._is_own_name(request):
            return (
                "The dashboard does not answer to this name. Start it with --host-name to add it."
            )
        if _FILES.search(request.scope["path"]) and not _is_let_in(request):
            return "Sign in to the dashboard first."
        return None

    def _is_own_name(self, request: HTTPConnection) -> bool:
        """Another site can point its own name at this computer, and then read it as its own."""
        try:
            name = (urlsplit(f"//{request.headers.get('host', '')}").hostname or "").rstrip(".")
            if name in self._names:
                return True
            address = ipaddress.ip_address(name)
            reached_at = ipaddress.ip_address((request.scope.get("server") or [""])[0])
        except ValueError:
            return False
        own = (reached_at, getattr(reached_at, "ipv4_mapped", None))
        return address.is_loopback or address in own


def _is_let_in(request: HTTPConnection) -> bool:
    with suppress(SignInError, ValueError):
        if (sign_in := served_sign_in()) is None:
            return True
        # Streamlit has no public way to ask who sent a plain request.
        cookie = starlette_websocket._get_signed_cookie_with_chunks(
            request.cookies, starlette_websocket.USER_COOKIE_NAME
        )
        return sign_in.person(json.loads(cookie or "{}")).role != "stranger"
    return False


@asynccontextmanager
async def opening_the_browser(_: object) -> AsyncIterator[None]:
    """As Streamlit does for a plain script, but not for an `st.App`."""
    if not st.get_option("server.headless") and (url := os.environ.get(URL)):
        Thread(target=webbrowser.open, args=(url,), daemon=True).start()
    yield
