"""A sign-in configuration with one editor, and a domain of viewers."""

import time
from pathlib import Path

EDITOR, VIEWER, STRANGER = "ana@plant.example", "sam@plant.example", "eve@elsewhere.example"


def claims_of(address, **more):
    """What a tab knows of somebody who has just signed in. A claim of None is left out."""
    claims = {"is_logged_in": True, "iat": int(time.time()), "sub": address, "email": address}
    claims |= {"email_verified": True, **more}
    return {name: value for name, value in claims.items() if value is not None}


def write_sign_in(
    home: Path, url: str = "http://127.0.0.1:8501", provider: str = "http://127.0.0.1:9400"
) -> Path:
    path = home / "sign-in.toml"
    path.write_text(f"""
editors = ["{EDITOR}", "ben@plant.example"]
viewers = ["@plant.example"]

[auth]
redirect_uri = "{url}/oauth2callback"
cookie_secret = "{"0123456789abcdef" * 2}"
client_id = "planner"
client_secret = "for-the-mock"
server_metadata_url = "{provider}/.well-known/openid-configuration"
""")
    return path
