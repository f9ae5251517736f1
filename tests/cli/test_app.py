import argparse
import errno
import os
import socket
import subprocess
import sys
from unittest.mock import patch

import pytest

from capacity_model.cli import app
from capacity_model.store.serving import HOST_NAMES, KEY
from tests.people import write_sign_in


@pytest.fixture
def served(monkeypatch):
    calls = []
    monkeypatch.setattr(app, "_serve", lambda *where: calls.append(where))
    monkeypatch.setattr(socket, "gethostname", lambda: "pc7")
    monkeypatch.setattr(socket, "getfqdn", lambda: "pc7.plant.example")
    with patch.dict(os.environ):
        yield calls


@pytest.fixture
def taken_port():
    with socket.create_server(("127.0.0.1", 0)) as other:
        yield other.getsockname()[1]


def run(*words):
    app.define(parser := argparse.ArgumentParser())
    arguments = parser.parse_args(words)
    return arguments.run(arguments)


def test_serves_on_loopback_at_the_next_free_port(served, taken_port, monkeypatch, capsys):
    monkeypatch.setattr(app, "DEFAULT_PORT", taken_port)
    assert run() == 0
    ((address, port),) = served
    assert address == "127.0.0.1" and port > taken_port
    assert capsys.readouterr().err == ""


def test_a_port_that_was_asked_for_and_is_taken_is_explained(served, taken_port, capsys):
    assert run("--port", str(taken_port)) == 2
    assert f"Port {taken_port} is already in use" in capsys.readouterr().err
    assert served == []


@pytest.mark.parametrize(
    ("words", "link"),
    [
        (["--address", "0.0.0.0"], "http://pc7:8501"),
        (["--address", ""], "http://pc7:8501"),
        (["--host-name", "proxy.example"], "https://proxy.example"),
        (["--address", "::1"], None),
        (["--address", "localhost"], None),
    ],
)
def test_anything_but_loopback_prints_a_link_with_a_key(served, no_sockets, capsys, words, link):
    run(*words)
    key, printed = os.environ[KEY], capsys.readouterr().err
    assert len(key) == 48 and f"  {link}/?key={key}\n" in printed if link else key == printed == ""


def test_the_key_is_private_and_lasts_until_its_file_is_deleted(served, no_sockets, home):
    def key():
        run("--host-name", "proxy.example")
        return os.environ[KEY]

    assert (first := key()) == key() and first not in (home / "dashboard.txt").read_text()
    assert os.name != "posix" or (home / "key.txt").stat().st_mode & 0o077 == 0
    (home / "key.txt").unlink()
    assert key() != first


@pytest.mark.parametrize("port", ["0", "65536", "http"])
def test_a_port_must_be_a_port(served, capsys, port):
    with pytest.raises(SystemExit):
        run("--port", port)
    assert "1 to 65535" in capsys.readouterr().err


@pytest.fixture
def no_sockets(monkeypatch):
    monkeypatch.setattr(app, "_try_port", lambda address, port: port)


def test_ports_that_windows_reserves_are_passed_over(served, monkeypatch, capsys):
    def try_port(address, port):
        if port < 8650:
            raise PermissionError(errno.EACCES, "Forbidden")
        return port

    monkeypatch.setattr(app, "_try_port", try_port)
    assert (run(), served) == (0, [("127.0.0.1", 8650)])
    assert run("--port", "8600") == 2 and "8600 is reserved" in capsys.readouterr().err


def test_this_computers_names_count_only_with_an_address(served, no_sockets):
    run("--host-name", "proxy.example")
    assert os.environ[HOST_NAMES].split() == ["127.0.0.1", "proxy.example"]

    run("--address", "0.0.0.0")
    assert {"pc7", "pc7.plant.example"} <= set(os.environ[HOST_NAMES].split())


def test_sign_in_needs_no_key_but_must_be_complete(served, no_sockets, home, capsys):
    path = write_sign_in(home)
    assert (run("--address", "0.0.0.0"), capsys.readouterr().err) == (0, "")

    path.write_text(path.read_text().replace("client_id", "client"))
    assert run() == 2 and "needs client_id" in capsys.readouterr().err
    assert len(served) == 1


@pytest.mark.parametrize(("cause", "status"), [(errno.ENOLCK, 2), (errno.ENOSPC, 0)])
def test_without_the_lock_it_starts_only_if_nothing_can_be_saved(
    served, no_sockets, capsys, caplog, cause, status
):
    with patch("filelock.FileLock.acquire", side_effect=OSError(cause, os.strerror(cause))):
        assert run() == status
    assert "Cannot lock" in capsys.readouterr().err + caplog.text


def test_a_second_start_points_to_the_first(served, no_sockets):
    run("--port", "8777")

    command = [sys.executable, "-m", "capacity_model", "app"]
    second = subprocess.run(command, capture_output=True, text=True, timeout=60)

    assert second.returncode == 2
    assert "already running" in second.stderr and "at http://127.0.0.1:8777." in second.stderr
