"""Who may see a store, and who may change it: the `sign-in.toml` in its folder."""

import os
import re
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any, Literal
from urllib.parse import urlsplit

from capacity_model.scenarios.file.database import StoreError, default_path
from capacity_model.scenarios.file.serving import WITH_SIGN_IN

Role = Literal["editor", "viewer", "stranger"]

ONLY_A_VIEWER = (
    "You are signed in as a viewer: you can see and download everything, but not change or start "
    "anything. Ask an editor."
)
_AUTH_KEYS = ("redirect_uri", "cookie_secret", "client_id", "client_secret", "server_metadata_url")
_ADDRESS_OR_DOMAIN = re.compile(r"([^@\s*,;]*@)?[\w-]+(\.[\w-]+)+")
_SHORTEST_SECRET = 32


class NotAllowedError(StoreError):
    """A viewer tried to change something."""


class SignInError(Exception):
    """The configuration cannot be used. The message is for the administrator."""


@dataclass(frozen=True)
class Person:
    address: str  # empty if not signed in
    role: Role

    @property
    def may_edit(self) -> bool:
        return self.role == "editor"

    def as_author(self) -> str:
        """The name under which a change is recorded. Refuses whoever may not make one."""
        if not self.may_edit:
            raise NotAllowedError(ONLY_A_VIEWER)
        return self.address


OWNER = Person("", "editor")  # without sign-in; and the server itself, which saves what jobs find
NOBODY = Person("", "stranger")


@dataclass(frozen=True)
class SignIn:
    roles: Mapping[str, Role]  # by address, or by "@domain"
    url: str  # of the dashboard, as browsers know it

    def person(self, claims: Mapping[str, Any]) -> Person:
        """From what the provider says of somebody. An address beats its domain."""
        if claims.get("is_logged_in") is not True:
            return NOBODY
        address = claims.get("email")
        if not isinstance(address, str) or address.count("@") != 1:
            return Person("an account with no email address", "stranger")
        if str(claims.get("email_verified", True)).lower() != "true":
            return Person(f"{address} (not verified)", "stranger")
        address = _lower(address)
        by_domain = self.roles.get(address[address.index("@") :], "stranger")
        return Person(address, self.roles.get(address, by_domain))


def sign_in_path() -> Path:
    return default_path().with_name("sign-in.toml")


def read_sign_in(*, required: bool = False) -> SignIn | None:
    """None if there is no sign-in. It is read each time, so the lists apply as they are saved."""
    path = sign_in_path()
    try:
        return _parsed(path.read_text("utf-8"))
    except (OSError, ValueError) as error:
        absent = isinstance(error, FileNotFoundError | NotADirectoryError) and not path.is_symlink()
        if absent and not required:
            return None
        reason = getattr(error, "strerror", None) or error
        raise SignInError(f"Sign-in cannot be set up from {path}: {reason}") from None


def served_sign_in() -> SignIn | None:
    """In a running server. Neither losing the file nor starting in another way opens the store."""
    started_with_it = bool(os.environ.get(WITH_SIGN_IN))
    sign_in = read_sign_in(required=started_with_it)
    if sign_in and not started_with_it:
        raise SignInError(
            "These scenarios need sign-in, and this server was started without it. Stop it, and "
            "start it with: capacity-planner app"
        )
    return sign_in


@lru_cache(maxsize=1)
def _parsed(text: str) -> SignIn:
    if text.startswith("\ufeff"):
        raise ValueError('Save it as "UTF-8", not "UTF-8 with BOM".')
    content = tomllib.loads(text)
    auth = content["auth"] if isinstance(content.get("auth"), dict) else {}
    faults = [
        f"{key} is not known." for key in content if key not in ("auth", "editors", "viewers")
    ]
    faults += [f"Move {key} above [auth]." for key in ("editors", "viewers") if key in auth]
    faults += _auth_faults(auth)
    roles: dict[str, Role] = {}
    lists: list[tuple[str, Role]] = [("editors", "editor"), ("viewers", "viewer")]
    for key, role in lists:
        if not isinstance(entries := content.get(key, []), list):
            faults.append(f'{key} must be a list, such as ["ana@example.com", "@example.com"].')
            continue
        for entry in entries:
            if not (isinstance(entry, str) and _ADDRESS_OR_DOMAIN.fullmatch(entry)):
                faults.append(f"{entry!r} in {key} is neither an address nor a domain.")
            elif roles.setdefault(_lower(entry if "@" in entry else f"@{entry}"), role) != role:
                faults.append(f"{entry!r} is in both editors and viewers.")
    if not content.get("editors"):
        faults.append("editors must list at least one address or domain.")
    if faults:
        raise ValueError(" ".join(faults))
    return SignIn(roles, auth["redirect_uri"].removesuffix("/oauth2callback"))


def _auth_faults(auth: dict[str, Any]) -> list[str]:
    given = {
        key: text for key in _AUTH_KEYS if isinstance(text := auth.get(key), str) and text.strip()
    }
    faults = [f"[auth] needs {key}." for key in _AUTH_KEYS if key not in given]
    for key in given.keys() & {"redirect_uri", "server_metadata_url"}:
        parts = urlsplit(given[key])
        if parts.scheme not in ("http", "https") or not parts.hostname:
            faults.append(f"{key} must begin with https://.")
    if "redirect_uri" in given and not given["redirect_uri"].endswith("/oauth2callback"):
        faults.append("redirect_uri must end in /oauth2callback.")
    if "cookie_secret" in given and len(given["cookie_secret"]) < _SHORTEST_SECRET:
        faults.append(f"cookie_secret must be at least {_SHORTEST_SECRET} random characters.")
    return faults


def _lower(address: str) -> str:
    """Only A to Z: `lower` would also turn the sign for kelvin into somebody else's k."""
    return address.encode(errors="replace").lower().decode()
