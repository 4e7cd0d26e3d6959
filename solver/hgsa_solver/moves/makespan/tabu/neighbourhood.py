"""The moves of a critical path, each estimated from heads and tails in constant time.

Within a critical block these are N7: an operation moves to or from one of the block's ends. So from
a b c d come b a c d, b c a d and b c d a; c a b d and d a b c; and the same at the other end.
An operation with a choice can also move to its best position in another place.
"""

from typing import NamedTuple

import numpy as np

from hgsa_shop.model.instance import Ints
from hgsa_solver.arrays.shop import Shop
from hgsa_solver.kernels.jit import NEVER, Record, inline, new_record, record, signed, subkernel
from hgsa_solver.kernels.randomness import Stream, uniform
from hgsa_solver.moves.makespan.tabu.graph import (
    Graph,
    behind,
    between,
    can_go_ahead_of,
    can_go_behind,
    onward,
    ready,
)
from hgsa_solver.timing.changeovers import changeover

_CHOICE = record(
    step="i8",
    tenure="f8",  # steps for which a move may not be undone: at least these, at most twice as many
    shortest="i8",  # a move that promises less than this may be tabu
    estimate="i8",  # this and the next five describe the best move so far
    ties="i8",
    operation="i8",
    mode="i8",
    place="i8",
    previous="i8",
    work="i8",
)
_TABU_ENTRIES = 1 << 13
_TABU_PENALTY = NEVER  # so that a tabu move is made only if there is no other
_MOST_PLACES = 16  # of one machine that are tried for one operation
_MOST_POSITIONS = 24  # in one place


class Tabu(NamedTuple):
    choice: Record
    until: Ints  # a hash table, in which a collision only forbids one move too many
    path: Ints
    cursor: Ints  # for each place, the last operation known to end before the path's present point
    stream: Stream


def new_tabu(shop: Shop, tenure: float, stream: Stream) -> Tabu:
    choice = new_record(_CHOICE, shortest=NEVER, tenure=tenure)
    path = np.empty(len(shop.operations), np.int64)
    cursor = np.empty(shop.traits["places"], np.int64)
    return Tabu(choice, np.zeros(_TABU_ENTRIES, np.int64), path, cursor, stream)


class _Span(NamedTuple):
    """Neighbours in a place, and the longest paths that run along them."""

    work: int  # from the first one's start to the last one's end
    end: int  # from time 0 to the last one's end
    rest: int  # from the first one's start to the makespan
    through: int  # from time 0 to the makespan


@inline
def tabu_index(tabu: Tabu, first: int, second: int) -> int:
    """Where it says until when `first` may not come before `second`, or be in place `~second`."""
    return (first * 0x9E3779B1 + second * 0x85EBCA77 >> 9) & (len(tabu.until) - 1)


@inline
def _single(shop: Shop, graph: Graph, operation: int) -> _Span:
    start, rest = ready(shop, graph.nodes, operation), onward(shop, graph.nodes, operation)
    work = graph.nodes[operation].duration
    return _Span(work, start + work, work + rest, start + work + rest)


@inline
def _joined(first: _Span, gap: int, second: _Span) -> _Span:
    return _Span(
        first.work + gap + second.work,
        max(first.end + gap + second.work, second.end),
        max(first.rest, first.work + gap + second.rest),
        max(first.through, second.through, first.end + gap + second.rest),
    )


@inline
def _longest(span: _Span, start: int, rest: int) -> int:
    return max(span.through, start + span.rest, span.end + rest, start + span.work + rest)


@subkernel
def try_block(shop: Shop, graph: Graph, tabu: Tabu, low: int, high: int, inward: int) -> None:
    """Try the moves to and from one end of the block `path[low:high]`: its first operation if
    `inward` is 1, and its last if that is -1."""
    nodes, path = graph.nodes, tabu.path
    anchor = low if inward > 0 else high - 1
    outer = path[anchor]
    own = _single(shop, graph, outer)
    without, with_it = own, own  # the span from the end's neighbour, and from the end, so far
    for distance in range(1, high - low):
        index = anchor + distance * inward
        inner, last = path[index], path[index - inward]
        single = _single(shop, graph, inner)
        first_index, last_index = min(anchor, index), max(anchor, index)
        if inward > 0:
            gap = nodes[inner].entering
            without = _joined(without, gap, single) if distance > 1 else single
            _try_delay(shop, graph, tabu, first_index, last_index, own, without)
            if distance > 1:
                _try_advance(shop, graph, tabu, first_index, last_index, single, with_it)
            with_it = _joined(with_it, gap, single)
        else:
            gap = nodes[last].entering
            without = _joined(single, gap, without) if distance > 1 else single
            _try_advance(shop, graph, tabu, first_index, last_index, own, without)
            if distance > 1:
                _try_delay(shop, graph, tabu, first_index, last_index, single, with_it)
            with_it = _joined(single, gap, with_it)
    tabu.choice.work += 4 * (high - low)


