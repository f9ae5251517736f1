"""A real OpenID provider on loopback, and signing in at it: for the tests and the benchmark."""

import logging
import os
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from unittest.mock import patch

from playwright.sync_api import Page


@contextmanager
def provider() -> Iterator[str]:
    """Its address. It takes any name that is typed for that person's email address."""
    with warnings.catch_warnings(record=True):  # of deprecations inside Authlib
        from oidc_provider_mock import run_server_in_thread

    logging.getLogger("werkzeug").setLevel(logging.WARNING)
    with (
        patch.dict(os.environ, AUTHLIB_INSECURE_TRANSPORT="1"),
        run_server_in_thread() as server,
    ):
        yield f"http://localhost:{server.server_port}"


def sign_in(tab: Page, link: str, address: str) -> None:
    tab.goto(link)
    tab.get_by_role("button", name="Sign in").click()
    tab.get_by_placeholder("sub").fill(address)
    tab.get_by_role("button", name="Authorize").click()
