"""Seeded problems with every rule, in batches, and what the oracle says about them."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from random import Random

from hgsa_solver import Instance, InvalidInputError, Lag, Problem, Product, validate
from tests.oracle import Exhaustive, is_supported, random_week
from tests.oracle.structure import blocks
from tests.oracle.ticks import waits

_HUNT = int(os.environ.get("HGSA_TEST_HUNT", "0"))  # another number gives other problems


def weeks(count: int, draw=random_week) -> Iterator[tuple[int, Problem]]:
    first = _HUNT * 1_000_000
    for seed in range(first, first + count):
        yield seed, draw(Random(seed))


def accepted_weeks(count: int, draw=random_week) -> Iterator[tuple[int, Instance]]:
    for seed, problem in weeks(count, draw):
        with suppress(InvalidInputError):
            yield seed, validate(problem)


@contextmanager
def naming(seed: int, problem: object) -> Iterator[None]:
    try:
        yield
    except Exception as error:
        error.add_note(f"seed {seed}: {problem}")
        raise


def shifts_run_out(problem: Problem) -> bool:
    """Whether some work needs a dated shift, or a night that a change of the clocks lengthens."""
    weekly = [replace(c, shifts=[s for s in c.shifts if s.weekdays]) for c in problem.calendars]
    return not _blocks_can_run(replace(problem, calendars=weekly, time_zone=""))


def may_be_refused(problem: Problem) -> bool:
    """Facts are never a reason. Each block has to run without help from other work."""
    wishes = [
        part_of(p, {o.id for o in p.operations if o.fixed_start is not None})
        for p in problem.products
    ]
    return (
        not is_supported(problem)
        or not _can_run(problem, [product for product in wishes if product.operations])
        or not _blocks_can_run(problem)
        or (shifts_run_out(problem) and not Exhaustive(problem).is_feasible())
    )


def _blocks_can_run(problem: Problem) -> bool:
    return all(_can_run(problem, [part_of(p, b)]) for p in problem.products for b in blocks(p))


def _can_run(problem: Problem, products: list[Product]) -> bool:
    unset = [replace(machine, initial_family="") for machine in problem.machines]
    return (
        not products
        or Exhaustive(replace(problem, machines=unset, products=products)).is_feasible()
    )


def part_of(product: Product, ids: set[str]) -> Product:
    operations = [replace(o, predecessor_ids=()) for o in product.operations if o.id in ids]
    lags = [Lag(*wait) for wait in waits(product) if ids.issuperset(wait[:2])]
    return replace(product, operations=operations, zero_wait_groups=(), lags=lags)
