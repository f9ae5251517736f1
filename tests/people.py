"""A sign-in configuration with one editor, and a domain of viewers."""

from pathlib import Path

EDITOR, VIEWER, STRANGER = "ana@plant.example", "sam@plant.example", "eve@elsewhere.example"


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
