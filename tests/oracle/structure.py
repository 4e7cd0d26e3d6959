"""The shapes that are refused even if a schedule exists, stated in the plainest way."""

from collections.abc import Collection, Iterable
from itertools import pairwise

from hgsa_solver.domain.problem import Problem, Product

Pairs = Collection[tuple[str, str]]


def is_supported(problem: Problem) -> bool:
    """No cycle, no blocks that feed each other, and no fixed work that depends on free work."""
    return all(map(_is_supported, problem.products))


def with_prerequisites(product: Product, ids: Iterable[str]) -> set[str]:
    """Everything that must be fixed if these operations are."""
    precedences, links = _edges(product)
    return _reach(ids, _reversed(precedences) | links | _reversed(links))


def _is_supported(product: Product) -> bool:
    precedences, links = _edges(product)
    ties = links | _reversed(links)
    fixed = {o.id for o in product.operations if o.fixed_start is not None}
    return (
        not any(a in _reach([b], precedences | links) for a, b in precedences | links)
        and not any(
            a in _reach([b], precedences | ties) - _reach([b], ties) for a, b in precedences
        )
        and with_prerequisites(product, fixed) == fixed
        and not any(o.alternatives for o in product.operations if o.id in fixed)
    )


def _edges(product: Product) -> tuple[set[tuple[str, str]], set[tuple[str, str]]]:
    precedences = {(earlier, o.id) for o in product.operations for earlier in o.predecessor_ids}
    return precedences, {link for group in product.zero_wait_groups for link in pairwise(group)}


def _reversed(pairs: Pairs) -> set[tuple[str, str]]:
    return {(b, a) for a, b in pairs}


def _reach(ids: Iterable[str], pairs: Pairs) -> set[str]:
    reached = set(ids)
    while more := {b for a, b in pairs if a in reached} - reached:
        reached |= more
    return reached
