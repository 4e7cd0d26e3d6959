"""Products and operations as the tables have them: times are in seconds, and rows are at hand."""

import heapq
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

from hgsa_client.tables.cells.grid import Row
from hgsa_client.tables.fields.ids import Lookup
from hgsa_client.tables.fields.need_cells import StatedNeed

_ZERO = Fraction(0)


class WorkTimes(NamedTuple):
    """How long an operation takes on one machine."""

    setup: Fraction = _ZERO
    fixed: Fraction = _ZERO  # the rest that does not depend on the pieces
    lot: Fraction = _ZERO  # for all the pieces
    each: Fraction | None = None  # for each piece, or each cycle
    quantity: Fraction | None = None  # if its own row gives one
    pieces_per_cycle: Fraction | None = None


class Wait(NamedTuple):
    earlier: str
    later: str
    least: Fraction
    most: Fraction | None


@dataclass(slots=True, eq=False)
class Step:
    id: str
    number: str  # from a column of operation numbers, else the id
    branch: str = ""  # a sub-assembly or a further sequence; "" is the main one
    lot: str = ""  # the same for the steps that each make a part of one lot
    rows: list[Row] = field(default_factory=list)
    work: dict[str, WorkTimes] = field(default_factory=dict)  # by machine, its own first
    predecessors: dict[str, None] = field(default_factory=dict)  # an ordered set
    fixed_start: Fraction | None = None
    family: str = ""
    pauses: bool = False
    release: Fraction = _ZERO
    needs: dict[str, tuple[StatedNeed, ...]] = field(default_factory=dict)  # by machine
    setup_part: Fraction | None = None  # of its duration, where the table gives just that


@dataclass(slots=True, eq=False)
class Routing:
    """The operations of one product, or of every order for one item."""

    id: str
    rows: list[Row] = field(default_factory=list)
    steps: dict[str, Step] = field(default_factory=dict)
    groups: list[list[str]] = field(default_factory=list)
    waits: list[Wait] = field(default_factory=list)
    # By step, the waits before the first steps and after the last ones.
    lead_ins: dict[str, Fraction] = field(default_factory=dict)
    lead_outs: dict[str, Fraction] = field(default_factory=dict)

    def lookup(self, *, by_number: bool = True) -> Lookup:
        """Finds a step by its id, or by its number if it has one."""
        numbers = ((it.number, it.id) for it in self.steps.values() if it.number)
        return Lookup(self.steps, numbers if by_number else ())

    def followed(self) -> set[str]:
        """The steps that another waits for."""
        return {it for step in self.steps.values() for it in step.predecessors}

    def running_order(self) -> dict[str, int]:
        """Each step's place: after its predecessors, and otherwise as listed. Cycles come last."""
        ids = list(self.steps)
        waiting = [len(step.predecessors) for step in self.steps.values()]
        followers = defaultdict(list)
        for index, step in enumerate(self.steps.values()):
            for earlier in step.predecessors:
                followers[earlier].append(index)
        ready = [index for index, count in enumerate(waiting) if count == 0]
        places: dict[str, int] = {}
        while ready:
            each = ids[heapq.heappop(ready)]
            places[each] = len(places)
            for index in followers[each]:
                waiting[index] -= 1
                if waiting[index] == 0:
                    heapq.heappush(ready, index)
        for each in ids:
            places.setdefault(each, len(places))
        return places


@dataclass(slots=True)
class Order:
    id: str
    routing: Routing
    quantity: Fraction | None = None
    release: Fraction = _ZERO
    due: Fraction | None = None
    weight: Fraction | None = None
    priority: Fraction | None = None
    family: str = ""  # of its operations that have none
    made: Fraction = _ZERO  # pieces that are finished
    scrapped: Fraction = _ZERO
    pieces: dict[str, Fraction] = field(default_factory=dict)  # by step, if fewer than planned
    rests: dict[str, Fraction] = field(default_factory=dict)  # by step, the time still needed
    batches: dict[str, int] = field(default_factory=dict)  # by step
    sizes: dict[str, int] = field(default_factory=dict)
    row: Row | None = None  # in the table of orders
    # What lists say of it. Neither changes the plan.
    item_label: str = ""
    quantity_label: Fraction | None = None


def steps_of(routings: Iterable[Routing]) -> Iterator[Step]:
    return (step for routing in routings for step in routing.steps.values())
