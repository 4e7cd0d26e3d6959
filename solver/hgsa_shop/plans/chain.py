"""The chain of operations that sets the makespan."""

from collections import defaultdict, deque
from collections.abc import Iterator
from heapq import heappop, heappush

from hgsa_shop.plans.plan import Plan


def critical_chain(plan: Plan) -> list[int]:
    """Operations that each hold up the next, from the earliest such one to the last to end.

    It is a search and not a walk, because a 0-wait block may be held by any of its members, so the
    way back can lead forward in time first.
    """
    start, end = plan.start, plan.end
    if not start:
        return []
    causes = _Causes(plan)
    last = max(range(len(end)), key=lambda operation: (end[operation], start[operation]))
    held_up: dict[int, int | None] = {last: None}
    queue = deque([last])
    while queue:
        operation = queue.popleft()
        for cause in causes.of(operation):
            if cause not in held_up:
                held_up[cause] = operation
                queue.append(cause)
    first = min(held_up, key=start.__getitem__)
    chain = [next((it for it in causes.last_into_load(first) if held_up.get(it) == first), first)]
    while (following := held_up[chain[-1]]) is not None:
        chain.append(following)
    return chain


class _Causes:
    """What keeps each operation from starting sooner."""

    def __init__(self, plan: Plan) -> None:
        self._plan = plan
        # The later end of a longest wait that is used up holds the earlier end back.
        self._pulled_by: defaultdict[int, list[int]] = defaultdict(list)
        for before, after, _, most in plan.links:
            if plan.start[after] - plan.end[before] == most:
                self._pulled_by[before].append(after)
        self._place_freed_by: dict[int, int] = {}
        self._load_held_by: dict[int, list[int]] = {}  # by its first operation
        for load in plan.loads:
            last = max(load, key=plan.ready)
            self._load_held_by[load[0]] = [last, *(it for it in load if self._is_held_apart(it))]
        self._gone_through: set[int] = set()
        for sequence, capacity in zip(plan.turns, plan.shop.places, strict=True):
            places: list[tuple[int, int]] = []
            for operation in sequence:
                if len(places) == capacity:
                    load = plan.load_of.get(operation, [operation])
                    self._place_freed_by |= dict.fromkeys(load, heappop(places)[1])
                last = self._load_held_by.get(operation, [operation])[0]
                heappush(places, (plan.end[operation], last))

    def last_into_load(self, operation: int) -> list[int]:
        """The other operation of its load, if any, that was ready last and just in time."""
        plan = self._plan
        if not (load := plan.load_of.get(operation)):
            return []
        last, start = self._load_held_by[load[0]][0], plan.start[operation]
        ready, working = plan.ready(last), plan.shop.working[plan.machine[operation]]
        is_binding = ready == start or working.stops(start - 1, start)
        return [last] if is_binding and ready > plan.ready(operation) else []

    def of(self, operation: int) -> Iterator[int]:
        if not self._plan.shop.can_move(operation):
            return
        yield from self.last_into_load(operation) or self._own_causes(operation)
        if (load := self._plan.load_of.get(operation)) and load[0] not in self._gone_through:
            self._gone_through.add(load[0])
            yield from (it for it in self._load_held_by[load[0]][1:] if [*self._own_causes(it)])

    def _is_held_apart(self, operation: int) -> bool:
        """Whether it can hold its load up even once it is ready."""
        return operation in self._plan.shop.partners or bool(self._plan.bookings[operation])

    def _own_causes(self, operation: int) -> Iterator[int]:
        plan = self._plan
        if not plan.shop.can_move(operation):
            return
        yield from self._pulled_by.get(operation, [])
        start, working = plan.start[operation], plan.shop.working[plan.machine[operation]]
        links = plan.links_into[operation]
        yield from (link.before for link in links if link.most == 0)
        ready = [(plan.handed_over(it) + it.least, it.before) for it in links if it.most != 0]
        if (ahead := self._place_freed_by.get(operation)) is not None:
            changeover = working.worked(plan.taken[operation], start)
            ready.append((working.finish(plan.end[ahead], changeover), ahead))
        bookings = plan.bookings[operation]
        for booking in bookings:
            room = plan.room_for_others(booking)
            if freed := plan.occupancy(booking.resource).freed_by(room, start):
                ready.append(freed)
        latest = max((moment for moment, _ in ready), default=start)
        shop, held = plan.shop, [it.resource for it in bookings]
        if shop.appointments.get(operation, shop.material.get(operation, latest)) > latest:
            return
        working = shop.resources.working_with(plan.machine[operation], held)
        # If it sat out a stop, it met that stop because of whatever was ready last.
        if latest == start or working.stops(start - 1, start):
            yield from (other for moment, other in ready if moment == latest)
