"""One release-and-repair move from end to end: draw, release, frame, search, accept, learn."""

from typing import NamedTuple

from hgsa_solver.arrays.objective import evaluate, rise
from hgsa_solver.arrays.prices import Floats
from hgsa_solver.arrays.shop import Plan, Shop
from hgsa_solver.kernels.jit import NONE, Record, inline, kernel, record
from hgsa_solver.kernels.randomness import below, uniform
from hgsa_solver.moves.lns.backtracking import (
    FOUND,
    GAVE_UP,
    IMPOSSIBLE,
    PAUSED,
    Backtracking,
    resume,
)
from hgsa_solver.moves.lns.demands import allow_rise, ask_for_gain, hold_the_sum
from hgsa_solver.moves.lns.framing import frame
from hgsa_solver.moves.lns.network import MOST_OPERATIONS, PRESENT, Network
from hgsa_solver.moves.lns.opening import least_slack, open_network
from hgsa_solver.moves.lns.release import EVERYTHING, INHERITED, Region, release
from hgsa_solver.moves.metropolis import whole_threshold
from hgsa_solver.moves.walk import WORK_PER_TURN, Position, get_score, meets_bound, step_to
from hgsa_solver.sequences.retiming import find_latest, start_early
from hgsa_solver.sequences.sequences import link, load, sort_by_start

DRAWN = -1  # in place of a kind of release: draw one for each move
STYLES = 12  # 3 kinds of release, with machines open or kept, asking for a gain or not

_WORK_PER_MOVE = 3_000_000
_FAILURES = 40  # dead ends before a move gives up
_ASKS_FOR_GAIN = 0.6  # shares of the moves, down to `_RESTORES`
_OPENS_MACHINES = 0.7
_IGNORES_GUIDE = 0.25
_READS_LATE = 0.4
_BREAKS_TIES = 0.05  # under a sum, these ask for a shorter makespan
_RESTORES = 0.3  # where changes cost, these follow the old plan
_DRIFTING_GUIDANCE = 0.85  # a move that asks for no gain must differ from the plan to be of use
_BOLDEST_GAIN = 0.2  # mean durations; asking for one tick would crawl where ticks are fine
_OVERRUN = 10  # mean durations by which the makespan may rise for the sake of a sum
_GROWTH, _SHRINKAGE = 1.03, 0.91  # of a style's size, so that about a quarter of moves give up
_FAILURE_MEMORY = 0.9

MOVE = record(
    version="i8",  # of the walk, when the sequences were last its own
    allowed="i8",  # the rise that Metropolis allows the present move
    style="i8",
    goal="i8",  # of a proof
    proof_failures="i8",
    flexible="?",
    follows_guide="?",
    has_latest="?",  # the sequences' latest times are those for the present makespan
    paused="?",  # in the middle of a proof
    proven="?",  # no plan meets what a proof asked for
)


class Workspace(NamedTuple):
    """All that the repairs on one walk work with."""

    move: Record
    trial: Plan
    guide: Plan  # a mate's or the old plan's; most moves follow the current one
    sizes: Floats  # operations to release, for each style
    region: Region
    network: Network
    search: Backtracking


@kernel
def make_moves(shop: Shop, position: Position, space: Workspace, kind: int, moves: int) -> None:
    """Make up to `moves` moves in a few milliseconds."""
    status, move, network, state = position.status, space.move, space.network, space.network.state
    state.work = 0
    while moves > 0 and state.work < WORK_PER_TURN and not (move.proven or meets_bound(position)):
        if move.version != status.version:
            load(shop, space.region.sequences, position.current)
            evaluate(shop, position.current, position.sheet)
            state.work += 4 * len(shop.operations)
            move.version, move.has_latest, move.paused = status.version, False, False
        outcome = PAUSED if move.paused else _set_out(shop, position, space, kind)
        if outcome == PAUSED:
            pause_at = state.work + (WORK_PER_TURN if kind == EVERYTHING else _WORK_PER_MOVE)
            guide = space.guide if move.follows_guide else position.current
            outcome = resume(network, space.search, guide, pause_at, position.stream)
        move.paused = kind == EVERYTHING and outcome == PAUSED
        if outcome == FOUND:
            _adopt(shop, space)
            if not _keep_if_allowed(shop, position, space) and len(shop.baseline):
                outcome = GAVE_UP  # it changed too much
        if not move.paused:
            _learn(shop, space, kind, outcome)
            moves, status.moves = moves - 1, status.moves + 1
    status.work += state.work


@inline
def _set_out(shop: Shop, position: Position, space: Workspace, kind: int) -> int:
    """Draw a move and open its network. Return PAUSED if there is something to search."""
    move, stream, policy = space.move, position.stream, space.search.policy
    extent, size, asks_for_gain = space.region.extent, len(shop.operations), kind == EVERYTHING
    policy.depth, policy.failures, policy.guidance = 0, _FAILURES, 1.0
    policy.late, policy.finds_edges = uniform(stream) < _READS_LATE, kind == EVERYTHING
    extent.opens_choices, extent.every_place = move.flexible, kind == EVERYTHING
    move.follows_guide, drawn = kind == INHERITED, kind == DRAWN
    if kind == EVERYTHING:
        policy.failures = move.proof_failures
    elif drawn:
        kind, asks_for_gain = below(stream, INHERITED), uniform(stream) < _ASKS_FOR_GAIN
        extent.opens_choices = move.flexible and uniform(stream) < _OPENS_MACHINES
        move.style = 4 * kind + 2 * extent.opens_choices + asks_for_gain
        size = int(space.sizes[move.style] + uniform(stream))
        if len(shop.baseline):
            move.follows_guide = not asks_for_gain or uniform(stream) < _RESTORES
        elif uniform(stream) < _IGNORES_GUIDE:
            policy.guidance = 0.0
        elif not asks_for_gain:
            policy.guidance = _DRIFTING_GUIDANCE
    move.allowed = 0 if asks_for_gain else whole_threshold(position.status.temperature, stream)
    release(shop, space.region, space.network, kind, size, position)
    return _open(shop, position, space, asks_for_gain, drawn)


