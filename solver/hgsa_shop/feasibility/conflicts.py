"""Finds where a placement asks too much of a machine, and lists every way out."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from heapq import heappop, heappush
from itertools import accumulate, groupby, pairwise, product
from typing import NamedTuple

from hgsa_shop.feasibility.floor import MachineRun
from hgsa_shop.feasibility.holds import BOOKED
from hgsa_shop.feasibility.network import Network
from hgsa_shop.feasibility.placement import UNDECIDED, Decision, Placement, Precedence


class Conflict(NamedTuple):
    machine: int
    runs: list[MachineRun]  # one more than a machine or a load has room for, or two neighbours
    changeover: int = 0  # what those neighbours have no time for


def first_conflict(network: Network, placement: Placement) -> Conflict | None:
    floor, queues = network.floor, defaultdict(list)
    for index, (member, mode) in enumerate(zip(network.members, placement.mode, strict=True)):
        if mode != UNDECIDED and member.modes[mode][1] and floor.contended[member.modes[mode][0]]:
            run = member.run(placement.start[index], placement.end[index], index)
            queues[member.modes[mode][0]].append(run)
    network.trials.spend(len(network.members))
    for machine, queue in queues.items():
        booked = {
            id(other): other for run in queue for other in floor.near(machine, run.start, run.end)
        }
        if len(queue) + len(booked) == 1:
            continue
        network.trials.spend(len(booked))
        queue = sorted([*queue, *booked.values()])
        neighbours: Iterable[tuple[MachineRun, MachineRun]] = pairwise(queue)
        if floor.runs_loads[machine]:
            loads = [list(load) for _, load in groupby(queue, lambda run: run[:3])]
            crowd = _misfits(network, loads, floor.capacity[machine])
            neighbours = (it for a, b in pairwise(loads) for it in product(_kinds(a), _kinds(b)))
        else:
            crowd = _crowd(queue, floor.capacity[machine])
        if crowd:
            return Conflict(machine, crowd)
        for one, other in neighbours if floor.changes_over[machine] else ():
            if max(one.member, other.member) != BOOKED and not (one.pinned and other.pinned):
                needed = floor.changeover(machine, one.family, other.family)
                if needed and floor.working_time(machine).worked(one.end, other.start) < needed:
                    return Conflict(machine, [one, other], needed)
    return None


def ways_out(network: Network, placement: Placement, conflict: Conflict) -> Iterator[Decision]:
    """Each valid placement that the decisions so far allow agrees with at least one of these."""
    machine, runs, changeover = conflict
    if len(runs) == 2 and _may_share(network, machine, *runs):
        yield Decision(mates=[(runs[0], runs[1])])
    if not changeover:  # intervals that overlap in pairs share a moment, so some two must part
        for earlier in sorted(runs, key=lambda run: (run.member != BOOKED, run.end)):
            for later in reversed(runs):
                if later is not earlier and max(earlier.member, later.member) != BOOKED:
                    yield Decision(precedences=[Precedence(machine, earlier, later)])
        return

    one, other = runs
    yield Decision(precedences=[Precedence(machine, one, other, changeover)])
    yield Decision(precedences=[Precedence(machine, other, one)])
    # The way through a third family may be quicker than the direct one.
    for index, member in enumerate(network.members):
        between = MachineRun(0, 0, member.family, index)
        precedences = [Precedence(machine, one, between), Precedence(machine, between, other)]
        for mode, (on, duration) in enumerate(member.modes):
            possible = on == machine and duration and placement.mode[index] in (mode, UNDECIDED)
            if possible and index not in (one.member, other.member):
                yield Decision([(index, mode)], precedences)
    # So may the way through booked work, which the member of the two can pass.
    for booked in network.floor.near(machine, one.end, other.end) if other.member != BOOKED else ():
        if booked.start >= one.end:
            first = [Precedence(machine, one, booked)] if one.member != BOOKED else []
            yield Decision(precedences=[*first, Precedence(machine, booked, other)])


def _may_share(network: Network, machine: int, one: MachineRun, other: MachineRun) -> bool:
    floor = network.floor
    return (
        floor.runs_loads[machine]
        and (one.family, one.end - one.start) == (other.family, other.end - other.start)
        and floor.holds(machine, one.size + other.size)
        and not (_is_shut_out(network, one, other) or _is_shut_out(network, other, one))
    )


def _is_shut_out(network: Network, run: MachineRun, load: MachineRun) -> bool:
    return load.started and network.members[run.member].stated_start != load.start


def _misfits(network: Network, loads: list[list[MachineRun]], capacity: int) -> list[MachineRun]:
    """Two runs that overlap in different loads, or the fewest that one load cannot hold.

    Bookings never overlap each other, and each is the first of its load.
    """
    for earlier, later in pairwise(loads):
        if later[0].start < earlier[0].end:
            return [earlier[0], later[0]]
    for first, *others in loads:
        if shut_out := [run for run in others if _is_shut_out(network, run, first)]:
            return [first, shut_out[0]]
        largest = sorted([first, *others], key=lambda run: -run.size) if others else []
        for count, size in enumerate(accumulate(run.size for run in largest), 1):
            if size > capacity:
                return largest[: max(count, 2)]
    return []


def _kinds(load: list[MachineRun]) -> Iterable[MachineRun]:
    """One of each kind that changeovers tell apart."""
    return {(run.member == BOOKED, run.pinned): run for run in load}.values()


def _crowd(queue: list[MachineRun], places: int) -> list[MachineRun]:
    """Runs that overlap and are one too many, as many of them booked as can be, but not all."""
    if len(queue) > places:
        running: list[tuple[int, MachineRun]] = []  # a heap by end
        members = 0
        for run in queue:
            while running and running[0][0] <= run.start:
                members -= heappop(running)[1].member != BOOKED
            heappush(running, (run.end, run))
            members += run.member != BOOKED
            if len(running) > places and members:
                runs = sorted(other for _, other in running)
                booked = [other for other in runs if other.member == BOOKED]
                return (booked[:places] + [r for r in runs if r.member != BOOKED])[: places + 1]
    return []
