"""One release-and-repair move from end to end: draw, release, frame, search, accept, learn."""

from typing import NamedTuple

from hgsa_solver.annealing.metropolis import allowance
from hgsa_solver.annealing.repair.backtracking import (
    FOUND,
    GAVE_UP,
    IMPOSSIBLE,
    PAUSED,
    Search,
    resume,
)
from hgsa_solver.annealing.repair.framing import frame
from hgsa_solver.annealing.repair.network import MOST_OPERATIONS, PRESENT, Network
from hgsa_solver.annealing.repair.opening import open_network
from hgsa_solver.annealing.repair.release import EVERYTHING, INHERITED, Region, release
from hgsa_solver.decoding.orders import (
    Orders,
    assign,
    find_latest,
    link,
    load,
    save,
    sort_by_start,
    start_early,
)
from hgsa_solver.kernels.jit import Record, inline, kernel, record
from hgsa_solver.kernels.randomness import Stream, below, uniform
from hgsa_solver.model.prices import Floats
from hgsa_solver.model.shop import Plan, Shop

DRAWN = -1  # in place of a kind of release: draw one for each move
STYLES = 12  # 3 kinds of release, with machines open or kept, asking for a gain or not
WORK_PER_TURN = 800_000

_WORK_PER_MOVE = 3_000_000
_FAILURES = 40  # dead ends before a move gives up
_ASKS_FOR_GAIN = 0.6  # shares of the moves, down to `_READS_LATE`
_OPENS_MACHINES = 0.7
_IGNORES_GUIDE = 0.25
_READS_LATE = 0.4
_DRIFTING_GUIDANCE = 0.85  # a move that asks for no gain must differ from the plan to be of use
_BOLDEST_GAIN = 0.2  # mean durations; asking for one tick would crawl where ticks are fine
_GROWTH, _SHRINKAGE = 1.03, 0.91  # of a style's size, so that about a quarter of moves give up
_FAILURE_MEMORY = 0.9

STATUS = record(
    makespan="i8",
    shortest="i8",
    bound="i8",
    moves="i8",
    gain="i8",  # that the present move asks for; below 0, the rise that Metropolis allows it
    style="i8",
    proof_failures="i8",
    temperature="f8",
    mean_duration="f8",
    flexible="?",
    loaded="?",  # the orders are those of `current`
    paused="?",  # in the middle of a proof
)


class Workspace(NamedTuple):
    """All that the moves on one walk work with."""

    status: Record
    current: Plan
    best: Plan
    guide: Plan  # for an INHERITED move; the others follow `current`
    sizes: Floats  # operations to release, for each style
    stream: Stream
    orders: Orders
    region: Region
    network: Network
    search: Search


@kernel
def make_moves(shop: Shop, workspace: Workspace, kind: int, moves: int) -> int:
    """Make up to `moves` moves in a few milliseconds. Return the work done."""
    status, network, state = workspace.status, workspace.network, workspace.network.state
    guide = workspace.guide if kind == INHERITED else workspace.current
    state.work = 0
    while status.moves < moves and state.work < WORK_PER_TURN and status.shortest > status.bound:
        if not status.loaded:
            load(shop, workspace.orders, workspace.current)
            find_latest(shop, workspace.orders, status.makespan)
            state.work += 6 * len(shop.operations)
            status.loaded = True
        outcome = PAUSED if status.paused else _set_out(shop, workspace, kind)
        if outcome == PAUSED:
            pause_at = state.work + (WORK_PER_TURN if kind == EVERYTHING else _WORK_PER_MOVE)
            outcome = resume(
                network, shop.calendar, workspace.search, guide, pause_at, workspace.stream
            )
        status.paused = kind == EVERYTHING and outcome == PAUSED
        if not status.paused:
            _learn(shop, workspace, kind, outcome)
        if outcome == FOUND:
            _adopt(shop, workspace)
            _keep_if_allowed(shop, workspace)
    return int(state.work)


