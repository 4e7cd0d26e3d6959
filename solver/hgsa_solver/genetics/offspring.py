"""The making of one offspring: cross, mutate, decode, anneal."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from hgsa_solver.annealing.annealer import Experience, anneal
from hgsa_solver.annealing.repair.moves import Repairer
from hgsa_solver.annealing.walk import Walk
from hgsa_solver.coding.dsm import subtree
from hgsa_solver.decoding.decoder import decode
from hgsa_solver.genetics.crossover import pox
from hgsa_solver.genetics.genes import Flags, positions
from hgsa_solver.genetics.individual import Individual, from_plan
from hgsa_solver.genetics.mutation import change_machine, reinsert
from hgsa_solver.instance import Ints
from hgsa_solver.knobs import G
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


def _crossed(model: Model, parent: Individual, mate: Individual, rng: np.random.Generator) -> Embryo:
    """The mate hands on a subtree: its genes, its machines, and its places on those machines."""
    given = subtree(model.dsm, int(rng.integers(model.dsm.size))) > 0
    from_mate = given[model.shop.operations["block"]]
    guide = Plan(*(np.where(from_mate, his, own) for his, own in zip(mate.plan, parent.plan, strict=True)))
    return Embryo(pox(model.dsm, mate.chromosome, parent.chromosome, given), given, guide)


def _mutated(model: Model, embryo: Embryo, rng: np.random.Generator) -> Embryo:
    shop, top = model.shop, int(rng.integers(model.dsm.size))
    moved = subtree(model.dsm, top) > 0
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


def annealed(
    walk: Walk,
    embryo: Embryo,
    experience: Experience,
    moves: int,
    enough: Callable[[Walk], bool],
) -> Job[Individual]:
    """Work the embryo's changes into the parent's schedule, where `walk` starts, and anneal it."""
    repairer = Repairer(walk, experience.sizes)
    if embryo.changed.any():
        repairer.inherit(walk, embryo.changed, embryo.guide)
        yield
    yield from anneal(walk, repairer, experience, moves, enough)
    return from_plan(walk.model, walk.best if G.get("best") else walk.plan)
