"""A real OpenID provider on loopback, and signing in at it: for the tests and the benchmark."""

import json
import logging
import os
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import cast
from unittest.mock import patch

from flask import Flask, Response, request
from playwright.sync_api import Page

# A test may set what the provider says of a name, and who the provider says that it is.
CLAIMS: dict[str, dict[str, object]] = {}
METADATA: dict[str, str] = {}


@contextmanager
def provider() -> Iterator[str]:
    """Its address. It takes any name that is typed for that person's verified email address."""
    with warnings.catch_warnings(record=True):  # of deprecations inside Authlib
        from oidc_provider_mock import run_server_in_thread

    logging.getLogger("werkzeug").setLevel(logging.WARNING)
    with (
        patch.dict(os.environ, AUTHLIB_INSECURE_TRANSPORT="1"),
        run_server_in_thread() as server,
    ):
        app = cast(Flask, server.app)

        @app.before_request
        def introduce() -> None:
            if name := request.form.get("sub"):
                claims = CLAIMS.get(name, {"email": name, "email_verified": True})
                app.test_client().put(f"/users/{name}", json=claims)

        @app.after_request
        def describe(response: Response) -> Response:
            if request.path.endswith("/openid-configuration"):
                response.set_data(json.dumps(response.get_json() | METADATA))
            return response

        yield f"http://localhost:{server.server_port}"


def sign_in(tab: Page, link: str, address: str) -> None:
    tab.goto(link)
    tab.get_by_role("button", name="Sign in").click()
    tab.get_by_placeholder("sub").fill(address)
    tab.get_by_role("button", name="Authorize").click()
