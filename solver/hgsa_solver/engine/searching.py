"""A search, from a validated problem to its last generation."""

import threading
from collections.abc import Iterator

from hgsa_shop.model.faults import Fault, InvalidInputError
from hgsa_shop.model.instance import Instance
from hgsa_shop.model.pacing import Checkpoint, unchecked
from hgsa_shop.model.schedule import Schedule
from hgsa_shop.validation import check_replanning
from hgsa_solver.arrays.shop import empty_plan
from hgsa_solver.engine.beginning import first_plans
from hgsa_solver.engine.ending import finished_generations, for_searching
from hgsa_solver.engine.evolution import Evolution
from hgsa_solver.engine.generation import Generation, as_generation
from hgsa_solver.engine.sizing import Sizing
from hgsa_solver.engine.stopping import Budget, Stopping, StopReason
from hgsa_solver.genetics.individual import from_plan
from hgsa_solver.genetics.parameters import DEFAULT_PARAMETERS, Parameters
from hgsa_solver.genetics.population import Population
from hgsa_solver.kernels.pool import SolverPool
from hgsa_solver.moves.experience import Experience
from hgsa_solver.preparation import Start, prepare


def search(
    instance: Instance,
    budget: Budget,
    *,
    pool: SolverPool,
    parameters: Parameters = DEFAULT_PARAMETERS,
    seed: int = 0,
    initial_schedule: Schedule = (),
    plan_in_force: Schedule = (),
    change_cost: int = 0,
    frozen_until: int | None = None,
    finish: threading.Event | None = None,
    checkpoint: Checkpoint = unchecked,
    _strategies: bool = True,
) -> Iterator[Generation]:
    """Yield every generation, from the first population to one that has a `stop_reason`.

    The work runs on `pool`, so iterate from a thread that is not one of its own. Setting `finish`
    ends the search as a deadline does. `checkpoint` is called every few milliseconds, and may
    raise to abandon it. `initial_schedule` is a hint: if it is valid, no result is worse. Each
    change to it must gain `change_cost`, and what it starts before `frozen_until` keeps its
    machine and order. With a `plan_in_force`, those two are about that plan instead. If no plan
    fits into the shifts within the budget, nothing is yielded, and `NoPlanFoundError` is raised.
    """
    if seed < 0:
        raise InvalidInputError([Fault("seed", f"seed must be 0 or more, not {seed}")])
    check_replanning(instance, plan_in_force or initial_schedule, change_cost, frozen_until)
    start = Start(initial_schedule or plan_in_force, change_cost, frozen_until, plan_in_force)
    model = prepare(instance, checkpoint, start)
    shorter = for_searching(model, budget)
    stopping, sizing = Stopping(model, shorter, finish), Sizing(model, shorter, parameters)
    if not len(model.layout.source):
        only = from_plan(model, empty_plan(model.shop))
        all_fixed = Population([only], only, model.bound, Experience())
        yield as_generation(model, all_fixed, 0.0, StopReason.OPTIMAL)
        return
    evolution = Evolution(
        pool=pool,
        parameters=parameters,
        seed=seed,
        strategies=_strategies,
        sizing=sizing,
        stopping=stopping,
        checkpoint=checkpoint,
        size=sizing.first_population(pool.fair_share()),
    )
    model, ranked = first_plans(model, start, evolution)
    yield from finished_generations(model, evolution.generations(model, ranked), evolution, budget)
