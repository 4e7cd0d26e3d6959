"""The generation loop of HGSA, which follows the flow chart of the paper."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from hgsa_shop.model.pacing import Checkpoint
from hgsa_solver.engine.sizing import Sizing
from hgsa_solver.engine.stopping import Stopping, StopReason
from hgsa_solver.genetics.breeding import Breeding
from hgsa_solver.genetics.first_population import first_candidates
from hgsa_solver.genetics.individual import Individual
from hgsa_solver.genetics.parameters import Parameters
from hgsa_solver.genetics.population import Population
from hgsa_solver.genetics.selection import select
from hgsa_solver.genetics.splicing import divided
from hgsa_solver.genetics.warm_start import coverage
from hgsa_solver.kernels.pool import Job, SolverPool, run_jobs, unless
from hgsa_solver.moves.annealer import Repertoire
from hgsa_solver.moves.experience import Experience
from hgsa_solver.moves.metropolis import first_temperature
from hgsa_solver.moves.protocol import SideSearch
from hgsa_solver.preparation import Model
from hgsa_solver.proofs.exhaustive import exhaustive_searches
from hgsa_solver.proofs.subgradient import SubgradientSearch


@dataclass(frozen=True, kw_only=True)
class Evolution:
    """How one search is run. Its methods take the model, which may change before the loop."""

    pool: SolverPool
    parameters: Parameters
    seed: int
    strategies: bool
    sizing: Sizing
    stopping: Stopping
    checkpoint: Checkpoint
    size: int  # of the first population

    def run(self, jobs: Iterable[Job[Any]]) -> list[Any]:
        return run_jobs(self.pool, jobs, checkpoint=self.checkpoint)

    def candidates(self, model: Model) -> list[Individual]:
        """For the first population, in the order in which they are made."""
        time_is_up, is_overdue = self.stopping.time_is_up, self.sizing.first_population_is_overdue
        jobs = first_candidates(
            model, self.size, self.strategies, self.seed, time_is_up, is_overdue
        )
        return [one for one in self.run(jobs) if one]

    def generations(
        self, model: Model, ranked: list[Individual]
    ) -> Iterator[tuple[Population, float, StopReason | None]]:
        """Each with its temperature, and the last with its reason. `ranked` are valid plans."""
        pool, parameters, sizing, stopping = self.pool, self.parameters, self.sizing, self.stopping
        run, time_is_up, rng = self.run, stopping.time_is_up, np.random.default_rng(self.seed)
        population = Population(ranked[: self.size], ranked[0], model.bound, Experience())
        temperature = heat = first_temperature(
            model, [one.score for one in ranked], coverage(model)
        )
        repertoire = Repertoire(model, sizing.threads(pool.fair_share()), rng)
        finder = repertoire.line_finder
        proofs: list[SideSearch] = [*exhaustive_searches(model, ranked[0].plan, rng)]
        if SubgradientSearch.supports(model):
            proofs.append(SubgradientSearch(model, ranked[0].plan))

        while not (reason := stopping.reason(population)):
            yield population, temperature, None
            self.checkpoint()
            pace = sizing.pace(population.generation + 1, pool.fair_share(), heat)
            if pace.effort.moves and finder.is_behind(population.best.plan):
                run([unless(time_is_up, finder.catch_up(population.best.plan))])
                population = replace(population, bound=population.bound.joined(finder.bound))

            members, entrants = population.members, parameters.tournament_size
            shares, crosses = repertoire.shares(pace.spent), parameters.crossover_rate > 0
            division = divided(model, members, pace, shares, rng) if crosses else None
            if division:
                couples = division.couples
            else:
                couples = select(members, pace.population, pace.turnover, entrants, rng)
            aside = [*proofs, *repertoire.side_searches]
            breeding = Breeding(
                model, parameters, population, pace, repertoire, shares, aside, time_is_up
            )
            births = breeding.counted(run(breeding.jobs(couples, self.seed)))
            if division:
                births = run([unless(time_is_up, division.joined(births))])[0] or births
            temperature, parents = pace.temperature, [one.parent for one in couples]
            population = population.succeeded(model, parents, births, temperature, rng)
        yield population, temperature, reason
