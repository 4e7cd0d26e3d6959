"""The generation loop of HGSA, which follows the flow chart of the paper."""

import threading
from collections.abc import Callable, Iterator
from functools import partial
from itertools import count

import numpy as np

from hgsa_solver.annealing.annealer import Experience
from hgsa_solver.annealing.metropolis import accepts, first_temperature
from hgsa_solver.annealing.proof import Prover
from hgsa_solver.annealing.whole_blocks.moves import build_tables, has_long_blocks
from hgsa_solver.generation import Generation, summarise
from hgsa_solver.genetics.brood import Brood
from hgsa_solver.genetics.first_population import founders
from hgsa_solver.genetics.individual import NOTHING_LEFT, by_makespan
from hgsa_solver.genetics.selection import select
from hgsa_solver.genetics.warm_start import read_hint
from hgsa_solver.instance import Instance
from hgsa_solver.parameters import DEFAULT_PARAMETERS, Parameters
from hgsa_solver.pool import SolverPool, run_jobs, unless
from hgsa_solver.preparation import prepare
from hgsa_solver.schedule import Schedule
from hgsa_solver.sizing import Sizing
from hgsa_solver.stopping import Budget, Standing, Stopping, StopReason


def search(
    instance: Instance,
    budget: Budget,
    *,
    pool: SolverPool,
    parameters: Parameters = DEFAULT_PARAMETERS,
    seed: int = 0,
    initial_schedule: Schedule = (),
    finish: threading.Event | None = None,
    checkpoint: Callable[[], None] = lambda: None,
    _strategies: bool = True,
) -> Iterator[Generation]:
    """Yield every generation, from the first population to one that has a `stop_reason`.

    The work runs on `pool`, so iterate from a thread that is not one of its own. Setting `finish`
    ends the search as a deadline does. `checkpoint` is called every few milliseconds, and may
    raise to abandon it. `initial_schedule` is a hint: if it is valid, no result is longer.
    """
    model = prepare(instance, checkpoint)
    if not len(model.shop.operations):
        standing = Standing(0, model.bound, model.bound, 0, 0)
        yield summarise(model, standing, [NOTHING_LEFT], NOTHING_LEFT, 0, StopReason.OPTIMAL)
        return
    run = partial(run_jobs, pool, checkpoint=checkpoint)
    stopping, sizing = Stopping(budget, finish), Sizing(model, budget, parameters)
    rng = np.random.default_rng(seed)

    pace = sizing.pace(0, pool.threads)
    [hint] = run([read_hint(model, initial_schedule)]) if initial_schedule else [None]
    jobs = founders(model, pace.population, hint, _strategies, seed, stopping.time_is_up)
    candidates = sorted(filter(None, run(jobs)), key=by_makespan)
    heat = first_temperature([one.makespan for one in candidates], len(model.shop.blocks))
    population, best = candidates[: pace.population], candidates[0]
    standing = Standing(0, best.makespan, model.bound, 0, 0)
    experience, prover = None, Prover(model, seed)

    for number in count(1):
        reason = stopping.reason(standing)
        yield summarise(model, standing, population, best, heat * pace.coolness, reason)
        if reason:
            return
        checkpoint()
        if experience is None:
            wanted = pace.effort.moves and has_long_blocks(model)
            [tables] = run([unless(stopping.time_is_up, build_tables(model, best.plan))]) if wanted else [None]
            experience = Experience.none(tables)
        pace = sizing.pace(number, pool.fair_share())
        temperature = heat * pace.coolness
        couples = select(population, pace.population, pace.turnover, parameters.tournament_size, rng)
        brood = Brood(model, parameters, pace.effort, temperature, standing.bound, experience, stopping.time_is_up, sizing.repeatable)
        births = brood.counted(run(brood.jobs(couples, [seed, number], prover, best)))

        population = [parent for parent, _ in couples]
        for place, birth in births.items():
            if accepts(birth.child.makespan, population[place].makespan, temperature, rng):
                population[place] = birth.child
        best = min([best, *(birth.best for birth in births.values())], key=by_makespan)
        if births:
            experience = Experience.pooled([birth.experience for birth in births.values()])
        bound = max([standing.bound, *(birth.bound for birth in births.values())])
        moves = standing.moves + sum(birth.moves for birth in births.values())
        standing = Standing(number, best.makespan, bound, moves, standing.offspring + len(births))
