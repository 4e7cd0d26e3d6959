"""One replica's go at a queued solve: it searches and saves, then ends it or hands it back."""

import asyncio
import threading
import time
from collections.abc import Awaitable, Callable
from contextlib import suppress
from dataclasses import replace

import grpc

from hgsa.v1 import scheduler_pb2 as pb
from hgsa_service.calls.admission import Stay
from hgsa_service.calls.call import outcome_of
from hgsa_service.calls.cancellation import Cancellation
from hgsa_service.calls.records import RunRecord
from hgsa_service.queue.claims import Claim, Claims, Snapshot
from hgsa_service.queue.database import DatabaseError
from hgsa_service.queue.ledger import Ledger
from hgsa_service.refusals import NO_PLAN, RefusalError
from hgsa_service.solving.outbox import Outbox
from hgsa_service.solving.solve import Workshop, run_solve
from hgsa_service.telemetry.queue_metrics import QueueMetrics
from hgsa_service.watching.audience import Audience

_SECONDS_BETWEEN_SAVES = 0.5
_SAVED_BYTES_A_SECOND = 500_000  # a large plan is saved less often, but at least this often:
_LONGEST_UNSAVED = 10.0
_SECONDS_AFTER_A_FAULT = 5.0  # in a rollout, another replica may be of a release that can do it


class Run:
    def __init__(
        self, claim: Claim, claims: Claims, workshop: Workshop, metrics: QueueMetrics
    ) -> None:
        self.claim, self._claims, self._metrics = claim, claims, metrics
        self._workshop = replace(workshop, finish=threading.Event())
        self._record = RunRecord(metrics.common, claim.id, claim.request_id)
        self._cancellation = Cancellation()
        self._ledger: Ledger | None = None
        self._unsaved = Snapshot(claim.seconds_spent)
        self._next_plan = 0.0
        self._is_stopping = False

    def finish(self) -> None:
        """End the search with its best plan."""
        self._workshop.finish.set()

    async def carry_out(self, stay: Stay, audience: Audience, leave: Callable[[], None]) -> None:
        """`leave` is called when the search has ended, though the database may keep us longer."""
        outbox, broadcast = Outbox(), audience.broadcast(self._record)

        def solve() -> pb.SolveResponse:
            self._ledger = ledger = Ledger(self.claim)
            parts = self._workshop, self._record, outbox, broadcast, self._cancellation, stay
            response = run_solve(self.claim.request, *parts, ledger.resume)
            if self._is_stopping and response.result.stop_reason == pb.STOP_REASON_SHUTDOWN:
                response.result.stop_reason = pb.STOP_REASON_STOPPED  # which watchers see too
            return response

        work = asyncio.get_running_loop().run_in_executor(
            self._workshop.threads, outcome_of, solve, self._record
        )
        work.add_done_callback(lambda _: leave())
        work.add_done_callback(lambda _: outbox.close())
        work.add_done_callback(lambda _: audience.end(broadcast, work.result()))
        listening = asyncio.create_task(self._listen(outbox))
        try:
            while not (await asyncio.wait([work], timeout=_SECONDS_BETWEEN_SAVES))[0]:
                with suppress(DatabaseError):
                    await self._save()
            await listening
            await self._conclude(work.result())
        finally:
            self._cancellation.cancel()
            await asyncio.wait([work])
            await listening

    async def _listen(self, outbox: Outbox) -> None:
        while (progress := await outbox.take()) is not None:
            assert self._ledger is not None
            self._ledger.enter(progress)

    async def _save(self) -> None:
        spent = self.claim.seconds_spent + self._record.timing.elapsed()
        self._unsaved = replace(self._unsaved, seconds_spent=spent)
        if self._ledger and time.monotonic() >= self._next_plan:
            figures, best = self._ledger.news()
            pause = min(len(best or b"") / _SAVED_BYTES_A_SECOND, _LONGEST_UNSAVED)
            self._next_plan = time.monotonic() + pause
            before = self._unsaved
            self._unsaved = Snapshot(spent, figures or before.figures, best or before.best)
        is_stopping = await self._claims.save(self.claim, self._unsaved)
        self._unsaved = Snapshot(spent)
        if is_stopping is None:
            self._cancellation.cancel()
        elif is_stopping:
            self._is_stopping = True
            self.finish()

    async def _conclude(self, outcome: bytes | RefusalError) -> None:
        claim, claims = self.claim, self._claims
        if isinstance(outcome, RefusalError):
            self._record.run_ended(outcome.code)
            await self._fail(outcome)
        elif not (outcome and self._ledger):  # it was deleted, or taken from us
            self._record.run_ended(grpc.StatusCode.CANCELLED)
        else:
            self._record.run_ended(grpc.StatusCode.OK)
            result = pb.SolveResponse.FromString(outcome).result
            if result.stop_reason == pb.STOP_REASON_SHUTDOWN:
                result.ClearField("stop_reason")  # handing it back ends it, if it is to stop
            last = self._ledger.final(result)
            if result.stop_reason:
                await _persistently(lambda: claims.end(claim, last, None))
            else:
                await _persistently(lambda: claims.save(claim, last))
                await _persistently(lambda: claims.hand_back(claim.job, None, claim.epoch))

    async def _fail(self, cause: RefusalError) -> None:
        claim, claims = self.claim, self._claims
        if cause.code != NO_PLAN:
            delay = _SECONDS_AFTER_A_FAULT
            await _persistently(lambda: claims.hand_back(claim.job, cause, claim.epoch, delay))
        elif self._workshop.finish.is_set():
            await _persistently(lambda: claims.hand_back(claim.job, None, claim.epoch))
        else:
            await _persistently(lambda: claims.end(claim, self._unsaved, cause))


async def _persistently(work: Callable[[], Awaitable[object]]) -> None:
    while True:
        try:
            await work()
        except DatabaseError:
            await asyncio.sleep(_SECONDS_BETWEEN_SAVES)
        else:
            return
