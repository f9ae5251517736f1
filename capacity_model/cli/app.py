"""`capacity-planner app`: serve the dashboard."""

import argparse
import errno
import os
import re
import socket
from urllib.parse import urlsplit

from capacity_model.cli.terminal import BAD_INPUT, warn
from capacity_model.locations import SERVER
from capacity_model.store import serving
from capacity_model.store.access.people import SignInError, read_sign_in, sign_in_path
from capacity_model.store.database.sqlite import StoreError, default_path
from capacity_model.store.serving import EVERY_ADDRESS, KEY, WITH_SIGN_IN, is_loopback, url_of

DEFAULT_ADDRESS = "127.0.0.1"
DEFAULT_PORT = 8501
_PORTS_TRIED = 20
_RESERVED_PORTS_SKIPPED = 2_000  # Windows reserves them by the hundred


def define(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--port", type=_port, metavar="N", help=f"default: the first free one from {DEFAULT_PORT}"
    )
    parser.add_argument(
        "--address",
        default=DEFAULT_ADDRESS,
        metavar="A",
        help="default: %(default)s, which only this computer can reach",
    )
    parser.add_argument(
        "--host-name",
        type=_host_name,
        action="append",
        default=[],
        metavar="NAME",
        help="another name to answer to, such as a proxy's; may be repeated",
    )
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> int:
    address, folder = arguments.address, default_path().parent
    try:
        sign_in = read_sign_in()
        serving.occupy(folder)
        port = _free_port(address, arguments.port)
    except (SignInError, StoreError) as error:
        warn(str(error))
        return BAD_INPUT
    except (OSError, UnicodeError) as error:
        warn(_cannot_listen(address, arguments.port, error))
        return BAD_INPUT
    is_local, key = serving.is_loopback(address), ""
    names = [address, *arguments.host_name, *([] if is_local else _own_names())]
    url = serving.url_of(address, port)
    if sign_in:
        names.append(urlsplit(sign_in.url).hostname)
        url = sign_in.url.replace("{port}", str(port))
    elif links := _links(address, port, arguments.host_name):
        key = serving.key_of(folder)
        warn(
            "Other computers need this link. Whoever has it can read and change every scenario:",
            *(f"  {link}/?key={key}" for link in links),
            f"To withdraw it, delete {folder / 'key.txt'} and start again.",
            f"For editors and viewers, write {sign_in_path()}, as docs/team.md describes.",
        )
    serving.occupy(folder, url)
    os.environ[serving.URL], os.environ[serving.HOST_NAMES] = url, " ".join(names)
    os.environ[serving.WITH_SIGN_IN] = str(sign_in_path()) if sign_in else ""
    os.environ[serving.KEY] = key
    _serve(address, port)
    return 0


def _links(address: str, port: int, host_names: list[str]) -> list[str]:
    """The dashboard as other computers reach it. On loopback, they come through a proxy."""
    if is_loopback(address):
        return [f"https://{name}" for name in host_names]
    own = socket.gethostname() if address in EVERY_ADDRESS else address
    return [url_of(name, port) for name in (*host_names, own)]


def _port(text: str) -> int:
    if not (text.isdecimal() and 1 <= int(text) <= 65535):
        raise argparse.ArgumentTypeError("a port is a whole number from 1 to 65535")
    return int(text)


def _host_name(text: str) -> str:
    if not re.fullmatch(r"[\w-]+(\.[\w-]+)*", text):
        raise argparse.ArgumentTypeError("give a bare name, such as planner.example.com")
    return text


def _own_names() -> list[str]:
    """Its addresses need no listing: the gate accepts the one at which a request arrives."""
    short = (name := socket.gethostname()).partition(".")[0]
    return [name, short, f"{short}.local", socket.getfqdn()]


def _free_port(address: str, asked: int | None) -> int:
    port, last = asked or DEFAULT_PORT, asked or DEFAULT_PORT + _PORTS_TRIED - 1
    while True:
        try:
            return _try_port(address, port)
        except OSError as error:
            if error.errno not in (errno.EADDRINUSE, errno.EACCES):
                raise
            if error.errno == errno.EACCES and not asked:
                last = min(last + 1, DEFAULT_PORT + _RESERVED_PORTS_SKIPPED)
            if (port := port + 1) > last:
                raise


def _try_port(address: str, port: int) -> int:
    with socket.socket(socket.AF_INET6 if ":" in address else socket.AF_INET) as probe:
        if os.name == "posix":  # as the server does, so that a restart can have its port back
            probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        probe.bind((address, port))
    return port


def _cannot_listen(address: str, port: int | None, error: Exception) -> str:
    if isinstance(error, OSError) and error.errno == errno.EADDRINUSE:
        return (
            f"Port {port or DEFAULT_PORT} is already in use, perhaps by a dashboard that is still "
            "running. Close that, or choose another port with --port."
        )
    if isinstance(error, OSError) and error.errno == errno.EACCES:
        return f"Port {port or DEFAULT_PORT} is reserved by the system. Choose another with --port."
    return f"Cannot listen on {address!r}: {error}. Check --address and --port."


def _serve(address: str, port: int) -> None:
    from streamlit.web.cli import main

    # Flags beat the user's own Streamlit settings; the rest is in .streamlit/ beside the app.
    flags = [
        f"--server.address={address}",
        f"--server.port={port}",
        "--server.showEmailPrompt=false",
        "--browser.gatherUsageStats=false",
        "--server.allowedHosts=*",  # the gate in server.py checks every request instead
    ]
    if sign_in := os.environ[WITH_SIGN_IN]:
        flags.append(f"--secrets.files={sign_in}")
    if os.environ[KEY]:
        flags.append("--logger.hideWelcomeMessage=true")  # its links lack the key
    main(["run", str(SERVER), *flags], prog_name="streamlit", standalone_mode=False)
