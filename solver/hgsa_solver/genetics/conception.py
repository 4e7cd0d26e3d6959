"""Crossover and mutation together, on the chromosome and on the schedule that it stands for."""

from typing import NamedTuple

import numpy as np

from hgsa_solver.coding.dsm import subtree
from hgsa_solver.coding.genes import Flags, positions
from hgsa_solver.decoding.decoder import decode
from hgsa_solver.genetics.crossover import pox
from hgsa_solver.genetics.individual import Individual
from hgsa_solver.genetics.mutation import change_machine, reinsert
from hgsa_solver.instance import Ints
from hgsa_solver.model.shop import Plan, block_starts, makespan
from hgsa_solver.parameters import Parameters
from hgsa_solver.pool import Job
from hgsa_solver.preparation import Model


class Embryo(NamedTuple):
    """An offspring before it has a schedule."""

    chromosome: Ints
    changed: Flags  # the blocks that do not come from its first parent
    guide: Plan  # where its genes would have each operation; not a valid schedule


def conceive(
    model: Model, parent: Individual, mate: Individual, rates: Parameters, rng: np.random.Generator
) -> Embryo:
    embryo = Embryo(parent.chromosome, np.zeros(len(parent.chromosome), bool), parent.plan)
    if rng.random() < rates.crossover_rate and mate is not parent:
        embryo = _crossed(model, parent, mate, rng)
    if rng.random() < rates.mutation_rate:
        embryo = _mutated(model, embryo, rng)
    return embryo


def _crossed(
    model: Model, parent: Individual, mate: Individual, rng: np.random.Generator
) -> Embryo:
    """The mate hands on a subtree: its genes, its machines, and its places on those machines."""
    in_subtree = subtree(model.dsm, int(rng.integers(model.dsm.size)))
    from_mate = in_subtree[model.shop.operations["block"]]
    start = np.where(from_mate, mate.plan.start, parent.plan.start)
    mode = np.where(from_mate, mate.plan.mode, parent.plan.mode)
    chromosome = pox(model.dsm, mate.chromosome, parent.chromosome, in_subtree)
    return Embryo(chromosome, in_subtree, Plan(start, mode))


def _mutated(model: Model, embryo: Embryo, rng: np.random.Generator) -> Embryo:
    shop, top = model.shop, int(rng.integers(model.dsm.size))
    moved = subtree(model.dsm, top)
    chromosome = reinsert(model.dsm, embryo.chromosome, top, moved, rng)
    # A moved block is due when the block that had its new place in the chromosome starts.
    starts = block_starts(shop, embryo.guide)
    shift = np.where(moved, starts[embryo.chromosome[positions(chromosome)]] - starts, 0)
    mode = change_machine(shop, embryo.guide.mode, moved, rng)
    guide = Plan(embryo.guide.start + shift[shop.operations["block"]], mode)
    return Embryo(chromosome, embryo.changed | moved, guide)


def decoded(model: Model, parent: Individual, embryo: Embryo) -> Job[Individual]:
    """The paper's offspring: the chromosome, decoded."""
    if not embryo.changed.any():
        return parent
    plan = yield from decode(model.shop, embryo.chromosome, embryo.guide.mode)
    return Individual(embryo.chromosome, plan, makespan(model.shop, plan))
