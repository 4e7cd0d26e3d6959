"""The work that is left to schedule, as kernels see it.

Fixed operations are gone: they have become downtime, and releases for what follows them.
The operations of a block are adjacent, each after the one that anchors it.
"""

from typing import NamedTuple

import numpy as np

from hgsa_solver.instance import Ints
from hgsa_solver.kernels.jit import Records, record

OPERATION = record(
    release="i8",
    block="u4",
    anchor="i4",  # the earlier operation of its block that it is tied to, or NONE for the first
    first_mode="u4",
    end_mode="u4",
    first_predecessor="u4",  # this range and the next are in `Shop.arcs`
    end_predecessor="u4",
    first_successor="u4",
    end_successor="u4",
    follows="?",  # it starts when its anchor ends; otherwise it ends when its anchor starts
)
MODE = record(duration="i8", machine="u4")
ARC = record(operation="u4", tight="?")  # a tight arc is a 0-wait link
BLOCK = record(first="u4", end="u4", product="u4", flexible="?")
INTERVAL = record(start="i8", end="i8")


class Calendar(NamedTuple):
    """Machine m is down during `stops[first[m] : first[m + 1]]`, which are sorted and disjoint."""

    first: Ints
    stops: Records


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
    operations["release"] = np.iinfo(np.int64).min // 8

    first, down = shop.calendar
    machine = np.repeat(np.arange(len(first) - 1), np.diff(first))
    reverse = first[machine] + first[machine + 1] - 1 - np.arange(len(down))
    stops = np.empty_like(down)
    stops["start"], stops["end"] = -down["end"][reverse], -down["start"][reverse]
    return shop._replace(operations=operations, calendar=Calendar(first, stops))
