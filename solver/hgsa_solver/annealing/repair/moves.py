"""Runs release-and-repair moves on a walk."""

from typing import NamedTuple

import numpy as np

from hgsa_solver.annealing.metropolis import allowance
from hgsa_solver.annealing.repair.backtracking import (
    FOUND,
    GAVE_UP,
    IMPOSSIBLE,
    PAUSED,
    Search,
    begin,
    new_search,
    resume,
)
from hgsa_solver.annealing.repair.framing import frame, tighten
from hgsa_solver.annealing.repair.network import PRESENT, Network, new_network
from hgsa_solver.annealing.repair.release import (
    EVERYTHING,
    INHERITED,
    MACHINES,
    MOMENT,
    PRODUCTS,
    Region,
    new_region,
    release,
)
from hgsa_solver.annealing.walk import Walk
from hgsa_solver.decoding.orders import (
    Orders,
    assign,
    find_latest,
    link,
    load,
    new_orders,
    save,
    sort_by_start,
    start_early,
)
from hgsa_solver.genetics.genes import Flags
from hgsa_solver.kernels.jit import NEVER, Record, inline, kernel, record, subkernel
from hgsa_solver.kernels.randomness import Stream, new_stream, uniform
from hgsa_solver.knobs import K as KNOBS
from hgsa_solver.model.prices import Floats
from hgsa_solver.model.shop import Plan, Shop

FIRST_SIZES = np.full(12, 30.0)  # operations to release, for each kind of move
_WORK_PER_TURN = 800_000
_WORK_PER_MOVE = 3_000_000
_LEARNT = -1

_STATUS = record(
    makespan="i8",
    shortest="i8",
    bound="i8",
    moves="i8",
    gain="i8",
    arm="i8",
    proof_failures="i8",
    temperature="f8",
    mean_duration="f8",
    flexible="?",
    loaded="?",  # the orders are those of `current`
    paused="?",  # in the middle of a proof
)


class _Bench(NamedTuple):
    status: Record
    current: Plan
    best: Plan
    guide: Plan
    sizes: Floats
    stream: Stream
    orders: Orders
    region: Region
    network: Network
    search: Search
    K: Floats


class Repairer:
    """The working memory of the moves on one walk."""

    def __init__(self, walk: Walk, sizes: Floats) -> None:
        shop, plan = walk.model.shop, walk.plan
        status = np.zeros(1, _STATUS)[0]
        status["flexible"] = shop.blocks["flexible"].any()
        status["mean_duration"], status["proof_failures"] = walk.model.mean_duration, 100
        self._held: Plan | None = None
        self._bench = _Bench(
            status,
            plan.copy(),
            plan.copy(),
            plan.copy(),
            sizes,
            new_stream(walk.rng),
            new_orders(shop, plan),
            new_region(shop),
            new_network(shop),
            new_search(shop, walk.model.price),
            KNOBS,
        )

    def improve(self, walk: Walk, moves: int) -> None:
        """Make moves for a few milliseconds, and no more than `moves`."""
        self._run(walk, _LEARNT, moves)

    def inherit(self, walk: Walk, blocks: Flags, guide: Plan) -> None:
        """Release these blocks, and put them back as near to the guide's order as fits."""
        self._bench.region.inherited[:] = blocks
        self._bench.guide.start[:], self._bench.guide.mode[:] = guide
        self._run(walk, INHERITED, 1)

    def prove(self, walk: Walk) -> None:
        """Search exhaustively for a shorter plan for a few milliseconds, from where it left off."""
        self._run(walk, EVERYTHING, 1)

    def _run(self, walk: Walk, kind: int, moves: int) -> None:
        bench, status = self._bench, self._bench.status
        if walk.plan is not self._held:
            bench.current.start[:], bench.current.mode[:] = walk.plan
            bench.orders.by_start[:] = np.argsort(walk.plan.start, kind="stable")
            status["makespan"], status["loaded"], status["paused"] = walk.makespan, False, False
        status["shortest"], status["bound"], status["moves"] = walk.shortest, walk.bound, 0
        status["temperature"] = walk.temperature
        walk.work += _make_moves(walk.model.shop, bench, kind, moves)
        if status["shortest"] < walk.shortest:
            walk.go_to(bench.best.copy())
        if kind != EVERYTHING or status["makespan"] < walk.makespan or walk.plan is not self._held:
            walk.go_to(bench.current.copy())
        self._held = walk.plan
        walk.moves += int(status["moves"])
        walk.bound = int(status["bound"])


