"""`capacity-planner app`: serve the dashboard."""

import argparse
import errno
import ipaddress
import os
import socket
import sys

from capacity_model.locations import APP

DEFAULT_ADDRESS = "127.0.0.1"
DEFAULT_PORT = 8501
_PORTS_TRIED = 20


def add_command(commands: "argparse._SubParsersAction[argparse.ArgumentParser]") -> None:
    parser = commands.add_parser("app", help="start the dashboard", description=__doc__)
    parser.add_argument(
        "--port", type=_port, metavar="N", help=f"default: the first free one from {DEFAULT_PORT}"
    )
    parser.add_argument(
        "--address",
        default=DEFAULT_ADDRESS,
        metavar="A",
        help="default: %(default)s, which only this computer can reach",
    )
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> int:
    address = arguments.address
    try:
        port = _free_port(address, arguments.port)
    except (OSError, UnicodeError) as error:
        print(_cannot_listen(address, arguments.port, error), file=sys.stderr)
        return 2
    if not is_loopback(address):
        print(
            "Warning: the dashboard has no sign-in. Anyone who can reach this computer on port "
            f"{port} can read, change and delete every scenario.",
            file=sys.stderr,
        )
    _serve(address, port)
    return 0


def is_loopback(address: str) -> bool:
    try:
        return ipaddress.ip_address(address).is_loopback
    except ValueError:
        return address.lower() == "localhost"


def _port(text: str) -> int:
    if not (text.isdecimal() and 1 <= int(text) <= 65535):
        raise argparse.ArgumentTypeError("a port is a whole number from 1 to 65535")
    return int(text)


def _free_port(address: str, asked: int | None) -> int:
    *first_choices, last = [asked] if asked else range(DEFAULT_PORT, DEFAULT_PORT + _PORTS_TRIED)
    for port in first_choices:
        try:
            return _try_port(address, port)
        except OSError as error:
            if error.errno != errno.EADDRINUSE:
                raise
    return _try_port(address, last)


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
    return f"Cannot listen on {address!r}: {error}. Check --address and --port."


def _serve(address: str, port: int) -> None:
    from streamlit.web.cli import main

    # Flags beat the user's own Streamlit settings; the rest is in .streamlit/ beside the app.
    flags = [
        f"--server.address={address}",
        f"--server.port={port}",
        "--server.showEmailPrompt=false",
        "--browser.gatherUsageStats=false",
    ]
    main(["run", str(APP), *flags], prog_name="streamlit", standalone_mode=False)
