"""Finds where a placement asks too much of a resource, and lists every way out."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from hgsa_shop.feasibility.holds import BOOKED, Hold, crowd, hold_of
from hgsa_shop.feasibility.network import Network
from hgsa_shop.feasibility.placement import Decision, Placement
from hgsa_shop.model.time.working_time import NEVER


class Overload(NamedTuple):
    resource: int
    holds: list[Hold]


def first_overload(network: Network, placement: Placement) -> Overload | None:
    usage = network.floor.usage
    for resource, holds in _holds(network, placement).items():
        near = {id(b): b for hold in holds for b in usage.during(resource, hold.start, hold.end)}
        network.trials.spend(len(holds) + len(near))
        if found := crowd([*holds, *near.values()], usage.capacity[resource]):
            return Overload(resource, found)
    return None


def partings(overload: Overload) -> Iterator[Decision]:
    """Holds that overlap in pairs share a moment, so some two must part."""
    for earlier in sorted(overload.holds, key=lambda hold: (hold.member != BOOKED, hold.end)):
        for later in sorted(overload.holds, reverse=True):
            if earlier.member != later.member:
                yield Decision(handovers=[(earlier, later)])


def picks(network: Network, placement: Placement, member: int) -> Iterator[Decision]:
    """The resources for a member's next need, those that are free soonest first."""
    own, mode, usage = network.members[member], placement.mode[member], network.floor.usage
    chosen, ready = placement.picks.get(member, ()), placement.start[member]
    demand, rivals = own.demands[mode][len(chosen)], Counter[int]()
    for resource, holds in _holds(network, placement).items():
        rivals[resource] = sum(h.start < placement.end[member] and ready < h.end for h in holds)

    def promise(resource: int) -> tuple[int, int, int]:
        start, end = network.first_run(member, mode, ready, (*chosen, resource))
        if start < NEVER:
            length = hold_of(demand, start, end, own.setup).end - start
            start = usage.first_gap(resource, start, length, demand.amount)
        return start, rivals[resource], end

    able = [each for each in demand.resources if usage.capacity[each] >= demand.amount]
    network.trials.spend(1)
    if len(able) > 1:
        able.sort(key=promise)
    return (Decision(picks=[(member, resource)]) for resource in able)


def _holds(network: Network, placement: Placement) -> dict[int, list[Hold]]:
    holds = defaultdict(list)
    for member, resources in placement.picks.items():
        own, times = network.members[member], (placement.start[member], placement.end[member])
        for demand, resource in zip(own.demands[placement.mode[member]], resources, strict=False):
            holds[resource].append(hold_of(demand, *times, own.setup, member))
    return holds
