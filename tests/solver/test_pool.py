import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from hgsa_solver.kernels.pool import SolverPool, finished, run_jobs, unless


def job(result, turns=3, log=None):
    for _ in range(turns):
        if log is not None:
            log.append(result)
        yield
    return result


def endless(started):
    while True:
        started.set()
        yield


def test_results_come_in_the_order_of_the_jobs():
    with SolverPool(3) as pool:
        assert run_jobs(pool, [job(n, 9 - n) for n in range(9)], lambda: None) == list(range(9))


def test_a_lone_search_has_every_thread_at_once():
    together = threading.Barrier(3)

    def meet():
        yield
        return together.wait(60)

    with SolverPool(3) as pool:
        assert sorted(run_jobs(pool, [meet() for _ in range(3)], lambda: None)) == [0, 1, 2]


def test_two_searches_take_turns_however_many_jobs_each_has():
    log, started, done = [], threading.Event(), threading.Event()

    def greedy():
        while not done.is_set():
            started.set()
            log.append("greedy")
            yield

    with SolverPool(1) as pool, ThreadPoolExecutor(1) as other:
        other.submit(run_jobs, pool, [greedy() for _ in range(10)], lambda: None)
        assert started.wait(60)
        run_jobs(pool, [job("modest", 3, log)], lambda: None)
        done.set()
    assert log[log.index("modest") :][:5] == ["modest", "greedy", "modest", "greedy", "modest"]


def test_a_failing_job_ends_its_batch_and_leaves_the_pool_usable():
    def failing():
        yield
        raise ZeroDivisionError

    with SolverPool(2) as pool:
        with pytest.raises(ZeroDivisionError):
            run_jobs(pool, [endless(threading.Event()), failing()], lambda: None)
        assert run_jobs(pool, [job("next")], lambda: None) == ["next"]


def test_a_closed_pool_is_an_error_and_not_a_hang():
    pool = SolverPool(1)
    pool.close()
    with pytest.raises(RuntimeError):
        run_jobs(pool, [job(1)], lambda: None)


def test_a_job_can_be_given_up():
    log = []
    assert finished(unless(lambda: len(log) == 2, job("late", 5, log))) is None
    assert finished(unless(lambda: False, job("done"))) == "done"
