"""The solver is made to fail here, since nothing that a caller sends should do that."""

import logging
from types import SimpleNamespace

import pytest
from grpc import StatusCode

from hgsa_service.solving import solve as solving
from hgsa_solver import search
from tests.servers import running_server
from tests.service.calls import connect, endless_request, refusal, solve, start_endless_solve


@pytest.fixture
def server():
    with running_server() as fresh:
        yield fresh


def altered(generation, **changes):
    names = [name for name in dir(generation) if not name.startswith("_")]
    return SimpleNamespace(**{name: getattr(generation, name) for name in names} | changes)


def all_at_once(generation):
    rows = [row._replace(start=0, end=row.end - row.start) for row in generation.schedule()]
    return altered(generation, schedule=lambda: rows)


def crash(_generation):
    raise KeyError("secret-order")


@pytest.fixture
def sabotage(monkeypatch):
    def apply(spoil):
        monkeypatch.setattr(solving, "search", lambda *a, **k: map(spoil, search(*a, **k)))

    return apply


@pytest.mark.parametrize(
    "spoil",
    [
        all_at_once,
        lambda generation: altered(generation, best_makespan=8),
        lambda generation: altered(generation, lower_bound=8),
        lambda generation: altered(generation, objective_value=8),
        lambda generation: altered(generation, objective_bound=8),
    ],
    ids=["overlap", "wrong makespan", "false bound", "wrong value", "false objective bound"],
)
def test_an_unsound_result_never_leaves(server, stub, sabotage, spoil):
    sabotage(spoil)
    refusal(lambda: solve(stub), StatusCode.INTERNAL)
    assert server.metric("hgsa_solves_total") == 0


def test_an_invalid_schedule_never_leaves_in_progress_and_its_search_is_stopped(
    server, stub, sabotage
):
    sabotage(all_at_once)
    refusal(lambda: next(stub.Solve(endless_request(stream_schedules=True))), StatusCode.INTERNAL)
    assert server.metric("hgsa_running_solves") == 0


def test_a_crash_ends_only_its_own_solve_and_is_logged_without_its_text(
    server, stub, sabotage, caplog
):
    with connect(server) as other:
        neighbour = start_endless_solve(other)
        sabotage(crash)
        error = refusal(lambda: solve(stub), StatusCode.INTERNAL)
        assert server.metric("hgsa_running_solves") == 1
        assert next(neighbour).HasField("progress")
    (record,) = (r for r in caplog.records if r.levelno == logging.ERROR)
    assert (record.message, record.error) == ("internal_error", "KeyError")
    assert record.solve_id in error.details()
    assert "secret-order" not in f"{vars(record)} {error.details()}"
    assert server.metric("hgsa_internal_errors_total") == 1
    assert server.metric("hgsa_calls_total", code="INTERNAL") == 1
