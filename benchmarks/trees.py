"""Synthetic assembly problems: machining chains that meet in assembly operations."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from random import Random

from hgsa_solver import Alternative, Downtime, Machine, Operation, Problem, Product

_SHIFT = 480
_BREAK = 30


def even_duration(rng: Random) -> int:
    return rng.randint(1, 99)


def long_tailed_duration(rng: Random) -> int:
    """Mostly about 20 ticks, and one in a hundred over 300."""
    return max(1, round(rng.lognormvariate(3, 1.2)))


@dataclass(frozen=True)
class Trees:
    """A recipe. The same recipe and seed give the same problem."""

    products: int
    operations: int  # in each product
    machines: int
    zero_wait: float = 0.3  # the share of operations that follow a predecessor with no wait
    hot_joins: bool = False  # such an operation follows all its parts with no wait, not just one
    duration: Callable[[Random], int] = even_duration

    def problem(self, seed: int) -> Problem:
        rng = Random(seed)
        products = [_Tree(self, rng).product(f"P{n + 1}") for n in range(self.products)]
        return Problem([Machine(f"M{n + 1}") for n in range(self.machines)], products)


class _Tree:
    def __init__(self, recipe: Trees, rng: Random) -> None:
        self._recipe, self._rng = recipe, rng
        self._operations: list[Operation] = []
        self._links: list[tuple[str, str]] = []
        self._block_machines: dict[str, set[str]] = {}  # by the last operation of a 0-wait block

    def product(self, name: str) -> Product:
        self._grow(self._recipe.operations)
        return Product(name, self._operations, self._links)

    def _grow(self, size: int) -> Operation:
        """Add a subtree, and return its last operation."""
        rng = self._rng
        chain = size if size <= 5 else rng.randint(1, 4)
        below, parts = size - chain, []
        if below:
            cuts = sorted(rng.sample(range(1, below), min(rng.choice((1, 1, 2)), below - 1)))
            parts = [self._grow(b - a) for a, b in zip([0, *cuts], [*cuts, below], strict=True)]
        for _ in range(chain):
            parts = [self._add(parts)]
        return parts[0]

    def _add(self, parts: list[Operation]) -> Operation:
        recipe, rng = self._recipe, self._rng
        taken = {part.machine_id for part in parts}
        free = [name for n in range(recipe.machines) if (name := f"M{n + 1}") not in taken]
        name, machine = str(len(self._operations) + 1), rng.choice(free or ["M1"])
        operation = Operation(name, machine, recipe.duration(rng), [part.id for part in parts])
        self._operations.append(operation)

        tied: set[str] = set()
        if parts and rng.random() < recipe.zero_wait:
            for part in parts if recipe.hot_joins else [rng.choice(parts)]:
                # Branches that share no machine cannot collide, so the block can always run.
                if tied.isdisjoint(self._block_machines[part.id]):
                    tied |= self._block_machines[part.id]
                    self._links.append((part.id, name))
        self._block_machines[name] = tied | {machine}
        return operation


def repeated_orders(problem: Problem, copies: int) -> Problem:
    orders = [replace(p, id=f"{p.id}-{n + 1}") for p in problem.products for n in range(copies)]
    return replace(problem, products=orders)


def shop_floor(problem: Problem, seed: int) -> Problem:
    """Add slower second-choice machines, staggered releases and a break in every shift."""
    rng, names = Random(seed), [machine.id for machine in problem.machines]
    load = sum(o.duration or 0 for p in problem.products for o in p.operations) // len(names)

    def with_choice(operation: Operation) -> Operation:
        if rng.random() >= 0.4:
            return operation
        other = rng.choice([name for name in names if name != operation.machine_id])
        slower = round((operation.duration or 0) * rng.uniform(1, 1.5))
        return replace(operation, alternatives=[Alternative(other, slower)])

    def breaks() -> list[Downtime]:
        return [Downtime(t, t + _BREAK) for t in range(rng.randrange(_SHIFT), 3 * load, _SHIFT)]

    products = [
        replace(
            product,
            operations=list(map(with_choice, product.operations)),
            release_time=rng.randrange(load // 3),
        )
        for product in problem.products
    ]
    return Problem([Machine(name, breaks()) for name in names], products)
