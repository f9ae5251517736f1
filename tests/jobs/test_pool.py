import os
import signal
import subprocess
import sys
import time
from math import sqrt

import pytest

from capacity_model.jobs import pool as pool_module
from capacity_model.jobs.pool import WorkerLostError, WorkerPool
from capacity_model.locations import PACKAGE
from tests.jobs import functions
from tests.waiting import is_alive, wait_until


@pytest.fixture(scope="module")
def pool():
    pool = WorkerPool(2, preload=())
    yield pool
    pool.shutdown(cancel_futures=True)


def started(task):
    wait_until(lambda: task.progress == "working")
    return task


def test_maps_in_order(pool):
    assert list(pool.map(sqrt, [1, 4, 9, 16, 25])) == [1, 2, 3, 4, 5]


def test_a_worker_is_another_process_and_is_used_again(pool):
    first, second = (pool.submit(os.getpid).result() for _ in range(2))
    assert first == second != os.getpid()


def test_an_error_comes_back_with_its_traceback(pool):
    with pytest.raises(ValueError, match="In the worker process"):
        pool.submit(sqrt, -1).result()


def test_a_result_that_cannot_be_sent_is_an_error(pool):
    with pytest.raises(Exception, match="local object"):
        pool.submit(functions.unpicklable).result()


def test_printing_does_not_garble_the_reply_and_blas_has_one_thread(pool):
    assert pool.submit(functions.noisy).result() == "1"


def test_stop_returns_the_best_so_far_and_does_not_reach_the_next_task(pool):
    task = started(pool.submit(functions.until_stopped))
    task.stop()
    assert task.result() == "best so far"

    following = started(pool.submit(functions.until_stopped))
    assert following.process_id == task.process_id
    assert following.running()
    following.stop()
    following.result()


def test_a_function_that_ignores_stop_is_killed(pool, monkeypatch):
    monkeypatch.setattr(pool_module, "STOP_GRACE_SECONDS", 0.05)
    task = started(pool.submit(functions.deaf))
    task.stop()
    with pytest.raises(WorkerLostError):
        task.result(30)
    assert not is_alive(task.process_id)


def test_a_killed_worker_fails_its_own_task_only(pool):
    victim, other = (started(pool.submit(functions.until_stopped)) for _ in range(2))
    os.kill(victim.process_id, signal.SIGKILL)
    with pytest.raises(WorkerLostError):
        victim.result(30)
    assert pool.submit(sqrt, 4).result() == 2
    other.stop()
    assert other.result() == "best so far"


def test_tasks_queue_beyond_the_number_of_workers(pool):
    first, second = (started(pool.submit(functions.until_stopped)) for _ in range(2))
    third, fourth = pool.submit(sqrt, 9), pool.submit(sqrt, 16)
    assert not third.running() and not third.done()

    fourth.stop()
    first.stop()
    assert third.result() == 3
    assert fourth.cancelled()
    second.stop()
    second.result()


def test_leaving_the_pool_on_an_error_ends_its_processes():
    with pytest.raises(KeyboardInterrupt), WorkerPool(1, preload=()) as pool:
        task = pool.submit(time.sleep, 600)
        wait_until(lambda: task.process_id)
        raise KeyboardInterrupt
    assert not is_alive(task.process_id)


def test_a_busy_worker_dies_with_a_parent_that_is_killed():
    # -S hides the installed package: the parent finds it through its directory alone.
    script = """if True:
        import time
        from capacity_model.jobs.pool import WorkerPool
        from tests.jobs.functions import deaf
        task = WorkerPool(1, preload=()).submit(deaf)
        while task.progress is None and not task.done():
            time.sleep(0.01)
        print(task.progress, task.process_id, flush=True)
        time.sleep(600)"""
    command = [sys.executable, "-S", "-c", script]
    with subprocess.Popen(command, cwd=PACKAGE.parent, stdout=subprocess.PIPE) as parent:
        try:
            progress, worker = parent.stdout.readline().split()
            assert progress == b"working" and is_alive(int(worker))
        finally:
            parent.kill()
    wait_until(lambda: not is_alive(int(worker)))
