import argparse
import socket

import pytest

from capacity_model.cli import app


@pytest.fixture
def served(monkeypatch):
    calls = []
    monkeypatch.setattr(app, "_serve", lambda *where: calls.append(where))
    return calls


@pytest.fixture
def taken_port():
    with socket.create_server(("127.0.0.1", 0)) as other:
        yield other.getsockname()[1]


def run(*words):
    parser = argparse.ArgumentParser()
    app.add_command(parser.add_subparsers())
    arguments = parser.parse_args(["app", *words])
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
    ("address", "warned"), [("0.0.0.0", True), ("", True), ("::1", False), ("localhost", False)]
)
def test_anything_but_loopback_warns_of_no_sign_in(served, monkeypatch, capsys, address, warned):
    monkeypatch.setattr(app, "_try_port", lambda address, port: port)  # no socket is opened
    run("--address", address)
    assert ("no sign-in" in capsys.readouterr().err) == warned


@pytest.mark.parametrize("port", ["0", "65536", "http"])
def test_a_port_must_be_a_port(served, capsys, port):
    with pytest.raises(SystemExit):
        run("--port", port)
    assert "1 to 65535" in capsys.readouterr().err
