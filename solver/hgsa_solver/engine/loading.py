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
from hgsa_solver.annealing.whole_blocks.tables import Tables, build_tables
from hgsa_solver.coding.dsm import subtree
from hgsa_solver.coding.strategies import longest_path_first
from hgsa_solver.domain.problem import Changeover, Machine, Objective, Operation, Problem, Product
from hgsa_solver.genetics.first_population import by_strategy
from hgsa_solver.kernels.assistant import Assistant
from hgsa_solver.kernels.cache import announcing_misses
from hgsa_solver.kernels.pool import finished
from hgsa_solver.model.objective import Bound
from hgsa_solver.model.preparation import Model, prepare
from hgsa_solver.model.shop import Plan, witness_modes
from hgsa_solver.validation import validate

# A tiny flow line, which is taken through every kernel.
_ROUTE = ["cast", "roll"]
_LINE = Problem(
    [Machine(step, changeovers=[Changeover(duration=1)]) for step in _ROUTE],
    [
        Product(name, [Operation(step, step, length, family=name) for step in _ROUTE], [_ROUTE])
        for length, name in enumerate("ABC", 1)
    ],
)

_lock = threading.Lock()


def load_kernels(on_compile: Callable[[], None] = lambda: None) -> None:
    """Make the kernels ready. `on_compile` is called first if they are not in the disk cache."""
    assistant = Assistant(f"from {__name__} import _assist; _assist()")

    @cache
    def begin_compiling() -> None:
        on_compile()
        assistant.start()

    with _lock, assistant, announcing_misses(begin_compiling), _collecting_seldom():
        _rehearse_the_rest()
        assistant.wait()
        _rehearse_repair()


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
def _rehearse_repair() -> None:
    """This is about half of the compiler's work. One product alone needs no decoder."""
    model = prepare(validate(replace(_LINE, products=_LINE.products[:1])))
    plan = Plan(model.paths.head, model.paths.finish, witness_modes(model.shop))
    _take_turns(model, plan, None, [Kind.REPAIR])


@cache
def _rehearse_the_rest() -> None:
    untied = [replace(one, zero_wait_groups=(), due_time=0) for one in _LINE.products]
    has_detours(prepare(validate(replace(_LINE, products=untied))).shop)
    for problem, kinds in (
        (replace(_LINE, products=untied, objective=Objective.MAKESPAN), {Kind.TABU}),
        (_LINE, set(Kind) - {Kind.TABU, Kind.REPAIR}),
    ):
        model = prepare(validate(problem))
        plan = finished(by_strategy(model, longest_path_first, True, lambda: False)).plan
        subtree(model.dsm, 0)
        _take_turns(model, plan, finished(build_tables(model, plan)), sorted(kinds))


def _take_turns(model: Model, plan: Plan, tables: Tables | None, kinds: list[Kind]) -> None:
    walk = Walk(model, plan, Bound(0, 0, 0), 0.0, np.random.default_rng(0))
    annealer = Annealer(walk, tables, Experience())
    for kind in kinds:
        finished(annealer.turn(kind, 1))


def _assist() -> None:
    with _collecting_seldom():
        _rehearse_repair()