@inline
def _open(shop: Shop, position: Position, space: Workspace, gains: bool, drawn: bool) -> int:
    """Ask for a gain, or allow a rise, in the makespan or in the sum.

    From a makespan of 100, a `gain` of 2 has all end by 98, and one of -3 by 103. A sum above its
    bound lets the makespan overrun, and asks the products instead: one that is due at 50 and ends
    at 70 must end by 68, or may end at 73, and one that is on time must stay so.
    """
    status, stream = position.status, position.stream
    move, region, network = space.move, space.region, space.network
    score, by_makespan, state = get_score(position.score), shop.traits.by_makespan, network.state
    rise = move.allowed + (shop.traits.change_cost if move.follows_guide and not gains else 0)
    gain = -int(rise / status.tie_weight)
    if gains:
        bold = 1 + int(_BOLDEST_GAIN * status.mean_duration * uniform(stream) ** 3)
        gain = bold if drawn else score.makespan - move.goal
    state.charges = state.budget = 0
    if not by_makespan:
        hold_the_sum(shop, region, network)
        if score.cost > status.least_value and not (drawn and uniform(stream) < _BREAKS_TIES):
            gain = -int(_OVERRUN * status.mean_duration)
            if not gains:
                allow_rise(shop, region, network, NONE, rise, stream)
            elif drawn:
                ask_for_gain(shop, region, network, status.mean_duration, stream)
            else:
                state.budget -= score.cost - move.goal
                gain = score.makespan - shop.traits.reach
    # If only the makespan sets deadlines, they all move with it, and need not be found again.
    shifts = by_makespan and not shop.traits.has_deadlines and not region.extent.every_place
    makespan = score.makespan if shifts else min(score.makespan - gain, shop.traits.reach)
    if not (shifts and move.has_latest):
        low = 0 if shifts else region.extent.low
        find_latest(shop, region.sequences, makespan, region.end_by, low)
        state.work += 3 * (len(shop.operations) - low)
        move.has_latest = shifts
    if not frame(shop, region, network, makespan):
        return GAVE_UP
    sooner = gain + (least_slack(network) if gains else 0) if shifts else 0
    if state.budget >= 0 and open_network(network, sooner):
        return PAUSED
    return GAVE_UP if state.creeping else IMPOSSIBLE


@inline
def _learn(shop: Shop, space: Workspace, kind: int, outcome: int) -> None:
    move, extent, count = space.move, space.region.extent, len(shop.operations)
    ended, weight = outcome in (FOUND, IMPOSSIBLE), space.search.failure_weight
    for segment in space.region.segments[: extent.segments]:
        weight[segment] = 1 + (weight[segment] - 1) * _FAILURE_MEMORY
    if kind == DRAWN:
        size = space.sizes[move.style] * (_GROWTH if ended else _SHRINKAGE)
        space.sizes[move.style] = min(max(size, 2), count, MOST_OPERATIONS)
    elif kind == EVERYTHING and not ended:
        move.proof_failures += move.proof_failures // 2
    # A proof needs a network that held every operation, and every machine for each.
    whole = kind == EVERYTHING and extent.released == count and space.network.state.complete
    move.proven = whole and outcome == IMPOSSIBLE


@inline
def _adopt(shop: Shop, space: Workspace) -> None:
    """Take over the machines and the sequences that the search found."""
    region, sequences, network = space.region, space.region.sequences, space.network
    for index in range(network.state.choices):
        choice = network.choices[index]
        for option in range(choice.first, choice.limit):
            if network.nodes[option].presence == PRESENT:
                slot, detail = sequences.slots[choice.operation], network.details[option]
                slot.mode, slot.duration = detail.mode, detail.duration
                sequences.bookings[choice.operation].place = detail.place
    for index in range(region.extent.segments):
        segment = shop.segments[region.segments[index]]
        for operation in range(segment.first, segment.end):
            slot, member = sequences.slots[operation], region.members[operation]
            node = network.nodes[member.start_node]
            origin = node.latest if space.search.policy.late else node.earliest
            slot.start = origin + member.start_lag
            slot.offset = slot.start - sequences.slots[segment.first].start
    sort_by_start(sequences, region.extent.low, region.extent.high)
    link(shop, sequences)


@inline
def _keep_if_allowed(shop: Shop, position: Position, space: Workspace) -> bool:
    """Time the whole schedule in its new sequences. Go back if the frame hid a delay.
    Timing it once for many distant repairs makes more moves, but no better plans."""
    status, move, sequences = position.status, space.move, space.region.sequences
    space.network.state.work += 6 * len(sequences.slots)
    move.version, move.has_latest = NONE, False
    if not start_early(shop, sequences, space.trial):
        return False
    old, score = get_score(position.score), evaluate(shop, space.trial, position.sheet)
    if rise(score, old, status.least_value, status.tie_weight) > move.allowed:
        return False
    step_to(position, space.trial, score)
    if not (shop.traits.has_places or shop.traits.has_needs):  # or else they are shared out afresh
        sort_by_start(sequences, 0, len(sequences.slots))
        move.version = status.version
    return True
