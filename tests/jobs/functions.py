"""Functions for workers to run. They live apart from the tests, so that workers start quickly."""

import os
import time


def until_stopped(progress="working", *, on_progress, should_stop):
    on_progress(progress)
    while not should_stop():
        time.sleep(0.01)
    return "best so far"


def deaf(*, on_progress, should_stop):
    on_progress("working")
    time.sleep(600)


def noisy():
    print("a solver's log")
    os.write(1, b"and its C library's")
    return os.environ["OPENBLAS_NUM_THREADS"]


def unpicklable():
    return lambda: None