@inline
def _set_out(shop: Shop, workspace: Workspace, kind: int) -> int:
    """Draw a move and open its network. Return PAUSED if there is something to search."""
    status, stream, policy = workspace.status, workspace.stream, workspace.search.policy
    extent, size = workspace.region.extent, len(shop.operations)
    policy.depth, policy.failures, policy.guidance = 0, _FAILURES, 1.0
    policy.late, policy.finds_edges = uniform(stream) < _READS_LATE, kind == EVERYTHING
    extent.opens_choices, status.gain = status.flexible, -allowance(status.temperature, stream)
    if kind == EVERYTHING:
        status.gain, policy.failures = 1, status.proof_failures
    elif kind == DRAWN:
        kind, asks_for_gain = below(stream, INHERITED), uniform(stream) < _ASKS_FOR_GAIN
        extent.opens_choices = status.flexible and uniform(stream) < _OPENS_MACHINES
        status.style = 4 * kind + 2 * extent.opens_choices + asks_for_gain
        size = int(workspace.sizes[status.style] + uniform(stream))
        if asks_for_gain:
            status.gain = 1 + int(_BOLDEST_GAIN * status.mean_duration * uniform(stream) ** 3)
        else:
            policy.guidance = _DRIFTING_GUIDANCE
        if uniform(stream) < _IGNORES_GUIDE:
            policy.guidance = 0.0
    release(shop, workspace.orders, workspace.region, workspace.network, kind, size, stream)
    if not frame(shop, workspace.orders, workspace.region, workspace.network, status.makespan):
        return GAVE_UP
    if open_network(workspace.network, shop.calendar, status.gain):
        return PAUSED
    return GAVE_UP if workspace.network.state.creeping else IMPOSSIBLE


@inline
def _learn(shop: Shop, workspace: Workspace, kind: int, outcome: int) -> None:
    status, extent, count = workspace.status, workspace.region.extent, len(shop.operations)
    status.moves += 1
    ended = outcome in (FOUND, IMPOSSIBLE)
    for block in workspace.region.blocks[: extent.blocks]:
        workspace.search.failure_weight[block] = (
            1 + (workspace.search.failure_weight[block] - 1) * _FAILURE_MEMORY
        )
    if kind == DRAWN:
        size = workspace.sizes[status.style] * (_GROWTH if ended else _SHRINKAGE)
        workspace.sizes[status.style] = min(max(size, 2), count, MOST_OPERATIONS)
    elif kind == EVERYTHING and not ended:
        status.proof_failures += status.proof_failures // 2
    # A proof needs a network that held every operation, and every machine for each.
    whole = kind == EVERYTHING and extent.released == count and workspace.network.state.complete
    if whole and outcome == IMPOSSIBLE:
        status.bound = status.makespan


@inline
def _adopt(shop: Shop, workspace: Workspace) -> None:
    """Take over the machines and the orders that the search found."""
    orders, region, network = workspace.orders, workspace.region, workspace.network
    for index in range(network.state.choices):
        choice = network.choices[index]
        for option in range(choice.first, choice.limit):
            if network.nodes[option].presence == PRESENT:
                assign(shop, orders.slots[choice.operation], network.details[option].mode)
    for index in range(region.extent.blocks):
        block = shop.blocks[region.blocks[index]]
        for operation in range(block.first, block.end):
            slot, member = orders.slots[operation], region.members[operation]
            node = network.nodes[member.start_node]
            slot.start = (
                node.latest if workspace.search.policy.late else node.earliest
            ) + member.start_lag
            slot.offset = slot.start - orders.slots[block.first].start
    sort_by_start(orders, region.extent.low, region.extent.high)
    link(orders)


@inline
def _keep_if_allowed(shop: Shop, workspace: Workspace) -> None:
    """Time the whole schedule in its new orders. Go back if the frame hid a delay."""
    status, orders = workspace.status, workspace.orders
    makespan = start_early(shop, orders)
    workspace.network.state.work += 8 * len(orders.slots)
    if makespan > status.makespan - min(status.gain, 0):
        status.loaded = False
        return
    sort_by_start(orders, 0, len(orders.slots))
    find_latest(shop, orders, makespan)
    save(orders, workspace.current)
    status.makespan = makespan
    if makespan < status.shortest:
        status.shortest = makespan
        save(orders, workspace.best)
