"""A backtracking search for the modes of one rigid block.

Members are laid on a time line one by one, each against a neighbour laid before it. A dead end
jumps back to the latest member that had a hand in it, so choices elsewhere in the block are not
tried again in vain (conflict-directed backjumping).
"""

from bisect import bisect_left, insort
from collections import defaultdict
from enum import Enum, auto
from heapq import heappop, heappush
from typing import NamedTuple

from hgsa_shop.feasibility.trials import Trials
from hgsa_shop.model.instance import Instance, Ints
from hgsa_shop.model.pacing import paced


class ClashKind(Enum):
    LINK = auto()
    PRECEDENCE = auto()
    MACHINE = auto()


class Clash(NamedTuple):
    """A rule that two members of a block break."""

    kind: ClashKind
    first: int
    second: int
    machine: int = -1


class ModeSearch:
    """Searches blocks one after another, on one allowance of trials.

    Answers gather in `mode` and `start`. It knows nothing of shifts and changeovers, and takes a
    machine with several places to have enough. A first pass is free, so a block whose own modes
    work is never refused.
    """

    def __init__(self, instance: Instance, arcs: Ints, trials: Trials) -> None:
        self._first_mode: list[int] = instance.first_mode.tolist()
        self._machine: list[int] = instance.mode_machine.tolist()
        self._duration: list[int] = instance.mode_duration.tolist()
        self._spend = trials.spend

        self.mode = self._first_mode[:-1]
        size = len(self.mode)
        self._single: list[bool] = (instance.capacity == 1).tolist()
        self.start, self._end = [0] * size, [0] * size
        self._depth = [size] * size  # the position in which a member is laid
        self._anchor = [(-1, False)] * size  # the neighbour that it is laid against; is it after?
        self._busy: dict[int, list[tuple[int, int, int]]] = defaultdict(list)  # start, end, member

        self._ties: dict[int, list[tuple[ClashKind, int, int, int]]] = defaultdict(list)
        tight = arcs[:, 3] == 0
        for kind, rows in ((ClashKind.LINK, arcs[tight]), (ClashKind.PRECEDENCE, arcs[~tight])):
            for first, second, least, _ in paced(
                zip(*rows.T.tolist(), strict=True), trials.checkpoint
            ):
                tie = kind, first, second, least
                self._ties[first].append(tie)
                self._ties[second].append(tie)

    def run(self, members: list[int]) -> Clash | None:
        """Set the members' modes, or return a clash that helped to rule out every choice."""
        first_mode, mode = self._first_mode, self.mode
        order = self._laying_order(members[0])
        self._busy.clear()
        blamed: dict[int, set[int]] = {}  # by depth: the depths that ruled out its modes so far
        clash, depth, deepest = None, 0, -1
        while depth < len(order):
            member = order[depth]
            if mode[member] < first_mode[member + 1]:
                self._spend(1 + len(self._ties[member]), free=depth > deepest)
                deepest = max(deepest, depth)
                if found := self._lay(member):
                    clash = found
                    blamed.setdefault(depth, set()).update(self._causes(found))
                    mode[member] += 1
                else:
                    depth += 1
                continue
            causes = blamed[depth] - {depth}
            if not causes:
                return clash
            target = max(causes)
            self._spend(len(causes))
            while depth > target:
                mode[order[depth]] = first_mode[order[depth]]
                blamed.pop(depth, None)
                depth -= 1
                self._lift(order[depth])
            blamed.setdefault(depth, set()).update(causes)
            mode[order[depth]] += 1
        return None

    def _laying_order(self, root: int) -> list[int]:
        """Outwards along the links, taking first the members that have the fewest modes."""
        order: list[int] = []
        frontier, reached = [(0, root)], {root}
        while frontier:
            _, member = heappop(frontier)
            self._depth[member] = len(order)
            order.append(member)
            self._spend(len(self._ties[member]), free=True)
            for kind, first, second, _ in self._ties[member]:
                other = second if first == member else first
                if kind is ClashKind.LINK and other not in reached:
                    reached.add(other)
                    self._anchor[other] = member, other == second
                    choices = self._first_mode[other + 1] - self._first_mode[other]
                    heappush(frontier, (choices, other))
        return order

    def _lay(self, member: int) -> Clash | None:
        """Put a member on the time line in its current mode, unless it clashes."""
        starts, ends, depth = self.start, self._end, self._depth
        machine, duration = self._machine[self.mode[member]], self._duration[self.mode[member]]
        anchor, after = self._anchor[member]
        start = 0 if anchor < 0 else ends[anchor] if after else starts[anchor] - duration
        end = start + duration
        starts[member], ends[member] = start, end

        for kind, first, second, least in self._ties[member]:
            if depth[first] <= depth[member] >= depth[second]:
                wait = starts[second] - ends[first]
                if wait < least or (wait > 0 and kind is ClashKind.LINK):
                    return Clash(kind, first, second)
        if duration and self._single[machine]:
            busy = self._busy[machine]
            before = bisect_left(busy, (end,))
            if before and busy[before - 1][1] > start:
                return Clash(ClashKind.MACHINE, busy[before - 1][2], member, machine)
            insort(busy, (start, end, member))
        return None

    def _lift(self, member: int) -> None:
        machine = self._machine[self.mode[member]]
        if self._duration[self.mode[member]] and self._single[machine]:
            busy = self._busy[machine]
            del busy[bisect_left(busy, (self.start[member],))]

    def _causes(self, clash: Clash) -> list[int]:
        """The depths of the members whose modes bear on a clash: those on the path between."""
        path, one, other = [], clash.first, clash.second
        while one != other:
            if self._depth[one] < self._depth[other]:
                one, other = other, one
            path.append(one)
            one = self._anchor[one][0]
        path.append(one)
        first_mode = self._first_mode
        causes = [self._depth[i] for i in path if first_mode[i + 1] - first_mode[i] > 1]
        self._spend(len(path), free=not causes)
        return causes
