"""The generation loop of HGSA."""

import threading
import time
from collections.abc import Callable, Iterator
from functools import partial
from itertools import count, islice

import numpy as np

from hgsa_solver.annealing.annealer import anneal, new_annealer
from hgsa_solver.generation import Generation
from hgsa_solver.genetics.first_population import founders
from hgsa_solver.genetics.individual import from_plan
from hgsa_solver.genetics.warm_start import as_it_was, read_hint
from hgsa_solver.instance import Instance
from hgsa_solver.kernels.randomness import new_stream
from hgsa_solver.model.shop import Plan
from hgsa_solver.parameters import Parameters
from hgsa_solver.pool import SolverPool, run_jobs
from hgsa_solver.preparation import prepare
from hgsa_solver.schedule import Schedule
from hgsa_solver.stopping import Budget, Standing, Stopping, StopReason

D={0:1,1:.1,2:2,3:4,4:1,5:0,6:1,7:.7,8:0.5,9:1,10:1,11:1,12:.5,13:0.5,14:.5,15:.25,16:.7,17:.3,18:1,19:.8,20:50,21:.9,22:.3,23:1,30:0}
K = np.array([D.get(i, 0) for i in range(40)], float)


def search(
    instance: Instance,
    budget: Budget,
    *,
    pool: SolverPool,
    parameters: Parameters = Parameters(),
    seed: int = 0,
    initial_schedule: Schedule = (),
    finish: threading.Event | None = None,
    checkpoint: Callable[[], None] = lambda: None,
    _strategies: bool = True,
) -> Iterator[Generation]:
    model = prepare(instance, checkpoint)
    tick, stopping, bound, moves = model.layout.tick, Stopping(budget, finish), model.bound, 0
    if not len(model.shop.operations):
        empty = Plan(np.empty(0, np.int64), np.empty(0, np.int64))
        yield Generation(number=0, best_makespan=bound * tick, lower_bound=bound * tick, mean_makespan=bound * tick, makespan_variance=0, temperature=0, moves=0, stop_reason=StopReason.OPTIMAL, _schedule=partial(model.layout.schedule, empty))
        return
    [hint] = run_jobs(pool, [read_hint(model, initial_schedule)], checkpoint) if initial_schedule else [None]
    jobs = [*([as_it_was(model, hint)] if hint else []), *islice(founders(model, hint, _strategies, seed), 2)]
    population = [from_plan(model, plan) for plan in run_jobs(pool, jobs, checkpoint)]
    best = min(population, key=lambda one: one.makespan)
    annealers = [new_annealer(model.shop, best.plan, new_stream(np.random.default_rng([seed, i])), K) for i in range(2)]

    def job(annealer):
        annealer.status["bound"] = bound
        for _ in range(8):
            if not stopping.time_is_up():
                anneal(model.shop, annealer, 1 << 60, int(annealer.network.state["work"]) + 500_000, bool(model.shop.blocks["flexible"].any()))
            yield
        return from_plan(model, annealer.best.copy())

    for number in count():
        spans = np.array([max(one.makespan, model.layout.fixed_end) * tick for one in population], float)
        shortest = max(best.makespan, model.layout.fixed_end)
        reason = stopping.reason(Standing(number, shortest, bound, moves))
        yield Generation(number=number, best_makespan=shortest * tick, lower_bound=bound * tick, mean_makespan=float(spans.mean()), makespan_variance=float(spans.var()), temperature=0.0, moves=moves, stop_reason=reason, _schedule=partial(model.layout.schedule, best.plan))
        if reason:
            return
        checkpoint()
        population = run_jobs(pool, map(job, annealers), checkpoint)
        best = min([best, *population], key=lambda one: one.makespan)
        bound = max(int(annealer.status["bound"]) for annealer in annealers)
        moves = sum(int(annealer.status["moves"]) for annealer in annealers)
