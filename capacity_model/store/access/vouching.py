"""Which address a provider vouches for. Each says so in claims of its own."""

from collections.abc import Mapping
from typing import Any
from urllib.parse import urlsplit

Claims = Mapping[str, Any]

_GOOGLE = ("https://accounts.google.com", "accounts.google.com")
_GMAIL = ("@gmail.com", "@googlemail.com")
_ENTRA_HOSTS = (
    "login.microsoftonline.com",
    "login.microsoftonline.us",
    "login.partner.microsoftonline.cn",
    "sts.windows.net",
)
# The last is the tenant of all personal Microsoft accounts.
_ANYBODYS_TENANTS = ("common", "organizations", "consumers", "9188040d-6c67-4c5b-b112-36a304b66dad")


def claimed_addresses(claims: Claims) -> list[str]:
    return [it for name in ("email", "preferred_username") if (it := _address(claims, name))]


def vouched_address(claims: Claims, *, trust_email: bool) -> str | None:
    """`trust_email` is for a provider that never says whether an address is verified."""
    issuer, email = str(claims.get("iss")), _address(claims, "email")
    if urlsplit(issuer).hostname in _ENTRA_HOSTS:
        if email and _is_true(claims.get("xms_edov")):
            return email
        # A member's sign-in name can only be in a domain that the tenant has proved it owns.
        return _address(claims, "preferred_username") if _is_member(claims) else None
    if issuer in _GOOGLE:
        # Anybody who once read mail at an address can hold a verified personal account on it.
        is_managed = claims.get("hd") or (email or "").endswith(_GMAIL)
        return email if is_managed and _is_true(claims.get("email_verified")) else None
    return email if _is_true(claims.get("email_verified", trust_email)) else None


def admits_any_tenant(metadata_url: str) -> bool:
    return urlsplit(metadata_url).path.strip("/").lower().partition("/")[0] in _ANYBODYS_TENANTS


def lower(address: str) -> str:
    """Only A to Z: `str.lower` would also turn the sign for kelvin into somebody else's k."""
    return address.encode(errors="replace").lower().decode()


def _is_member(claims: Claims) -> bool:
    """Entra names a guest's own provider in `idp`, and if asked marks a guest in `acct`."""
    home = urlsplit(str(claims.get("idp", claims["iss"])))
    is_at_home = home.hostname in _ENTRA_HOSTS and home.path.split("/")[1:2] == [claims.get("tid")]
    return is_at_home and str(claims.get("acct", 0)) == "0"


def _address(claims: Claims, name: str) -> str | None:
    value = claims.get(name)
    return lower(value) if isinstance(value, str) and value.count("@") == 1 else None


def _is_true(value: object) -> bool:
    return str(value).lower() in ("true", "1")
