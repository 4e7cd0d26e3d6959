"""The reporter between a scripted search and a certifier whose cost the test decides."""

import math
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from queue import SimpleQueue
from types import SimpleNamespace

from hgsa.v1.scheduler_pb2 import Result
from hgsa_service.calls.timing import Timing
from hgsa_service.solving.feed import Feed
from hgsa_service.solving.reporter import Reporter
from hgsa_solver import Generation, Objective, StopReason

OPTIONS = SimpleNamespace(stream_schedules=True, progress_interval=0, time_limit=600)


def generation(number: int, makespan: int, stop_reason: StopReason | None = None):
    figures = dict.fromkeys(Generation.__annotations__, 0)
    best = {"objective": Objective.MAKESPAN, "best_makespan": makespan, "rank": (makespan,)}
    return SimpleNamespace(**figures | best | {"number": number, "stop_reason": stop_reason})


def reporter_with(certify, send) -> Reporter:
    certifier = SimpleNamespace(certify=certify)
    return Reporter(OPTIONS, Timing(time.monotonic()), certifier, send, lambda: None)


def test_after_a_costly_check_the_newest_best_replaces_those_that_waited(monkeypatch):
    cpu_seconds, sent, queued = [0.0], SimpleQueue(), threading.Event()
    monkeypatch.setattr(time, "thread_time", lambda: cpu_seconds[0])

    def certify(_generation, _checkpoint):
        queued.wait()  # the search goes on meanwhile
        cpu_seconds[0] += 0.5
        return Result(schedule={"operations": [{}]})

    def search():
        yield from (generation(number, 100 - number) for number in range(50))
        queued.set()
        reported.extend([sent.get(), sent.get()])
        yield generation(50, 50, StopReason.TIME_LIMIT)

    feed, reported = Feed(operations=1), []
    with ThreadPoolExecutor(1) as thread:
        thread.submit(feed.fill, search())
        reporter_with(certify, sent.put).relay(feed, end_of_search=math.inf)
    assert [(p.generation, p.HasField("schedule")) for p in reported] == [(0, True), (49, True)]


def test_a_result_that_is_due_abandons_the_check_of_a_worse_schedule():
    checking, sent = threading.Event(), []

    def certify_without_end(_generation, checkpoint):
        checking.set()
        while True:
            checkpoint()
            time.sleep(0.001)

    def search():
        yield generation(0, 100)
        checking.wait()
        yield generation(1, 99, StopReason.TIME_LIMIT)

    feed = Feed(operations=1)
    with ThreadPoolExecutor(1) as thread:
        thread.submit(feed.fill, search())
        reporter_with(certify_without_end, sent.append).relay(feed, end_of_search=0)
    assert (sent, feed.last.number) == ([], 1)
