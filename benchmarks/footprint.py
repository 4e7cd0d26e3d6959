"""The time and the memory that one large solve takes."""

import multiprocessing
import threading
import time
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager

import psutil

from benchmarks.harness import warm_up
from benchmarks.runs import checked, trace_hgsa
from benchmarks.shapes import Shape

COLUMNS = [
    "operations",
    "limit",
    "validated",
    "first schedule",
    "result",
    "overrun",
    "CPU time",
    "check",
    "peak memory",
    "of it, the solve",
    "first makespan / bound",
    "first value / bound",
    "last value / bound",
]
METHOD = (
    "Times count from the start of validation, except for the check, which follows the result. "
    "The first schedule is generation 0. Memory is sampled every 10 ms, and the solve's share "
    "is what it adds to the loaded kernels and the problem. Each row is one run, on the first seed."
)
_SAMPLING_SECONDS = 0.01


def measure(shape: Shape, threads: int, seed: int) -> list[str]:
    """A row of `COLUMNS`. It takes a new process, because freed memory is not handed back."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
        return process.submit(_measure_here, shape, threads, seed).result()


def _measure_here(shape: Shape, threads: int, seed: int) -> list[str]:
    warm_up(threads)
    problem = shape.recipe(shape.operations, seed)
    with _memory_samples() as memory:
        run, first, validated, cpu = trace_hgsa(problem, shape.seconds, threads, seed)
    began = time.monotonic()
    checked(problem, run, "hgsa")
    checking, overrun = time.monotonic() - began, max(run.seconds - shape.seconds, 0)
    times = [validated, run.history[0][0], run.seconds, overrun, cpu, checking]
    return [
        f"{len(run.schedule):,}",
        f"{shape.seconds:g} s",
        *(f"{seconds:.2f} s" for seconds in times),
        f"{max(memory) / 1e6:.0f} MB",
        f"{(max(memory) - memory[0]) / 1e6:.0f} MB",
        _ratio(first.best_makespan, first.lower_bound),
        _ratio(first.objective_value, first.objective_bound),
        _ratio(run.value, run.bound),
    ]


@contextmanager
def _memory_samples() -> Iterator[list[int]]:
    process, done = psutil.Process(), threading.Event()
    samples = [process.memory_info().rss]

    def sample() -> None:
        while not done.wait(_SAMPLING_SECONDS):
            samples.append(process.memory_info().rss)

    sampler = threading.Thread(target=sample)
    sampler.start()
    try:
        yield samples
    finally:
        done.set()
        sampler.join()


def _ratio(value: int, bound: int) -> str:
    return f"{value / bound:.3f}" if bound else "no bound"
