"""The earliest times of some operations, given their waits and the decisions made so far.

Every rule only ever pushes a start later, so there is one earliest placement, and pushing until
nothing moves finds it. An operation whose mode is undecided gets the best of all its modes,
and a need whose resource is undecided holds nothing back.
"""

from collections import defaultdict, deque
from collections.abc import Iterable, Iterator, Sequence

from hgsa_shop.feasibility.feeding import Feeding
from hgsa_shop.feasibility.floor import Floor, MachineRun
from hgsa_shop.feasibility.holds import BOOKED, Hold
from hgsa_shop.feasibility.placement import UNDECIDED, Decision, Member, Placement
from hgsa_shop.feasibility.trials import Trials
from hgsa_shop.model.instance import NO_LIMIT
from hgsa_shop.model.time.working_time import NEVER


class Network:
    """`arcs` are rows of (earlier, later, min_wait, max_wait, batches), by position."""

    def __init__(
        self,
        members: Sequence[Member],
        arcs: Iterable[Sequence[int]],
        floor: Floor,
        trials: Trials,
        horizon: int = NEVER,
    ) -> None:
        self.members, self.floor, self.trials, self._horizon = members, floor, trials, horizon
        self.cycle: list[int] = []  # the members of the last loop of waits that could not be kept
        self._after: list[list[tuple[int, int]]] = [[] for _ in members]
        self._before: list[list[tuple[int, int]]] = [[] for _ in members]
        self._feeding = Feeding(members, floor, trials)
        self._feeds: dict[int, list[tuple[int, int, int]]] = defaultdict(list)
        self._feeders: dict[int, list[int]] = defaultdict(list)
        for earlier, later, least, most, batches in arcs:
            if batches > 1:
                self._feeds[earlier].append((later, least, batches))
                self._feeders[later].append(earlier)
                continue
            self._after[earlier].append((later, least))
            if most < NO_LIMIT:
                self._before[later].append((earlier, most))

    def first(self, modes: Sequence[int]) -> Placement | None:
        starts, size = [member.release for member in self.members], len(self.members)
        placement = Placement(list(modes), starts, starts.copy(), [NEVER] * size, [()] * size)
        placement.latest_start = {
            i: m.latest_start for i, m in enumerate(self.members) if m.latest_start < NEVER
        }
        return placement if self._settle(placement, range(size)) else None

    def after(self, old: Placement, decision: Decision) -> Placement | None:
        new, touched = old.copy(), []
        for member, mode in decision.modes:
            new.mode[member] = mode
            touched += [member, *(later for later, _ in self._after[member])]
        for member, resource in decision.picks:
            new.picks[member] = (*new.picks.get(member, ()), resource)
            touched.append(member)
        touched += [feeder for member in touched for feeder in self._feeders.get(member, ())]
        touched += [self._hand_over(new, *pair) for pair in decision.handovers]
        touched += [member for pair in decision.mates for member in _share_load(new, *pair)]
        for precedence in decision.precedences:
            machine, earlier, later, changeover = precedence
            time = self.floor.working_time(machine)
            member = later.member if earlier.member == BOOKED else earlier.member
            if earlier.member == BOOKED:
                new.start[member] = max(new.start[member], time.finish(earlier.end, changeover))
            elif later.member == BOOKED:
                latest = time.begin(later.start, changeover) if changeover else later.start
                new.latest_end[member] = min(new.latest_end[member], latest)
            else:
                new.precedences[member] += (precedence,)
            touched.append(member)
        return new if self._settle(new, touched) else None

    def _hand_over(self, new: Placement, earlier: Hold, later: Hold) -> int:
        """Returns the member that has to be looked at again."""
        member = later.member if earlier.member == BOOKED else earlier.member
        if earlier.member == BOOKED:
            new.start[member] = max(new.start[member], earlier.end)
        elif later.member != BOOKED:
            handover = later.member, earlier.setup_only
            new.handovers[member] = (*new.handovers.get(member, ()), handover)
        elif earlier.setup_only:
            latest = later.start - self.members[member].setup
            new.latest_start[member] = min(new.latest_start.get(member, NEVER), latest)
        else:
            new.latest_end[member] = min(new.latest_end[member], later.start)
        return member

    def first_run(
        self, member: int, mode: int, ready: int, picks: Sequence[int] = ()
    ) -> tuple[int, int]:
        own = self.members[member]
        (machine, duration), resumable = own.modes[mode], own.resumable
        if duration and not self.floor.holds(machine, own.size):
            return NEVER, NEVER
        if own.arrivals:
            ready = self._feeding.from_outside(member, mode, picks, ready)
        if picks and self.floor.teams:
            team = self.floor.teams.team(machine, own.demands[mode], picks)
            return team.first_run(ready, duration, own.setup, resumable, self._horizon)
        return self.floor.working_time(machine).first_run(ready, duration, resumable, self._horizon)

    def _settle(self, placement: Placement, touched: Iterable[int]) -> bool:
        """Bellman and Ford's algorithm, in which a stop or a pause begins a new path."""
        members, mode, starts = self.members, placement.mode, placement.start
        queued = dict.fromkeys(touched)
        queue, path_length = deque(queued), dict.fromkeys(queued, 0)
        cause: dict[int, int] = {}
        while queue:
            del queued[member := queue.popleft()]
            picks = placement.picks.get(member, ())
            start, end, plain = self._earliest(member, mode[member], starts[member], picks)
            too_late = start > placement.latest_start.get(member, NEVER)
            if start >= NEVER or too_late or end > placement.latest_end[member]:
                return False
            starts[member], placement.end[member] = start, end
            length = path_length[member] + 1 if plain else 0
            if length > len(members) + 1:
                self.cycle = _loop_behind(member, cause)
                return False

            pushes = [(later, end + least, length) for later, least in self._after[member]]
            for earlier, most in self._before[member]:
                modes = members[earlier].modes
                chosen = modes if mode[earlier] == UNDECIDED else (modes[mode[earlier]],)
                pushes.append((earlier, start - most - max(d for _, d in chosen), length))
            for machine, _, later, changeover in placement.precedences[member]:
                ready = self.floor.working_time(machine).finish(end, changeover)
                pushes.append((later.member, ready, length if ready == end + changeover else 0))
            for taker, setup_only in placement.handovers.get(member, ()):
                pushes.append((taker, start + members[member].setup if setup_only else end, length))
            for taker, least, batches in self._feeds.get(member, ()):
                ready, plain = self._feeding.along(placement, member, taker, least, batches)
                pushes.append((taker, ready, length if plain else 0))
            pushes += [(mate, start, length) for mate in placement.mates.get(member, ())]
            self.trials.spend(1 + len(pushes))
            for other, ready, steps in pushes:
                if ready > starts[other]:
                    starts[other], path_length[other], cause[other] = ready, steps, member
                    if other not in queued:
                        queued[other] = None
                        queue.append(other)
        return True

    def _earliest(
        self, member: int, mode: int, ready: int, picks: Sequence[int]
    ) -> tuple[int, int, bool]:
        """The start, the end, and whether they would be the same in a shop that never stops."""
        modes = self.members[member].modes
        if mode == UNDECIDED:
            self.trials.spend(len(modes))
            runs = [self.first_run(member, each, ready) for each in range(len(modes))]
            start, end = min(run[0] for run in runs), min(run[1] for run in runs)
            lengths = (d for (_, d), run in zip(modes, runs, strict=True) if run[0] < NEVER)
            return start, end, end == ready + min(lengths, default=0)
        start, end = self.first_run(member, mode, ready, picks)
        return start, end, end == ready + modes[mode][1]


def _share_load(new: Placement, one: MachineRun, other: MachineRun) -> Iterator[int]:
    """Yields the members that have to be looked at again."""
    for own, mate in ((one, other), (other, one)):
        if (member := own.member) == BOOKED:
            continue
        if mate.member == BOOKED:
            new.start[member] = max(new.start[member], mate.start)
            new.latest_start[member] = min(new.latest_start.get(member, NEVER), mate.start)
        else:
            new.mates[member] = (*new.mates.get(member, ()), mate.member)
        yield member


def _loop_behind(member: int, cause: dict[int, int]) -> list[int]:
    walk: dict[int, None] = {}
    while member not in walk:
        walk[member] = None
        member = cause.get(member, member)
    return sorted(list(walk)[list(walk).index(member) :])
