"""How soon the members of a network can start on the batches that they are handed."""

from collections.abc import Sequence

from hgsa_shop.feasibility.floor import Floor
from hgsa_shop.feasibility.placement import UNDECIDED, Member, Placement
from hgsa_shop.feasibility.trials import Trials
from hgsa_shop.model.batches import Lot

_BATCHES_IN_A_TRIAL = 10


class Feeding:
    """Only the first batch counts while a decision is left that could ease the need for the rest.

    That is the mode, and for work that may pause its resources, whose stops let batches pile up.
    """

    def __init__(self, members: Sequence[Member], floor: Floor, trials: Trials) -> None:
        self._members, self._floor, self._trials = members, floor, trials

    def from_outside(self, member: int, mode: int, picks: Sequence[int], ready: int) -> int:
        if lot := self._taking(member, mode, picks):
            for arrivals in self._members[member].arrivals:
                self._trials.spend(len(arrivals) // _BATCHES_IN_A_TRIAL)
                ready = lot.first_start(ready, arrivals)
        return ready

    def along(
        self, placement: Placement, earlier: int, later: int, least: int, batches: int
    ) -> tuple[int, bool]:
        """The first start of `later`, and whether it would be the same if neither paused."""
        self._trials.spend(batches // _BATCHES_IN_A_TRIAL)
        start, giver, picks = placement.start[earlier], self._members[earlier], placement.picks

        def first_start(giving: Lot, end: int, taking: Lot | None) -> int:
            arrivals = [done + least for done in giving.done(start, end, batches)]
            return taking.first_start(0, arrivals) if taking else arrivals[0]

        if (mode := placement.mode[earlier]) == UNDECIDED:
            quickest = Lot(min(duration for _, duration in giver.modes), giver.setup)
            return first_start(quickest, start + quickest.duration, None), True
        giving = self._lot(earlier, mode, picks.get(earlier, ()))
        taking = self._taking(later, placement.mode[later], picks.get(later, ()))
        ready = first_start(giving, placement.end[earlier], taking)
        if not (giving.time or (taking and taking.time)):
            return ready, True
        giving, taking = giving._replace(time=None), taking._replace(time=None) if taking else None
        return ready, ready == first_start(giving, start + giving.duration, taking)

    def _taking(self, member: int, mode: int, picks: Sequence[int]) -> Lot | None:
        own = self._members[member]
        if mode == UNDECIDED or (own.resumable and len(picks) < len(own.demands_in(mode))):
            return None
        return self._lot(member, mode, picks)

    def _lot(self, member: int, mode: int, picks: Sequence[int]) -> Lot:
        own, floor, time = self._members[member], self._floor, None
        machine, duration = own.modes[mode]
        if own.resumable and picks and floor.teams:
            time = floor.teams.throughout(machine, own.demands[mode], picks)
        elif own.resumable:
            time = floor.working_time(machine)
        return Lot(duration, own.setup, time)
