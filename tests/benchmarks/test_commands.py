"""Each benchmark runs to its end on a tiny problem. Their figures are not judged here."""

import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import given

from benchmarks.scaling import multiplied
from tests.oracle import optimum, valid_problems

ROOT = Path(__file__).parents[2]


@pytest.mark.parametrize(
    ("command", "last_section"),
    [
        ("compare", "(compare.svg)"),
        ("ablation", "| mean of the families |"),
        ("warm_start --long-limit 0.1", "| 0.1 s cold |"),
        ("scaling --sizes 200", "## Proofs of optimality"),
    ],
)
def test_a_benchmark_saves_the_page_that_it_prints(command, last_section, tmp_path):
    tiny = "--name 2x8-m4-z30-s11 --time-limit 0.05 --seeds 1"
    arguments = f"-m benchmarks.{command} {tiny}".split()
    printed = subprocess.check_output(
        [sys.executable, *arguments, "--output", tmp_path], cwd=ROOT, text=True
    )
    assert last_section in printed
    assert (tmp_path / f"{command.split()[0]}.md").read_text() == printed


@given(valid_problems(max_operations=5))
def test_multiplying_the_times_multiplies_the_optimum(problem):
    assert optimum(multiplied(problem, 60_000)) == 60_000 * optimum(problem)