@kernel
def _make_moves(shop: Shop, bench: _Bench, kind: int, moves: int) -> int:
    """Return the work done."""
    status, state, K = bench.status, bench.network.state, bench.K
    state.work = 0
    while status.moves < moves and state.work < _WORK_PER_TURN and status.shortest > status.bound:
        if not status.loaded:
            load(shop, bench.orders, bench.current)
            find_latest(shop, bench.orders, status.makespan)
            status.loaded = True
        outcome = PAUSED if status.paused else _set_out(shop, bench, kind)
        if outcome == PAUSED:
            guide = bench.guide if kind == INHERITED else bench.current
            until = state.work + (_WORK_PER_TURN if kind == EVERYTHING else _WORK_PER_MOVE)
            outcome = resume(bench.network, shop.calendar, bench.search, guide, until, bench.stream, K)
        status.paused = kind == EVERYTHING and outcome == PAUSED
        if not status.paused:
            _conclude(shop, bench, kind, outcome)
    return int(state.work)


@inline
def _set_out(shop: Shop, bench: _Bench, kind: int) -> int:
    """Draw a move, and begin its search."""
    status, stream, extent, K = bench.status, bench.stream, bench.region.extent, bench.K
    improve, extent.opens_choices, size = kind == EVERYTHING, status.flexible, len(shop.operations)
    plan = bench.search.policy
    plan.failures, plan.loyalty, plan.finds_edges = int(K[20]), 1.0, kind == EVERYTHING
    if kind == EVERYTHING:
        plan.failures = status.proof_failures
    elif kind == _LEARNT:
        draw = uniform(stream)
        kind = MOMENT if draw < K[14] else PRODUCTS if draw < K[14] + K[15] else MACHINES
        improve = uniform(stream) < K[17]
        extent.opens_choices = status.flexible and uniform(stream) < K[16]
        status.arm = 4 * kind + 2 * extent.opens_choices + improve
        size = int(bench.sizes[status.arm] + uniform(stream))
        plan.loyalty = 0.0 if uniform(stream) < K[22] else K[18] if improve else K[19]
    status.gain = -allowance(status.temperature, stream)
    if improve:
        status.gain = 1
        if kind != EVERYTHING:
            status.gain += int(K[25] * status.mean_duration * uniform(stream) ** 3)
    release(shop, bench.orders, bench.region, bench.network, kind, size, stream, K)
    if not frame(shop, bench.orders, bench.region, bench.network, status.makespan):
        return GAVE_UP
    tighten(bench.network, status.gain)
    return begin(bench.network, shop.calendar, bench.search, K)


@inline
def _conclude(shop: Shop, bench: _Bench, kind: int, outcome: int) -> None:
    status, extent, count, K = bench.status, bench.region.extent, len(shop.operations), bench.K
    status.moves += 1
    ended = outcome == FOUND or outcome == IMPOSSIBLE
    for block in bench.region.blocks[: extent.blocks]:
        bench.search.blame[block] = 1 + (bench.search.blame[block] - 1) * K[21]
    if kind == _LEARNT:
        size = bench.sizes[status.arm] * (1 + K[28] if ended else 1 - K[28] * K[23])
        bench.sizes[status.arm] = min(max(size, 2), count)
    if kind == EVERYTHING:
        if not ended:
            status.proof_failures += status.proof_failures // 2
        if outcome == IMPOSSIBLE and extent.released == count and bench.network.state.complete:
            status.bound = status.makespan
    if outcome == FOUND:
        _adopt(shop, bench.orders, bench.region, bench.network)
        _keep_if_allowed(shop, bench)


@inline
def _adopt(shop: Shop, orders: Orders, region: Region, network: Network) -> None:
    """Take over the machines and the orders that the repair found."""
    for index in range(network.state.choices):
        choice = network.choices[index]
        for option in range(choice.first, choice.limit):
            if network.nodes[option].presence == PRESENT:
                assign(shop, orders.slots[choice.operation], network.details[option].mode)
    for index in range(region.extent.blocks):
        block = shop.blocks[region.blocks[index]]
        for operation in range(block.first, block.end):
            slot, member = orders.slots[operation], region.members[operation]
            slot.start = network.nodes[member.start_node].earliest + member.start_lag
            slot.offset = slot.start - orders.slots[block.first].start
    sort_by_start(orders, region.extent.low, region.extent.high)
    link(orders)


@inline
def _keep_if_allowed(shop: Shop, bench: _Bench) -> None:
    """Time the whole schedule in its new orders. Go back if the frame hid a delay."""
    status, orders = bench.status, bench.orders
    makespan = start_early(shop, orders)
    bench.network.state.work += 8 * len(orders.slots)
    if makespan > status.makespan - min(status.gain, 0):
        status.loaded = False
        return
    sort_by_start(orders, np.int64(0), len(orders.slots))
    find_latest(shop, orders, makespan)
    save(orders, bench.current)
    status.makespan = makespan
    if makespan < status.shortest:
        status.shortest = makespan
        save(orders, bench.best)
