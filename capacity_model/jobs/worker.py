"""The worker process: runs one function at a time for `pool.py`, and dies with its parent.

Messages are pickles. In come ("run", call) and ("stop", None); out go ("progress", value), then
("result", value) or ("error", exception).
"""

import os
import pickle
import signal
import sys
import traceback
from collections.abc import Callable
from contextlib import suppress
from importlib import import_module
from inspect import signature
from queue import SimpleQueue
from threading import Event, Lock, Thread
from typing import IO, Any

HOOKS = ("on_progress", "should_stop")


class Channel:
    """One direction of a pipe, which several threads may write to."""

    def __init__(self, pipe: IO[bytes]) -> None:
        self._pipe = pipe
        self._lock = Lock()

    def send(self, kind: str, value: object = None) -> None:
        message = pickle.dumps((kind, value))
        with self._lock:
            self._pipe.write(message)
            self._pipe.flush()


def hooks_taken(function: Callable[..., Any]) -> set[str]:
    """Which of `on_progress` and `should_stop` the function has a parameter for."""
    try:
        return set(HOOKS) & signature(function).parameters.keys()
    except ValueError:  # some built-in functions have no signature
        return set()


def main(preload: list[str]) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the parent to answer
    requests, replies = _take_standard_streams()
    calls: SimpleQueue[tuple[bytes, Event]] = SimpleQueue()
    Thread(target=_listen, args=(requests, calls), daemon=True).start()
    for module in preload:
        with suppress(Exception):  # the first call that needs the module reports why
            import_module(module)
    while True:
        _answer(*calls.get(), replies)


def _take_standard_streams() -> tuple[IO[bytes], Channel]:
    """Keep the pipes to ourselves, so that nothing that a solver prints can garble a message."""
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    return requests, Channel(replies)


def _listen(requests: IO[bytes], calls: "SimpleQueue[tuple[bytes, Event]]") -> None:
    stop = Event()
    try:
        while True:
            kind, call = pickle.load(requests)
            if kind == "run":
                stop = Event()
                calls.put((call, stop))
            else:
                stop.set()
    finally:
        os._exit(0)  # the pipe closes however the parent ends, even when it is killed


def _answer(call: bytes, stop: Event, replies: Channel) -> None:
    hooks = {
        "on_progress": lambda value: replies.send("progress", value),
        "should_stop": stop.is_set,
    }
    try:
        function, args, kwargs = pickle.loads(call)
        offered = {name: hooks[name] for name in hooks_taken(function)}
        replies.send("result", function(*args, **offered | kwargs))
    except Exception as error:
        replies.send("error", _portable(error))


def _portable(error: Exception) -> Exception:
    trace = "".join(traceback.format_exception(error))
    try:
        error = pickle.loads(pickle.dumps(error))
    except Exception:
        error = RuntimeError(f"{type(error).__name__}: {error}")
    error.add_note(f"In the worker process:\n{trace}")
    return error


if __name__ == "__main__":
    main(sys.argv[1:])
