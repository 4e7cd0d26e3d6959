"""The generation loop of HGSA, which follows the flow chart of the paper."""

import threading
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from hgsa_solver.annealing.experience import Experience
from hgsa_solver.annealing.metropolis import first_temperature
from hgsa_solver.annealing.proof import Prover
from hgsa_solver.annealing.whole_blocks.tables import Tabulator
from hgsa_solver.domain.faults import Fault, InvalidInputError
from hgsa_solver.domain.instance import Instance
from hgsa_solver.domain.schedule import Schedule
from hgsa_solver.engine.generation import Generation, summarise
from hgsa_solver.engine.sizing import Sizing
from hgsa_solver.engine.stopping import Budget, Stopping, StopReason
from hgsa_solver.genetics.breeding import Breeding
from hgsa_solver.genetics.first_population import first_candidates
from hgsa_solver.genetics.individual import NOTHING_LEFT, by_makespan
from hgsa_solver.genetics.parameters import DEFAULT_PARAMETERS, Parameters
from hgsa_solver.genetics.population import Population
from hgsa_solver.genetics.selection import select
from hgsa_solver.genetics.warm_start import read_hint
from hgsa_solver.kernels.pool import SolverPool, run_jobs, unless
from hgsa_solver.model.preparation import prepare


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
    if seed < 0:
        raise InvalidInputError([Fault("seed", f"seed must be 0 or more, not {seed}")])
    model = prepare(instance, checkpoint)
    if not len(model.shop.operations):
        all_fixed = Population([NOTHING_LEFT], NOTHING_LEFT, model.bound, Experience())
        yield summarise(model, all_fixed, 0.0, StopReason.OPTIMAL)
        return
    stopping, sizing = Stopping(model, budget, finish), Sizing(model, budget, parameters)
    run, time_is_up = partial(run_jobs, pool, checkpoint=checkpoint), stopping.time_is_up
    rng = np.random.default_rng(seed)

    size = sizing.first_population(pool.fair_share())
    [hint] = run([read_hint(model, initial_schedule)]) if initial_schedule else [None]
    candidates = run(first_candidates(model, size, hint, _strategies, seed, time_is_up))
    ranked = sorted(filter(None, candidates), key=by_makespan)
    population = Population(ranked[:size], ranked[0], model.bound, Experience())
    makespans, settled = [one.makespan for one in ranked], hint.coverage if hint else 0.0
    temperature = heat = first_temperature(makespans, len(model.shop.blocks), settled)
    tabulator = Tabulator(model)
    prover = Prover(model, ranked[0].plan, rng.spawn(1)[0]) if Prover.has_a_chance(model) else None

    while not (reason := stopping.reason(population)):
        yield summarise(model, population, temperature, None)
        checkpoint()
        pace = sizing.pace(population.generation + 1, pool.fair_share(), heat)
        if pace.effort.moves and tabulator.is_behind(population.best.plan):
            run([unless(time_is_up, tabulator.catch_up(population.best.plan))])

        couples = select(
            population.members, pace.population, pace.turnover, parameters.tournament_size, rng
        )
        breeding = Breeding(
            model, parameters, population, pace, tabulator.tables, prover, time_is_up
        )
        births = breeding.counted(run(breeding.jobs(couples, seed)))
        temperature = pace.temperature
        population = population.succeeded([one.parent for one in couples], births, temperature, rng)
    yield summarise(model, population, temperature, reason)
