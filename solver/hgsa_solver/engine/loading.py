"""Loads or compiles every kernel, so that no search pays for that."""

import gc
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import cache

import numpy as np

from hgsa_solver.annealing.annealer import Annealer
from hgsa_solver.annealing.experience import Experience
from hgsa_solver.annealing.menu import Kind
from hgsa_solver.annealing.proof import has_detours
from hgsa_solver.annealing.walk import Walk
from hgsa_solver.annealing.whole_blocks.tables import build_tables
from hgsa_solver.coding.dsm import subtree
from hgsa_solver.coding.strategies import longest_path_first
from hgsa_solver.domain.problem import Changeover, Machine, Operation, Problem, Product
from hgsa_solver.genetics.first_population import by_strategy
from hgsa_solver.kernels.cache import announcing_misses
from hgsa_solver.kernels.pool import finished
from hgsa_solver.model.objective import Bound
from hgsa_solver.model.preparation import prepare
from hgsa_solver.validation import validate

_lock = threading.Lock()


def load_kernels(on_compile: Callable[[], None] = lambda: None) -> None:
    """Make the kernels ready. `on_compile` is called first if they are not in the disk cache."""
    with _lock, announcing_misses(cache(on_compile)), _collecting_seldom():
        _rehearse()


@contextmanager
def _collecting_seldom() -> Iterator[None]:
    """The compiler makes millions of objects, and looking through them all is slow."""
    thresholds = gc.get_threshold()
    gc.set_threshold(1_000_000, *thresholds[1:])
    try:
        yield
    finally:
        gc.set_threshold(*thresholds)


@cache
def _rehearse() -> None:
    """Take a tiny flow line through every kernel."""
    route = ["cast", "roll"]
    products = [
        Product(name, [Operation(step, step, length, family=name) for step in route], [route])
        for length, name in enumerate("ABC", 1)
    ]
    line = Problem(
        [Machine(step, changeovers=[Changeover(duration=1)]) for step in route], products
    )
    has_detours(
        prepare(validate(replace(line, products=[replace(p, due_time=0) for p in products]))).shop
    )
    untied = replace(line, products=[replace(one, zero_wait_groups=()) for one in products])
    for problem, kinds in ((untied, [Kind.TABU]), (line, sorted(set(Kind) - {Kind.TABU}))):
        model = prepare(validate(problem))
        plan = finished(by_strategy(model, longest_path_first, True, lambda: False)).plan
        subtree(model.dsm, 0)
        walk = Walk(model, plan, Bound(0, 0, 0), 0.0, np.random.default_rng(0))
        annealer = Annealer(walk, finished(build_tables(model, plan)), Experience())
        for kind in kinds:
            finished(annealer.turn(kind, 1))
