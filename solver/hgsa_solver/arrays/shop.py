"""The work that is left to schedule, as kernels see it.

A segment is a set of operations tied by 0-wait links, which move as one. A block is a set of
segments tied by longest waits, and is one gene. The operations of a segment are adjacent, each
after the one that anchors it, and so are the segments of a block.

Fixed and started work has become releases for what follows it. Where it still takes a machine, it
is a stop of that machine or, if other rules can tell the difference, a pinned operation. What it
holds of a resource is a pinned operation too, on one more machine that has room for them all.
"""

from typing import NamedTuple

import numpy as np

from hgsa_shop.model.instance import Flags, Ints
from hgsa_solver.kernels.jit import NEVER, NONE, Record, Records, new_record, record

OPERATION = record(
    release="i8",
    deadline="i8",  # its latest start, or NEVER
    appointment="i8",  # the start after which it counts as delayed, or NEVER
    witness="i8",  # its start in a shape of the block that is known to work, with `witness_mode`
    witness_mode="i4",
    segment="i4",
    block="i4",
    product="i4",  # NONE if it is pinned
    anchor="i4",  # the earlier operation of its segment that it is tied to, or NONE for the first
    first_mode="i4",
    end_mode="i4",
    first_predecessor="i4",  # this range and the next are in `Shop.arcs`
    end_predecessor="i4",
    first_successor="i4",
    end_successor="i4",
    first_handover="i4",
    end_handover="i4",
    turn="i4",  # its place when each block is sorted by the witness, which respects precedence
    in_turn="i4",  # the operation whose turn is this one's number
    units="i2",  # its further bookings, in the mode that has the most
    completes="?",  # its product is complete when all of these have ended
    follows="?",  # it starts when its anchor ends; otherwise it ends when its anchor starts
    batched="?",  # it gets or passes on transfer batches
)
SEGMENT = record(first="i4", end="i4")
BLOCK = record(
    first="i4",
    end="i4",
    product="i4",
    flexible="?",  # some member has a choice of modes
    rigid="?",  # it has one shape only
    entangled="?",  # members can get in each other's way on a machine or a resource
    held="?",  # it is pinned, or tied to started work: the decoder leaves it at its witness
)
MACHINE = record(
    capacity="i4",  # its places: one if it runs loads
    room="i4",  # in a load, or 0 if it runs none that can be shared
    at_once="i4",  # the most operations that it can run together
    first_place="i4",
    calendar="i4",
    limited="?",  # it has fewer places than operations that could use it
)
RESOURCE = record(
    capacity="i4",  # 0 unless it is limited
    first_place="i4",  # its units are places, after those of the machines
    calendar="i4",
    users="i4",  # the needs that list it
    limited="?",  # more of it can be wanted at once than there is
)
NEED = record(
    amount="i4",
    first="i4",  # its candidates, in `Shop.candidates`
    end="i4",
    witness="i4",  # the resource that goes with the operation's `witness_mode`
    units="i2",  # its bookings: its amount, or 0 if the sequences do not hold it
    in_turn="i1",  # which of its mode's needs is the one to choose at this turn
    setup_only="?",
)
PRODUCT = record(weight="i8", charged_from="i8", fixed_end="i8", last_operations="i8")
BASELINE = record(start="i8", operation="i4", machine="i4", frozen="?")
TRAITS = record(
    horizon="i8",  # no plan may end later: the calendars end there, or a sum would overflow
    reach="i8",  # nor could one that starts everything as early as its sequences allow
    fixed_end="i8",  # when the fixed work ends
    change_cost="i8",
    places="i8",
    most_needs="i8",  # of one mode
    by_makespan="?",
    has_calendars="?",
    has_changeovers="?",
    has_places="?",  # some machine has more than one
    has_deadlines="?",
    has_needs="?",
    has_crew_hours="?",  # a mode's times can depend on its crew
    has_bulk="?",  # some need or resource has too many units to give each a sequence
    has_appointments="?",
    has_links="?",
    has_batches="?",
    has_loads="?",
    stretches="?",  # some block has several segments
)


