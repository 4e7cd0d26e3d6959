"""Crossover and mutation together, on the chromosome and on the schedule that it stands for."""

from typing import NamedTuple

import numpy as np

from hgsa_shop.model.instance import Flags
from hgsa_solver.arrays.shop import Plan, block_starts
from hgsa_solver.coding.dsm import code, subtree
from hgsa_solver.coding.genes import Genes, positions
from hgsa_solver.coding.strategies import ranks
from hgsa_solver.decoding.decoder import decode
from hgsa_solver.genetics.crossover import pox
from hgsa_solver.genetics.individual import Individual, from_plan
from hgsa_solver.genetics.mutation import change_machine, insertion_mutation
from hgsa_solver.genetics.parameters import Parameters
from hgsa_solver.kernels.pool import Job
from hgsa_solver.preparation import Model

_RELINKING_SHARES = 0.3, 0.5


class Genotype(NamedTuple):
    """An offspring before it has a schedule."""

    genes: Genes
    changed: Flags  # the blocks that do not come from its first parent
    guide: Plan  # where its genes would have each operation; not a valid schedule
    crossed: bool = False


def recombine(
    model: Model, parent: Individual, mate: Individual, rates: Parameters, rng: np.random.Generator
) -> Genotype:
    genotype = Genotype(parent.genes, np.zeros(len(model.shop.blocks), bool), parent.plan)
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
    guide = parent.plan.mixed(from_mate, mate.plan)
    chromosome = pox(model.dsm, mate.genes.chromosome, parent.genes.chromosome, in_subtree)
    wish = np.where(from_mate, mate.genes.wish, parent.genes.wish)
    return Genotype(Genes(chromosome, wish), in_subtree, guide, crossed=True)


def _mutated(model: Model, genotype: Genotype, rng: np.random.Generator) -> Genotype:
    shop, top = model.shop, int(rng.integers(model.dsm.size))
    moved, (before, wish) = subtree(model.dsm, top), genotype.genes
    chromosome = insertion_mutation(model.dsm, before, top, moved, rng)
    # A moved block is due when the block that had its new place in the chromosome starts.
    starts, guide = block_starts(shop, genotype.guide), genotype.guide
    of_block = np.where(moved, starts[before[positions(chromosome)]] - starts, 0)
    shift = of_block[shop.operations["block"]]
    mode = change_machine(shop, guide.mode, moved, rng)
    genes = Genes(chromosome, np.where(mode != guide.mode, mode, wish))
    guide = Plan(guide.start + shift, guide.end + shift, mode, guide.crew)
    return Genotype(genes, genotype.changed | moved, guide, genotype.crossed)


def decoded(model: Model, parent: Individual, genotype: Genotype) -> Job[Individual]:
    """The paper's offspring: the chromosome, decoded."""
    if not genotype.changed.any():
        return parent
    plan = yield from decode(model.shop, *genotype.genes, price=model.decoding_price)
    return from_plan(model, plan, genotype.genes)


def relinked(
    model: Model, parent: Individual, mate: Individual, rng: np.random.Generator
) -> Job[Individual]:
    """The plan that lies a part of the way to the mate's (path relinking).

    Each block is coded by a weighted mean of its two starts, which keeps every order that the
    two plans have in common.
    """
    shop, share = model.shop, rng.uniform(*_RELINKING_SHARES)
    own, other = block_starts(shop, parent.plan), block_starts(shop, mate.plan)
    priority = ranks(own + share * (other - own))
    from_mate = (rng.random(len(shop.blocks)) < share)[shop.operations["block"]]
    wish = np.where(from_mate, mate.plan.mode, parent.plan.mode)
    genes = Genes(code(model.dsm, priority), wish)
    return from_plan(model, (yield from decode(shop, *genes)), genes)
