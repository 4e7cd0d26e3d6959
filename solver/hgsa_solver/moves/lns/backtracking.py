"""The second half of a move: a backtracking search for sequences that meet the deadlines."""

from typing import NamedTuple

import numpy as np

from hgsa_solver.arrays.prices import Floats
from hgsa_solver.arrays.shop import Plan, Shop
from hgsa_solver.kernels.jit import NONE, Record, Records, inline, new_record, record, subkernel
from hgsa_solver.kernels.randomness import Stream, uniform
from hgsa_solver.moves.lns.branching import DECISION, find_conflict, take_side
from hgsa_solver.moves.lns.edge_finding import find_edges, new_spans
from hgsa_solver.moves.lns.network import Network, restore, trail_has_room
from hgsa_solver.moves.lns.propagation import propagate
from hgsa_solver.moves.lns.windows import choose, forget_queues, put_in_order, rule_out

FOUND, IMPOSSIBLE, GAVE_UP, PAUSED = range(4)

_MOST_DECISIONS = 8192
_EDGE_ROUNDS = 2

_POLICY = record(
    guidance="f8",  # how often a conflict is settled as in the guide
    failures="i8",  # dead ends left before giving up
    depth="i8",
    late="?",  # the schedule is read from the latest starts, not the earliest
    finds_edges="?",  # which shortens a proof, but costs a move more than it gains
)


class Backtracking(NamedTuple):
    policy: Record
    decisions: Records
    spans: Records
    failure_weight: Floats  # for each segment, how often it has lately been part of a dead end
    cost: Floats  # of each mode


def new_backtracking(shop: Shop, price: Floats) -> Backtracking:
    return Backtracking(
        new_record(_POLICY),
        np.empty(_MOST_DECISIONS, DECISION),
        new_spans(),
        np.ones(len(shop.segments)),
        price[shop.modes["machine"]] * shop.modes["duration"],
    )


@subkernel
def resume(
    network: Network, search: Backtracking, guide: Plan, pause_at: int, stream: Stream
) -> int:
    """Search an opened network until no conflict is left, or until its work reaches `pause_at`."""
    state, policy, alive = network.state, search.policy, True
    while True:
        alive = alive and _narrow(network, search)
        if state.creeping or policy.depth == _MOST_DECISIONS:
            return GAVE_UP
        if alive:
            if state.work > pause_at:
                return PAUSED
            decision = search.decisions[policy.depth]
            if not find_conflict(network, search.failure_weight, policy.late, decision):
                return FOUND
            guided = uniform(stream) < policy.guidance
            take_side(network, decision, guide, guided, search.cost, stream)
            decision.saved_nodes, decision.saved_tasks = state.saved_nodes, state.saved_tasks
            policy.depth += 1
        else:
            if policy.depth == 0:
                return IMPOSSIBLE
            search.failure_weight[network.nodes[state.culprit].segment] += 1
            search.failure_weight[network.nodes[state.victim].segment] += 1
            policy.failures -= 1
            if policy.failures < 0:
                return GAVE_UP
            # The opposite of the last decision is no decision: it follows from those before it.
            policy.depth -= 1
            decision = search.decisions[policy.depth]
            forget_queues(network)
            restore(network, decision.saved_nodes, decision.saved_tasks)
        if not trail_has_room(network):
            return GAVE_UP
        state.epoch += 1
        alive = _apply(network, decision, opposite=not alive)


@inline
def _narrow(network: Network, search: Backtracking) -> bool:
    for _ in range(_EDGE_ROUNDS if search.policy.finds_edges else 0):
        if not propagate(network):
            return False
        for lane in range(network.state.lanes):
            if network.lanes[lane].changed:
                network.lanes[lane].changed = False
                if not find_edges(network, lane, search.spans):
                    return False
    return propagate(network)


@inline
def _apply(network: Network, decision: Record, opposite: bool) -> bool:
    first, second = decision.first, decision.second
    if second != NONE:
        network.state.culprit = network.tasks[first].node
        return put_in_order(network, second if opposite else first, first if opposite else second)
    if opposite:
        rule_out(network, first)
    else:
        choose(network, first)
    return True
