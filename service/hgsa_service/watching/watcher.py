"""How far one watcher has got with each solve. Used on the event loop only."""

import asyncio
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from hgsa.v1.scheduler_pb2 import WatchResponse
from hgsa_service.watching.broadcast import Broadcast

# The solves that may wait for a watcher, having begun and ended since it last read.
MAX_WAITING = 64
MAX_WAITING_BYTES = 16 * 2**20


@dataclass
class _Sent:
    """What the watcher has had of a solve."""

    generation: int = -1
    plan: bytes | None = None


class Watcher:
    """It has no queue of messages: each is made from a solve's newest state when it can be sent."""

    def __init__(self, running: Iterable[Broadcast]) -> None:
        self.woken = asyncio.Event()
        self._solves = {solve.id: solve for solve in running}  # the oldest first
        self._sent: dict[str, _Sent] = {}
        self._missed = 0

    def add(self, solve: Broadcast) -> None:
        self._solves[solve.id] = solve
        self.woken.set()

    def drop_stale(self) -> int:
        """Forget the oldest solves that wait, and count them. One that it has met is never lost."""
        waiting = [s for s in self._solves.values() if s.ending and s.id not in self._sent]
        size, dropped = sum(solve.size() for solve in waiting), 0
        while len(waiting) > MAX_WAITING or (size > MAX_WAITING_BYTES and len(waiting) > 1):
            stale = waiting.pop(0)
            del self._solves[stale.id]
            size -= stale.size()
            dropped += 1
        self._missed += dropped
        return dropped

    def news(self) -> Iterator[bytes]:
        """One round over the solves. Any of them may change or be dropped between two messages."""
        # By id, so that a round that is stuck in a send keeps no dropped solve alive.
        for solve_id in list(self._solves):
            if solve := self._solves.get(solve_id):
                yield from self._news_of(solve)

    def _news_of(self, solve: Broadcast) -> Iterator[bytes]:
        if (sent := self._sent.get(solve.id)) is None:
            sent = self._sent[solve.id] = _Sent()
            missed, self._missed = self._missed, 0
            yield solve.opening + WatchResponse(missed_solves=missed).SerializeToString()
        ending = solve.ending  # read first: once it is there, the curve is whole
        for progress in solve.curve.after(sent.generation):
            sent.generation = progress.generation
            yield WatchResponse(solve_id=solve.id, progress=progress).SerializeToString()
        if (plan := solve.plans.message()) and plan is not sent.plan:
            sent.plan = plan
            yield plan
        if ending:
            del self._solves[solve.id], self._sent[solve.id]
            yield ending