class Shop(NamedTuple):
    operations: Records
    modes: Records
    arcs: Records
    handovers: Records
    segments: Records
    blocks: Records  # in an order that respects precedence
    machines: Records
    resources: Records
    needs: Records
    candidates: Ints
    products: Records
    baseline: Records  # the old plan by machine and start, if changes to it cost anything
    stops: Records
    pairs: Records
    traits: Record


class Plan(NamedTuple):
    """A schedule: each operation's start and end, its index into `Shop.modes`, and its crew."""

    start: Ints
    end: Ints
    mode: Ints
    crew: Ints = np.empty((0, 0), np.int64)  # a row of resources each, unless nothing has needs

    def copy(self) -> "Plan":
        return Plan(self.start.copy(), self.end.copy(), self.mode.copy(), self.crew.copy())

    def mixed(self, chosen: Flags, other: "Plan") -> "Plan":
        """With the chosen operations as the other plan has them."""
        crew = np.where(chosen[: len(self.crew), None], other.crew, self.crew)
        start, end, mode = (np.where(chosen, other[n], self[n]) for n in range(3))
        return Plan(start, end, mode, crew)

    def take(self, other: "Plan") -> None:
        self.start[:], self.end[:], self.mode[:], self.crew[:] = other


def with_traits(shop: Shop, **changes: int) -> Shop:
    kept = {name: shop.traits[name] for name in TRAITS.names or ()}
    return shop._replace(traits=new_record(TRAITS, **kept | changes))


def empty_plan(shop: Shop) -> Plan:
    start, end, mode = np.zeros((3, len(shop.operations)), np.int64)
    return Plan(start, end, mode, no_crews(shop))


def no_crews(shop: Shop) -> Ints:
    width = int(shop.traits["most_needs"])
    return np.full((len(shop.operations) if width else 0, width), NONE)


def witness_modes(shop: Shop) -> Ints:
    return shop.operations["witness_mode"].astype(np.int64)  # type: ignore[no-any-return]


def block_starts(shop: Shop, plan: Plan) -> Ints:
    return np.minimum.reduceat(plan.start, shop.blocks["first"])


def block_ends(shop: Shop, plan: Plan) -> Ints:
    return np.maximum.reduceat(plan.end, shop.blocks["first"])


def completions(shop: Shop, end: Ints) -> Ints:
    """Of the products, if the operations have these ends."""
    product, last = shop.operations["product"], shop.products["fixed_end"].astype(np.int64)
    np.maximum.at(last, product[product != NONE], end[product != NONE])
    return last  # type: ignore[no-any-return]


def free_until(shop: Shop) -> Ints:
    """The last completion that costs each product nothing, or NEVER if it does not count."""
    return np.where(shop.products["weight"] > 0, shop.products["charged_from"], NEVER)


def reversed_in_time(plan: Plan) -> Plan:
    """A plan of the shop as one of its mirror, or the other way round."""
    return Plan(-plan.end, -plan.start, plan.mode, plan.crew)


def precedences(operations: Records, arcs: Records) -> tuple[Ints, Ints]:
    """The earlier and the later operation of each arc, by the earlier."""
    first, end = operations["first_successor"], operations["end_successor"]
    earlier = np.repeat(np.arange(len(operations)), end - first)
    return earlier, arcs["operation"][first.min(initial=len(arcs)) :][: len(earlier)]


def ranges(first: Ints, end: Ints) -> tuple[Ints, Ints]:
    """The items of these half-open ranges, and the number of the range that each is in."""
    sizes = (end - first).astype(np.int64)
    owner = np.repeat(np.arange(len(sizes)), sizes)
    return np.arange(len(owner)) + (first - np.cumsum(sizes) + sizes)[owner], owner
