"""Crossover and mutation together, on the chromosome and on the schedule that it stands for."""

from typing import NamedTuple

import numpy as np

from hgsa_solver.coding.dsm import subtree
from hgsa_solver.coding.genes import Flags, positions
from hgsa_solver.decoding.decoder import decode
from hgsa_solver.domain.instance import Ints
from hgsa_solver.genetics.crossover import pox
from hgsa_solver.genetics.individual import Individual
from hgsa_solver.genetics.mutation import change_machine, reinsert
from hgsa_solver.genetics.parameters import Parameters
from hgsa_solver.kernels.pool import Job
from hgsa_solver.model.preparation import Model
from hgsa_solver.model.shop import Plan, block_starts, makespan


class Genotype(NamedTuple):
    """An offspring before it has a schedule."""

    chromosome: Ints
    changed: Flags  # the blocks that do not come from its first parent
    guide: Plan  # where its genes would have each operation; not a valid schedule


def recombine(
    model: Model, parent: Individual, mate: Individual, rates: Parameters, rng: np.random.Generator
) -> Genotype:
    genotype = Genotype(parent.chromosome, np.zeros(len(parent.chromosome), bool), parent.plan)
    if rng.random() < rates.crossover_rate and mate is not parent:
        genotype = _crossed(model, parent, mate, rng)
    if rng.random() < rates.mutation_rate:
        genotype = _mutated(model, genotype, rng)
    return genotype


def _crossed(
    model: Model, parent: Individual, mate: Individual, rng: np.random.Generator
) -> Genotype:
    """The mate hands on a subtree: its genes, its machines, and its places on those machines."""
    in_subtree = subtree(model.dsm, int(rng.integers(model.dsm.size)))
    from_mate = in_subtree[model.shop.operations["block"]]
    start = np.where(from_mate, mate.plan.start, parent.plan.start)
    mode = np.where(from_mate, mate.plan.mode, parent.plan.mode)
    chromosome = pox(model.dsm, mate.chromosome, parent.chromosome, in_subtree)
    return Genotype(chromosome, in_subtree, Plan(start, mode))


def _mutated(model: Model, genotype: Genotype, rng: np.random.Generator) -> Genotype:
    shop, top = model.shop, int(rng.integers(model.dsm.size))
    moved = subtree(model.dsm, top)
    chromosome = reinsert(model.dsm, genotype.chromosome, top, moved, rng)
    # A moved block is due when the block that had its new place in the chromosome starts.
    starts = block_starts(shop, genotype.guide)
    shift = np.where(moved, starts[genotype.chromosome[positions(chromosome)]] - starts, 0)
    mode = change_machine(shop, genotype.guide.mode, moved, rng)
    guide = Plan(genotype.guide.start + shift[shop.operations["block"]], mode)
    return Genotype(chromosome, genotype.changed | moved, guide)


def decoded(model: Model, parent: Individual, genotype: Genotype) -> Job[Individual]:
    """The paper's offspring: the chromosome, decoded."""
    if not genotype.changed.any():
        return parent
    plan = yield from decode(model.shop, genotype.chromosome, genotype.guide.mode)
    return Individual(genotype.chromosome, plan, makespan(model.shop, plan))
