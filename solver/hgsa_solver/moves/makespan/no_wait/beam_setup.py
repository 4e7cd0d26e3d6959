"""Sets up one beam search: its weights and credits, and the blocks that it keeps from a plan."""

import numpy as np

from hgsa_shop.model.instance import Ints
from hgsa_solver.arrays.prices import Floats
from hgsa_solver.arrays.shop import Plan, Shop, block_starts
from hgsa_solver.kernels.heap import new_heap
from hgsa_solver.kernels.jit import NEVER, Records, new_record
from hgsa_solver.moves.makespan.no_wait.beam import CHILD, NODE, PIECE, STATE, USE, Beam
from hgsa_solver.moves.makespan.no_wait.collision_bits import CollisionBits
from hgsa_solver.moves.makespan.no_wait.collisions import Collisions

_CHILDREN = 3  # for each node of a level, as many of them turn out to be the same plan
_KEEPS_A_PART = 0.5  # the share of the searches that keep the first blocks of the plan
_MOST_KEPT = 0.7
_LEAST_REACH, _MOST_REACH = 0.3, 1.2  # these three are in mean lengths of a block
_SETTLED = 0.2
_CREDIT_NOISE = 0.03


def new_beam(
    shop: Shop,
    table: Collisions,
    bits: CollisionBits,
    plan: Plan,
    nodes: int,
    rng: np.random.Generator,
) -> Beam:
    """One of about so many nodes. The blocks become candidates in the plan's order."""
    starts, count, grain = block_starts(shop, plan), len(shop.blocks), bits.grain
    order, released = np.argsort(starts, kind="stable"), int(table.shapes["release"].min())
    origin = released if released >= 0 else int(starts.min())  # the mirror has no releases
    keeps = rng.random() < _KEEPS_A_PART and np.array_equal(plan.mode, table.mode)
    kept = int(rng.random() * _MOST_KEPT * count) if keeps else 0
    weight, uses = _uses(shop, table, grain)

    pieces = np.zeros(count, PIECE)
    pieces["release"] = -((origin - table.shapes["release"]) // grain)
    pieces["length"] = table.shapes["length"] / grain
    pieces["code"] = rng.integers(NEVER, size=count)
    # A block earns the share of the plan's length that its work would justify.
    work = weight[uses["machine"]] * shop.modes["duration"][table.mode]
    share = np.add.reduceat(work, shop.blocks["first"]) / (work.sum() or 1)
    noise = 1 + _CREDIT_NOISE * rng.normal(size=count)
    pieces["credit"] = share * noise * (plan.end.max() - origin) / grain

    width = max(nodes // (count - kept), 1)
    length, children = pieces["length"].mean(), _CHILDREN * width
    state = new_record(STATE, width=width, left=count - kept, first=kept, nodes=kept + 1)
    state["reach"] = length * rng.uniform(_LEAST_REACH, _MOST_REACH)
    state["settled"] = length * _SETTLED
    state["origin"], state["last_start"] = origin, (shop.traits["horizon"] - origin) // grain
    beam = Beam(
        state,
        pieces,
        uses,
        weight,
        nodes=np.empty(kept + 1 + (count - kept) * width, NODE),
        rest=np.empty((2, width, count - kept), np.int16),
        children=np.empty((2, children), CHILD),
        worst_first=new_heap(children),
        ranked=np.empty(children, np.int64),
        seen=np.zeros(4 << width.bit_length(), np.int64),
        recent=np.empty(count, np.int64),
        front=np.empty(len(weight)),
        start=(starts - origin) // grain,
    )
    beam.rest[:, 0] = order[kept:]
    _add_first_nodes(beam, bits, order[:kept])
    return beam


def _uses(shop: Shop, table: Collisions, grain: int) -> tuple[Floats, Records]:
    """Each machine weighs as its load, and only a block's last use of it moves its front."""
    modes, uses = shop.modes[table.mode], np.zeros(len(table.mode), USE)
    load = np.bincount(modes["machine"], modes["duration"], len(shop.machines))
    weight = load / max(load.sum(), 1)
    uses["offset"], uses["mode"], uses["machine"] = table.offset, table.mode, modes["machine"]
    uses["end"] = (table.offset + modes["duration"]) / grain
    latest_first = np.argsort(-uses["end"], kind="stable")
    pair = shop.operations["block"].astype(np.int64) * len(load) + modes["machine"]
    last = latest_first[np.unique(pair[latest_first], return_index=True)[1]]
    uses["weight"][last] = weight[modes["machine"][last]]
    return weight, uses


def _add_first_nodes(beam: Beam, bits: CollisionBits, kept: Ints) -> None:
    """The first node is the empty shop, and the kept blocks hang from it in a chain."""
    beam.nodes[0] = new_record(NODE)
    chain, start = beam.nodes[1 : len(kept) + 1], beam.start[kept]
    chain["parent"], chain["block"] = np.arange(len(kept)), kept
    chain["start"] = chain["latest"] = start
    chain["clear_at"] = np.maximum.accumulate(start + bits.clear_after[kept])
    chain["makespan"] = np.maximum.accumulate(start + beam.pieces["length"][kept])
    chain["credit"] = chain["code"] = 0
