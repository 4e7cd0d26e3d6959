"""A watcher that does not read costs a solve no work, and the replica bounded memory."""

import gc

import pytest

from hgsa.v1.scheduler_pb2 import Progress
from hgsa_service.messages.certify import Certifier
from hgsa_service.watching import curve, watcher
from hgsa_service.watching.broadcast import Broadcast
from tests.servers import wait_until
from tests.service.calls import connect, solve
from tests.service.problems import hard_problem
from tests.service.watching.streams import SMALL_WINDOW, until, watch


@pytest.fixture
def stalled(server, stub):
    """A watcher whose replica is stuck in sending it the problem of a first solve."""
    with connect(server, **SMALL_WINDOW) as slow:
        stream = watch(slow)
        solve(stub, hard_problem(jobs=100, machines=100), max_generations=0)
        yield stream


def solves_in_memory() -> int:
    gc.collect()
    return sum(type(each) is Broadcast for each in gc.get_objects())


@pytest.mark.parametrize(
    ("limit", "value", "kept"), [("MAX_WAITING", 3, 3), ("MAX_WAITING_BYTES", 1, 1)]
)
def test_it_misses_the_oldest_solves_and_is_told_how_many(
    server, stub, stalled, monkeypatch, limit, value, kept
):
    monkeypatch.setattr(watcher, limit, value)
    before = solves_in_memory()
    for seed in range(20):
        solve(stub, seed=seed)
    wait_until(lambda: solves_in_memory() <= before + kept)
    assert server.metric("hgsa_watch_missed_solves_total") == 20 - kept

    assert len(until(stalled, "result")[-1].result.schedule.operations) == 10_000
    later = [until(stalled, "result") for _ in range(kept)]
    assert [seen[-1].result.seed for seen in later] == list(range(20 - kept, 20))
    assert [seen[0].missed_solves for seen in later] == [20 - kept] + [0] * (kept - 1)


def test_no_plan_is_checked_for_it(stub, stalled, monkeypatch):
    checked, certify = [], Certifier.certify
    monkeypatch.setattr(Certifier, "certify", lambda *given: checked.append(1) or certify(*given))
    solve(stub, hard_problem(), time_limit={"seconds": 1})
    assert len(checked) == 1  # the result


def test_a_watcher_that_has_gone_leaves_nothing_behind(server, stub, stalled):
    for _ in range(5):
        solve(stub)
    held = solves_in_memory()
    stalled.cancel()
    server.wait_for_metric("hgsa_watchers", 0)
    wait_until(lambda: solves_in_memory() <= held - 5)


def test_a_long_curve_is_thinned_evenly_and_keeps_both_ends():
    points = curve.Curve()
    for number in range(100_004):
        points.add(Progress(generation=number))
    *even, newest = [each.generation for each in points.after(-1)]
    assert curve.MAX_POINTS // 2 <= len(even) <= curve.MAX_POINTS
    assert (even, newest) == (list(range(0, newest, even[1])), 100_003)
