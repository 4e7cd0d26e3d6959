"""Loads or compiles every kernel, so that no search pays for that."""

import threading
from collections.abc import Callable
from functools import cache

from hgsa_solver.kernels.cache import on_miss
from hgsa_solver.pool import SolverPool
from hgsa_solver.problem import Alternative, Machine, Operation, Problem, Product
from hgsa_solver.schedule import ScheduledOperation
from hgsa_solver.evolution import search
from hgsa_solver.stopping import Budget
from hgsa_solver.validation import validate

_lock = threading.Lock()


def load_kernels(on_compile: Callable[[], None] = lambda: None) -> None:
    """Make the kernels ready. `on_compile` is called first if they are not in the disk cache."""
    with _lock:
        on_miss[0] = cache(on_compile)
        _rehearse()


@cache
def _rehearse() -> None:
    times = [(3, 5, 2), (4, 1, 6), (5, 5, 1), (2, 7, 4)]
    products = [
        Product(str(j), [Operation(m, m, d) for m, d in zip("abc", row)], [list("abc")])
        for j, row in enumerate(times)
    ]
    problem = Problem([Machine(m) for m in "abc"], products)
    hint = [ScheduledOperation("0", "a", "a", 0, 3)]
    with SolverPool(1) as pool:
        for _ in search(validate(problem), Budget(max_generations=1), pool=pool, initial_schedule=hint):
            pass
