"""What the solver's benchmarks share: their options, their cores and their Markdown page."""

import argparse
import gc
import os
import platform
import shlex
import sys
from collections.abc import Iterable, Sequence
from importlib.metadata import version
from math import inf
from pathlib import Path

import psutil

from benchmarks.runs import Run, run_hgsa
from benchmarks.suite import Case
from benchmarks.trees import Trees
from hgsa_client.files.disk import write_atomically
from hgsa_solver import load_kernels

GAP_EXPLAINED = (
    "A gap is the percentage above the suite's best known value of the objective or, where it "
    "gives none, the best found in this run."
)


def new_parser(description: str | None, seeds: Sequence[int]) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--threads", type=int, default=2, help="and cores (default: %(default)s)")
    parser.add_argument(
        "--seeds", type=int, nargs="+", default=list(seeds), help="default: %(default)s"
    )
    parser.add_argument(
        "--output",
        type=Path,
        default=Path("build/benchmarks"),
        metavar="FOLDER",
        help="default: %(default)s",
    )
    return parser


def keep_to_cores(count: int) -> None:
    """The processes that this one starts then keep to them too."""
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[:count])


def warm_up(threads: int) -> None:
    """Keep to `threads` cores, and load the kernels."""
    keep_to_cores(threads)
    load_kernels(lambda: progress("compiling the kernels"))
    run_hgsa(Trees(4, 10, 4).problem(seed=1), 0.1, threads, seed=1)
    gc.freeze()  # as the server does, or a collection of Numba's objects pauses a run


def progress(text: str) -> None:
    print(text, file=sys.stderr, flush=True)


def reference(case: Case, runs: Sequence[Run]) -> int:
    """What gaps are measured from: the suite's best known value, else the best of these runs."""
    found = min(run.value for run in runs)
    best = found if case.best_known is None else case.best_known
    if max(run.bound for run in runs) > min(found, best):
        raise SystemExit(f"{case.name}: a lower bound is above a known schedule")
    return best


def gap(value: float, best: float) -> float:
    if not best:
        return inf if value else 0
    return 100 * (value / best - 1)


class Page:
    """Markdown that is printed and saved section by section, so a long run can be cut short."""

    def __init__(self, name: str, options: argparse.Namespace) -> None:
        options.output.mkdir(parents=True, exist_ok=True)
        self._path: Path = options.output / f"{name}.md"
        self._text = ""
        command = shlex.join(["python", "-m", f"benchmarks.{name}", *sys.argv[1:]])
        self.add(f"`{command}`\n\nOn {options.threads} cores of {_hardware()}.")

    def add(self, markdown: str) -> None:
        print(markdown, end="\n\n", flush=True)
        self._text += f"{markdown}\n\n"
        write_atomically(self._path, self._text.encode())

    def table(self, title: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
        lines = [header, ["---", *["--:"] * (len(header) - 1)], *rows]
        cells = [" | ".join(str(cell).replace("|", r"\|") for cell in line) for line in lines]
        self.add("\n".join([f"## {title}\n", *(f"| {line} |" for line in cells)]))


def _hardware() -> str:
    details = Path("/proc/cpuinfo")
    lines = details.read_text().splitlines() if details.exists() else []
    models = [line.partition(":")[2].strip() for line in lines if line.startswith("model name")]
    return (
        f"{models[0] if models else platform.machine()} with "
        f"{psutil.virtual_memory().total / 2**30:.0f} GiB; {platform.system()}, "
        f"Python {platform.python_version()}, Numba {version('numba')}, hgsa {version('hgsa')}"
    )
