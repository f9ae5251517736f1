"""The sign-ins that Sign out has ended. Deleting the cookie leaves open tabs with its claims."""

import json
import time
from contextlib import suppress
from functools import cache
from pathlib import Path

from capacity_model.store.access.vouching import Claims
from capacity_model.store.database.sqlite import default_path
from capacity_model.whole_files import write_whole

LONGEST_HOURS = 30 * 24  # the life of Streamlit's cookie


def sign_out(claims: Claims) -> None:
    """Ends this sign-in and the account's earlier ones, by the provider's clock, not by ours."""
    if "iat" not in claims or is_signed_out(claims):
        return
    ended = _ended(path := _path())
    ended[str(claims.get("sub"))] = (claims["iat"], claims.get("nonce"))
    oldest = time.time() - LONGEST_HOURS * 3600
    with suppress(OSError):  # it still holds until a restart
        recent = {account: last for account, last in ended.items() if last[0] > oldest}
        write_whole(path, json.dumps(recent).encode())


def is_signed_out(claims: Claims) -> bool:
    issued, nonce = _ended(_path()).get(str(claims.get("sub")), (0, None))
    return claims["iat"] < issued or (claims["iat"], claims.get("nonce")) == (issued, nonce)


def _path() -> Path:
    return default_path().with_name("signed-out.json")


@cache
def _ended(path: Path) -> dict[str, tuple[float, str | None]]:
    with suppress(OSError, ValueError):
        return dict(json.loads(path.read_bytes()))
    return {}
