"""The operations that a small search places, what it decides about them, and their times."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from hgsa_shop.feasibility.floor import MachineRun
from hgsa_shop.feasibility.holds import BOOKED, Hold
from hgsa_shop.model.demands import Demand
from hgsa_shop.model.instance import NO_DEADLINE, NOT_FIXED
from hgsa_shop.model.time.working_time import NEVER

UNDECIDED = -1


class Member(NamedTuple):
    modes: tuple[tuple[int, int], ...]  # machine and duration
    resumable: bool
    family: int
    release: int
    deadline: int = NO_DEADLINE  # a start after this is allowed, and counts as lateness
    latest_start: int = NEVER  # and one after this is not
    demands: tuple[tuple[Demand, ...], ...] = ()  # for each mode, or none at all
    setup: int = 0
    pinned: bool = False
    size: int = 1
    stated_start: int = NOT_FIXED  # fixed work that keeps this may share a load with started work
    arrivals: tuple[tuple[int, ...], ...] = ()  # the batches of each lot from outside the network

    def run(self, start: int, end: int, member: int = BOOKED) -> MachineRun:
        return MachineRun(start, end, self.family, member, self.pinned, self.size)

    def demands_in(self, mode: int) -> tuple[Demand, ...]:
        return self.demands[mode] if self.demands and mode != UNDECIDED else ()


def wanted_by(members: Sequence[Member]) -> tuple[set[int], set[int]]:
    """The machines and the resources that any of them may take."""
    demands = (demand for member in members for each in member.demands for demand in each)
    machines = {machine for member in members for machine, _ in member.modes}
    return machines, {resource for demand in demands for resource in demand.resources}


class Precedence(NamedTuple):
    """One run comes before another on a machine, with so many working ticks between them."""

    machine: int
    earlier: MachineRun
    later: MachineRun
    changeover: int = 0


class Decision(NamedTuple):
    modes: Sequence[tuple[int, int]] = ()  # a member, and which of its modes it takes
    precedences: Sequence[Precedence] = ()
    picks: Sequence[tuple[int, int]] = ()  # a member, and the resource for its next need
    handovers: Sequence[tuple[Hold, Hold]] = ()  # one lets a resource go before the other takes it
    mates: Sequence[tuple[MachineRun, MachineRun]] = ()  # they share a load


@dataclass(slots=True)
class Placement:
    mode: list[int]
    start: list[int]
    end: list[int]
    latest_end: list[int]
    precedences: list[tuple[Precedence, ...]]  # for each member, those in which it is the earlier
    # These have only the members that are concerned, since most have no needs.
    picks: dict[int, tuple[int, ...]] = field(default_factory=dict)
    latest_start: dict[int, int] = field(default_factory=dict)
    handovers: dict[int, tuple[tuple[int, bool], ...]] = field(default_factory=dict)
    mates: dict[int, tuple[int, ...]] = field(default_factory=dict)

    def copy(self) -> "Placement":
        return Placement(*(getattr(self, name).copy() for name in self.__slots__))
