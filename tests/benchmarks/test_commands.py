"""Each benchmark runs to its end on a tiny problem. Their figures are not judged here."""

import os
import sys
from importlib import import_module

import pytest
from hypothesis import given

from benchmarks.scaling import multiplied
from tests.oracle import optimum, valid_problems

TINY = ["--name", "2x8-m4-z30-s11", "--time-limit", "0.05", "--seeds", "1"]


@pytest.mark.parametrize(
    ("name", "options", "last_section"),
    [
        ("compare", [], "(compare.svg)"),
        ("ablation", [], "| mean of the families |"),
        ("warm_start", ["--long-limit", "0.1"], "| 0.1 s cold |"),
        ("scaling", ["--sizes", "200"], "## Proofs of optimality"),
    ],
)
def test_a_benchmark_saves_the_page_that_it_prints(
    name, options, last_section, tmp_path, monkeypatch, capsys
):
    monkeypatch.delattr(os, "sched_setaffinity", raising=False)  # or later tests lose their cores
    monkeypatch.setattr(sys, "argv", [name, *TINY, *options, "--output", str(tmp_path)])
    import_module(f"benchmarks.{name}").main()

    printed = capsys.readouterr().out
    assert last_section in printed
    assert (tmp_path / f"{name}.md").read_text(encoding="utf-8") == printed


@given(valid_problems(max_operations=5))
def test_multiplying_the_times_multiplies_the_optimum(problem):
    assert optimum(multiplied(problem, 60_000)) == 60_000 * optimum(problem)
