"""The generation loop of HGSA, which follows the flow chart of the paper."""

import threading
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from hgsa_solver.annealing.experience import Experience
from hgsa_solver.annealing.metropolis import first_temperature
from hgsa_solver.annealing.proof import refuters
from hgsa_solver.annealing.rent_setting import rent_setters
from hgsa_solver.annealing.side_search import SideSearch
from hgsa_solver.annealing.squeezing.squeezer import Squeezer
from hgsa_solver.annealing.whole_blocks.lines import LineFinder
from hgsa_solver.annealing.whole_blocks.stacking import stackers
from hgsa_solver.domain.faults import Fault, InvalidInputError
from hgsa_solver.domain.instance import Instance
from hgsa_solver.domain.schedule import Schedule
from hgsa_solver.engine.beginning import first_plans
from hgsa_solver.engine.generation import Generation, summarise
from hgsa_solver.engine.sizing import Sizing
from hgsa_solver.engine.stopping import Budget, Stopping, StopReason
from hgsa_solver.genetics.breeding import Breeding
from hgsa_solver.genetics.first_population import first_candidates
from hgsa_solver.genetics.individual import from_plan
from hgsa_solver.genetics.parameters import DEFAULT_PARAMETERS, Parameters
from hgsa_solver.genetics.population import Population
from hgsa_solver.genetics.selection import select
from hgsa_solver.genetics.splicing import divided
from hgsa_solver.genetics.warm_start import coverage
from hgsa_solver.kernels.pool import SolverPool, run_jobs, unless
from hgsa_solver.model.preparation import Start, prepare
from hgsa_solver.model.shop import empty_plan
from hgsa_solver.validation.horizon import check_replanning


def search(
    instance: Instance,
    budget: Budget,
    *,
    pool: SolverPool,
    parameters: Parameters = DEFAULT_PARAMETERS,
    seed: int = 0,
    initial_schedule: Schedule = (),
    change_cost: int = 0,
    frozen_until: int | None = None,
    finish: threading.Event | None = None,
    checkpoint: Callable[[], None] = lambda: None,
    _strategies: bool = True,
) -> Iterator[Generation]:
    """Yield every generation, from the first population to one that has a `stop_reason`.

    The work runs on `pool`, so iterate from a thread that is not one of its own. Setting `finish`
    ends the search as a deadline does. `checkpoint` is called every few milliseconds, and may
    raise to abandon it. `initial_schedule` is a hint: if it is valid, no result is worse. Each
    change to it must gain `change_cost`, and what it starts before `frozen_until` keeps its
    machine and order.
    """
    if seed < 0:
        raise InvalidInputError([Fault("seed", f"seed must be 0 or more, not {seed}")])
    check_replanning(instance, change_cost, frozen_until)
    start = Start(initial_schedule, change_cost, frozen_until)
    model = prepare(instance, checkpoint, start)
    stopping, sizing = Stopping(model, budget, finish), Sizing(model, budget, parameters)
    if not len(model.layout.source):
        only = from_plan(model, empty_plan(model.shop))
        all_fixed = Population([only], only, model.bound, Experience())
        yield summarise(model, all_fixed, 0.0, StopReason.OPTIMAL)
        return
    run, time_is_up = partial(run_jobs, pool, checkpoint=checkpoint), stopping.time_is_up
    rng, size = np.random.default_rng(seed), sizing.first_population(pool.fair_share())

    candidates = partial(
        first_candidates,
        size=size,
        strategies=_strategies,
        seed=seed,
        time_is_up=time_is_up,
        is_overdue=sizing.first_population_is_overdue,
    )
    model, ranked = first_plans(model, start, candidates, run, checkpoint)
    population = Population(ranked[:size], ranked[0], model.bound, Experience())
    temperature = heat = first_temperature(model, [one.score for one in ranked], coverage(model))
    threads = sizing.threads(pool.fair_share())
    finder, builders = LineFinder(model), stackers(model, threads, rng)
    squeezers = [Squeezer(model, stream) for stream in rng.spawn(threads)]
    provers: list[SideSearch] = [
        *refuters(model, ranked[0].plan, rng),
        *rent_setters(model, ranked[0].plan),
    ]

    while not (reason := stopping.reason(population)):
        yield summarise(model, population, temperature, None)
        checkpoint()
        pace = sizing.pace(population.generation + 1, pool.fair_share(), heat)
        if pace.effort.moves and finder.is_behind(population.best.plan):
            run([unless(time_is_up, finder.catch_up(population.best.plan))])
            population = replace(population, bound=population.bound.joined(finder.bound))

        members, entrants = population.members, parameters.tournament_size
        division = divided(model, members, pace, rng) if parameters.crossover_rate else None
        if division:
            couples = division.couples
        else:
            couples = select(members, pace.population, pace.turnover, entrants, rng)
        aside = [*provers, *([] if finder.tour_is_enough else builders)]
        breeding = Breeding(
            model, parameters, population, pace, finder.line, aside, squeezers, time_is_up
        )
        births = breeding.counted(run(breeding.jobs(couples, seed)))
        if division:
            births = run([unless(time_is_up, division.joined(births))])[0] or births
        temperature, parents = pace.temperature, [one.parent for one in couples]
        population = population.succeeded(model, parents, births, temperature, rng)
    yield summarise(model, population, temperature, reason)
