"""Takes queued solves while the replica has room, and recovers those of lost replicas.

Procrastinate's own worker knows nothing of slots that streamed solves share, and stops when the
database does. So this one drives its job manager.
"""

import asyncio
import logging
import time
from contextlib import suppress

from procrastinate.exceptions import ConnectorException, UniqueViolation
from procrastinate.jobs import Job

from hgsa_service import refusals
from hgsa_service.calls.admission import Slots, Stay
from hgsa_service.queue.claims import MOST_LOSSES, Claims
from hgsa_service.queue.database import Database, DatabaseError, rows
from hgsa_service.queue.run import Run
from hgsa_service.queue.upkeep import expire, measure
from hgsa_service.solving.solve import Workshop
from hgsa_service.telemetry.events import describe_exception, log
from hgsa_service.telemetry.queue_metrics import QueueMetrics
from hgsa_service.watching.audience import Audience

_POLL_SECONDS = 0.5  # nobody announces a job that is handed back
_HEARTBEATS_TO_MISS = 10
_FORGOTTEN_AFTER_SECONDS = 86_400


class Worker:
    def __init__(
        self,
        database: Database,
        workshop: Workshop,
        slots: Slots,
        audience: Audience,
        metrics: QueueMetrics,
    ) -> None:
        self._database, self._jobs, self._workshop = database, database.jobs, workshop
        self._slots, self._audience, self._metrics = slots, audience, metrics
        self._claims = Claims(database, workshop.policy, metrics)
        self._runs: dict[asyncio.Task[None], Run] = {}
        self._woken = asyncio.Event()
        self._lost_after = workshop.policy.lost_after
        self._stepping = asyncio.Lock()
        self._id = 0
        self._connected = self._next_round = 0.0

    async def connect(self) -> None:
        await self._database.connect()
        known = "SELECT id FROM procrastinate_workers WHERE id = %(id)s"
        if not await self._database.rows(known, {"id": self._id}):
            self._id = await self._database.attempt(self._jobs.register_worker())
        self._connected, self._next_round = time.monotonic(), 0

    async def work(self) -> None:
        """Until it is cancelled. With the slots closed it takes nothing, but still has a pulse."""
        listening = asyncio.create_task(self._listen())
        try:
            while True:
                self._woken.clear()
                try:
                    async with self._stepping:
                        await self._step()
                except DatabaseError:
                    pass  # it has been logged, and the next step connects again
                except Exception as error:  # a worker that ended would leave the replica ready
                    self._metrics.common.internal_errors.inc()
                    log(
                        "internal_error", logging.ERROR, method="queue", **describe_exception(error)
                    )
                with suppress(TimeoutError):
                    await asyncio.wait_for(self._woken.wait(), _POLL_SECONDS)
        finally:
            listening.cancel()

    async def hand_over(self, timeout: float) -> None:
        """Each solve is saved, for another replica to carry on at once."""
        for run in self._runs.values():
            run.finish()
        with suppress(TimeoutError):
            async with asyncio.timeout(timeout):
                async with self._stepping:  # a job that was being fetched has now gone back
                    pass
                if self._runs:
                    await asyncio.wait(self._runs)

    async def abandon(self) -> None:
        for task in self._runs:
            task.cancel()
        if self._runs:
            await asyncio.wait(self._runs)

    async def _step(self) -> None:
        if not (self._database.is_up and self._id):
            await self.connect()
        if time.monotonic() >= self._next_round:
            await self._round()
            self._next_round = time.monotonic() + self._lost_after / _HEARTBEATS_TO_MISS
        if self._slots.has_room_for_queued() and (job := await self._fetch()):
            await self._start(job)
            self._woken.set()

    async def _fetch(self) -> Job | None:
        async def fetch() -> Job | None:
            with suppress(UniqueViolation):  # another replica has just taken a job with its lock
                return await self._jobs.fetch_job(None, self._id)
            return None

        return await self._database.attempt(fetch())

    async def _start(self, job: Job) -> None:
        if (claim := await self._claims.claim(job)) is None:
            return
        # The slot is taken last, so that no streamed solve is refused for a mere look at the queue.
        if not self._slots.has_room_for_queued():
            await self._claims.hand_back(job, None, claim.epoch)
            return
        self._slots.take(stay := Stay())
        if claim.waited is not None:
            self._metrics.wait.observe(claim.waited)

        def leave() -> None:
            self._slots.release(stay)
            self._woken.set()

        run = Run(claim, self._claims, self._workshop, self._metrics)
        task = asyncio.create_task(run.carry_out(stay, self._audience, leave))
        self._runs[task] = run
        task.add_done_callback(self._runs.pop)

    async def _round(self) -> None:
        attempt = self._database.attempt
        await attempt(self._jobs.update_heartbeat(self._id))
        # A job is ours and has no run if its solve was deleted, or the database's answer was lost.
        running = {run.claim.job.id for run in self._runs.values()}
        for job in await attempt(self._jobs.list_jobs_async(status="doing", worker_id=self._id)):
            if job.id not in running:
                await self._claims.hand_back(job)
        # After an outage every pulse is old, so the others first get the time to show theirs.
        if time.monotonic() - self._connected > self._lost_after / 2:
            await attempt(self._recover())
        await expire(self._database)
        await measure(self._database, self._metrics)

    async def _recover(self) -> None:
        async with self._database.transaction() as connection:
            alone = "SELECT pg_try_advisory_xact_lock(hashtext('hgsa recovery')) AS is_ours"
            if (await rows(connection, alone))[0]["is_ours"]:
                lost = await self._jobs.get_stalled_jobs(seconds_since_heartbeat=self._lost_after)
                for job in lost:
                    await self._claims.hand_back(job, refusals.lost(MOST_LOSSES))
                await self._jobs.prune_stalled_workers(_FORGOTTEN_AFTER_SECONDS)

    async def _listen(self) -> None:
        async def wake(**_notification: object) -> None:
            self._woken.set()

        while True:
            if self._database.is_up:
                with suppress(ConnectorException):
                    await self._jobs.listen_for_jobs(on_notification=wake)
            await asyncio.sleep(_POLL_SECONDS)