@inline
def _try_delay(
    shop: Shop, graph: Graph, tabu: Tabu, first: int, last: int, own: _Span, others: _Span
) -> None:
    """`path[first]` goes behind `path[last]`."""
    nodes, path = graph.nodes, tabu.path
    mover, passed = path[first], path[last]
    before, after = signed(nodes[mover].previous), signed(nodes[passed].next)
    start = nodes[before].end + between(shop, graph, before, path[first + 1])
    rest = nodes[after].rest + between(shop, graph, mover, after)
    estimate = _longest(_joined(others, between(shop, graph, passed, mover), own), start, rest)
    if estimate <= tabu.choice.estimate and can_go_behind(shop, nodes, mover, passed):
        until = 0
        for other in path[first + 1 : last + 1]:
            until = max(until, tabu.until[tabu_index(tabu, other, mover)])
        _propose(tabu, estimate, until, mover, graph.mode[mover], graph.place[mover], passed)


@inline
def _try_advance(
    shop: Shop, graph: Graph, tabu: Tabu, first: int, last: int, own: _Span, others: _Span
) -> None:
    """`path[last]` goes ahead of `path[first]`."""
    nodes, path = graph.nodes, tabu.path
    mover, passed = path[last], path[first]
    before, after = signed(nodes[passed].previous), signed(nodes[mover].next)
    start = nodes[before].end + between(shop, graph, before, mover)
    rest = nodes[after].rest + between(shop, graph, path[last - 1], after)
    estimate = _longest(_joined(own, between(shop, graph, mover, passed), others), start, rest)
    if estimate <= tabu.choice.estimate and can_go_ahead_of(shop, nodes, mover, passed):
        until = 0
        for other in path[first:last]:
            until = max(until, tabu.until[tabu_index(tabu, mover, other)])
        _propose(tabu, estimate, until, mover, graph.mode[mover], graph.place[mover], before)


@subkernel
def try_other_places(shop: Shop, graph: Graph, tabu: Tabu, operation: int) -> None:
    nodes, own, none = graph.nodes, shop.operations[operation], len(graph.order)
    node = nodes[operation]
    start, rest = ready(shop, nodes, operation), onward(shop, nodes, operation)
    before, after = signed(node.previous), signed(node.next)
    left_behind = nodes[before].end + between(shop, graph, before, after) + nodes[after].rest
    for mode in range(own.first_mode, own.end_mode):
        way = shop.modes[mode]
        machine, least = shop.machines[way.machine], max(start + way.duration + rest, left_behind)
        if way.duration == 0 or not machine.limited or least > tabu.choice.estimate:
            continue
        for step in range(min(machine.capacity, _MOST_PLACES)):
            place = machine.first_place + (tabu.choice.step + step) % machine.capacity
            if place == graph.place[operation]:
                continue
            previous = tabu.cursor[place]
            following = behind(graph, place, previous)
            while (
                nodes[following].rank < graph.section.end
                and nodes[following].end <= start
                and nodes[following].rest > rest
            ):
                previous, following = following, signed(nodes[following].next)
                tabu.choice.work += 1
            tabu.cursor[place] = previous
            until = tabu.until[tabu_index(tabu, operation, ~place)]
            for _ in range(_MOST_POSITIONS):
                tabu.choice.work += 2
                free, needed = nodes[previous].end, nodes[following].rest
                if way.changes_over and previous != none:
                    free += changeover(shop.pairs, shop.modes[graph.mode[previous]], way)
                if way.changes_over and following != none:
                    needed += changeover(shop.pairs, way, shop.modes[graph.mode[following]])
                estimate = max(max(start, free) + way.duration + max(rest, needed), left_behind)
                if (
                    estimate <= tabu.choice.estimate
                    and (previous == none or can_go_behind(shop, nodes, operation, previous))
                    and (following == none or can_go_ahead_of(shop, nodes, operation, following))
                ):
                    _propose(tabu, estimate, until, operation, mode, place, previous)
                if nodes[following].rank >= graph.section.end or needed <= rest:
                    break
                previous, following = following, signed(nodes[following].next)


@inline
def _propose(
    tabu: Tabu, estimate: int, until: int, operation: int, mode: int, place: int, previous: int
) -> None:
    choice = tabu.choice
    if until > choice.step and estimate >= choice.shortest:
        estimate = _TABU_PENALTY
    if estimate <= choice.estimate:
        choice.ties = choice.ties + 1 if estimate == choice.estimate else 1
        if choice.ties == 1 or uniform(tabu.stream) * choice.ties < 1:
            choice.estimate, choice.operation, choice.mode = estimate, operation, mode
            choice.place, choice.previous = place, previous
