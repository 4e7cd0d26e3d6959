"""Loads or compiles every kernel, so that no search pays for that."""

import gc
import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import cache

import numpy as np

from hgsa_shop.model.problem import Changeover, Machine, Operation, Problem, Product
from hgsa_shop.validation import validate
from hgsa_solver.arrays.objective import Bound
from hgsa_solver.arrays.shop import Plan, witness_modes
from hgsa_solver.bounds.lagrangian import Lagrangian
from hgsa_solver.coding.strategies import longest_path_first
from hgsa_solver.decoding.keeping import with_old_crews
from hgsa_solver.finishing.allowances import just_in_time
from hgsa_solver.finishing.holding_back import right_justified
from hgsa_solver.finishing.tidying import tidied
from hgsa_solver.genetics.first_population import by_strategy, without_delay
from hgsa_solver.kernels.assistant import Assistant
from hgsa_solver.kernels.cache import announcing_misses
from hgsa_solver.kernels.pool import finished
from hgsa_solver.moves.insertion.move import Insertion
from hgsa_solver.moves.lns.move import Lns
from hgsa_solver.moves.makespan.no_wait.beam_search import BeamSearch
from hgsa_solver.moves.makespan.tabu.move import TabuSearch
from hgsa_solver.moves.makespan.tabu.sweeping import SectionSearch
from hgsa_solver.moves.menu import MOVES
from hgsa_solver.moves.protocol import Move
from hgsa_solver.moves.walk import WORK_PER_TURN, Walk
from hgsa_solver.preparation import Model, prepare
from hgsa_solver.proofs.exhaustive import has_detours

# A tiny flow line, which is taken through every kernel.
_ROUTE = ["cast", "roll"]
_LINE = Problem(
    [Machine(step, changeovers=[Changeover(duration=1)]) for step in _ROUTE],
    [
        Product(name, [Operation(step, step, length, family=name) for step in _ROUTE], [_ROUTE])
        for length, name in enumerate("ABC", 1)
    ],
)

# The second process compiles these, which are about half of the work, and need no decoder.
_FINE_MOVES = Lns, Insertion, TabuSearch, SectionSearch
_OTHER_MOVES = [move for move in MOVES if move not in _FINE_MOVES]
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
        _rehearse_fine_moves()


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
def _rehearse_fine_moves() -> None:
    alone = replace(_LINE.products[0], zero_wait_groups=())
    model = prepare(validate(replace(_LINE, products=[alone])))
    plan = Plan(model.paths.head, model.paths.finish, witness_modes(model.shop))
    _take_turns(model, plan, _FINE_MOVES)
    allowances = just_in_time(model, plan)
    right_justified(model.shop, plan, allowances)
    finished(tidied(model.shop, plan, allowances.complete_by, np.random.default_rng(0), lambda: 1))


@cache
def _rehearse_the_rest() -> None:
    untied = [replace(one, zero_wait_groups=(), due_time=0) for one in _LINE.products]
    model = prepare(validate(replace(_LINE, products=untied)))
    plan = finished(without_delay(model, True)).plan
    has_detours(model.shop)
    with_old_crews(model.shop, plan, plan.crew)
    _take_turns(model, plan, _OTHER_MOVES)
    relaxation = Lagrangian(model.shop, model.mirror, model.paths, plan.end.max(keepdims=True))
    relaxation.add_date()
    relaxation.iterate()

    model = prepare(validate(_LINE))
    plan = finished(by_strategy(model, longest_path_first, True, lambda: False)).plan
    walk = _take_turns(model, plan, _OTHER_MOVES)
    beam = BeamSearch(model, False, 0.1, walk.rng)
    finished(beam.advance(plan, walk, WORK_PER_TURN, lambda: False))


def _take_turns(model: Model, plan: Plan, moves: Iterable[type[Move]]) -> Walk:
    """Each that understands the model's rules, though it may not suit so small a problem."""
    walk = Walk(model, plan, Bound(0, 0, 0), 0.0, np.random.default_rng(0))
    for move in moves:
        if model.rules <= move.understands:
            finished(move(walk).turn(1))
    return walk


def _assist() -> None:
    with _collecting_seldom():
        _rehearse_fine_moves()
