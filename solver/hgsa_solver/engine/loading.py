"""Loads or compiles every kernel, so that no search pays for that."""

import threading
from collections.abc import Callable
from functools import cache

import numpy as np

from hgsa_solver.annealing.repair.repairer import Repairer, first_sizes
from hgsa_solver.annealing.walk import Walk
from hgsa_solver.annealing.whole_blocks.moves import resequence, retour
from hgsa_solver.annealing.whole_blocks.tables import build_tables
from hgsa_solver.coding.dsm import subtree
from hgsa_solver.coding.strategies import longest_path_first
from hgsa_solver.domain.problem import Machine, Operation, Problem, Product
from hgsa_solver.genetics.first_population import by_strategy
from hgsa_solver.genetics.warm_start import read_hint
from hgsa_solver.kernels.cache import announcing_misses
from hgsa_solver.kernels.pool import finished
from hgsa_solver.model.preparation import prepare
from hgsa_solver.validation import validate

_lock = threading.Lock()


def load_kernels(on_compile: Callable[[], None] = lambda: None) -> None:
    """Make the kernels ready. `on_compile` is called first if they are not in the disk cache."""
    with _lock, announcing_misses(cache(on_compile)):
        _rehearse()


@cache
def _rehearse() -> None:
    """Take a tiny flow line through every kernel."""
    route = ["cast", "roll"]
    products = [
        Product(f"P{length}", [Operation(step, step, length) for step in route], [route])
        for length in (1, 2, 3)
    ]
    model = prepare(validate(Problem([Machine(step) for step in route], products)))
    plan = finished(by_strategy(model, longest_path_first, reverse=True, time_is_up=lambda: False))
    finished(read_hint(model, model.layout.schedule(plan)))
    subtree(model.dsm, 0)
    walk = Walk(model, plan, bound=0, temperature=0.0, rng=np.random.default_rng(0))
    Repairer(walk, first_sizes()).improve(1)
    tables = finished(build_tables(model, plan))
    assert tables is not None
    assert tables.line is not None
    finished(retour(walk, tables.line, plan.mode))
    next(resequence(walk, tables))
