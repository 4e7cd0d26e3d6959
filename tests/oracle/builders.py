"""Terse ways to write a problem. Lists of ids are written as one text, with spaces between."""

from collections.abc import Mapping, Sequence

from hgsa_solver.domain.problem import Alternative, Downtime, Machine, Operation, Problem, Product


def op(
    name: str,
    machine: str,
    duration: int | None,
    after: str = "",
    alt: Mapping[str, int | None] | None = None,
    fixed: int | None = None,
) -> Operation:
    alternatives = [Alternative(*choice) for choice in (alt or {}).items()]
    return Operation(name, machine, duration, after.split(), alternatives, fixed)


def product(
    name: str, *operations: Operation, groups: Sequence[str] = (), release: int = 0
) -> Product:
    return Product(name, operations, [group.split() for group in groups], release)


def problem(
    *products: Product,
    down: Mapping[str, Sequence[tuple[int, int]]] | None = None,
    earliest: int = 0,
) -> Problem:
    """A problem with every machine that is named, in the order of first mention."""
    down = down or {}
    used = [m.machine_id for p in products for o in p.operations for m in (o, *o.alternatives)]
    machines = [
        Machine(name, [Downtime(*stop) for stop in down.get(name, ())])
        for name in dict.fromkeys([*used, *down])
    ]
    return Problem(machines, products, earliest)
