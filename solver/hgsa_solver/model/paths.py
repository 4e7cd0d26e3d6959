"""Heads and tails: how much must run before and after each operation, whatever the machines do."""

from typing import NamedTuple

import numpy as np

from hgsa_solver.domain.instance import Ints
from hgsa_solver.kernels.jit import NEVER, inline, kernel
from hgsa_solver.model.calendar import Calendar, next_fit
from hgsa_solver.model.shop import Shop


class Paths(NamedTuple):
    head: Ints  # no schedule starts the operation sooner
    finish: Ints  # nor ends it sooner
    tail: Ints  # nor has less time between its end and the makespan
    shortest: Ints  # its shortest duration


def longest_paths(shop: Shop, mirror: Shop) -> Paths:
    count = len(shop.operations)
    head, finish, tail, shortest, longest = (np.zeros(count, np.int64) for _ in range(5))
    _duration_ranges(shop, shortest, longest)
    # Where a tail lies in time is unknown, so downtime cannot lengthen it.
    always_up = Calendar(np.zeros_like(shop.calendar.first), shop.calendar.stops)
    _heads(mirror._replace(calendar=always_up), True, shortest, longest, tail, finish)
    _heads(shop, False, shortest, longest, head, finish)
    return Paths(head, finish, tail, shortest)


@kernel
def _duration_ranges(shop: Shop, shortest: Ints, longest: Ints) -> None:
    for operation in range(len(shop.operations)):
        shortest[operation] = NEVER
        own = shop.operations[operation]
        for mode in range(own.first_mode, own.end_mode):
            shortest[operation] = min(shortest[operation], shop.modes[mode].duration)
            longest[operation] = max(longest[operation], shop.modes[mode].duration)


@kernel
def _heads(
    shop: Shop, in_reverse: bool, shortest: Ints, longest: Ints, head: Ints, finish: Ints
) -> None:
    for step in range(len(shop.blocks)):
        block = len(shop.blocks) - 1 - step if in_reverse else step
        first, end = shop.blocks[block].first, shop.blocks[block].end
        for operation in range(first, end):
            own = shop.operations[operation]
            head[operation] = max(own.release, 0)
            for arc in range(own.first_predecessor, own.end_predecessor):
                earlier = shop.arcs[arc].operation
                if shop.operations[earlier].block != block:
                    head[operation] = max(head[operation], finish[earlier])
            _fit(shop, operation, head, finish)
        # The anchors form a tree: one pass up it and one down carry every delay to every member.
        for operation in range(end - 1, first, -1):
            own = shop.operations[operation]
            lag = -longest[own.anchor] if own.follows else shortest[operation]
            head[own.anchor] = max(head[own.anchor], head[operation] + lag)
        _fit(shop, first, head, finish)
        for operation in range(first + 1, end):
            own = shop.operations[operation]
            tied = finish[own.anchor] if own.follows else head[own.anchor] - longest[operation]
            head[operation] = max(head[operation], tied)
            _fit(shop, operation, head, finish)


@inline
def _fit(shop: Shop, operation: int, head: Ints, finish: Ints) -> None:
    start, end = NEVER, NEVER
    own = shop.operations[operation]
    for index in range(own.first_mode, own.end_mode):
        mode = shop.modes[index]
        fitted = next_fit(shop.calendar, mode.machine, head[operation], mode.duration)
        start, end = min(start, fitted), min(end, fitted + mode.duration)
    head[operation], finish[operation] = start, end
