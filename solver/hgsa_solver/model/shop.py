"""The work that is left to schedule, as kernels see it.

Fixed operations are gone: they have become downtime, and releases for what follows them.
The operations of a block are adjacent, each after the one that anchors it.
"""

from typing import NamedTuple

import numpy as np

from hgsa_solver.domain.instance import Ints
from hgsa_solver.kernels.jit import NEVER, Records, record
from hgsa_solver.model.calendar import Calendar, mirrored_calendar

OPERATION = record(
    release="i8",
    block="i4",
    anchor="i4",  # the earlier operation of its block that it is tied to, or NONE for the first
    first_mode="i4",
    end_mode="i4",
    first_predecessor="i4",  # this range and the next are in `Shop.arcs`
    end_predecessor="i4",
    first_successor="i4",
    end_successor="i4",
    follows="?",  # it starts when its anchor ends; otherwise it ends when its anchor starts
)
MODE = record(duration="i8", machine="i4")
ARC = record(operation="i4", tight="?")  # a tight arc is a 0-wait link
BLOCK = record(first="i4", end="i4", product="i4", flexible="?")


class Shop(NamedTuple):
    operations: Records
    modes: Records
    arcs: Records
    blocks: Records  # in an order that respects precedence
    calendar: Calendar


class Plan(NamedTuple):
    """A schedule: each operation's start, and its index into `Shop.modes`."""

    start: Ints
    mode: Ints

    def copy(self) -> "Plan":
        return Plan(self.start.copy(), self.mode.copy())


def machine_count(shop: Shop) -> int:
    return len(shop.calendar.first) - 1


def ends(shop: Shop, plan: Plan) -> Ints:
    finish: Ints = plan.start + shop.modes["duration"][plan.mode]
    return finish


def makespan(shop: Shop, plan: Plan) -> int:
    return int(ends(shop, plan).max(initial=0))


def block_starts(shop: Shop, plan: Plan) -> Ints:
    return np.minimum.reduceat(plan.start, shop.blocks["first"])


def mirrored(shop: Shop) -> Shop:
    """The same shop with time running backwards: [start, end) becomes [-end, -start).

    Releases would become deadlines, which a shop cannot hold, so the mirror has none.
    """
    forward, operations = shop.operations, shop.operations.copy()
    for edge in ("first", "end"):
        operations[f"{edge}_predecessor"] = forward[f"{edge}_successor"]
        operations[f"{edge}_successor"] = forward[f"{edge}_predecessor"]
    operations["follows"] = ~forward["follows"]
    operations["release"] = -NEVER
    return shop._replace(operations=operations, calendar=mirrored_calendar(shop.calendar))


def reversed_in_time(shop: Shop, plan: Plan) -> Plan:
    """A plan of the shop as one of its mirror, or the other way round."""
    return Plan(-ends(shop, plan), plan.mode)
