"""The watchers of a replica, and the solves that they see. Used on the event loop only."""

import asyncio
import uuid
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

from hgsa.v1.scheduler_pb2 import WatchRequest
from hgsa_service import refusals
from hgsa_service.calls.admission import Slots
from hgsa_service.calls.call import Call, Context
from hgsa_service.calls.records import SolveRecord, WatchRecord
from hgsa_service.calls.timing import Timing
from hgsa_service.messages.requests import parse_request
from hgsa_service.policy import Policy
from hgsa_service.refusals import RefusalError
from hgsa_service.security.tokens import TokenGate
from hgsa_service.telemetry.metrics import Metrics
from hgsa_service.watching.broadcast import Broadcast
from hgsa_service.watching.watcher import Watcher

_SECONDS_BETWEEN_ROUNDS = 0.2


class Audience:
    """Serves `Watch`. The solves report to it through their `Broadcast`."""

    def __init__(self, policy: Policy, metrics: Metrics, gate: TokenGate | None) -> None:
        self.slots = Slots(policy.max_watchers, "max_watchers", policy.max_message_bytes)
        self._replica_id = uuid.uuid4().hex  # tells a watcher that two addresses lead here
        self._policy = policy
        self._metrics = metrics
        self._gate = gate
        self._running: list[Broadcast] = []
        self._watchers: dict[Watcher, asyncio.Task[object]] = {}
        self._dismissed = False
        self._checking_thread = ThreadPoolExecutor(1, "hgsa-watch")
        metrics.watchers.set_function(lambda: self.slots.taken)
        metrics.watcher_capacity.set(policy.max_watchers if policy.allow_watch else 0)

    def broadcast(self, record: SolveRecord) -> Broadcast:
        def announce(solve: Broadcast) -> None:
            loop.call_soon_threadsafe(self._begin, solve)

        loop = asyncio.get_running_loop()
        return Broadcast(record, announce if self._policy.allow_watch else None)

    def end(self, solve: Broadcast, outcome: bytes | RefusalError) -> None:
        if solve in self._running:
            self._running.remove(solve)
            solve.end(outcome)
            for watcher in self._watchers:
                self._metrics.missed_solves.inc(watcher.drop_stale())
                watcher.woken.set()

    def dismiss(self) -> None:
        """End each stream after one more round, which has the last results."""
        self._dismissed = True
        for watcher in self._watchers:
            watcher.woken.set()

    async def close(self) -> None:
        """Once gRPC has ended the calls, wait until they have let go."""
        if self._watchers:
            await asyncio.wait(self._watchers.values())
        self._checking_thread.shutdown()

    async def watch(self, _requests: object, context: Context) -> None:
        timing = Timing.starting_now(context.time_remaining())
        record = WatchRecord(self._metrics, timing, context.invocation_metadata())
        call = Call(context, record, self.slots)
        await call.serve(self._admit(call, record, context))

    def _begin(self, solve: Broadcast) -> None:
        self._running.append(solve)
        for watcher in self._watchers:
            watcher.add(solve)

    async def _admit(self, call: Call, record: WatchRecord, context: Context) -> None:
        if not self._policy.allow_watch:
            raise refusals.watching_is_off()
        self.slots.take(call.stay)
        watcher, task = Watcher(self._running), asyncio.current_task()
        assert task is not None
        self._watchers[watcher] = task
        try:
            await self._read_request(call)
            await call.accept(("hgsa-replica", self._replica_id))
            record.started(context.peer())
            await self._stream(watcher, call, context)
        finally:
            del self._watchers[watcher]
            self.slots.release(call.stay)

    async def _read_request(self, call: Call) -> None:
        data = await call.read(self._policy.upload_timeout)
        limits, checkpoint = self._policy.limits, call.cancellation.checkpoint
        await asyncio.to_thread(parse_request, WatchRequest, data, limits, checkpoint)

    async def _stream(self, watcher: Watcher, call: Call, context: Context) -> None:
        while True:
            # A stream may last for months, so a token that is revoked must end it.
            if self._gate is not None and not self._gate.admits(context.invocation_metadata()):
                raise refusals.unauthenticated()
            last_round = self._dismissed
            watcher.woken.clear()
            await self._send_round(watcher, call)
            if last_round:
                raise refusals.drained()
            with suppress(TimeoutError):
                async with asyncio.timeout(_SECONDS_BETWEEN_ROUNDS):
                    await watcher.woken.wait()

    async def _send_round(self, watcher: Watcher, call: Call) -> None:
        self._refresh_plans()
        for message in watcher.news():
            await call.send(message)

    def _refresh_plans(self) -> None:
        for solve in self._running:
            solve.plans.refresh(self._checking_thread, len(self._running))
