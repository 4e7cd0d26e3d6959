"""Branch and bound over modes, resources and precedences, for the least lateness.

The member whose mode last led to a dead end is decided first from then on, so that choices with no
bearing on the failure are not tried again in vain (conflict ordering search).
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress

from hgsa_shop.feasibility.conflicts import Conflict, first_conflict, ways_out
from hgsa_shop.feasibility.network import Network
from hgsa_shop.feasibility.overloads import Overload, first_overload, partings, picks
from hgsa_shop.feasibility.placement import UNDECIDED, Decision, Member, Placement
from hgsa_shop.feasibility.trials import OutOfTrialsError
from hgsa_shop.model.instance import NO_DEADLINE
from hgsa_shop.model.time.working_time import NEVER


class BranchAndBound:
    """If a `run` ends with no placement and no `OutOfTrialsError`, there is none."""

    def __init__(self, network: Network, lateness_to_beat: int = NEVER) -> None:
        self._network, self.lateness = network, lateness_to_beat
        self.best: Placement | None = None
        self.conflict: Conflict | Overload | None = None  # the last that was met
        members = network.members
        self._deadlines = [
            (i, m.deadline) for i, m in enumerate(members) if m.deadline < NO_DEADLINE
        ]
        self._failed_at = [0] * len(members)
        self._failures = 0

    def run(self, likely_modes: Sequence[int] | None = None) -> Placement | None:
        """Try the likely modes all at once, which is much quicker if they work, and then any."""
        members = self._network.members
        if len(members) == 1 and self._is_plain(members[0]):
            return self._place_one()
        any_modes = [UNDECIDED if len(m.modes) > 1 else 0 for m in members]
        if likely_modes is not None and UNDECIDED in any_modes:
            self._explore(likely_modes)
        if self.lateness:
            self._explore(any_modes)
        return self.best

    def best_within_trials(self, likely_modes: Sequence[int] | None = None) -> Placement | None:
        self._network.trials.begin(len(self._network.members))
        with suppress(OutOfTrialsError):
            self.run(likely_modes)
        return self.best

    def _is_plain(self, member: Member) -> bool:
        floor = self._network.floor
        return not (member.demands or member.pinned or member.arrivals) and all(
            floor.capacity[machine] == 1 and floor.holds(machine, member.size)
            for machine, _ in member.modes
        )

    def _place_one(self) -> Placement | None:
        """One operation has nothing to decide but its mode, and takes the first gap that fits."""
        floor, trials = self._network.floor, self._network.trials
        [(modes, resumable, family, release, deadline, *_)] = self._network.members
        runs = [floor.first_gap(on, release, d, resumable, family, trials) for on, d in modes]
        lateness, end, start, mode = min(
            (max(start - deadline, 0), end, start, mode) for mode, (start, end) in enumerate(runs)
        )
        if end < NEVER and lateness < self.lateness:
            self.best, self.lateness = Placement([mode], [start], [end], [NEVER], [()]), lateness
        return self.best

    def _explore(self, modes: Sequence[int]) -> None:
        network = self._network
        if (placement := network.first(modes)) is None:
            return
        least, decided = self._lateness(placement), UNDECIDED
        stack: list[tuple[Placement, Iterator[Decision], int]] = []
        while self.lateness > least:
            if placement is None or self._lateness(placement) >= self.lateness:
                self._failures += 1
                if decided != UNDECIDED:
                    self._failed_at[decided] = self._failures
            elif conflict := first_conflict(network, placement):
                self.conflict = conflict
                stack.append((placement, ways_out(network, placement, conflict), decided))
            elif overload := first_overload(network, placement):
                self.conflict = overload
                stack.append((placement, partings(overload), decided))
            elif undecided := self._undecided(placement):
                decided = max(undecided, key=self._failed_at.__getitem__)
                stack.append((placement, self._choices(placement, decided), decided))
            else:
                self.best, self.lateness = placement, self._lateness(placement)
                if self.lateness == least:
                    return
            while stack and (decision := next(stack[-1][1], None)) is None:
                stack.pop()
            if not stack:
                return
            assert decision is not None
            placement, decided = network.after(stack[-1][0], decision), stack[-1][2]

    def _undecided(self, placement: Placement) -> list[int]:
        members, chosen = self._network.members, placement.picks
        return [
            i
            for i, mode in enumerate(placement.mode)
            if mode == UNDECIDED
            or (members[i].demands and len(chosen.get(i, ())) < len(members[i].demands[mode]))
        ]

    def _choices(self, placement: Placement, member: int) -> Iterator[Decision]:
        if placement.mode[member] != UNDECIDED:
            return picks(self._network, placement, member)
        modes = list(range(len(self._network.members[member].modes)))
        if self._deadlines:
            ready = placement.start[member]
            modes.sort(key=lambda mode: self._network.first_run(member, mode, ready))
        return (Decision([(member, mode)]) for mode in modes)

    def _lateness(self, placement: Placement) -> int:
        return sum(max(placement.start[i] - deadline, 0) for i, deadline in self._deadlines)
