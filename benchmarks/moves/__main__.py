"""Annealing moves a second, side by side with another release, under the rules that both know."""

import argparse
import json
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path
from statistics import mean

from benchmarks.harness import Page, keep_to_cores, new_parser, progress
from benchmarks.moves.probe import RECIPES, Sample
from benchmarks.runs import module_command

_COLUMNS = [
    "problem",
    "this",
    "other",
    "change",
    "change by CPU time",
    "change on each seed",
    "this makespan",
    "other makespan",
]


def main() -> None:
    parser = new_parser(__doc__, seeds=[1, 2, 3])
    parser.add_argument(
        "--other", type=Path, required=True, metavar="PYTHON", help="one that has another hgsa"
    )
    parser.add_argument("--time-limit", type=float, default=3, help="default: %(default)s")
    parser.add_argument("--name", nargs="+", choices=RECIPES, default=list(RECIPES))
    options = parser.parse_args()
    keep_to_cores(options.threads)
    page = Page("moves", options)

    rows = []
    for name in options.name:
        ours: list[Sample] = []
        theirs: list[Sample] = []
        turns = [(Path(sys.executable), ours), (options.other, theirs)]
        for seed in options.seeds:
            for python, samples in turns:
                samples.append(_probe(python, name, seed, options))
            turns.reverse()  # so that neither always runs first
        rows.append([name, *_cells(ours, theirs)])
        progress(" ".join(rows[-1]))
    page.table(f"Annealing moves a second, in runs of {options.time_limit:g} s", _COLUMNS, rows)
    page.add(
        f"The two releases take turns on the seeds {options.seeds}, and the clock starts after the "
        "first population. Moves of every kind count alike, so a change in their mix also changes "
        "the rate; the makespans show whether the search is any the worse."
    )


def _probe(python: Path, name: str, seed: int, options: argparse.Namespace) -> Sample:
    arguments = name, options.time_limit, options.threads, seed
    try:
        output = subprocess.check_output(
            **module_command(python, "benchmarks.moves.probe", *arguments)
        )
    except (OSError, subprocess.CalledProcessError):
        raise SystemExit(f"{python} could not solve {name}; is hgsa installed for it?") from None
    return Sample(*json.loads(output))


def _cells(ours: Sequence[Sample], theirs: Sequence[Sample]) -> list[str]:
    each = [_change(_rate([a]), _rate([b])) for a, b in zip(ours, theirs, strict=True)]
    return [
        *(f"{_rate(samples):,.0f}" for samples in (ours, theirs)),
        _change(_rate(ours), _rate(theirs)),
        _change(_cpu_rate(ours), _cpu_rate(theirs)),
        ", ".join(each),
        *(f"{mean(one.makespan for one in samples):.0f}" for samples in (ours, theirs)),
    ]


def _rate(samples: Sequence[Sample]) -> float:
    return sum(one.moves for one in samples) / sum(one.seconds for one in samples)


def _cpu_rate(samples: Sequence[Sample]) -> float:
    return sum(one.moves for one in samples) / sum(one.cpu_seconds for one in samples)


def _change(new: float, old: float) -> str:
    return f"{new / old - 1:+.1%}" if old else "no moves"


if __name__ == "__main__":
    main()
