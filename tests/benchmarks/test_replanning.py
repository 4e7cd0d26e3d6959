"""A day of the simulated week, through a real server, and the benchmark that is built on it."""

import os
import sys

from benchmarks.replanning.__main__ import main
from benchmarks.replanning.week import live_through, random_week
from hgsa_client import Client
from tests.servers import running_server


def test_no_hourly_replan_is_refused_or_invalid_or_rewrites_the_past():
    week = random_week(orders=4, seed=1, days=1)
    with running_server() as server, Client(server.address) as client:
        first = client.solve(week.problem, max_generations=0, seed=1)
        overruns = 0
        for problem, plan in live_through(
            client, week, first, hours=16, change_cost=60, max_generations=0, seed=1
        ):
            assert not client.check(problem, plan.schedule).violations
            operations = (each for product in problem.products for each in product.operations)
            for operation, row in zip(operations, plan.schedule.operations, strict=True):
                if operation.HasField("actual"):
                    actual = operation.actual
                    assert (row.machine_id, row.start) == (actual.machine_id, actual.start)
                    overruns += actual.end - actual.start > operation.duration
                else:
                    assert row.start >= problem.earliest_start
    assert overruns
    assert len(problem.products) == 5


def test_the_benchmark_saves_the_page_that_it_prints(tmp_path, monkeypatch, capsys):
    monkeypatch.delattr(os, "sched_setaffinity", raising=False)  # or later tests lose their cores
    flags = "--orders 2 --hours 2 --seeds 1 --costs 0 default --threads 1"
    flags += " --plan-limit 0.05 --stop-limit 0.05 --hourly-limit 0.05"
    monkeypatch.setattr(sys, "argv", ["replanning", *flags.split(), "--output", str(tmp_path)])
    main()

    printed = capsys.readouterr().out
    assert printed.count("\n| default | ") == 2
    assert (tmp_path / "replanning.md").read_text(encoding="utf-8") == printed
