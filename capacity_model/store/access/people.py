"""Who may see a store, and who may change it: the `sign-in.toml` in its folder."""

import os
import re
import time
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any, Literal
from urllib.parse import urlsplit

from capacity_model.store.access.sign_outs import LONGEST_HOURS, is_signed_out
from capacity_model.store.access.vouching import (
    Claims,
    admits_any_tenant,
    claimed_addresses,
    lower,
    vouched_address,
)
from capacity_model.store.database.sqlite import StoreError, default_path
from capacity_model.store.serving import WITH_SIGN_IN

Role = Literal["editor", "viewer", "stranger"]

ONLY_A_VIEWER = (
    "You are signed in as a viewer: you can see and download everything, but not change or start "
    "anything. Ask an editor."
)
_AUTH_KEYS = ("redirect_uri", "cookie_secret", "client_id", "client_secret", "server_metadata_url")
_ADDRESS_OR_DOMAIN = re.compile(r"([^@\s*,;]*@)?[\w-]+(\.[\w-]+)+")
_SHORTEST_SECRET = 32
_USUAL_HOURS = 12
_LISTS: dict[str, Role] = {"editors": "editor", "viewers": "viewer", "blocked": "stranger"}
_SETTINGS = (*_LISTS, "sign_in_hours", "trust_email")
_LEAST_FIRST = ("stranger", "viewer", "editor")


class NotAllowedError(StoreError):
    """A viewer tried to change something."""


class SignInError(Exception):
    """The configuration cannot be used. The message is for the administrator."""


@dataclass(frozen=True)
class Person:
    address: str  # empty if not signed in
    role: Role
    vouched_for: bool = True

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
    hours: float
    trust_email: bool

    def person(self, claims: Claims) -> Person:
        """From what the provider says of somebody. An address beats its domain."""
        if not self._is_current(claims):
            return NOBODY
        claimed = claimed_addresses(claims)
        if (address := vouched_address(claims, trust_email=self.trust_email)) is None:
            return Person(next(iter(claimed), "an account with no address"), "stranger", False)
        by_domain = self.roles.get(address[address.index("@") :], "stranger")
        # An account's other address gives it nothing, but still holds it back.
        others = [self.roles[other] for other in claimed if other in self.roles]
        roles = [self.roles.get(address, by_domain), *others]
        return Person(address, min(roles, key=_LEAST_FIRST.index))

    def _is_current(self, claims: Claims) -> bool:
        issued = claims.get("iat")
        if claims.get("is_logged_in") is not True or not isinstance(issued, int | float):
            return False
        return time.time() < issued + self.hours * 3600 and not is_signed_out(claims)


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
    faults = [f"{key} is not known." for key in content if key not in ("auth", *_SETTINGS)]
    faults += [f"Move {key} above [auth]." for key in _SETTINGS if key in auth]
    faults += _auth_faults(auth)
    roles: dict[str, Role] = {}
    for key, role in _LISTS.items():
        if not isinstance(entries := content.get(key, []), list):
            faults.append(f'{key} must be a list, such as ["ana@example.com", "@example.com"].')
            continue
        for entry in entries:
            if not (isinstance(entry, str) and _ADDRESS_OR_DOMAIN.fullmatch(entry)):
                faults.append(f"{entry!r} in {key} is neither an address nor a domain.")
                continue
            name = lower(entry if "@" in entry else f"@{entry}")
            if role == "viewer" and roles.get(name) == "editor":
                faults.append(f"{entry!r} is in both editors and viewers.")
            roles[name] = role  # `blocked` comes last, and wins
    hours, trust = content.get("sign_in_hours", _USUAL_HOURS), content.get("trust_email", False)
    if type(hours) not in (int, float) or not 0.25 <= hours <= LONGEST_HOURS:
        faults.append(f"sign_in_hours must be a number from 0.25 to {LONGEST_HOURS}.")
    if not isinstance(trust, bool):
        faults.append("trust_email must be true or false, without quotes.")
    if not content.get("editors"):
        faults.append("editors must list at least one address or domain.")
    if faults:
        raise ValueError(" ".join(faults))
    return SignIn(roles, auth["redirect_uri"].removesuffix("/oauth2callback"), hours, trust)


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
    if admits_any_tenant(given.get("server_metadata_url", "")):
        faults.append(
            "server_metadata_url lets in accounts of any organisation. Put your own tenant's ID "
            "after the host's name."
        )
    if "cookie_secret" in given and len(given["cookie_secret"]) < _SHORTEST_SECRET:
        faults.append(f"cookie_secret must be at least {_SHORTEST_SECRET} random characters.")
    return faults
